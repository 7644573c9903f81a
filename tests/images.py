"""Real microscope files. They belong to other people, so they live beside the checkout."""

from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parents[1]
REAL_IMAGES = PROJECT.parent / "shared" / "images"
EDXIA_PASTE = "edxia/map_example_BSE.derived.png"
KLEINER_PASTE = "kleiner-denoise/guided.tiff"
NOISY_PASTE = "cem3dmg/SampleA.bmp"
FLAT_PASTE = "flat-paste/bse_new.bmp"
PASTES = (EDXIA_PASTE, KLEINER_PASTE)


def real_image(name):
    """The path of a real file; skips the test where the images are absent."""
    if not REAL_IMAGES.is_dir():
        pytest.skip("the real images are not in ../shared/images")
    return REAL_IMAGES / name


def microstructure(age):
    """The path of a simulated paste's label image, which lives beside the real images."""
    return real_image("").parent / "microstructures" / f"alite_{age}.labels.png"
