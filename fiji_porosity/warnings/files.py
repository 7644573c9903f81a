"""Warnings about how an image is stored or shown, and what is recorded with it."""

from fiji_porosity.warnings.kind import Gravity, Kind

FIRST_SLICE = Kind(
    "First slice only",
    "the file holds {count} fields and the first was read.",
    "Choose a slice, or run a batch to measure them all.",
)
FIRST_FRAME = Kind(
    "First frame only",
    "the file is an animated PNG of {count} frames, and only the first was read.",
    "If the frames are fields, save them as a TIFF stack or as one file each.",
)
FIRST_MASK_SLICE = Kind(
    "First slice of the mask",
    "the mask holds {count} slices, and the first was used.",
    "If this field is the first of a stack, give its slice_count; if not, use a mask of one slice.",
)
CHANNELS_AS_SLICES = Kind(
    "Several channels",
    "the file holds {count} signals of each field, and each is measured as a slice of its own.",
    "Only a backscattered-electron channel gives a porosity.",
)
COLOURS_AS_SLICES = Kind(
    "Slices saved as colours",
    "the file calls its {count} planes colours, but they show different things, so each is "
    "measured as a slice.",
    'If they are fields, the numbers are right; photometric="minisblack" saves them as such.',
)
MISSING_SLICES = Kind(
    "Slices missing",
    "the file describes {stated} slices and holds {count}.",
    "Unless you removed the others, copy the file again from the microscope.",
)
FIRST_CHANNEL = Kind(
    "Several channels",
    "the file holds {count} signals of each field, and only the first is measured.",
    "Only a backscattered-electron channel gives a porosity.",
)
SECONDARY_ELECTRONS = Kind(
    "Secondary-electron image",
    "the detector was {detector}.",
    "These thresholds need a backscattered-electron image, in which pores are the darkest phase.",
    gravity=Gravity.GRAVE,
)
WHITE_IS_ZERO = Kind(
    "Stored white-is-zero",
    "the values were flipped so that what looks dark is pore.",
    "Thresholds refer to the flipped values.",
    gravity=Gravity.MINOR,
)
INVERTING_PALETTE = Kind(
    "Inverting palette",
    "low stored values are shown white.",
    "What looks dark was taken as pore, and the threshold is a grey as shown, not a stored value.",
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
    gravity=Gravity.GRAVE,
)
CONVERTED = Kind(
    "Converted by ImageJ",
    "a sequence takes the type of its first file, so these {bits}-bit greys were cut to fewer, "
    "which moves the porosity.",
    "Open the file by itself, or measure the folder with Porosity of Folder.",
    gravity=Gravity.GRAVE,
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
    "If you see text on the specimen, raise data_bar to cover it, or select an area without it.",
)
STALE_METADATA = Kind(
    "Metadata does not fit the image",
    "{reason}, so the pixel size in it was not used.",
    "Use the original file, or give the pixel size yourself.",
    gravity=Gravity.MINOR,
)
CROPPED = Kind(
    "Cropped image",
    "the microscope saved {columns} x {rows} pixels and the file has {width} x {height}.",
    "The pixel size is right only if the image was not also resized.",
    gravity=Gravity.MINOR,
)
ESTIMATED_SIZE = Kind(
    "Pixel size is an estimate",
    "{size:.4g} µm was worked out from the magnification, as the JEOL sidecar has no scale bar "
    "length.",
    "It may be 7 % out; check it against the scale bar in the image.",
    gravity=Gravity.MINOR,
)
NOT_SQUARE = Kind(
    "Pixels are not square",
    "they are {across:.4g} µm wide and {down:.4g} µm high.",
    "Porosity is not affected, but lengths and areas use the width alone.",
    gravity=Gravity.MINOR,
)
SIZES_DISAGREE = Kind(
    "Pixel sizes disagree",
    "{size:.4g} µm ({source}) was used, and not {others}.",
    "Check the pixel size against the scale bar in the image.",
)
IMPOSSIBLE_SIZE = Kind(
    "Implausible pixel size",
    "no SEM has pixels of {size:.4g} µm ({source}).",
    "Check the unit, and give the right pixel size in µm.",
)
UNUSABLE_UNIT = Kind(
    "Scale not used",
    "its unit, {unit!r}, is not a length that is known here.",
    "Set the scale in nm, µm or mm.",
    gravity=Gravity.MINOR,
)
SAVED_SELECTION = Kind(
    "Saved selection",
    "only the selection that ImageJ saved in the file was measured, {percent:.3g} % of the image.",
    "To measure it all, choose Edit > Selection > Select None in ImageJ and save it again.",
)
SELECTION_UNREAD = Kind(
    "Saved selection not used",
    "ImageJ saved a selection with curves in the file, and the whole image was measured.",
    "To keep to the selection, measure it in ImageJ.",
)
ORIENTATION = Kind(
    "Orientation tag ignored",
    "the pixels were taken as stored, as ImageJ takes them, but other programs show this image "
    "turned or mirrored.",
    "Check the data bar in the overlay, and draw masks in ImageJ.",
    gravity=Gravity.MINOR,
)
SMALL_PAGES = Kind(
    "Small pages left out",
    "the file has {count} that look like thumbnails but show none of its fields.",
    "If these pages are fields, save each as a file of its own.",
)
PREVIEW_PAGE = Kind(
    "Preview measured",
    "ImageJ opened a preview, and the field itself is on another page of the file.",
    "Measure the file with Porosity of Folder.",
    gravity=Gravity.GRAVE,
)
