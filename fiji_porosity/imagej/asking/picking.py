"""A button after which one click on the image writes the grey of that place into a box."""

from typing import Any

import numpy as np

from fiji_porosity.core.histograms.diagnosis import grey_text
from fiji_porosity.imagej.bridge import java

_READY, _WAITING = "Pick", "Stop"
# The median of the pixels this near to the click is taken, since one pixel is noisy.
_REACH = 2


class GreyPicker:
    """ImageJ's own tools do not get that click, which would remove the user's selection."""

    def __init__(self, image: Any, box: Any) -> None:
        self.pixels: np.ndarray | None = None
        self._image, self._box = image, box
        self._canvas: Any = None
        self._tools: list[Any] = []
        self.button = java.Button(_READY)
        self.button.addActionListener(
            java.proxy("java.awt.event.ActionListener", actionPerformed=self._toggle)
        )
        ignored = ("mouseClicked", "mousePressed", "mouseEntered", "mouseExited")
        self._listener = java.proxy(
            "java.awt.event.MouseListener",
            mouseReleased=self._pick,
            **dict.fromkeys(ignored, lambda event: None),
        )

    def stop(self) -> None:
        """Give the image back to ImageJ's tools."""
        if self._canvas is not None:
            self._canvas.removeMouseListener(self._listener)
            for tool in self._tools:
                self._canvas.addMouseListener(tool)
            self._canvas.addMouseMotionListener(self._canvas)
            self._canvas = None
            self.button.setLabel(_READY)

    def _toggle(self, event: Any) -> None:
        if self._canvas is not None or self.pixels is None or self._image.getCanvas() is None:
            self.stop()
            return
        self._canvas = self._image.getCanvas()
        self._tools = list(self._canvas.getMouseListeners())
        for tool in self._tools:
            self._canvas.removeMouseListener(tool)
        self._canvas.removeMouseMotionListener(self._canvas)
        self._canvas.addMouseListener(self._listener)
        self.button.setLabel(_WAITING)
        java.IJ.showStatus("Click on a grain of clinker.")

    def _pick(self, event: Any) -> None:
        x, y = self._canvas.offScreenX(event.getX()), self._canvas.offScreenY(event.getY())
        self.stop()
        if self.pixels is not None:
            rows, columns = (slice(max(0, at - _REACH), max(0, at + _REACH + 1)) for at in (y, x))
            greys = np.sort(self.pixels[rows, columns], axis=None)
            if greys.size:
                self._box.setText(grey_text(greys[greys.size // 2]))
