"""Pastes with a second kind of grain, which is as compact as the clinker."""

import numpy as np

from benchmarks.known_truth import CLINKER, HYDRATES, grown_grains, photograph, share
from fiji_porosity.warnings.kind import name_of

OTHER = 4
SLAG_GREY, CLINKER_GREY = 165, 215


def labels_of(seed=1, shape=(300, 400)):
    return grown_grains(seed, shape, 12, 10)


def blended(seed=1, clinker_part=0.6):
    """A field and its share of clinker. Beyond that part of its width, the grains are slag."""
    labels = labels_of(seed)
    is_slag = (labels == CLINKER) & (np.arange(400) >= clinker_part * 400)
    labels = np.where(is_slag, OTHER, np.where(labels == 2, HYDRATES, labels))
    pixels = photograph(labels, seed, greys=(20, 110, 110, CLINKER_GREY, SLAG_GREY))
    return pixels, share(labels, CLINKER)


def hydrated(seed=1):
    """Portlandite is its brightest phase."""
    labels = labels_of(seed)
    return photograph(np.where(labels == CLINKER, HYDRATES, labels), seed, greys=(20, 110, 138))


def clinker_warnings(found):
    return [name for name in map(name_of, found.warnings) if "clinker" in name.lower()]
