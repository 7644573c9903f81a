"""Keep our windows off the image and off each other. ImageJ opens them all in the middle."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.showing.placing import Bounds, clearest_place
from fiji_porosity.imagej.showing.text import LOG, LOG_WIDTH, RESULTS, font_metrics, scaled

# The harm of covering a pixel: a row or a warning is small, and worthless if half hidden.
_TEXT, _TOOLBAR, _NEW, _IMAGE, _OLD = 30.0, 20.0, 2.0, 1.0, 0.01
_COLUMN_PADDING, _FRAME_WIDTH, _FRAME_HEIGHT = 15, 40, 100
_LAST_COLUMN_IN_VIEW = "Porosity_pct"


def place_beside(dialog: Any, image_window: Any) -> None:
    """Put a dialog where it leaves the preview in view, moving the image aside if that helps."""
    screen, image = _screen_of(image_window), _box(image_window)
    toolbar = _box(java.IJ.getInstance()), _OLD

    def beside(box: Bounds) -> Bounds:
        wanted = _box(dialog)._replace(x=box.right, y=box.y)
        return clearest_place(wanted, screen, [(box, _IMAGE), toolbar])

    aside = image._replace(x=screen.x)
    if beside(aside).overlap(aside) < beside(image).overlap(image):
        image = aside
        image_window.setLocation(image.x, image.y)
    dialog.setLocation(beside(image).x, beside(image).y)


def keep_on_screen(window: Any) -> None:
    _move(window, _box(window).within(_screen_of(window)))


def screen_height(window: Any) -> int:
    return _screen_of(window).height


@contextmanager
def arranging(image: Any, *, images_too: bool) -> Iterator[None]:
    """Afterwards, place the windows that have opened. The user's own stay where they are."""
    if not java.has_display() or java.IJ.getInstance() is None:
        yield
        return
    before, logged = _windows(images_too), _lines_in_log()
    try:
        yield
    finally:
        new = [window for window in _windows(images_too) if window not in before]
        log, results = java.WindowManager.getWindow(LOG), java.WindowManager.getWindow(RESULTS)
        has_news = log is not None and _lines_in_log() != logged
        if has_news and results and log not in new and _box(log).overlap(_box(results)):
            new.append(log)
        if new:
            _arrange(new, before, image.getWindow() if image else None)
        if has_news:
            _raise_quietly(log)


def _arrange(new: list[Any], before: list[Any], image_window: Any) -> None:
    toolbar = java.IJ.getInstance()
    screen = _screen_of(image_window or toolbar)
    taken = [(_box(each), _harm(each, _OLD)) for each in before if each not in new]
    taken.append((_box(toolbar), _TOOLBAR))
    if image_window is not None:
        taken.append((_box(image_window), _IMAGE))
    for window in sorted(new, key=lambda each: (_title(each) != RESULTS, _title(each) != LOG)):
        place = clearest_place(_readable(window, screen), screen, taken)
        _move(window, place)
        taken.append((place, _harm(window, _NEW)))


def _readable(window: Any, screen: Bounds) -> Bounds:
    """A table wide enough to show the porosity, and the Log large enough to show its text."""
    box = _box(window)
    if _title(window) == LOG:
        height = _lines_in_log() * (font_metrics(window).getHeight() + 2) + scaled(_FRAME_HEIGHT)
        # The window manager may have put back the width with which the Log opened.
        width = max(box.width, scaled(LOG_WIDTH))
        return box._replace(width=width, height=max(box.height, min(height, screen.height // 2)))
    if isinstance(window, java.TextWindow):
        width = max(box.width, _width_to_porosity(window))
        return box._replace(width=min(width, screen.width))
    return box


def _width_to_porosity(results: Any) -> int:
    panel = results.getTextPanel()
    headings = str(panel.getColumnHeadings()).split("\t")
    if _LAST_COLUMN_IN_VIEW not in headings or not panel.getLineCount():
        return 0
    cells = str(panel.getLine(panel.getLineCount() - 1)).split("\t")
    metrics, count = font_metrics(results), headings.index(_LAST_COLUMN_IN_VIEW) + 1
    columns = list(zip(headings, cells, strict=False))[:count]
    widths = (max(map(metrics.stringWidth, column)) + _COLUMN_PADDING for column in columns)
    return int(sum(widths)) + scaled(_FRAME_WIDTH)


def _windows(images_too: bool) -> list[Any]:
    windows = list(java.WindowManager.getNonImageWindows())
    for identifier in (java.WindowManager.getIDList() or ()) if images_too else ():
        windows.append(java.WindowManager.getImage(identifier).getWindow())
    return [window for window in windows if window is not None]


def _lines_in_log() -> int:
    log = java.WindowManager.getWindow(LOG)
    return int(log.getTextPanel().getLineCount()) if log else 0


def _raise_quietly(window: Any) -> None:
    """With the keyboard, the Log would take the Save that was meant for the mask."""
    window.setAutoRequestFocus(False)
    window.toFront()
    window.setAutoRequestFocus(True)


def _harm(window: Any, otherwise: float) -> float:
    return _TEXT if _title(window) in (RESULTS, LOG) else otherwise


def _title(window: Any) -> str:
    return str(window.getTitle())


def _move(window: Any, place: Bounds) -> None:
    if place == _box(window):
        return
    if isinstance(window, java.TextWindow):
        window.setBounds(*place)
    else:  # a plot may still be growing to its size
        window.setLocation(place.x, place.y)


def _box(window: Any) -> Bounds:
    return _as_box(window.getBounds())


def _screen_of(window: Any) -> Bounds:
    return _as_box(java.GUI.getMaxWindowBounds(window))


def _as_box(rectangle: Any) -> Bounds:
    return Bounds(int(rectangle.x), int(rectangle.y), int(rectangle.width), int(rectangle.height))
