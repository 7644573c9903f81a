"""The parts of a dialog that follow its preview: the result, what "auto" found, and sliders."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import chain, repeat
from typing import Any

import numpy as np

from fiji_porosity.core.histograms.diagnosis import grey_text
from fiji_porosity.drawing import colours
from fiji_porosity.drawing.overlay import Layer
from fiji_porosity.imagej.asking.dialogs import OptionDialog
from fiji_porosity.imagej.asking.picking import GreyPicker
from fiji_porosity.imagej.asking.views import View
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.showing.text import metrics_of, scaled, wrapped
from fiji_porosity.warnings.kind import name_of

# Each option that is grey values, with how many.
_SLIDERS = {"a": 1, "b": 1, "threshold": 1, "resin": 1, "clinker_threshold": 1}
_SLIDERS |= {"clinker_grey": 1, "lower": 2, "upper": 2}
# The grey that a click on the image can give.
_PICKED = "clinker_grey"
_WIDTH, _LINE_HEIGHT, _LINES = 490, 17, 5
_BESIDE_A_BOX, _SLIDERS_WIDTH = 270, 192
_BUTTON_WIDTH = 58
_QUIET = "#555555"
# Darker than the palette's vermilion, which is hard to read on a dialog's grey.
_ALARM = "#A63400"


class Lines:
    """Text in a dialog. Its height is fixed, so that no box moves while the user types."""

    def __init__(self, window: Any, count: int) -> None:
        self._metrics = metrics_of(window)
        self.labels = [java.Label() for _ in range(count)]
        panel = _add_panel(window, java.GridLayout(count, 1), count)
        for label in self.labels:
            panel.add(label)

    def say(self, text: str, *, alarm: bool = False) -> None:
        self.write([(line, _ALARM if alarm else _QUIET) for line in self.wrapped(text)])

    def wrapped(self, text: str) -> list[str]:
        return wrapped(text, self._metrics, scaled(_WIDTH - 8))

    def write(self, lines: Sequence[tuple[str, str]]) -> None:
        """Each with its colour."""
        for label, (text, colour) in zip(
            self.labels, chain(lines, repeat(("", _QUIET))), strict=False
        ):
            label.setForeground(java.Color.decode(colour))
            label.setText(text)


class Status:
    """The head of a dialog: the result, any warnings, and what the overlay's colours mean."""

    def __init__(self, window: Any) -> None:
        self._lines = Lines(window, _LINES)
        self._lines.labels[0].setFont(java.Font("SansSerif", java.Font.BOLD, scaled(13)))
        self._key = _add_panel(window, java.FlowLayout(java.FlowLayout.LEFT, 2, 0), 1.4)
        self._layers: list[Layer] = []

    def show(self, view: View) -> None:
        answer = [(line, colours.BLACK) for line in (view.headline, view.details) if line]
        lines = [line for warning in view.warnings for line in self._lines.wrapped(warning)]
        if len(answer) + len(lines) > _LINES:
            names = "; ".join(map(name_of, view.warnings))
            lines = self._lines.wrapped(f"{names}. After OK, the Log has the warnings in full.")
        warnings = [(line, _ALARM) for line in lines] or [("No warnings.", _QUIET)]
        self._lines.write([*answer, *warnings])
        self._show_key([layer for layer, _ in view.layers])

    def refuse(self, reason: str) -> None:
        self._lines.write([(line, _ALARM) for line in ("No result", *self._lines.wrapped(reason))])
        self._show_key([])

    def rest(self) -> None:
        self._lines.write([("", _QUIET), ("Tick Preview to see the result here.", _QUIET)])
        self._show_key([])

    def _show_key(self, layers: list[Layer]) -> None:
        if layers == self._layers:
            return
        self._layers = layers
        self._key.removeAll()
        for layer in layers:
            swatch = java.Label()
            swatch.setBackground(java.Color.decode(layer.colour))
            swatch.setPreferredSize(java.Dimension(scaled(11), scaled(11)))
            self._key.add(swatch)
            self._key.add(java.Label(layer.label.partition(",")[0]))
        self._key.validate()


def _add_panel(window: Any, layout: Any, lines: float) -> Any:
    panel = java.Panel(layout)
    panel.setPreferredSize(java.Dimension(scaled(_WIDTH), scaled(_LINE_HEIGHT * lines)))
    window.addPanel(panel, java.GridBagConstraints.WEST, java.Insets(0, 0, 4, 0))
    return panel


class Companions:
    """Beside each text box, what "auto" came to; for grey values, sliders that write into it."""

    def __init__(self, dialog: OptionDialog, image: Any) -> None:
        self._boxes = dialog.boxes
        self._picker: GreyPicker | None = None
        self._notes: dict[str, Any] = {}
        self._sliders: dict[str, list[Any]] = {}
        self._levels: np.ndarray | None = None
        for name in self._boxes:
            self._notes[name] = note = java.Label()
            note.setForeground(java.Color.decode(_QUIET))
            sliders = [self._add_sliders(name)] if name in _SLIDERS else []
            width = _BESIDE_A_BOX - _SLIDERS_WIDTH * len(sliders)
            if name == _PICKED:
                self._picker = GreyPicker(image, self._boxes[name])
                sliders.append(self._picker.button)
                widths = _SLIDERS_WIDTH - _BUTTON_WIDTH, _BUTTON_WIDTH
                for part, own, height in zip(sliders, widths, (16, 22), strict=True):
                    part.setPreferredSize(java.Dimension(scaled(own), scaled(height)))
            note.setPreferredSize(java.Dimension(scaled(width), scaled(18)))
            dialog.put_beside(name, note, *sliders)

    def show(self, view: View | None) -> None:
        for name, note in self._notes.items():
            is_auto = str(self._boxes[name].getText()).strip().lower() in ("", "auto")
            note.setText(f" {_found(view, name)}" if view and is_auto else "")
        if view is None or view.levels is None:
            return
        self._levels = view.levels
        if self._picker:
            self._picker.pixels = view.pixels
        for name in self._sliders.keys() & view.greys.keys():
            sliders = self._sliders[name]
            if not any(slider.getValueIsAdjusting() for slider in sliders):
                for slider, grey in zip(
                    sliders, self._typed(name) or view.greys[name], strict=True
                ):
                    nearest = int(np.abs(view.levels.astype(float) - grey).argmin())
                    slider.setValues(nearest, 1, 0, len(view.levels))

    def close(self) -> None:
        if self._picker:
            self._picker.stop()

    def _typed(self, name: str) -> tuple[float, ...]:
        """A given grey stands for the nearest phase, from which its slider could not get away."""
        with suppress(ValueError):
            return (float(str(self._boxes[name].getText())),) if name == _PICKED else ()
        return ()

    def _add_sliders(self, name: str) -> Any:
        panel = java.Panel(java.GridLayout(1, _SLIDERS[name], 4, 0))
        panel.setPreferredSize(java.Dimension(scaled(_SLIDERS_WIDTH), scaled(16)))
        sliders = [java.Scrollbar(java.Scrollbar.HORIZONTAL) for _ in range(_SLIDERS[name])]

        def moved(event: Any) -> None:
            if self._levels is not None:
                places = sorted(int(slider.getValue()) for slider in sliders)
                greys = self._levels.take(places, mode="clip")
                self._boxes[name].setText("-".join(map(grey_text, greys)))

        listener = java.proxy("java.awt.event.AdjustmentListener", adjustmentValueChanged=moved)
        for slider in sliders:
            slider.addAdjustmentListener(listener)
            panel.add(slider)
        self._sliders[name] = sliders
        return panel


def _found(view: View, name: str) -> str:
    if name in view.found or name not in view.greys:
        return view.found.get(name, "")
    greys = "-".join(
        f"{grey:.3g}" if abs(grey) < 10 else f"{grey:.0f}" for grey in view.greys[name]
    )
    return f"found {greys}" if len(greys) < 4 else greys
