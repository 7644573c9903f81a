"""Which pixels of a field count, in the histogram and in the denominator alike."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from fiji_porosity.core.arrays.blocks import row_blocks
from fiji_porosity.core.arrays.packed_mask import PackedMask, pack
from fiji_porosity.core.field import Field
from fiji_porosity.core.specimen.blanks.fills import find_blanks, holds_fill
from fiji_porosity.core.specimen.data_bar import find_data_bar
from fiji_porosity.core.specimen.labels import class_warnings, labelled, polarity_warnings
from fiji_porosity.errors import PorosityError
from fiji_porosity.warnings import specimen as warn

# A logo or a scale bar covers less, and leaving it out changes nothing that matters.
NOTABLE_ANNOTATION = 0.01


@dataclass(frozen=True, eq=False)
class Area:
    """The analysed part of a field.

    Attributes
    ----------
    rows
        Rows above the data bar.
    included
        For those rows, True where a pixel counts. None if all do.
    blank
        For those rows, the frames, rotation corners and blank tiles. None if there are none.
    aggregate
        For the whole image, the aggregate as it was given, also outside the selection.
    air_voids, cracks
        For the whole image, if they were looked for.
    aggregate_pixels, air_pixels, crack_pixels
        Pixels that would count but for being aggregate, air or cracks.
    grain_diameter, doubtful
        If the aggregate was found and not given: the least grain in pixels, and for the whole
        image the paste that may be aggregate too.
    """

    field: Field
    rows: int
    included: PackedMask | None
    warnings: tuple[str, ...]
    aggregate: PackedMask | None = None
    aggregate_pixels: int = 0
    air_voids: np.ndarray | None = None
    air_pixels: int = 0
    cracks: np.ndarray | None = None
    crack_pixels: int = 0
    grain_diameter: float | None = None
    doubtful: PackedMask | None = None
    blank: PackedMask | None = None

    @property
    def specimen(self) -> np.ndarray:
        return self.field.pixels[: self.rows]

    def analysed(self) -> np.ndarray:
        """For the whole image, True where a pixel counts."""
        analysed = np.zeros(self.field.pixels.shape, bool)
        analysed[: self.rows] = True if self.included is None else self.included[:]
        return analysed

    def at_or_below(self, threshold: float) -> np.ndarray:
        """For the whole image, True where a pixel counts and is no brighter than the threshold."""
        mask = np.empty(self.field.pixels.shape, bool)
        mask[self.rows :] = False
        if self.specimen.dtype == np.uint8 and self.specimen.flags.c_contiguous:  # on all cores
            own = mask[: self.rows].view(np.uint8)
            cv2.threshold(self.specimen, float(threshold), 1, cv2.THRESH_BINARY_INV, own)
        else:
            np.less_equal(self.specimen, threshold, out=mask[: self.rows])
        if self.included is not None:
            for rows in row_blocks(*self.specimen.shape):
                mask[rows] &= self.included[rows]
        return mask

    def thinned(self, stride: int) -> "Area":
        """Every `stride`-th row and column, for a small picture. The counts stay as they were."""
        return replace(
            self,
            field=Field(self.field.pixels[::stride, ::stride]),
            rows=-(-self.rows // stride),
            included=self.included and self.included.thinned(stride),
            aggregate=self.aggregate and self.aggregate.thinned(stride),
            air_voids=None if self.air_voids is None else self.air_voids[::stride, ::stride],
            cracks=None if self.cracks is None else self.cracks[::stride, ::stride],
            doubtful=self.doubtful and self.doubtful.thinned(stride),
            blank=self.blank and self.blank.thinned(stride),
        )

    def without_air_voids(self, voids: np.ndarray) -> "Area":
        included, count = _without(self.included, pack(voids[: self.rows]))
        return replace(self, included=included, air_voids=voids, air_pixels=count)

    def without_cracks(self, cracks: np.ndarray) -> "Area":
        included, count = _without(self.included, pack(cracks[: self.rows]))
        return replace(self, included=included, cracks=cracks, crack_pixels=count)

    def without_aggregate(self, grains: PackedMask) -> "Area":
        included, count = _without(self.included, grains.top(self.rows))
        return replace(self, included=included, aggregate=grains, aggregate_pixels=count)


def find_area(
    field: Field,
    *,
    data_bar: int | str = "auto",
    region: np.ndarray | None = None,
    aggregate: np.ndarray | None = None,
    aggregate_label: int | None = None,
) -> Area:
    rows = len(field.pixels) - _data_bar_rows(field, data_bar)
    specimen, warnings = field.pixels[:rows], field.warnings
    included = None if region is None else checked_mask(region, field, "region").top(rows)
    if field.annotations is not None:
        annotations = checked_mask(field.annotations, field, "annotation")
        included, coloured = _without(included, annotations.top(rows))
        if coloured > NOTABLE_ANNOTATION * specimen.size:
            warnings += (warn.ANNOTATION(percent=100 * coloured / specimen.size),)
    area = Area(field, rows, included, warnings)
    if aggregate is None:
        return _without_invalid(_without_blanks(area, None))
    labels = _fitting(aggregate, field, "aggregate")
    grains = labelled(labels, aggregate_label)
    area = _without_blanks(area, grains)
    # Lumped classes take the pores along, and would look inverted too.
    doubts = tuple(class_warnings(labels, aggregate_label, grains, specimen)) or tuple(
        polarity_warnings(specimen, area.included, grains)
    )
    area = replace(area, warnings=area.warnings + doubts)
    return _without_invalid(area.without_aggregate(grains))


def checked_mask(mask: np.ndarray, field: Field, name: str) -> PackedMask:
    """A copy of a mask or label image, or a refusal if it does not fit the field."""
    return pack(_fitting(mask, field, name))


def checked_aggregate(labels: np.ndarray, field: Field, label: int | None) -> PackedMask:
    """As `checked_mask`, for the pixels that have the label if one is given."""
    return labelled(_fitting(labels, field, "aggregate"), label)


def _without_blanks(area: Area, grains: PackedMask | None) -> Area:
    blanks = find_blanks(area.specimen)
    if blanks is None:
        return area
    if area.included is not None or grains is not None:
        # Where the user has left the fill out already, its margin is theirs to decide on too.
        counted = blanks.mask if area.included is None else blanks.mask & area.included
        counted = counted if grains is None else counted & ~grains.top(area.rows)
        if not holds_fill(area.specimen, counted):
            return area
    included, removed = _without(area.included, blanks.mask)
    share = min(removed, blanks.patches) / area.specimen.size
    doubts = (warn.PATCH(percent=100 * share),) if share > NOTABLE_ANNOTATION else ()
    return replace(area, included=included, blank=blanks.mask, warnings=area.warnings + doubts)


def _without_invalid(area: Area) -> Area:
    specimen = area.specimen
    if specimen.dtype.kind != "f" or np.isfinite([specimen.min(), specimen.max()]).all():
        return area
    included, invalid = _without(area.included, ~pack(specimen, np.isfinite))
    doubts = (warn.INVALID_PIXELS(count=invalid),) if invalid else ()
    return replace(area, included=included, warnings=area.warnings + doubts)


def _fitting(mask: np.ndarray, field: Field, name: str) -> np.ndarray:
    mask = np.asarray(mask)
    if mask.ndim == 3 and mask.shape[2] == 1:  # ilastik's arrays end in an axis of channels
        mask = mask[..., 0]
    if mask.ndim != 2 or mask.dtype.kind not in "biuf":
        raise PorosityError(f"Wrong mask: the {name} must be a 2-D mask or label image.")
    if mask.shape != field.pixels.shape:
        (height, width), (image_height, image_width) = mask.shape, field.pixels.shape
        raise PorosityError(
            f"Wrong mask: the {name} mask's size is {width} x {height} pixels, but the image's "
            f"is {image_width} x {image_height}, data bar included."
        )
    blocks = (mask[rows] for rows in row_blocks(*mask.shape))
    if mask.dtype.kind == "f" and any((block != np.floor(block)).any() for block in blocks):
        raise PorosityError(
            f"Wrong mask: the {name} mask holds fractions or NaN, like a probability map. "
            "Threshold it first."
        )
    return mask


def _data_bar_rows(field: Field, data_bar: int | str) -> int:
    if isinstance(data_bar, int):
        rows = data_bar
    else:
        rows = find_data_bar(field.pixels) if field.data_bar is None else field.data_bar
    if not 0 <= rows < len(field.pixels):
        raise PorosityError(
            f"Bad option: data_bar is {rows} rows, but the image has only {len(field.pixels)}."
        )
    return rows


def _without(included: PackedMask | None, unwanted: PackedMask) -> tuple[PackedMask | None, int]:
    """The included pixels less the unwanted ones, and how many that removed."""
    removed = (unwanted if included is None else unwanted & included).count
    if not removed:
        return included, 0
    return (~unwanted if included is None else included & ~unwanted), removed
