"""A dialog that shows what OK would give: the result, the overlay and, for some, a plot."""

from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from typing import Any

from fiji_porosity.core import text_parsing
from fiji_porosity.core.options import Option
from fiji_porosity.errors import PorosityError
from fiji_porosity.imagej.asking.dialogs import OptionDialog, Values
from fiji_porosity.imagej.asking.readouts import Companions, Status
from fiji_porosity.imagej.asking.views import View
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.reading.open_image import OpenImage
from fiji_porosity.imagej.showing.overlays import overlay_items, replace_our_items
from fiji_porosity.imagej.showing.plots import make_plot

# Above this, a preview at each keystroke would make the dialog stutter.
_MOST_PIXELS = 30_000_000
_PLOT_FRAME = 380, 140
_PREVIEW = "preview"


class Preview:
    """Leaves the image as it was when the dialog closes."""

    def __init__(
        self, dialog: OptionDialog, image: OpenImage, look: Callable[[Values], View]
    ) -> None:
        self._dialog, self._image, self._look = dialog, image, look
        self._plot: Any = None
        self._is_open = True
        self._shown: tuple[Values, int] | None = None
        self._drawn: tuple[Values, int, View] | None = None
        self._overlay = image.image.getOverlay()
        self._overlay_was_hidden = image.image.getHideOverlay()

    def ask(
        self, options: Sequence[Option], check: Callable[[Values], object], *, with_plot: bool
    ) -> Values | None:
        height, width = self._image.shape
        switch = Option(_PREVIEW, height * width <= _MOST_PIXELS, text_parsing.switch, "")
        try:
            # The overlay comes first, since building the dialog takes longer than measuring.
            with suppress(PorosityError):
                self._view(self._dialog.first_values([*options, switch]))
            self._build(options, switch, with_plot)
            with closing(self._companions):
                self._update()
                return self._dialog.ask(self._update, check, self._image.image.getWindow())
        finally:
            self._is_open = False
            # A preview may still be running on the event thread; it must not have the last word.
            java.EventQueue.invokeAndWait(java.runnable(self._restore))

    def _build(self, options: Sequence[Option], switch: Option, with_plot: bool) -> None:
        self._status = Status(self._dialog.window)
        self._dialog.add_options(options, [switch])
        self._companions = Companions(self._dialog, self._image.image)
        if with_plot:
            blank = java.Plot("", "", "")
            blank.setFrameSize(*_PLOT_FRAME)
            self._plot = java.ImagePlus("", blank.getProcessor().convertToColorProcessor())
            self._dialog.add_picture(self._plot)

    def _update(self) -> None:
        if not self._is_open or self._image.image.getProcessor() is None:
            return
        try:
            values = self._dialog.values()
            # Keys typed during a slow preview each bring an event, and all see the same text.
            if (asked := (values, self._image.current_slice)) == self._shown:
                return
            self._shown = None
            view = self._view(values)
        except PorosityError as error:
            self._shown = None
            self._restore()
            self._status.refuse(str(error))
            self._companions.show(None)
            return
        self._shown = asked
        self._companions.show(view)
        if view is None:
            self._restore()
            self._status.rest()
        else:
            self._draw_plot(view)
            self._status.show(view)

    def _view(self, values: Values) -> View | None:
        """Measures and draws the overlay, unless that is the one on show."""
        if not values[_PREVIEW]:
            return None
        image, number = self._image.image, self._image.current_slice
        if self._drawn is None or self._drawn[:2] != (values, number):
            view = self._look(values)
            image.setOverlay(self._overlay.duplicate() if self._overlay is not None else None)
            replace_our_items(image, overlay_items(view.layers, view.data_bar, self._image, number))
            self._drawn = values, number, view
        return self._drawn[2]

    def _draw_plot(self, view: View) -> None:
        if self._plot is not None and view.chart is not None:
            plot = make_plot(view.chart, "", _PLOT_FRAME)
            self._plot.setProcessor(plot.getProcessor().convertToColorProcessor())
            self._dialog.window.repaint()

    def _restore(self) -> None:
        self._drawn = None
        self._image.image.setOverlay(self._overlay)
        self._image.image.setHideOverlay(self._overlay_was_hidden)
