"""Warnings about how an image is stored or shown, and what is recorded with it."""

from fiji_porosity.warnings.kind import Kind

FIRST_SLICE = Kind(
    "First slice only",
    "the file holds {count} fields and the first was read.",
    "Choose a slice, or run a batch to measure them all.",
)
SEVERAL_CHANNELS = Kind(
    "Several channels",
    "the file holds {count} signals of each field, and {treatment}.",
    "Only a backscattered-electron channel gives a porosity.",
)
SECONDARY_ELECTRONS = Kind(
    "Secondary-electron image",
    "the detector was {detector}.",
    "These thresholds need a backscattered-electron image, in which pores are the darkest phase.",
)
WHITE_IS_ZERO = Kind(
    "Stored white-is-zero",
    "the values were flipped so that what looks dark is pore.",
    "Thresholds refer to the flipped values.",
)
INVERTING_PALETTE = Kind(
    "Inverting palette",
    "low stored values are shown white.",
    "What looks dark was taken as pore, and the threshold is a grey as shown, not a stored value.",
)
SAVED_INVERTING_LUT = Kind(
    "Inverting LUT",
    "ImageJ saved this image with low values shown white. The stored values were measured, so "
    "pores are what looks bright.",
    "If pores look dark, use Edit > Invert and save it.",
)
INVERTING_LUT = Kind(
    "Inverting LUT",
    "the low values were taken for pores, although they are shown bright.",
    "If the pores look dark on screen, choose Edit > Invert and measure again.",
)
FALSE_COLOUR_LUT = Kind(
    "False-colour LUT",
    "the colours were ignored and the low values taken for pores.",
    "Check the overlay.",
)
BRIGHTENED = Kind(
    "Brightened by ImageJ",
    "it changes the greys of a grey PNG with transparency on opening it, which moves the porosity.",
    "Measure the file before you edit it, or export it as TIFF.",
)
BAR_NOT_SEEN = Kind(
    "Data bar not seen",
    "the metadata gives {rows} rows, which were left out, but the pixels show no bar.",
    "If it was cropped off, set the data bar to 0; if the image was also resized, give the "
    "pixel size yourself.",
)
BURNT_TEXT = Kind(
    "Text over the specimen",
    "the metadata suggests that the microscope's text and scale bar are drawn on the image, and "
    "no data bar was found.",
    "If they are, set the data bar to cover them, or select an area without them.",
)
STALE_METADATA = Kind(
    "Metadata does not fit the image",
    "{reason}, so the pixel size in it was not used.",
    "Use the original file, or give the pixel size yourself.",
)
CROPPED = Kind(
    "Cropped image",
    "the microscope saved {columns} x {rows} pixels and the file has {width} x {height}.",
    "The pixel size is right only if the image was not also resized.",
)
ESTIMATED_SIZE = Kind(
    "Pixel size is an estimate",
    "{size:.4g} µm was worked out from the magnification, as the JEOL sidecar has no scale bar "
    "length.",
    "It may be 7 % out; check it against the scale bar in the image.",
)
NOT_SQUARE = Kind(
    "Pixels are not square",
    "they are {across:.4g} µm wide and {down:.4g} µm high.",
    "Porosity is not affected, but lengths and areas use the width alone.",
)
