"""Names for pore masks that no two images share, and that every disk accepts."""

import os
import re
from collections import Counter
from collections.abc import Sequence

from fiji_porosity.files.folders import ImageFile
from fiji_porosity.files.mask_names import shortened
from fiji_porosity.files.writing import folded

# Leaves room for method and slice within the 255 bytes that disks allow a name.
_LONGEST_STEM_BYTES = 200


def mask_stems(images: Sequence[ImageFile], room: int | None) -> dict[ImageFile, str]:
    """A start for each image's mask names, of at most `room` characters if that is given."""
    several = len({image.sample for image in images}) > 1
    plain = {}
    for image in images:
        sample = re.sub(r"[/\\:]+", "_", image.sample).lstrip("._")[-40:].lstrip(".")
        stem = image.path.stem
        plain[image] = f"{sample}_{stem}" if several and not stem.startswith(sample) else stem
    uses = Counter(map(folded, plain.values()))
    stems, taken = {}, set()
    for image, stem in plain.items():
        if uses[folded(stem)] > 1:
            stem += f"_{image.path.suffix[1:]}"
        while len(os.fsencode(stem)) > _LONGEST_STEM_BYTES:
            stem = stem[:-1]
        unique, copy = shortened(stem, room), 1
        while folded(unique) in taken:
            copy += 1
            unique = shortened(f"{stem}_{copy}", room)
        taken.add(folded(unique))
        stems[image] = unique
    return stems
