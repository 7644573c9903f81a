"""The microscope's settings that a porosity depends on, and the warnings where they differ."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from fiji_porosity.warnings import samples as warn
from fiji_porosity.warnings.kind import Kind

# One for each field, or None where it is unknown.
Values = Sequence[float | None]

# Pixel sizes read from a drawn scale bar, and measured voltages, are good to about 1 % either way.
_TOLERANCE = 0.025


@dataclass(frozen=True)
class Setting:
    """`must_be_known` makes a field without it differ from a field with it."""

    column: str
    unit: str
    within_sample: Kind
    between_samples: Kind
    must_be_known: bool

    def mixed(self, values: Values) -> Iterator[str]:
        """The warning, if these fields were not all imaged alike."""
        if seen := self._difference(values):
            yield self.within_sample(seen=seen)

    def unlike(self, samples: Mapping[str, Values]) -> Iterator[str]:
        """The warning of samples that were each imaged alike, but not like one another."""
        alike = {
            name: some for name, some in samples.items() if some and not self._difference(some)
        }
        if self._difference([value for some in alike.values() for value in some]):
            own = {name: next(filter(None, some), None) for name, some in alike.items()}
            seen = "; ".join(
                f"{name}: {f'{value:.4g} {self.unit}' if value else 'unknown'}"
                for name, value in own.items()
            )
            yield self.between_samples(seen=seen)

    def _difference(self, values: Values) -> str:
        known = [value for value in values if value]
        if not known:
            return ""
        least, most = min(known), max(known)
        unknown = len(values) - len(known) if self.must_be_known else 0
        lacking = f", and unknown in {unknown} of {len(values)} fields" if unknown else ""
        if most > least * (1 + _TOLERANCE):
            return f"from {least:.4g} to {most:.4g} {self.unit}{lacking}"
        return lacking and f"{least:.4g} {self.unit}{lacking}"


SETTINGS = (
    Setting("Pixel_um", "µm", warn.MIXED_SIZES, warn.UNLIKE_SAMPLES, must_be_known=True),
    # A file that ImageJ saved keeps its scale but loses its voltage, and the user cannot give one.
    Setting("Beam_kV", "kV", warn.MIXED_VOLTAGES, warn.UNLIKE_VOLTAGES, must_be_known=False),
)
