"""The clinker of one field: by its own evidence, by its sample's, or by the user's grey."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.noise import noise_level
from fiji_porosity.core.arrays.packed_mask import PackedMask
from fiji_porosity.core.clinker.agreement import Vote, matching
from fiji_porosity.core.clinker.bright_phases import ONE_FAMILY, BrightPhase, bright_phases
from fiji_porosity.core.clinker.choice import choose
from fiji_porosity.core.clinker.grains import Cut, clinker_pixels, cut_around, cut_at, speck_percent
from fiji_porosity.warnings import phases as warn

# A choice that moves the share by fewer points is not worth a warning.
_WORTH_A_WORD = 3.5
# In simulated pastes with more specks than this, in percent, clinker read over 4 points low.
_MANY_SPECKS = 2.1
# A given grey stands for a phase whose height is within this ratio of its own.
_NEAR = 0.87


@dataclass(frozen=True, eq=False)
class Clinker:
    """`cut` is None if none was found. `grey` is None then too, and for a given threshold."""

    grains: PackedMask
    cut: Cut | None
    grey: float | None = None
    warnings: tuple[str, ...] = ()
    vote: Vote | None = None


class ClinkerFinder:
    """`hydrates` and `resin` are greys, and `pores` is a mask as large as the image."""

    def __init__(
        self, image: MaskedImage, pores: np.ndarray, *, hydrates: float, resin: float
    ) -> None:
        self._image, self._pores, self._hydrates, self._resin = image, pores, hydrates, resin
        self._outlined: dict[BrightPhase | None, Clinker] = {}

    def above(self, threshold: float) -> Clinker:
        noise = noise_level(self._image)
        return self._within(cut_at(threshold, self._hydrates, self._resin, noise))

    def of_grey(self, grey: float) -> Clinker:
        """The phase of this grey, and all that is brighter."""

        def nearness(other: float) -> float:
            heights = other - self._hydrates, grey - self._hydrates
            return min(heights) / max(heights)

        def to_phase(phase: BrightPhase) -> float:
            return max(nearness(phase.grey), nearness(phase.dimmest))

        nearest = max(self._phases, key=to_phase, default=None)
        if nearest and to_phase(nearest) > _NEAR:
            return self._of(nearest)
        dimmer = [p.grey for p in self._phases if p.grey < grey and nearness(p.grey) < ONE_FAMILY]
        cut = cut_around(
            (max([self._hydrates, *dimmer]) + grey) / 2,
            grey,
            usual=grey,
            silicates=max([grey, *(p.grey for p in self._phases if not p.is_in_one_place)]),
            brightest=grey,
            hydrates=self._hydrates,
            resin=self._resin,
            noise=noise_level(self._image),
        )
        return self._within(cut, grey)

    def find(self, sample: Vote | None = None) -> Clinker:
        choice = choose(self._phases)
        phase, rivals, warnings = choice.phase, choice.rivals, []
        if sample:
            match = matching(self._phases, phase, sample.phase)
            if match:
                phase, rivals = match, () if sample.is_sure else (phase, *rivals)
            elif phase and not self._is_negligible(phase, sample):
                warnings.append(warn.UNLIKE_CLINKER(grey=_grey(phase.grey)))
                if phase.height < sample.phase.height and sample.is_sure:
                    phase, rivals = None, (phase,)
        found = self._of(phase)
        if sample and sample.is_binding and phase:
            found = self._within(sample.cut, sample.phase.grey)
        if phase is None:
            others = self._choices([each for each in rivals if each])
            warnings.append(warn.NO_CLINKER_PEAK(others=f" {others}" if others else ""))
            return Clinker(found.grains, None, None, tuple(warnings))
        share = self._share(phase)
        doubts = [each for each in rivals if abs(self._share(each) - share) > _WORTH_A_WORD]
        if doubts:
            taken = {"grey": _grey(phase.grey), "share": share}
            warnings.append(warn.CLINKER_RIVALS(**taken, others=self._choices(doubts)))
        if phase.is_saturated:
            warnings.append(warn.CLINKER_SATURATED(percent=phase.share))
        cut = self._cut(phase)
        if (specks := speck_percent(self._image, self._pores, cut)) > _MANY_SPECKS:
            warnings.append(warn.CLINKER_SPECKS(percent=specks))
        vote = Vote(phase, cut, is_sure=not doubts)
        return Clinker(found.grains, found.cut, found.grey, tuple(warnings), vote)

    @cached_property
    def _phases(self) -> list[BrightPhase]:
        return bright_phases(self._image, self._pores, self._hydrates, self._resin)

    def _is_negligible(self, phase: BrightPhase, sample: Vote) -> bool:
        """A dimmer phase than the sample's may be no clinker, which matters if it is common."""
        return phase.height < sample.phase.height and self._share(phase) <= _WORTH_A_WORD

    def _choices(self, rivals: list[BrightPhase] | list[BrightPhase | None]) -> str:
        return " ".join(
            warn.IF_CLINKER.format(grey=_grey(each.grey), share=self._share(each))
            if each
            else warn.IF_NONE
            for each in dict.fromkeys(rivals)
        )

    def _share(self, phase: BrightPhase | None) -> float:
        return 100 * self._of(phase).grains.count / self._image.count

    def _of(self, phase: BrightPhase | None) -> Clinker:
        if phase not in self._outlined:
            self._outlined[phase] = (
                self._within(self._cut(phase), phase.grey) if phase else self._within(None)
            )
        return self._outlined[phase]

    def _cut(self, phase: BrightPhase) -> Cut:
        brighter = [p for p in self._phases if p.grey > phase.grey and not p.is_in_one_place]
        return cut_around(
            phase.threshold,
            phase.dimmest,
            usual=phase.grey,
            silicates=max([phase, *brighter], key=lambda each: each.share).grey,
            brightest=[phase, *brighter][-1].grey,
            hydrates=self._hydrates,
            resin=self._resin,
            noise=phase.noise,
        )

    def _within(self, cut: Cut | None, grey: float | None = None) -> Clinker:
        return Clinker(clinker_pixels(self._image, self._pores, cut), cut, grey)


def _grey(grey: float) -> str:
    """As the user would type it."""
    return f"{grey:.0f}" if abs(grey) >= 100 else f"{grey:.3g}"
