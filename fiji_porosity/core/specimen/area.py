"""Which pixels of a field count, in the histogram and in the denominator alike."""

import dataclasses
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import partial

import numpy as np

from fiji_porosity.core.arrays.blocks import row_blocks
from fiji_porosity.core.arrays.masked_image import BLOCK_PIXELS, MaskedImage
from fiji_porosity.core.arrays.packed_mask import PackedMask, pack
from fiji_porosity.core.field import Field
from fiji_porosity.core.specimen.blanks.fills import find_blanks
from fiji_porosity.core.specimen.data_bar import find_data_bar
from fiji_porosity.core.specimen.labels import class_warnings, labelled, polarity_warnings
from fiji_porosity.errors import PorosityError
from fiji_porosity.warnings import specimen as warn

# A logo or a scale bar covers less, and leaving it out changes nothing that matters.
NOTABLE_ANNOTATION = 0.01


class Part(Enum):
    """What a field holds besides its paste."""

    BLANK = auto()  # frames, rotation corners, blank tiles and black lines
    AGGREGATE = auto()  # as it was given or found, also outside the selection
    POSSIBLE_AGGREGATE = auto()  # only marked: it still counts as paste
    AIR_VOIDS = auto()
    CRACKS = auto()
    OUTSIDE = auto()  # the mounting resin, also beyond the selection


@dataclass(frozen=True, eq=False)
class Area:
    """The analysed part of a field.

    Attributes
    ----------
    image
        The rows above the data bar, and which of their pixels count.
    left_out
        For each part that was looked for, the pixels that would count but for being that part.
    grain_diameter
        If the aggregate was found and not given: the least grain in pixels.
    resin
        The grey of the mounting resin, if some was left out and its grey could be read.
    """

    field: Field
    image: MaskedImage
    warnings: tuple[str, ...] = ()
    left_out: Mapping[Part, int] = dataclasses.field(default_factory=dict)
    grain_diameter: float | None = None
    resin: float | None = None
    _masks: Mapping[Part, PackedMask] = dataclasses.field(default_factory=dict)
    _section: MaskedImage | None = None

    @property
    def rows(self) -> int:
        """Those above the data bar."""
        return self.image.shape[0]

    @property
    def section(self) -> MaskedImage:
        """As `image`, but with its aggregate, air voids and cracks."""
        return self._section or self.image

    def known_resin(self, given: float | None) -> float | None:
        """The resin's grey for the contrast method: the user's, or else the mounting resin's."""
        return self.resin if given is None else given

    def has(self, part: Part) -> bool:
        return part in self._masks

    def rows_of(self, part: Part) -> PackedMask:
        """For the whole image. A stitched scan is best read a block of rows at a time."""
        return self._masks[part]

    def mask(self, part: Part) -> np.ndarray | None:
        """For the whole image, or None if the part was not looked for."""
        return self._masks[part][:] if self.has(part) else None

    def analysed(self) -> np.ndarray:
        """For the whole image, True where a pixel counts."""
        return self.whole_image(self.image.counted)

    def at_or_below(self, threshold: float) -> np.ndarray:
        """For the whole image, True where a pixel counts and is no brighter than the threshold."""
        return self.whole_image(partial(self.image.at_or_below, threshold))

    def whole_image(self, block: Callable[[slice], np.ndarray]) -> np.ndarray:
        """A mask from its blocks of rows, and False on the data bar."""
        if self.field.pixels.size == self.image.pixels.size <= BLOCK_PIXELS:
            return block(slice(0, self.rows))
        mask = np.zeros(self.field.pixels.shape, bool)
        for rows in row_blocks(*self.image.shape):
            mask[rows] = block(rows)
        return mask

    def thinned(self, stride: int) -> "Area":
        """Every `stride`-th row and column, for a small picture. The counts stay as they were."""
        every = slice(None, None, stride)
        masks = {part: mask.thinned(stride) for part, mask in self._masks.items()}
        field = Field(self.field.pixels[every, every])
        return replace(self, field=field, image=self.image.part(every, every), _masks=masks)

    def marking(self, part: Part, mask: np.ndarray | PackedMask) -> "Area":
        """The mask may lack the rows of the data bar."""
        packed = pack(mask) if isinstance(mask, np.ndarray) else mask
        masks = {**self._masks, part: packed.with_height(len(self.field.pixels))}
        return replace(self, _masks=masks)

    def without(self, part: Part, mask: np.ndarray | PackedMask) -> "Area":
        """As `marking`, and the part no longer counts."""
        marked = self.marking(part, mask)
        gone = marked._masks[part].with_height(self.rows)
        image = self.image.without(gone)
        section: MaskedImage | None = self.section
        if part in (Part.BLANK, Part.OUTSIDE):
            section = self._section and self._section.without(gone)
        left_out = {**self.left_out, part: self.image.count - image.count}
        return replace(marked, image=image, left_out=left_out, _section=section)

    def warning_of(self, *warnings: str) -> "Area":
        return replace(self, warnings=(*self.warnings, *warnings))


def find_area(
    field: Field,
    *,
    data_bar: int | str = "auto",
    region: np.ndarray | None = None,
    aggregate: np.ndarray | None = None,
    aggregate_label: int | None = None,
    leave_out: Callable[[Area], Area] = lambda area: area,
) -> Area:
    """`leave_out` takes away what is no specimen, before the aggregate is judged and counted."""
    rows = len(field.pixels) - _data_bar_rows(field, data_bar)
    area = Area(field, MaskedImage(field.pixels[:rows]), field.warnings)
    if region is not None:
        area, _ = _less(area, ~pack(fitting_mask(region, field, "region")))
    if field.annotations is not None:
        area, coloured = _less(area, pack(fitting_mask(field.annotations, field, "annotation")))
        if (share := coloured / area.image.pixels.size) > NOTABLE_ANNOTATION:
            area = area.warning_of(warn.ANNOTATION(percent=100 * share))
    if aggregate is None:
        return _without_invalid(leave_out(_without_blanks(area, area.image)))
    labels = fitting_mask(aggregate, field, "aggregate")
    grains = labelled(labels, aggregate_label)
    area = leave_out(_without_blanks(area, area.without(Part.AGGREGATE, grains).image))
    # Lumped classes take the pores along, and would look inverted too.
    lumped = tuple(class_warnings(labels, aggregate_label, grains, area.image.pixels))
    area = area.warning_of(*(lumped or polarity_warnings(area.image, grains)))
    return _without_invalid(area.without(Part.AGGREGATE, grains))


def checked_aggregate(labels: np.ndarray, field: Field, label: int | None) -> PackedMask:
    """Where a mask has the label, or a refusal if it does not fit the field."""
    return labelled(fitting_mask(labels, field, "aggregate"), label)


def _without_blanks(area: Area, paste: MaskedImage) -> Area:
    pixels = area.image.pixels
    blanks = find_blanks(pixels)
    if blanks is None:
        return area
    # Where the user has left the fill out already, its margin is theirs to decide on too.
    if paste.count < pixels.size and not blanks.reach_into(paste):
        return area
    area = area.without(Part.BLANK, blanks.mask)
    share = min(area.left_out[Part.BLANK], blanks.patches) / pixels.size
    return area.warning_of(warn.PATCH(percent=100 * share)) if share > NOTABLE_ANNOTATION else area


def _without_invalid(area: Area) -> Area:
    pixels = area.image.pixels
    if pixels.dtype.kind != "f" or np.isfinite([pixels.min(), pixels.max()]).all():
        return area
    area, invalid = _less(area, ~pack(pixels, np.isfinite))
    return area.warning_of(warn.INVALID_PIXELS(count=invalid)) if invalid else area


def _less(area: Area, mask: PackedMask) -> tuple[Area, int]:
    """The area less some pixels that are no part of their own, and how many that removed."""
    image = area.image.without(mask.with_height(area.rows))
    return replace(area, image=image), area.image.count - image.count


def fitting_mask(mask: np.ndarray, field: Field, name: str) -> np.ndarray:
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
