"""``fiji-porosity demo``: a small synthetic study."""

import io
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import tifffile
from PIL import Image

from fiji_porosity.core.simulation.synthetic import SyntheticField, synthetic_field
from fiji_porosity.errors import PorosityError
from fiji_porosity.files.folders import SKIP_MARKER
from fiji_porosity.files.writing import whole_file, writing_to

MORTAR, LEACHED, AGGREGATE = "synthetic-mortar", "synthetic-leached", "aggregate"

_SHAPE = (480, 640)
_PASTE_FIELDS, _MORTAR_FIELDS, _LEACHED_FIELDS = 8, 4, 4
_SCATTER = 0.5  # points of porosity between the fields of a sample
# Each folder's number of fields, mean porosity and other arguments of the generator.
_SAMPLES: dict[str, tuple[int, float, dict[str, Any]]] = {
    "synthetic-mix-a": (_PASTE_FIELDS, 8.0, {}),
    "synthetic-mix-b": (_PASTE_FIELDS, 11.0, {"pore_diameter": 6.5}),
    MORTAR: (_MORTAR_FIELDS, 8.0, {"aggregate": 25.0, "itz_excess": 12.0, "itz_width": 10.0}),
    LEACHED: (_LEACHED_FIELDS, 8.0, {"outside": 15.0, "leached_excess": 17.0}),
}
# A demo that an earlier release wrote has this text, and must still be recognised as ours.
_README = f"""These fields are SYNTHETIC. fiji-porosity drew them; no microscope took them.
They show how the program works, and say nothing about any real cement.

synthetic-mix-a and synthetic-mix-b are pastes; the second is the more porous.
{MORTAR} has sand, and more pores close to it. The masks in its folder
"{AGGREGATE}" show the sand, which counts as solid paste unless they are given.
"""
_LEACHED_NOTE = """These SYNTHETIC fields have a surface, with mounting resin on the left.
The porosity falls from about 25 % at the surface to 8 % beyond a depth of about 90 µm.
"""
_SKIP_NOTE = "These are aggregate masks. A batch passes over a folder that holds this file.\n"


def write_demo(folder: Path) -> str:
    """Write the fields and return advice. Running it again changes nothing."""
    files = {folder / name: data for name, data in _files()}
    with writing_to(folder):
        new = {path: data for path, data in files.items() if not os.path.lexists(path)}
        for path in sorted(files.keys() - new.keys()):
            if not path.is_file() or path.read_bytes() != files[path]:
                raise PorosityError(
                    f"A file of yours is in the way: {path} is not as the demo writes it, and "
                    "will not be replaced. Choose another folder."
                )
        for path, data in new.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with whole_file(path) as stream:
                stream.write(data)
    first, second, mortar, leached = (f'"{folder / name}"' for name in _SAMPLES)
    return (
        f"Wrote {sum(count for count, *_ in _SAMPLES.values())} synthetic fields to {folder}: two "
        "pastes, a mortar with aggregate masks, and a paste with a leached surface. Try:\n\n"
        f"  fiji-porosity batch {first} {second} --out results\n"
        f'  fiji-porosity batch {mortar} --aggregate "{folder / MORTAR / AGGREGATE}" --itz '
        "--out results-mortar\n"
        f"  fiji-porosity batch {leached} --method contrast --depth --strip 20 --reach 200 "
        "--out results-depth"
    )


def _files() -> Iterator[tuple[str, bytes]]:
    yield "about-these-synthetic-fields.txt", _README.encode()
    yield f"{MORTAR}/{AGGREGATE}/{SKIP_MARKER}", _SKIP_NOTE.encode()
    yield f"{LEACHED}/about-this-surface.txt", _LEACHED_NOTE.encode()
    places = [(name, n) for name, (count, *_) in _SAMPLES.items() for n in range(1, count + 1)]
    with ThreadPoolExecutor(min(4, os.cpu_count() or 1)) as pool:
        drawn = pool.map(_draw, range(len(places)), [name for name, _ in places])
        for (sample, number), synthetic in zip(places, drawn, strict=True):
            stem = f"{sample}-{number:02d}"
            yield f"{sample}/{stem}.tif", _tiff(synthetic)
            if sample == MORTAR:
                yield f"{sample}/{AGGREGATE}/{stem}_mask.png", _png(synthetic.aggregate)


def _draw(seed: int, sample: str) -> SyntheticField:
    _, mean, others = _SAMPLES[sample]
    porosity = float(np.random.default_rng([seed, 1]).normal(mean, _SCATTER))
    return synthetic_field(seed, shape=_SHAPE, porosity=porosity, **others)


def _tiff(synthetic: SyntheticField) -> bytes:
    stream, per_micron = io.BytesIO(), 1 / (synthetic.field.pixel_size or 1)
    label = f"Synthetic field, not a micrograph. True porosity {synthetic.porosity:.2f} %."
    tifffile.imwrite(
        stream,
        synthetic.field.pixels,
        imagej=True,
        resolution=(per_micron, per_micron),
        metadata={"unit": "um", "Info": label},
    )
    return stream.getvalue()


def _png(mask: np.ndarray) -> bytes:
    stream = io.BytesIO()
    Image.fromarray(mask * np.uint8(255)).save(stream, "PNG")
    return stream.getvalue()
