"""Warnings about a histogram and the threshold found in it."""

from fiji_porosity.warnings.kind import Gravity, Kind

MOSTLY_RESIN = Kind(
    "Resin is the main peak",
    "{where} holds {percent:.0f} % of the pixels, all counted as pore. This is no dense paste.",
    "Select an area of paste.",
    gravity=Gravity.GRAVE,
)
RIVAL_PEAKS = Kind(
    "Rival peaks",
    "grey {b} was taken for the hydrates, but the histogram also peaks at {rivals}.",
    "Check the plot; exclude aggregate, select one material, or set b.",
)
NO_TAIL = Kind(
    "No tail of pores",
    "the dark side of the main peak does not set pores apart from noise and shading. They are "
    "very few, or too fine or too many to be told from hydrates, so the number means little.",
    "Try a higher magnification.",
    gravity=Gravity.GRAVE,
)
LOW_START = Kind(
    "Few dark pixels",
    "the histogram starts at a = {a}, but stays almost empty until half-way to the hydrates. If "
    "black dust or lines have set that start, the porosity reads too low.",
    "Check the plot. Set a where the curve begins to rise, or use the contrast method.",
)
CLIPPED_BLACK = Kind(
    "Clipped at black",
    "{percent:.1f} % of the pixels have the darkest value.",
    "Unless they are a void or a border, the porosity reads high: raise the brightness at the "
    "microscope.",
)
BLACK_MARKS = Kind(
    "Black marks",
    "lettering, lines or spots that do not look like the pores count as pore, and add "
    "{points:.1f} points to the porosity.",
    "Check the overlay, and select an area without them.",
)
CLIPPED_WHITE = Kind(
    "Clipped at white",
    "{percent:.0f} % of the pixels are saturated.",
    "Check that they are clinker and not a label or charging; lower the microscope's contrast.",
)
FLAT_AREA = Kind(
    "A flat area",
    "{percent:.0f} % of the pixels have the one grey value {grey}, like a fill, a border or a "
    "data bar.",
    "Select the specimen alone.",
    gravity=Gravity.GRAVE,
)
IMPLAUSIBLE = Kind(
    "Implausible porosity",
    "{percent:.0f} % is more than a hardened paste shows.",
    "Check the overlay for voids, resin or a data bar.",
    gravity=Gravity.GRAVE,
)
LOW_CONTRAST = Kind(
    "Low contrast",
    "only {levels} grey levels lie between a and b, so one level moves the porosity far.",
    "Image the field with more contrast.",
)
SMALL_AREA = Kind(
    "Small area",
    "{pixels} pixels give an uncertain threshold.",
    "Analyse a larger one.",
)
PUBLISHED_START = Kind(
    "The published convention assumes a = 0",
    "The published convention assumes a = 0, but here a = {a}: its thresholds can be far too high.",
    "Use it only to reproduce the paper's numbers.",
    says_name=False,
    gravity=Gravity.GRAVE,
)
PUBLISHED_PEAK = Kind(
    "The tallest bin is not the hydrate peak",
    "the published convention takes b = {b}, but the hydrates seem to lie at {hydrates}.",
    "Use the robust one.",
    gravity=Gravity.GRAVE,
)
NOISE = Kind(
    "Noise",
    "about {percent} % of the area counted as pore is specks of a few pixels, so the porosity "
    "depends on the noise.",
    "Use the contrast method, which allows for noise, or scan more slowly.",
)
UNSTEADY = Kind(
    "Unsteady threshold",
    "two grey levels change the porosity by {percent:.0f} % of itself, since the pores hardly "
    "stand out from the hydrates. The number means little.",
    "Image the field with more contrast.",
    gravity=Gravity.GRAVE,
)
ODD_THRESHOLD = Kind(
    "Threshold far from the pores",
    "{threshold} was given, but this field's greys start at {a} and its hydrates lie at {b}.",
    "Check the overlay, and that the threshold is in this image's units.",
    gravity=Gravity.GRAVE,
)
NO_WALLS = Kind(
    "No pore walls",
    "nothing stands out from the mottling of the hydrates. Either there are no pores, or they are "
    "all unresolved and the porosity may be far higher.",
    "Try a higher magnification.",
    gravity=Gravity.GRAVE,
)
BARELY_RESOLVED = Kind(
    "Pores barely resolved",
    "they are about as small as the blur and never get as dark as resin, so the porosity may be "
    "far too low.",
    "Use a higher magnification and a lower voltage.",
)
FAINT_PORES = Kind(
    "Narrow pores",
    "many pores are too narrow or too shallow to get as dark as resin, so the true porosity may be "
    "up to {points:.0f} points higher.",
    "Report the range. At the microscope, lower the voltage and use smaller pixels.",
)
RESIN_CLIPPED = Kind(
    "Resin level clipped",
    "{percent:.1f} % of the pixels are clipped at black, so the grey of the resin is a guess and "
    "the porosity may read high.",
    "Raise the brightness at the microscope, or give resin.",
)
PAINT_UNKNOWN = Kind(
    "Painted pores too faint",
    "the field has no pores that show the grey of the resin, so the share means little.",
    "Test a field with resolved pores.",
    gravity=Gravity.MINOR,
)
