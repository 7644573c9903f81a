"""What one method found in one field."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NoReturn

import numpy as np

from fiji_porosity.core.arrays.packed_mask import pack
from fiji_porosity.core.field import Field
from fiji_porosity.core.fit import Fit
from fiji_porosity.core.specimen.area import Area, Part
from fiji_porosity.errors import PorosityError


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The pores of one field. Grey values are in the image's own units.

    Attributes
    ----------
    method, convention
        What was run. Overflow, contrast and fixed are always ``"robust"``.
    pixel_size
        Width of a pixel in µm, or None when unknown.
    warnings
        Reasons to doubt the number. A clean paste has none.
    fit
        The histogram, curve and lines behind the threshold.
    """

    method: str
    convention: str
    pixel_size: float | None
    warnings: tuple[str, ...]
    fit: Fit
    area: Area

    error = None

    @cached_property
    def mask(self) -> np.ndarray:
        """True at pores. It has the shape of the whole image, and is False at excluded pixels."""
        return self.pores()

    def pores(self) -> np.ndarray:
        """As `mask`, but made anew and not kept."""
        if self.fit.pores is None:
            return self.area.at_or_below(self.threshold)
        return self.area.whole_image(self.fit.pores.__getitem__)

    @property
    def threshold(self) -> float:
        """Pixels at or below this grey value are pores, after the contrast method's filter."""
        return self.fit.threshold

    @property
    def porosity(self) -> float:
        """Percent of the analysed pixels that are pores."""
        return self.fit.porosity

    @property
    def porosity_range(self) -> tuple[float, float] | None:
        """For the contrast method, how low and high the doubt in its cut could take it."""
        return self.fit.porosity_range

    @property
    def resin(self) -> float | None:
        """For the contrast method, the grey of the resin."""
        return self.fit.resin

    @property
    def smoothing(self) -> float:
        """Sigma, in pixels, of the Gaussian filter before the threshold. 0 if there was none."""
        return self.fit.smoothing

    @property
    def sensitivity(self) -> float:
        """Points of porosity that two grey levels (of 256) are worth at the threshold."""
        return self.fit.sensitivity

    @property
    def a(self) -> float:
        """Where the histogram starts."""
        return self.fit.a

    @property
    def b(self) -> float:
        """The peak of the hydration products."""
        return self.fit.b

    @property
    def pore_pixels(self) -> int:
        return self.fit.pore_pixels

    @property
    def analysed_pixels(self) -> int:
        return self.fit.analysed_pixels

    @property
    def field(self) -> Field:
        return self.area.field

    @property
    def data_bar(self) -> int:
        """Rows left out at the bottom."""
        return len(self.field.pixels) - self.area.rows

    @cached_property
    def analysed(self) -> np.ndarray:
        """True where a pixel is in the histogram and the denominator."""
        return self.area.analysed()

    @cached_property
    def aggregate(self) -> np.ndarray | None:
        """True at aggregate, or None if none was given or looked for."""
        return self.area.mask(Part.AGGREGATE)

    @cached_property
    def air_voids(self) -> np.ndarray | None:
        """True at air voids, or None if they were not looked for."""
        return self.area.mask(Part.AIR_VOIDS)

    @cached_property
    def cracks(self) -> np.ndarray | None:
        """True at cracks, or None if they were not looked for."""
        return self.area.mask(Part.CRACKS)

    @cached_property
    def outside(self) -> np.ndarray | None:
        """True at the mounting resin, or None if none was given or looked for."""
        return self.area.mask(Part.OUTSIDE)

    @property
    def outside_share(self) -> float | None:
        """Mounting resin in percent of itself and the specimen together."""
        resin = self.area.left_out.get(Part.OUTSIDE)
        return None if resin is None else 100 * resin / (resin + self.area.section.count)

    @property
    def aggregate_share(self) -> float | None:
        """Aggregate in percent of paste, aggregate, air and cracks together."""
        return self._share(Part.AGGREGATE)

    @property
    def air_content(self) -> float | None:
        """Air voids in percent of paste, aggregate, air and cracks together."""
        return self._share(Part.AIR_VOIDS)

    @property
    def crack_share(self) -> float | None:
        """Cracks in percent of paste, aggregate, air and cracks together."""
        return self._share(Part.CRACKS)

    @property
    def pixel_size_source(self) -> str:
        return self.field.pixel_size_source

    def _share(self, part: Part) -> float | None:
        left_out = self.area.left_out
        others = sum(
            left_out.get(each, 0) for each in (Part.AGGREGATE, Part.AIR_VOIDS, Part.CRACKS)
        )
        return 100 * left_out[part] / (self.analysed_pixels + others) if part in left_out else None

    def __repr__(self) -> str:
        return (
            f"Result(method={self.method!r}, threshold={self.threshold:.6g}, "
            f"porosity={self.porosity:.2f}, warnings={list(self.warnings)})"
        )

    def _repr_html_(self) -> str:
        # Notebooks look for this method on the object, so the import must go against the flow.
        from fiji_porosity.drawing.notebook import result_html

        return result_html(self)


def thinned(result: Result, stride: int) -> Result:
    """For a small picture. A mask already made is kept, since the pixels may have changed."""
    pores = result.fit.pores and pack(result.fit.pores).thinned(stride)
    fit = replace(result.fit, pores=pores)
    thin = replace(result, area=result.area.thinned(stride), fit=fit)
    if "mask" in vars(result):
        vars(thin)["mask"] = result.mask[::stride, ::stride]
    return thin


@dataclass(frozen=True)
class Refusal:
    """Stands in for the result of a method that found no threshold.

    `error` is the reason. Asking for a number raises it, so that a gap never passes for a value.
    """

    method: str
    error: str

    def __getattr__(self, name: str) -> NoReturn:
        if name.startswith("_") or not (name in Result.__annotations__ or hasattr(Result, name)):
            raise AttributeError(name)
        raise PorosityError(self.error)
