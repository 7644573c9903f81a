"""Warnings about a sample or a whole run."""

from fiji_porosity.warnings.kind import Gravity, Kind

INCOMPLETE = Kind(
    "Incomplete run",
    "it was stopped after reaching {reached} of {files} files.",
    "Run it again before you use these numbers.",
    gravity=Gravity.GRAVE,
)
NOT_MEASURED = Kind(
    "Fields not measured",
    "{fields}.",
    "They are not in the statistics; the Error column of fields.csv says why.",
    gravity=Gravity.GRAVE,
    sums_up_fields=True,
)
EARLIER_RESULTS_KEPT = Kind(
    "Earlier results kept",
    "this run measured no field, so it saved nothing. The files in {out} are an earlier run's.",
    "Mend what the errors name, and run again.",
)
EARLIER_RESULTS_MOVED = Kind(
    "Earlier results moved",
    "this run was stopped or mostly failed, so the results that it replaced are in {place}.",
    "Delete that folder once you no longer need them.",
)
EDITED_MASKS = Kind(
    "Edited masks not used",
    "your masks of {fields} are kept in {folder}, but this run found the aggregate anew.",
    "To measure with your corrections, give that folder as aggregate.",
)
COPIES = Kind(
    "Copies of fields",
    "{fields}.",
    "Each field is counted once; the Copy_of column of fields.csv marks the rows left out.",
    gravity=Gravity.MINOR,
)
SAME_PLACE = Kind(
    "Fields of one place",
    "{fields} look alike.",
    "All are counted, which makes the interval too narrow; keep one image of each place.",
)
IN_TWO_SAMPLES = Kind(
    "Field in two samples",
    "{fields}.",
    "It is counted in both; remove it from the folder where it does not belong.",
)
OTHER_BRIGHTNESS = Kind(
    "Fields differ in brightness",
    "{fields}. They were imaged at another brightness or contrast than the sample's other fields, "
    "so one grey value cannot suit them all.",
    "Take them again with the same settings, or let each field find its own grey values.",
    gravity=Gravity.GRAVE,
    sums_up_fields=True,
)
OWN_BRIGHTNESS = Kind(
    "Other brightness",
    "compared with the sample's other fields, {seen}, but all share one {what}.",
    "Take the field again with the same brightness and contrast, or let each field find its own "
    "grey values.",
    gravity=Gravity.GRAVE,
)
UNLIKE_BRIGHTNESS = Kind(
    "Samples differ in brightness",
    "in {sample}, compared with {other}, {seen}, but both share one {what}.",
    "Their difference may come from the microscope: give no grey value, or take them again with "
    "the same brightness and contrast.",
    gravity=Gravity.GRAVE,
)
NO_RECOVERY = Kind(
    "Recovery not tested",
    "{cause}",
    "The porosity stands; test the recovery on another field.",
    says_remedy=False,
    gravity=Gravity.MINOR,
)
OUTLIERS = Kind(
    "Outliers",
    "{fields}, far from the sample's other fields.",
    "They are still in the statistics; check their overlays.",
    sums_up_fields=True,
)
DOUBTED_FIELDS = Kind(
    "Fields with warnings",
    "{fields}{kinds}.",
    "They are in the statistics; read the Warnings column of fields.csv.",
    sums_up_fields=True,
)
MIXED_SIZES = Kind(
    "Mixed pixel sizes",
    "{seen}.",
    "Porosity depends on magnification, so check that these fields were imaged alike, and keep "
    "each magnification as a sample of its own.",
    gravity=Gravity.GRAVE,
)
UNLIKE_SAMPLES = Kind(
    "Samples differ in pixel size",
    "porosity depends on magnification ({seen}).",
    "Compare only samples that were imaged alike.",
    gravity=Gravity.GRAVE,
)
MIXED_VOLTAGES = Kind(
    "Mixed beam voltages",
    "{seen}.",
    "A higher voltage blurs fine pores and changes the porosity, so keep each voltage as a sample "
    "of its own.",
    gravity=Gravity.GRAVE,
)
UNLIKE_VOLTAGES = Kind(
    "Samples differ in beam voltage",
    "a higher voltage blurs fine pores and changes the porosity ({seen}).",
    "Compare only samples that were imaged at the same voltage.",
    gravity=Gravity.GRAVE,
)
