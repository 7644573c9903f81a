"""The selection, the aggregate and the mounting resin of an open image, as masks."""

from pathlib import Path
from typing import Any

import numpy as np

from fiji_porosity.core.mortar import AUTO, is_auto
from fiji_porosity.errors import PorosityError
from fiji_porosity.files.mask_names import match_masks
from fiji_porosity.files.masks import labels_in, wrong_slices
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.bridge.pixels import processor_pixels, slice_pixels
from fiji_porosity.imagej.reading.open_image import OpenImage

NO_MASK = "none"
SELECTION = "selection"
ROI_MANAGER = "manager"
_OUTLINED = {"aggregate": "the grains", "outside": "the mounting resin"}


def roi_mask(roi: Any, shape: tuple[int, int]) -> np.ndarray:
    """The exact pixels of an area selection, which may reach beyond the image."""
    height, width = shape
    processor = java.ByteProcessor(width, height)
    processor.setValue(1)
    processor.fill(roi)
    return processor_pixels(processor).view(bool)


def selected_area(image: OpenImage) -> np.ndarray | None:
    roi = image.image.getRoi()
    return roi_mask(roi, image.shape) if roi is not None and roi.isArea() else None


def aggregate_sources(image: OpenImage) -> dict[str, str]:
    """What a dialog can offer as aggregate: each option value with its wording."""
    found = {AUTO: "find it by its texture", SELECTION: "the selection"}
    return _sources(image, found | {ROI_MANAGER: "the ROI Manager"})


def outside_sources(image: OpenImage) -> dict[str, str]:
    return _sources(image, {AUTO: "find the mounting resin", SELECTION: "the selection"})


def _sources(image: OpenImage, keywords: dict[str, str]) -> dict[str, str]:
    sources = {NO_MASK: "none"} | keywords
    for other in _other_images(image):
        if (other.getHeight(), other.getWidth()) == image.shape:
            sources.setdefault(str(other.getTitle()), f"image {other.getTitle()}")
    return sources


def mask_from(
    source: str, image: OpenImage, number: int, part: str = "aggregate"
) -> np.ndarray | str | None:
    """That `part` for `measure_field`, from a keyword, an image's title, a file or a folder.

    A label image keeps its values, for `aggregate_label` to choose among.
    """
    if source == NO_MASK:
        return None
    if is_auto(source):
        return AUTO
    if source == SELECTION:
        if (selection := selected_area(image)) is None:
            raise PorosityError(
                f"No {part}: the image has no area selection. Outline {_OUTLINED[part]}."
            )
        return selection
    if source == ROI_MANAGER:
        return _manager_mask(image, number, part)
    for other in _other_images(image):
        if str(other.getTitle()) == source:
            return _open_mask(other, image, number)
    path = Path(source)
    if path.is_dir():
        path = _named_mask(path, image.paths_of(number), part)
    elif not path.is_file():
        raise PorosityError(
            f"No {part}: {source!r} is not {AUTO}, {SELECTION}, {ROI_MANAGER}, the title of "
            "another open image, a file or a folder."
        )
    return image.mask_file.labels(path, *image.place_for_mask(number))


def _named_mask(folder: Path, names: list[Path], part: str) -> Path:
    """A duplicate, or an image saved under another name, may use the mask of its original."""
    matches = [match_masks(folder, [name], part)[name] for name in names]
    found = next((match for match in matches if isinstance(match, Path)), matches[0])
    if isinstance(found, PorosityError):
        raise found
    return found


def _other_images(image: OpenImage) -> list[Any]:
    identifiers = java.WindowManager.getIDList() or ()
    return [
        java.WindowManager.getImage(each) for each in identifiers if each != image.image.getID()
    ]


def _open_mask(mask: Any, image: OpenImage, number: int) -> np.ndarray:
    if mask.getStackSize() not in (1, len(image.slices), image.image.getStackSize()):
        raise wrong_slices(mask.getStackSize(), len(image.slices), str(mask.getTitle()))
    if mask.getStackSize() == len(image.slices):
        number = image.slices.index(number) + 1
    return labels_in(slice_pixels(mask, min(number, mask.getStackSize())))


def _manager_mask(image: OpenImage, number: int, part: str) -> np.ndarray:
    manager = None
    if java.has_display():
        manager = java.RoiManager.getInstance() or java.Interpreter.getBatchModeRoiManager()
    areas = [roi for roi in (manager.getRoisAsArray() if manager else ()) if roi.isArea()]
    if len(image.slices) > 1:
        areas = [roi for roi in areas if _lies_on_slice(roi, image.image, number)]
    if not areas:
        raise PorosityError(
            f"No {part}: the ROI Manager holds no area for this slice. Outline {_OUTLINED[part]}, "
            "and press T after each outline. Headless there is no ROI Manager: give a mask."
        )
    mask = np.zeros(image.shape, bool)
    for roi in areas:
        mask |= roi_mask(roi, image.shape)
    return mask


def _lies_on_slice(roi: Any, image: Any, number: int) -> bool:
    if not roi.hasHyperStackPosition():
        return roi.getPosition() in (0, number)
    given = roi.getCPosition(), roi.getZPosition(), roi.getTPosition()
    return all(
        wanted in (0, actual)
        for wanted, actual in zip(given, image.convertIndexToPosition(number), strict=True)
    )
