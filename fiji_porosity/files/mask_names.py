"""Match images to their masks by file name."""

import os
import re
import zlib
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from fiji_porosity.errors import PorosityError
from fiji_porosity.files.reading import IMAGE_SUFFIXES
from fiji_porosity.files.writing import folded, is_unedited_aggregate

# What ilastik, Labkit, Weka and people add to an image's name. Never a number: f1_2 is a field.
_WORD = (
    r"(?:simple[ _]segmentation|object[ _](?:predictions|identities)|segmentation|segmented|seg"
    r"|classified(?:[ _]image)?|classification(?:[ _]result)?|masks?|labels?|labell?ing"
    r"|aggregates?|labkit|weka|ilastik)"
)
_SUFFIX = re.compile(rf"(?:[-_. ]+{_WORD})+$")
_LAST_WORD = re.compile(rf"([-_. ]+){_WORD}$")
_CHECKSUM = re.compile(r"~[0-9a-f]{8}$")
_PREFIX = re.compile(rf"^{_WORD}(?:[ _]of)?[-_ ]+")


def match_masks(
    folder: str | os.PathLike[str], images: Iterable[Path], part: str = "aggregate"
) -> dict[Path, Path | PorosityError]:
    """Each image's mask, or the reason why it has none. `part` is the option, for messages.

    It has the image's name with any image extension, perhaps with a word such as ``_mask`` or
    ``_Simple Segmentation`` added. A subfolder named like the image's folder is tried first.
    """
    folder = Path(folder)
    if not os.path.isdir(folder):  # noqa: PTH112
        raise PorosityError(
            f"No mask folder: {folder} is not a folder. Give the folder that holds the {part} "
            "masks, one for each image."
        )
    listings: dict[Path, dict[str, list[Path]]] = {}
    images = list(images)
    stems = {(image.parent, folded(image.stem)) for image in images}
    matches = {image: _match(folder, image, listings, stems, part) for image in images}
    claims = defaultdict(list)
    for image, mask in matches.items():
        if isinstance(mask, Path):
            claims[mask].append(image)
    for mask, claimants in claims.items():
        if len({image.parent for image in claimants}) > 1:
            refusal = PorosityError(
                f"Ambiguous {part} mask: {mask.name} matches images in several samples. Put "
                "each sample's masks in a subfolder named like the sample's folder."
            )
            matches |= dict.fromkeys(claimants, refusal)
    return matches


def shortened(name: str, room: int | None) -> str:
    """A name of at most `room` characters. If it had to be cut, it ends in a sum of the whole."""
    if room is None or windows_length(name) <= room:
        return name
    ending = _checksum(name)
    # The end of a name is what tells the fields of a sample apart.
    while name and windows_length(name + ending) > room:
        middle = len(name) // 3
        name = name[:middle] + name[middle + 1 :]
    return name.lstrip(".") + ending


def windows_length(name: str | Path) -> int:
    return len(os.fspath(name).encode("utf-16-le", "surrogatepass")) // 2


def _checksum(name: str) -> str:
    return f"~{zlib.crc32(folded(name).encode('utf-8', 'replace')):08x}"


def is_named_as_mask(path: Path) -> bool:
    stem = folded(path.stem)
    return bool(_SUFFIX.search(stem) or _PREFIX.match(stem))


def _match(
    folder: Path,
    image: Path,
    listings: dict[Path, dict[str, list[Path]]],
    stems: set[tuple[Path, str]],
    part: str,
) -> Path | PorosityError:
    parents = image.absolute().parts[1:-1]
    names = {form(name) for name in (image.stem, image.name) for form in (folded, _checksum)}
    for start in range(len(parents) + 1):
        place = folder.joinpath(*parents[start:])
        if place not in listings:
            listings[place] = _masks_by_image_name(place)
        masks = [
            mask
            for name in names
            for mask in listings[place].get(name, ())
            if mask.resolve() != image.resolve()
        ]
        if len(masks) > 1:
            masks = _narrowed(list(dict.fromkeys(masks)), image, stems)
        if all(folded(mask.stem) == folded(image.stem) for mask in masks):
            masks = [mask for mask in masks if mask.name == image.name] or masks
        if len(masks) == 1:
            return masks[0]
        if masks:
            return PorosityError(
                f"Ambiguous {part} mask: {' and '.join(sorted(mask.name for mask in masks))} "
                f"each match {image.name}. Keep one of them in {place}."
            )
    return PorosityError(
        f"No {part} mask: nothing in {folder} is named like {image.name}. Save its mask there "
        f"as {image.stem}.tif or {image.stem}_mask.png."
    )


def _narrowed(masks: list[Path], image: Path, stems: set[tuple[Path, str]]) -> list[Path]:
    def is_anothers(mask: Path) -> bool:
        """Beside the images f1 and f1_seg, f1_seg_mask belongs to the second."""
        fitting = (name for name in _image_names(mask) if (image.parent, name) in stems)
        return next(fitting, folded(image.stem)) != folded(image.stem)

    masks = [mask for mask in masks if not is_anothers(mask)] or masks
    # A found mask that was corrected may have been saved beside the original, in another format.
    return [mask for mask in masks if not is_unedited_aggregate(mask)] or masks


def _image_names(mask: Path) -> list[str]:
    """What the image of this mask may be called, the longest name first."""
    names = [folded(mask.stem)]
    while word := _LAST_WORD.search(names[-1]):
        # The image's own name may end in a separator.
        names += [word.string[:end] for end in reversed(range(*word.span(1)))]
    checksums = [found[0] for name in names if (found := _CHECKSUM.search(name))]
    return list(dict.fromkeys([*names, _PREFIX.sub("", names[0]), *checksums]))


def _masks_by_image_name(place: Path) -> dict[str, list[Path]]:
    masks = defaultdict(list)
    try:
        paths = list(place.iterdir()) if place.is_dir() else []
    except OSError as error:
        raise PorosityError(
            f"Cannot read the folder: {place}: {error.strerror}. Check that you may read it."
        ) from error
    for path in paths:
        if path.suffix.lower() in IMAGE_SUFFIXES and not path.name.startswith("."):
            for name in _image_names(path):
                masks[name].append(path)
    return masks
