"""Text in ImageJ's windows, none of which wraps it."""

from typing import Any

from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.reading.file_info import as_java_text

LOG, RESULTS = "Log", "Results"
LOG_WIDTH = 560
# What a line of the Log loses to the frame and the scroll bar.
_LOG_MARGIN = 50
_INDENT = "    "


def scaled(pixels: float) -> int:
    """A length on the screen, under Edit > Options > Appearance > GUI scale."""
    return round(pixels * float(java.Prefs.getGuiScale()))


def wrapped(text: str, metrics: Any, width: int, indent: str = "") -> list[str]:
    """Lines that fit the width in a font. A word that does not, such as a path, stays whole."""
    words = text.split()
    space, indentation, *widths = java.call_all(
        metrics, [("stringWidth", each) for each in (" ", indent, *words)]
    )
    lines: list[str] = []
    used = width
    for word, needed in zip(words, widths, strict=True):
        if used + space + needed <= width:
            lines[-1] += f" {word}"
            used += space + needed
        else:
            used = needed + (indentation if lines else 0)
            lines.append(indent + word if lines else word)
    return lines


def metrics_of(dialog: Any) -> Any:
    dialog.addNotify()  # until then a window has no font
    return dialog.getFontMetrics(dialog.getFont())


def font_metrics(text_window: Any) -> Any:
    canvas = java.private_field(java.load("ij.text.TextPanel"), "tc", text_window.getTextPanel())
    return canvas.getFontMetrics(
        java.private_field(java.load("ij.text.TextCanvas"), "fFont", canvas)
    )


def log(text: str) -> None:
    """Write to the Log, in lines that fit its window. Without one, each line stays whole."""
    text = as_java_text(text)
    if java.IJ.getInstance() is None or not java.has_display():
        java.IJ.log(text)
        return
    window = java.WindowManager.getWindow(LOG) or _open_log()
    metrics, width = font_metrics(window), max(300, window.getWidth() - _LOG_MARGIN)
    for paragraph in text.splitlines():
        java.IJ.log("\n".join(wrapped(paragraph, metrics, width, _INDENT)))


def _open_log() -> Any:
    java.IJ.log("\\Clear")
    window = java.WindowManager.getWindow(LOG)
    window.setSize(max(window.getWidth(), scaled(LOG_WIDTH)), window.getHeight())
    return window
