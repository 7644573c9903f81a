"""The masks of several methods side by side, each with its label or the reason that it failed."""

import textwrap
import unicodedata
from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from fiji_porosity.core.result import Refusal, Result
from fiji_porosity.core.thresholds.methods import METHODS
from fiji_porosity.drawing import colours
from fiji_porosity.drawing.captions import caption, warning_headings
from fiji_porosity.drawing.overlay import overlay_picture

PANEL_WIDTH = 420
LABEL_HEIGHT = 46
GAP = 8
COLUMNS = 3


def montage(outcomes: Sequence[Result | Refusal]) -> Image.Image:
    """A panel for each method, pores white on black, and a last one with the image itself."""
    shown = next(outcome for outcome in reversed(outcomes) if isinstance(outcome, Result))
    original = overlay_picture(shown, PANEL_WIDTH)
    width, height = PANEL_WIDTH + GAP, max(original.height, 140) + LABEL_HEIGHT + GAP
    rows = len(outcomes) // COLUMNS + 1
    sheet = Image.new("RGB", (COLUMNS * width + GAP, rows * height + GAP), "white")
    pen = ImageDraw.Draw(sheet)

    def write(text: str, x: int, y: int, colour: str = colours.BLACK, size: int = 17) -> None:
        # Pillow's own font has no accented letters.
        plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
        pen.multiline_text((x, y), plain, colour, ImageFont.load_default(size))

    for index, outcome in enumerate([*outcomes, None]):
        x, y = GAP + width * (index % COLUMNS), GAP + height * (index // COLUMNS)
        if outcome is None:
            write(f"Overlay of {METHODS[shown.method].label}", x, y)
            write(textwrap.shorten(shown.field.name, 56), x, y + 23, colours.GREY, 14)
            sheet.paste(original, (x, y + LABEL_HEIGHT))
        elif isinstance(outcome, Result):
            write(caption(outcome), x, y)
            write(textwrap.shorten(warning_headings(outcome), 56), x, y + 23, colours.VERMILION, 14)
            mask = Image.fromarray(outcome.mask * np.uint8(255))
            sheet.paste(mask.resize(original.size, Image.Resampling.BOX), (x, y + LABEL_HEIGHT))
        else:
            write(f"{METHODS[outcome.method].label}: no result", x, y)
            write(textwrap.fill(outcome.error, 50), x, y + LABEL_HEIGHT, colours.VERMILION, 16)
    return sheet
