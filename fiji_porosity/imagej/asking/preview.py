"""The live preview in a dialog: overlay, porosity, sliders and, for overflow, the moving lines."""

import textwrap
from collections.abc import Callable
from typing import Any

from fiji_porosity.core.options import Option
from fiji_porosity.core.result import Result
from fiji_porosity.core.thresholds.diagnosis import grey_text
from fiji_porosity.core.thresholds.fit import Fit
from fiji_porosity.drawing import colours
from fiji_porosity.drawing.captions import caption, warning_headings
from fiji_porosity.drawing.charts import construction_chart
from fiji_porosity.errors import PorosityError
from fiji_porosity.imagej.asking.dialogs import OptionDialog, Values
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.reading.open_image import OpenImage
from fiji_porosity.imagej.showing.overlays import overlay_items, replace_our_items
from fiji_porosity.imagej.showing.plots import make_plot

# Above this, a preview at each keystroke would make the dialog stutter.
_MOST_PIXELS = 30_000_000
_PLOT_FRAME = 380, 190
_STATUS_LINES, _STATUS_WIDTH = 4, 64


class Preview:
    """Shows what OK would give, and leaves the image as it was when the dialog closes."""

    def __init__(
        self, dialog: OptionDialog, image: OpenImage, measure: Callable[[Values], Result]
    ) -> None:
        self._dialog, self._image, self._measure = dialog, image, measure
        self._sliders: dict[str, list[Any]] = {}
        self._fit: Fit | None = None
        self._plot: Any = None
        self._is_open = True
        self._overlay = image.image.getOverlay()
        self._overlay_was_hidden = image.image.getHideOverlay()

    def add_with_sliders(self, option: Option, count: int) -> None:
        """Add a box for one or two grey values, and as many sliders that write into it."""
        field = self._dialog.add(option)
        panel = java.Panel(java.GridLayout(1, count, 4, 0))
        sliders = [java.Scrollbar(java.Scrollbar.HORIZONTAL) for _ in range(count)]

        def moved(event: Any) -> None:
            if self._fit is not None:
                levels = self._fit.levels[sorted(slider.getValue() for slider in sliders)]
                field.setText("-".join(map(grey_text, levels)))

        for slider in sliders:
            slider.addAdjustmentListener(
                java.proxy("java.awt.event.AdjustmentListener", adjustmentValueChanged=moved)
            )
            panel.add(slider)
        panel.setPreferredSize(_scaled(230, 18))
        self._dialog.put_beside(field, panel)
        self._sliders[option.name] = sliders

    def ask(self, *, with_plot: bool) -> Values | None:
        window, image = self._dialog.window, self._image.image
        window.addCheckbox("Preview", image.getWidth() * image.getHeight() <= _MOST_PIXELS)
        self._switch = window.getCheckboxes().lastElement()
        self._status = [java.Label() for _ in range(_STATUS_LINES)]
        lines = java.Panel(java.GridLayout(_STATUS_LINES, 1))
        for line in self._status:
            lines.add(line)
        lines.setPreferredSize(_scaled(450, 18 * _STATUS_LINES))
        window.addPanel(lines)
        if with_plot:
            blank = java.Plot("", "", "")
            blank.setFrameSize(*_PLOT_FRAME)
            self._plot = java.ImagePlus("", blank.getProcessor().convertToColorProcessor())
            window.addImage(self._plot)
        try:
            self._update()
            _place_beside(window, image.getWindow())
            return self._dialog.ask(self._update)
        finally:
            self._is_open = False
            # A preview may still be running on the event thread; it must not have the last word.
            java.EventQueue.invokeAndWait(java.runnable(self._restore))

    def _update(self) -> None:
        if not self._is_open:
            return
        try:
            values = self._dialog.values()
            result = self._measure(values) if self._switch.getState() else None
        except PorosityError as error:
            self._restore()
            self._say(str(error), colours.VERMILION)
            return
        if result is None:
            self._restore()
            self._say("", colours.BLACK)
            return
        image = self._image.image
        image.setOverlay(self._overlay.duplicate() if self._overlay else None)
        replace_our_items(image, overlay_items(result, image, self._image.current_slice))
        doubts = warning_headings(result)
        self._say(
            f"{caption(result)}\n{doubts and 'Warning: ' + doubts}",
            colours.VERMILION if doubts else colours.BLACK,
        )
        self._follow(result)

    def _follow(self, result: Result) -> None:
        self._fit = fit = result.fit
        sections = [line.section for line in fit.lines]
        greys = {"a": (fit.a,), "b": (fit.b,), "lower": sections[0], "upper": sections[-1]}
        for name, sliders in self._sliders.items():
            if not any(slider.getValueIsAdjusting() for slider in sliders):
                for slider, grey in zip(sliders, greys[name], strict=True):
                    slider.setValues(fit.histogram.nearest_bin(grey), 1, 0, len(fit.levels))
        if self._plot is not None:
            plot = make_plot(construction_chart(fit, result.method), "", _PLOT_FRAME)
            self._plot.setProcessor(plot.getProcessor().convertToColorProcessor())
            self._dialog.window.repaint()

    def _say(self, text: str, colour: str) -> None:
        lines = [part for line in text.split("\n") for part in textwrap.wrap(line, _STATUS_WIDTH)]
        for label, line in zip(self._status, lines + [""] * _STATUS_LINES, strict=False):
            label.setForeground(java.Color.decode(colour))
            label.setText(line)

    def _restore(self) -> None:
        self._image.image.setOverlay(self._overlay)
        self._image.image.setHideOverlay(self._overlay_was_hidden)


def _scaled(width: int, height: int) -> Any:
    scale = java.Prefs.getGuiScale()
    return java.Dimension(round(width * scale), round(height * scale))


def _place_beside(dialog: Any, image_window: Any) -> None:
    """In the middle of the screen, the dialog would hide the preview."""
    if image_window is None:
        return
    dialog.pack()
    screen, image = java.GUI.getMaxWindowBounds(image_window), image_window.getBounds()
    buttons = 80
    x = min(image.x + image.width, screen.x + screen.width - dialog.getWidth())
    y = min(image.y, screen.y + screen.height - dialog.getHeight() - buttons)
    dialog.setLocation(max(screen.x, x), max(screen.y, y))
