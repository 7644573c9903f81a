"""The parts of a dialog that follow its preview: the result, what "auto" found, and sliders."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fiji_porosity.core.thresholds.diagnosis import grey_text
from fiji_porosity.drawing import colours
from fiji_porosity.imagej.asking.dialogs import OptionDialog
from fiji_porosity.imagej.asking.views import View
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.showing.text import scaled, wrapped
from fiji_porosity.warnings.kind import name_of

# Each option that is grey values, with how many.
_SLIDERS = {"a": 1, "b": 1, "threshold": 1, "resin": 1, "clinker_threshold": 1}
_SLIDERS |= {"lower": 2, "upper": 2}
_WIDTH, _LINE_HEIGHT, _LINES = 490, 17, 5
_BESIDE_A_BOX, _SLIDERS_WIDTH = 270, 192
_QUIET = "#555555"
# Darker than the palette's vermilion, which is hard to read on a dialog's grey.
_ALARM = "#A63400"


class Status:
    """The head of a dialog. Its height is fixed, so that no box moves while the user types."""

    def __init__(self, window: Any) -> None:
        self._window = window
        self._labels = [java.Label() for _ in range(_LINES)]
        panel = java.Panel(java.GridLayout(_LINES, 1))
        for label in self._labels:
            panel.add(label)
        panel.setPreferredSize(java.Dimension(scaled(_WIDTH), scaled(_LINE_HEIGHT * _LINES)))
        window.addPanel(panel, java.GridBagConstraints.WEST, java.Insets(0, 0, 4, 0))
        self._labels[0].setFont(java.Font("SansSerif", java.Font.BOLD, scaled(13)))

    def show(self, view: View) -> None:
        room = _LINES - 2
        lines = [line for warning in view.warnings for line in self._wrapped(warning)]
        if len(lines) > room:
            names = "; ".join(map(name_of, view.warnings))
            lines = self._wrapped(f"{names}. After OK, the Log has the warnings in full.")
        doubts = [(line, _ALARM) for line in lines] or [("No warnings.", _QUIET)]
        self._write([(view.headline, colours.BLACK), (view.details, colours.BLACK), *doubts])

    def refuse(self, reason: str) -> None:
        self._write([(line, _ALARM) for line in ("No result", *self._wrapped(reason))])

    def rest(self) -> None:
        self._write([("", _QUIET), ("Tick Preview to see the result here.", _QUIET)])

    def _wrapped(self, text: str) -> list[str]:
        self._window.addNotify()  # until then a window has no font
        return wrapped(
            text, self._window.getFontMetrics(self._window.getFont()), scaled(_WIDTH - 8)
        )

    def _write(self, lines: Sequence[tuple[str, str]]) -> None:
        for label, (text, colour) in zip(
            self._labels, [*lines, *[("", _QUIET)] * _LINES], strict=False
        ):
            label.setForeground(java.Color.decode(colour))
            label.setText(text)


class Companions:
    """Beside each text box, what "auto" came to; for grey values, sliders that write into it."""

    def __init__(self, dialog: OptionDialog) -> None:
        self._boxes = dialog.boxes
        self._notes: dict[str, Any] = {}
        self._sliders: dict[str, list[Any]] = {}
        self._levels: np.ndarray | None = None
        for name in self._boxes:
            self._notes[name] = note = java.Label()
            note.setForeground(java.Color.decode(_QUIET))
            sliders = [self._add_sliders(name)] if name in _SLIDERS else []
            width = _BESIDE_A_BOX - _SLIDERS_WIDTH * len(sliders)
            note.setPreferredSize(java.Dimension(scaled(width), scaled(18)))
            dialog.put_beside(name, note, *sliders)

    def show(self, view: View | None) -> None:
        for name, note in self._notes.items():
            is_auto = str(self._boxes[name].getText()).strip().lower() in ("", "auto")
            note.setText(f" {_found(view, name)}" if view and is_auto else "")
        if view is None or view.levels is None:
            return
        self._levels = view.levels
        for name in self._sliders.keys() & view.greys.keys():
            sliders = self._sliders[name]
            if not any(slider.getValueIsAdjusting() for slider in sliders):
                for slider, grey in zip(sliders, view.greys[name], strict=True):
                    nearest = int(np.abs(view.levels.astype(float) - grey).argmin())
                    slider.setValues(nearest, 1, 0, len(view.levels))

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
    if name not in view.greys:
        return view.found.get(name, "")
    greys = "-".join(
        f"{grey:.4g}" if abs(grey) < 1000 else f"{grey:.0f}" for grey in view.greys[name]
    )
    return f"found {greys}" if len(greys) < 4 else greys
