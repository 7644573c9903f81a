"""A user at the screen: real mouse clicks and key presses, sent through the X server."""

import time

from fiji_porosity.imagej.bridge import java

PATIENCE_SECONDS = 60


def wait_for(condition, what="a condition"):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := condition()):
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.05)
    return found


def descendants(container):
    for component in container.getComponents():
        yield component
        if isinstance(component, java.load("java.awt.Container")):
            yield from descendants(component)


def text_of(window):
    """All the labels of a window, as one line."""
    labels = [part for part in descendants(window) if hasattr(part, "getText")]
    texts = [str(label.getText()) for label in labels]
    for part in descendants(window):
        if type(part).__name__.endswith("MultiLineLabel"):
            texts += map(str, java.private_field(type(part), "lines", part))
    return " ".join(texts)


def _call(target, class_name, method, *arguments):
    """AWT does not say where a menu item is on the screen, but its X11 peer knows."""
    loader = java.load("java.lang.Class")
    types = [argument.getClass() for argument in arguments]
    found = loader.forName(f"sun.awt.X11.{class_name}").getDeclaredMethod(method, types)
    found.setAccessible(True)
    return found.invoke(target, list(arguments))


class User:
    def __init__(self):
        self._robot = java.load("java.awt.Robot")()
        self._robot.setAutoDelay(30)

    def windows(self, title=""):
        shown = [each for each in java.load("java.awt.Window").getWindows() if each.isShowing()]
        return [
            each for each in shown if hasattr(each, "getTitle") and title in str(each.getTitle())
        ]

    def window(self, title):
        window = wait_for(lambda: self.windows(title), f"the window {title}")[-1]
        self.settle()
        return window

    def choose(self, label):
        """Click through Analyze > Porosity > label."""
        java.IJ.getInstance().toFront()
        self.settle()
        item = java.Menus.getImageJMenu("Analyze")
        for name in ("Porosity", label, None):
            peer = java.private_field(java.load("java.awt.MenuComponent"), "peer", item)
            bounds = _call(peer, "XMenuItemPeer", "getBounds")
            menu = _call(peer, "XMenuItemPeer", "getContainer")
            self._click(
                _call(menu, "XBaseWindow", "toGlobal", bounds.getLocation()), bounds.getSize()
            )
            if name:
                children = [item.getItem(index) for index in range(item.getItemCount())]
                (item,) = [child for child in children if child.getLabel() == name]

    def press(self, window, label):
        """Click a button or a checkbox."""
        window.toFront()
        self.settle()
        labelled = [part for part in descendants(window) if hasattr(part, "getLabel")]
        (target,) = [part for part in labelled if str(part.getLabel()).strip() == label]
        self._click(target.getLocationOnScreen(), target.getSize())

    def field(self, dialog, label):
        """The widget that follows a label."""
        cell = self._cell(dialog, label)
        return next(descendants(cell)) if isinstance(cell, java.Panel) else cell

    def sliders(self, dialog, label):
        parts = descendants(self._cell(dialog, label))
        return [part for part in parts if isinstance(part, java.Scrollbar)]

    def options_in_view(self, dialog):
        """The labels of the boxes and lists, without their units, and of the checkboxes."""
        labels = []
        for part in filter(lambda part: part.isShowing(), descendants(dialog)):
            if isinstance(part, java.load("java.awt.Checkbox")):
                labels.append(str(part.getLabel()))
            elif isinstance(part, java.Label) and str(part.getText()).strip().endswith(":"):
                labels.append(str(part.getText()).strip(": ").partition(" (")[0])
        return labels

    def pick(self, dialog, label, item):
        """Go to an item of a list by the arrow keys."""
        choice = self.field(dialog, label)
        wanted = [str(choice.getItem(i)) for i in range(choice.getItemCount())].index(item)
        dialog.toFront()
        choice.requestFocus()
        wait_for(choice.isFocusOwner, "the keyboard focus")
        while (now := choice.getSelectedIndex()) != wanted:
            self.key(java.KeyEvent.VK_DOWN if now < wanted else java.KeyEvent.VK_UP)
            wait_for(lambda: choice.getSelectedIndex() != now, f"the next item of {label}")
            self._robot.waitForIdle()
        self.settle()

    def _cell(self, dialog, label):
        parts = list(dialog.getComponents())
        (index,) = [
            index
            for index, part in enumerate(parts)
            if isinstance(part, java.Label)
            and str(part.getText()).strip(": ").partition(" (")[0] == label
        ]
        return parts[index + 1]

    def type_into(self, dialog, label, text):
        field = self.field(dialog, label)
        dialog.toFront()
        self._click(field.getLocationOnScreen(), field.getSize())
        wait_for(field.isFocusOwner, "the keyboard focus")
        field.selectAll()
        for character in text:
            self.key(java.KeyEvent.getExtendedKeyCodeForChar(ord(character)))
        wait_for(lambda: field.getText() == text, f"{text} in {label}")
        self.settle()

    def key(self, code):
        self._robot.keyPress(code)
        self._robot.keyRelease(code)

    def nudge_right(self, slider):
        """Click a slider's right arrow."""
        corner, size = slider.getLocationOnScreen(), slider.getSize()
        corner.translate(size.width - 12, 0)
        self._click(corner, java.Dimension(10, size.height))

    def click_on(self, image, x, y):
        """Click a pixel of an image."""
        image.getWindow().toFront()
        self.settle()
        canvas = image.getCanvas()
        corner = canvas.getLocationOnScreen()
        corner.translate(canvas.screenX(int(x)), canvas.screenY(int(y)))
        self._click(corner, java.Dimension(0, 0))

    def _click(self, corner, size):
        self._robot.mouseMove(corner.x + min(size.width // 2, 30), corner.y + size.height // 2)
        button = java.load("java.awt.event.InputEvent").BUTTON1_DOWN_MASK
        self._robot.mousePress(button)
        self._robot.mouseRelease(button)
        self.settle()

    def settle(self):
        self._robot.waitForIdle()
        self._robot.delay(300)


def shown(image, x=20):
    image.show()
    window = image.getWindow()
    window.setLocation(x, 140)

    def has_come_to_front():
        if not window.isActive():  # a new window is not always given the focus
            window.toFront()
        return window.isActive()

    # An activation that came late would make this image current again behind a later one.
    wait_for(has_come_to_front, "the window manager")
    User().settle()
    wait_for(lambda: java.WindowManager.getCurrentImage() == image)
    return image


def recorded(recorder):
    """The lines of the recorder that run one of our commands."""
    lines = str(recorder.getText()).splitlines()
    return [line for line in lines if line.startswith("run(")]
