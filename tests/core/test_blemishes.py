"""A few extreme pixels move no number, and bring or hide no warning."""

from functools import cache

import numpy as np
import pytest

import fiji_porosity as fp
from benchmarks.blemishes import BLEMISHES, SCALES, blemished
from benchmarks.known_truth import grown_grains, photograph
from fiji_porosity.core.phases import CLINKER
from fiji_porosity.warnings.kind import name_of
from tests.images import KLEINER_PASTE, real_image

SHAPE = (320, 400)
FIELDS = {
    "paste": lambda: fp.synthetic_field(11, shape=SHAPE).field.pixels,
    "young": lambda: photograph(grown_grains(12, SHAPE, 24, 8), 12),
    "mortar": lambda: fp.synthetic_field(13, shape=SHAPE, aggregate=25).field.pixels,
    "real": lambda: fp.read(real_image(KLEINER_PASTE)).pixels,
}
# Each field in three of the scales, so that each scale has two fields.
CASES = [
    (field, scale) for turn, field in enumerate(FIELDS) for scale in list(SCALES)[turn % 2 :: 2]
]
# Two grey levels of a dim, young paste are worth about as much.
POINTS = 1.5


def outcomes(pixels, name, scale):
    """For each route, the mask that it finds and the names of its warnings."""
    options = {"pixel_size": 1, "aggregate": "auto" if name == "mortar" else None}
    results = fp.compare(pixels, methods="all,contrast", **options)
    grey = SCALES[scale].stored(np.full((1, 1), 75, np.uint8)).item()
    results["fixed"] = fp.measure(pixels, "fixed", threshold=grey, **options)
    found = {method: (each.mask, each.warnings) for method, each in results.items()}
    phases = fp.phases(pixels, **options)
    found["clinker"] = phases.labels == CLINKER, phases.warnings
    found["analysed"] = results["fixed"].analysed, ()
    return {route: (mask, set(map(name_of, said))) for route, (mask, said) in found.items()}


@cache
def clean(name, scale):
    pixels = SCALES[scale].stored(FIELDS[name]())
    return pixels, outcomes(pixels, name, scale)


@pytest.mark.parametrize("blemish", BLEMISHES)
@pytest.mark.parametrize(("name", "scale"), CASES)
def test_a_blemish_changes_nothing_beside_it(name, scale, blemish):
    pixels, expected = clean(name, scale)
    pixels, untouched = blemished(pixels, SCALES[scale], blemish)
    for route, (mask, warnings) in outcomes(pixels, name, scale).items():
        clean_mask, clean_warnings = expected[route]
        change = 100 * (mask[untouched].mean() - clean_mask[untouched].mean())
        assert abs(change) < POINTS, route
        assert warnings == clean_warnings, route
