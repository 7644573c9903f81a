"""A dialog made from declared options. Its values are read and checked as a macro's are."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from html import escape
from typing import Any

from fiji_porosity.core.options import Option
from fiji_porosity.core.text_parsing import as_text
from fiji_porosity.errors import PorosityError
from fiji_porosity.imagej.asking import layout
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.showing import windows
from fiji_porosity.imagej.showing.text import metrics_of, scaled
from fiji_porosity.version import __version__

Values = dict[str, Any]

MORE = "More options"
_LEAST_LABEL_WIDTH = 150
_BUTTONS_HEIGHT = 50


class OptionDialog:
    """It does not block ImageJ, so that the user can zoom and select while it is open.

    An option shows only while it has an effect, and a rare one only on request.

    Parameters
    ----------
    fixed
        Settings that the command has made for the user, such as its method.
    wordings
        For an option that is to be a list, each value with the words that show for it.
    """

    def __init__(
        self,
        title: str,
        summary: str,
        fixed: Mapping[str, Any] | None = None,
        wordings: Mapping[str, Mapping[str, str]] | None = None,
    ) -> None:
        self.window = java.NonBlockingGenericDialog(title)
        self._title, self._summary = title, summary
        self._fixed, self._wordings = dict(fixed or {}), dict(wordings or {})
        self._readers: dict[Option, Callable[[], Any]] = {}
        self._parts: dict[Option, list[Any]] = {}
        self._rare: dict[Option, Any] = {}  # with what each held at first
        self._visible: set[Option] = set()
        self._checkbox_lines: list[tuple[Any, Sequence[Option]]] = []
        self._more: Any = None
        self._picture: Any = None
        self._label_width = scaled(_LEAST_LABEL_WIDTH)
        self.boxes: dict[str, Any] = {}

    def add_options(self, options: Iterable[Option], switches: Sequence[Option] = ()) -> None:
        """Add them in the order of the layout. `switches` stand beside the one for more options."""
        left = {option.name: option for option in options}
        texts = [f"  {layout.label_of(each)}:" for each in left.values() if not each.is_switch]
        widths = java.call_all(metrics_of(self.window), [("stringWidth", each) for each in texts])
        self._label_width = max(self._label_width, *map(int, widths))
        method = left["method"].default if "method" in left else None
        self._add_lines(layout.everyday_lines(method), left)
        rare = list(left.values())
        labels = [layout.label_of(each) for each in switches] + [MORE] * bool(rare)
        boxes = self._add_checkboxes(labels, [each.default for each in switches], gap=10)
        self._readers |= {each: box.getState for each, box in zip(switches, boxes, strict=False)}
        self._more = boxes[-1] if rare else None
        self._add_lines(layout.RARE, left)
        self._add_lines(tuple(left), left)
        self._rare = {option: self._readers[option]() for option in rare}

    def add_picture(self, image: Any) -> None:
        """It gives way where it would push the buttons off the screen."""
        self.window.addImage(image)
        self._picture = self._last_part()

    def put_beside(self, name: str, *companions: Any) -> None:
        """Share a text box's cell. ImageJ's own addToSameRow widens every row of the dialog."""
        box = self.boxes[name]
        place = self.window.getLayout().getConstraints(box)
        order = self.window.getComponentZOrder(box)
        cell = java.Panel(java.FlowLayout(java.FlowLayout.LEFT, 0, 0))
        for part in (box, *companions):
            cell.add(part)
        self.window.add(cell, place, order)
        (parts,) = [parts for option, parts in self._parts.items() if option.name == name]
        parts[parts.index(box)] = cell

    def values(self) -> Values:
        """The options that have an effect, or a refusal that names the wrong one."""
        return _with_effect(self._readers, self._settings())

    def first_values(self, options: Sequence[Option]) -> Values:
        """What `values` will give once these options are added."""
        return _with_effect(options, self._fixed | {each.name: each.default for each in options})

    def ask(
        self, on_change: Callable[[], None], check: Callable[[Values], object], beside: Any = None
    ) -> Values | None:
        """Show the dialog, beside an image's window, and wait. None means Cancel.

        `check` raises for options that do not go together.
        """

        def changed(window: Any, event: Any) -> bool:
            if event is not None:
                if self._show_what_matters():
                    self._fit_to_screen()
                    windows.keep_on_screen(self.window)
                on_change()
            try:
                check(self.values())
            except PorosityError as error:
                java.IJ.showStatus(str(error))
                return False  # greys out OK
            return True

        self.window.addDialogListener(
            java.proxy("ij.gui.DialogListener", dialogItemChanged=changed)
        )
        self.window.addHelp(self._help())
        self._show_what_matters()
        if beside is not None:
            self._fit_to_screen(scaled(_BUTTONS_HEIGHT))
            self.window.setSize(
                self.window.getWidth(), self.window.getHeight() + scaled(_BUTTONS_HEIGHT)
            )
            windows.place_beside(self.window, beside)
        self.window.showDialog()
        return self.values() if self.window.wasOKed() else None

    def _fit_to_screen(self, still_to_come: int = 0) -> None:
        if self._picture is not None:
            self._picture.setVisible(True)
            self.window.addNotify()
            needed = self.window.getPreferredSize().height + still_to_come
            self._picture.setVisible(needed <= windows.screen_height(self.window))
        self.window.pack()

    def _settings(self) -> dict[str, Any]:
        return self._fixed | {option.name: read() for option, read in self._readers.items()}

    def _show_what_matters(self) -> bool:
        """Returns whether that changed anything. A rare option that was set stays in view."""
        settings, more = self._settings(), self._more is not None and self._more.getState()
        visible = {
            option
            for option in self._parts
            if layout.has_effect(option.name, settings)
            and (more or option not in self._rare or settings[option.name] != self._rare[option])
        }
        if visible == self._visible:
            return False
        self._visible = visible
        for option, parts in self._parts.items():
            for part in parts:
                part.setVisible(option in visible)
        # A line of checkboxes goes with the last of them.
        for line, switches in self._checkbox_lines:
            line.setVisible(not visible.isdisjoint(switches))
        return True

    def _add_lines(self, lines: Iterable[str | tuple[str, ...]], left: dict[str, Option]) -> None:
        for line in lines:
            names = (line,) if isinstance(line, str) else line
            options = [left.pop(name) for name in names if name in left]
            if options and options[0].is_switch:
                self._add_switches(options)
            elif options:
                with self._line_of(options[0]):
                    self._add_list_or_box(options[0])

    @contextmanager
    def _line_of(self, option: Option) -> Iterator[None]:
        first = self.window.getComponentCount()
        self.window.setInsets(2, 0, 2)
        yield
        label, *others = map(
            self.window.getComponent, range(first, self.window.getComponentCount())
        )
        # With one width for all labels, nothing shifts sideways when a line comes or goes.
        label.setAlignment(java.Label.RIGHT)
        label.setPreferredSize(java.Dimension(self._label_width, scaled(20)))
        self._parts[option] = [label, *others]

    def _add_list_or_box(self, option: Option) -> None:
        label = f"{layout.label_of(option)}:"
        wordings = self._wordings.get(option.name) or {each: each for each in option.choices}
        if wordings:
            self.window.addChoice(label, list(wordings.values()), wordings[option.default])
            choice = self.window.getChoices().lastElement()
            self._readers[option] = lambda: list(wordings)[choice.getSelectedIndex()]
            return
        if option.name in layout.FOLDERS:
            self.window.addDirectoryField(label, "", 28)
        else:
            text = "" if layout.starts_empty(option) else as_text(option.default)
            self.window.addStringField(label, text, layout.columns_of(option))
        self.boxes[option.name] = box = self.window.getStringFields().lastElement()
        self._readers[option] = lambda: str(box.getText())

    def _add_switches(self, switches: Sequence[Option]) -> None:
        labels, states = map(layout.label_of, switches), [each.default for each in switches]
        for option, box in zip(switches, self._add_checkboxes(list(labels), states), strict=True):
            self._readers[option], self._parts[option] = box.getState, [box]
        self._checkbox_lines.append((self._last_part(), switches))

    def _add_checkboxes(self, labels: list[str], states: list[bool], gap: int = 2) -> list[Any]:
        if not labels:
            return []
        states = states + [False] * (len(labels) - len(states))
        self.window.setInsets(gap, self._label_width, 0)
        self.window.addCheckboxGroup(1, len(labels), labels, states)
        # ImageJ's grid would make each checkbox as wide as the widest.
        self._last_part().setLayout(java.FlowLayout(java.FlowLayout.LEFT, 2, 0))
        every = self.window.getCheckboxes()
        return [every.get(index) for index in range(every.size())[-len(labels) :]]

    def _last_part(self) -> Any:
        return self.window.getComponent(self.window.getComponentCount() - 1)

    def _help(self) -> str:
        rows = "".join(
            f"<tr><td valign=top><b>{option.name}</b></td><td>{escape(option.help)}</td></tr>"
            for option in self._parts
        )
        return (
            f"<html><body style='width: 430px'><h2>{escape(self._title)}</h2>"
            f"<p>{escape(self._summary)}</p><p></p>"
            "<p>Leave a box at <i>auto</i> to have its value found. An option shows only while it "
            f"has an effect. In a macro, the options have these names:</p><table>{rows}</table>"
            f"<p>fiji-porosity {__version__}</p></body></html>"
        )


def _with_effect(options: Iterable[Option], settings: Mapping[str, Any]) -> Values:
    return {
        option.name: option.parse(settings[option.name])
        for option in options
        if layout.has_effect(option.name, settings)
    }
