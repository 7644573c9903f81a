"""Test a method on the user's own image: paint known pores into a copy, and see how many show."""

from dataclasses import dataclass, replace

import numpy as np

from fiji_porosity.core.arrays.masked_image import MaskedImage
from fiji_porosity.core.arrays.noise import noise_level
from fiji_porosity.core.arrays.smoothing import smoothed_rows
from fiji_porosity.core.contrast.levels import find_levels
from fiji_porosity.core.contrast.survey import survey_field
from fiji_porosity.core.field import Field
from fiji_porosity.core.fitter import Fitter
from fiji_porosity.core.histograms.ink import without_ink
from fiji_porosity.core.options import Options
from fiji_porosity.core.result import Result
from fiji_porosity.core.specimen.area import Area
from fiji_porosity.errors import PorosityError
from fiji_porosity.warnings import thresholds as warn

PAINTED_PERCENT = 5
# In pixels, as small as capillary pores are. Wide ones would pass for voids, and be too easy.
RADII = (2, 3, 4, 5)
_LEAST_PAINTED_PERCENT = 1
_BLUR = 1.0
_MOST_PIXELS = 2**23
# As shares of the way from resin to hydrates: what counts as hydrates, and the paint.
_HYDRATES, _PAINT = (0.6, 1.35), 0.04
_MOSTLY = 0.85


@dataclass(frozen=True, eq=False)
class Recovery:
    """How much of a known addition of pores a method shows.

    Attributes
    ----------
    before, after, painted
        Porosity without and with the painted pores, and their area, in percent.
    result
        The measurement of the painted copy. Of a stitched scan, that is a band across its middle.
    warnings
        Those of the image as it is, and any reason to doubt the test.
    """

    method: str
    before: float
    after: float
    painted: float
    result: Result
    warnings: tuple[str, ...]

    @property
    def share(self) -> float:
        """1 when all the painted pores show. Under 1, the method shrinks real differences."""
        return (self.after - self.before) / self.painted


def check_recovery(result: Result, options: Options, seed: int = 0) -> Recovery:
    """The field is measured alone, before and after, whatever threshold its sample has."""
    if isinstance(seed, bool) or not isinstance(seed, int | np.integer) or seed < 0:
        raise PorosityError(f"Bad option: seed must be a whole number, 0 or more, not {seed!r}.")
    area = _band(result)
    survey = survey_field(without_ink(area.image)[0])
    levels = find_levels(survey, resin=area.known_resin(options.resin), b=options.b)
    smooth = smoothed_rows(area.image, 1.5)
    is_hydrates = (smooth > levels.grey_at(_HYDRATES[0])) & (smooth < levels.grey_at(_HYDRATES[1]))
    analysed = np.count_nonzero(np.isfinite(smooth))
    rng = np.random.default_rng(seed)
    pores = _discs(is_hydrates, PAINTED_PERCENT / 100 * analysed, rng)
    painted = 100 * int(np.count_nonzero(pores)) / int(analysed)
    if painted < _LEAST_PAINTED_PERCENT:
        raise PorosityError(
            "No room to paint pores: the hydrates have too few patches of 5 pixels across or more. "
            "Use a higher magnification."
        )

    ends = [end.item() for block in area.image.values() for end in (block.min(), block.max())]
    paint = max(levels.grey_at(_PAINT), min(ends))
    cover = smoothed_rows(MaskedImage(pores), _BLUR)
    # The paint covers the image's noise, so as much is put back.
    noise = noise_level(area.image) * np.sqrt((cover * (2 - cover)).clip(0))
    pixels = (1 - cover) * np.nan_to_num(area.image.pixels, posinf=0, neginf=0) + cover * paint
    pixels += noise * rng.standard_normal(cover.shape, np.float32)
    pixels = pixels.clip(min(ends), max(ends))
    pixels = (pixels if area.image.dtype.kind == "f" else pixels.round()).astype(area.image.dtype)
    field, image = replace(area.field, pixels=pixels), replace(area.image, pixels=pixels)
    copy = replace(area, field=field, image=image)
    before, after = (Fitter(each, options).fit(result.method) for each in (area, copy))
    unknown = () if levels.shows_pores else (warn.PAINT_UNKNOWN(),)
    shown = replace(result, fit=after, area=copy, warnings=after.warnings)
    return Recovery(
        result.method, before.porosity, after.porosity, painted, shown, result.warnings + unknown
    )


def _band(result: Result) -> Area:
    area = result.area
    height, width = area.image.shape
    top = max(0, (height - max(64, _MOST_PIXELS // width)) // 2)
    image = area.image.part(slice(top, height - top))
    field = Field(image.pixels, result.pixel_size, 0, area.field.name, area.field.slice)
    return Area(field, image, resin=area.resin)


def _discs(room: np.ndarray, wanted: float, rng: np.random.Generator) -> np.ndarray:
    """Discs that lie mostly in the room and keep clear of each other, cut to the room."""
    pores, free = np.zeros_like(room), room.copy()
    (height, width), area = room.shape, 0
    tries = int(wanted)
    for y, x, radius in zip(
        *(rng.integers(side, size=tries).tolist() for side in room.shape),
        rng.choice(RADII, tries).tolist(),
        strict=True,
    ):
        if not (free[y, x] and radius <= y < height - radius and radius <= x < width - radius):
            continue
        window = np.s_[y - radius : y + radius + 1, x - radius : x + radius + 1]
        disc = np.hypot(*np.ogrid[-radius : radius + 1, -radius : radius + 1]) <= radius
        inside = disc & free[window]
        if (count := np.count_nonzero(inside)) >= _MOSTLY * np.count_nonzero(disc):
            pores[window] |= inside
            free[window] = False
            if (area := area + int(count)) >= wanted:
                break
    return pores
