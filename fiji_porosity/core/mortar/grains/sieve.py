"""Which smooth grains are aggregate.

Clinker, slag and dense hydrates are smooth too. So the less polished or the brighter a grain is,
the larger it must be, and lesser grains are taken only in a field that has a sure one.
"""

from dataclasses import dataclass

import numpy as np

from fiji_porosity.core.mortar.grains.candidates import Grain
from fiji_porosity.core.mortar.grains.texture import Texture

# Roughness, as a share of the paste's. Quartz has about 0.07, and dense hydrates 0.14 or more.
_MIRROR, _POLISHED, _SMOOTH, _MATT, _SPECKLED = 0.08, 0.1, 0.15, 0.2, 0.27
# Brightness, from the hydrates at 0 to clinker at 1.
_DULL, _BRIGHT, _CLINKER = 0.35, 0.7, 0.9
# In working pixels: wider than the smooth patches of real pastes, than their filler, than noise.
_LARGE, _MEDIUM, _TINY = 110, 60, 20
# A grey is rare with one particle, within so many greys of 255, in so many pixels.
_SAME_PHASE, _PIXELS_TO_A_RARE_GRAIN = 12, 100_000
_LEAST_SAND_SHARE = 0.012


def least_stone(least_grain: float) -> float:
    """In working pixels. Stone is told from paste only over a far wider area than sand."""
    return max(least_grain, 2.2 * _LARGE)


@dataclass(frozen=True, eq=False)
class Sieve:
    """`least` is the smallest grain in working pixels. With `strict`, the user chose it."""

    texture: Texture
    least: float
    strict: bool

    @property
    def large(self) -> float:
        return self._beyond_cement(1)

    def is_sure(self, grain: Grain) -> bool:
        brightness = 0 if self.strict else self.texture.paste.brightness(grain.grey)
        if grain.roughness < (_SMOOTH if self.strict else _POLISHED) and brightness < _DULL:
            return grain.diameter >= self.least
        if grain.roughness < _SMOOTH and brightness < _BRIGHT:
            return grain.diameter >= self.large
        if grain.roughness < _SMOOTH and brightness < _CLINKER:
            return grain.diameter >= self._beyond_cement(1.25)
        return grain.roughness < _MATT and grain.diameter >= 2 * self.large

    def make_a_mortar(self, sure: list[Grain]) -> bool:
        """One small grain of quartz does not: blended cements have those."""
        sizes = np.array([each.diameter for each in sure])
        share = np.pi / 4 * (sizes**2).sum() / np.count_nonzero(self.texture.valid)
        return bool(sure) and (
            self.strict or sizes.max() >= self.large or share >= _LEAST_SAND_SHARE
        )

    def sorted_beside(self, sure: list[Grain], rest: list[Grain]) -> tuple[list[Grain], ...]:
        """Of the rest, those that are aggregate too, and those that may be."""
        minerals = np.array([(each.grey, each.roughness) for each in sure]).reshape(-1, 2)
        matching = {each for each in rest if self._matches_a_mineral(each, minerals)}
        greys = np.array([each.grey for each in rest if each not in matching])
        most_alike = max(4, np.count_nonzero(self.texture.valid) / _PIXELS_TO_A_RARE_GRAIN)
        taken, possible = [], []
        for grain in rest:
            # A phase of the cement comes in many particles of one grey.
            abundance = float(
                np.count_nonzero(np.abs(greys - grain.grey) < _SAME_PHASE) / most_alike
            )
            if grain in matching:
                if grain.diameter >= self._least_matching(grain, abundance):
                    taken.append(grain)
            elif abundance <= 1 and self._is_other_mineral(grain):
                taken.append(grain)
            elif grain.diameter >= (self.least if abundance <= 1 else self.large):
                possible.append(grain)
        return taken, possible

    def _beyond_cement(self, margin: float) -> float:
        return max(self.least, margin * min(_LARGE, min(self.texture.grey.shape) / 5))

    def _is_other_mineral(self, grain: Grain) -> bool:
        brightness = self.texture.paste.brightness(grain.grey)
        is_wide = grain.diameter >= self.least * (1 if self.strict else 0.8)
        return is_wide and grain.roughness < (_MIRROR if brightness > _BRIGHT else _SPECKLED)

    def _matches_a_mineral(self, grain: Grain, minerals: np.ndarray) -> bool:
        """Whether it has the grey and polish of a sure grain. A small one must match closely."""
        greys, roughness = np.abs(grain.grey - minerals[:, 0]), grain.roughness - minerals[:, 1]
        if grain.diameter >= self.least:
            return bool(((greys <= 10) & (roughness <= 0.07)).any())
        is_dull = self.texture.paste.brightness(grain.grey) < _DULL
        return is_dull and bool(((greys <= 4) & (roughness <= 0.05)).any())

    def _least_matching(self, grain: Grain, abundance: float) -> float:
        if grain.is_cut:  # the frame may hide most of it
            return min(self.least, _TINY if abundance <= 1 else _MEDIUM / 2)
        if self.strict or abundance > 4:
            return self.least
        return min(self.least, _TINY if abundance <= 1 else _MEDIUM)
