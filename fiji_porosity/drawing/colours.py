"""Okabe and Ito's palette, whose colours colour-blind readers can tell apart."""

BLACK = "#000000"
GREY = "#777777"
ORANGE = "#E69F00"
SKY_BLUE = "#56B4E9"
GREEN = "#009E73"
YELLOW = "#F0E442"
BLUE = "#0072B2"
VERMILION = "#D55E00"
PURPLE = "#CC79A7"
# Overlays need two more. These are darker than the rest, which shows with any colour vision.
DARK_RED = "#AA0000"
INDIGO = "#332288"

# For telling samples or methods apart on white, where yellow is too faint.
SERIES = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY_BLUE, BLACK)


def as_rgb(colour: str) -> tuple[int, int, int]:
    return int(colour[1:3], 16), int(colour[3:5], 16), int(colour[5:7], 16)
