"""One threshold suits only fields that were imaged alike. Name those that were not."""

from collections.abc import Sequence
from statistics import median, median_high, median_low

from fiji_porosity.batch.rows import field_name, number, numbers
from fiji_porosity.tables import WARNING_SEPARATOR, Row
from fiji_porosity.warnings import samples as warn

# As a share of the way from the start of the histogram to the hydrates.
_NOTABLE_SHIFT = 0.08


def name_other_brightness(rows: Sequence[Row]) -> tuple[str, ...]:
    """Add a warning to each such row of one sample and method, and return the sample's."""
    peaks, starts = numbers(rows, "Peak_b"), numbers(rows, "Start_a")
    if len(peaks) < 2 or not starts:
        return ()
    limit = _NOTABLE_SHIFT * (median(peaks) - median(starts))
    # Where the fields fall into two equal groups, neither is the rest, and both are named.
    middles = median_low(peaks), median_high(peaks)
    named = []
    for row in rows:
        if (own := number(row, "Peak_b")) is None:
            continue
        usual = max(middles, key=lambda middle: abs(middle - own))
        if abs(own - usual) > limit:
            warnings = str(row["Warnings"]), warn.OWN_BRIGHTNESS(own=own, usual=usual)
            row["Warnings"] = WARNING_SEPARATOR.join(filter(None, warnings))
            named.append(field_name(row))
    return (warn.OTHER_BRIGHTNESS(fields=", ".join(named)),) if named else ()
