import numpy as np
import pytest
from scipy import ndimage

import fiji_porosity as fp
from benchmarks.disturbances import as_bytes
from benchmarks.known_truth import (
    CLINKER,
    HYDRATES,
    PORE,
    PORTLANDITE,
    grown_grains,
    photograph,
    read_labels,
    share,
)
from tests.file_forms import phrases
from tests.images import microstructure

OTHER = 4


@pytest.fixture(scope="module")
def labels():
    return grown_grains(1, (400, 500), 12, 10)


def phases(pixels, **options):
    return fp.phases(pixels, pixel_size=0.25, **options)


def test_the_shares_are_those_of_the_labels_and_leave_out_what_is_not_paste(mortar):
    found = fp.phases(mortar.field, aggregate=mortar.aggregate, air_voids=True, data_bar=30)
    counts = np.bincount(found.labels.ravel())
    shares = found.porosity, found.hydrates, found.clinker
    assert shares == pytest.approx(100 * counts[1:] / counts[1:].sum())
    assert not found.labels[mortar.aggregate | found.result.air_voids].any()
    assert not found.labels[-30:].any()


@pytest.mark.parametrize("age", ["12h", "24h", "65h"])
@pytest.mark.parametrize(("enlarge", "within"), [(2, 5.5), (4, 3)])
def test_clinker_of_a_microstructure_that_we_did_not_draw(age, enlarge, within):
    """Its many grains of one voxel are as dim as portlandite, and are missed."""
    truth = read_labels(microstructure(age), enlarge)[:, :1600]
    found = fp.phases(photograph(truth), pixel_size=1 / enlarge)
    assert found.clinker == pytest.approx(share(truth, CLINKER), abs=within)
    named = [each.partition(":")[0] for each in found.warnings]
    assert named == (["Specks may be clinker"] if enlarge == 2 else [])


@pytest.mark.parametrize("porosity", [0, 10, 35])
def test_clinker_of_our_generator(porosity):
    drawn = fp.synthetic_field(1, shape=(480, 640), porosity=porosity, pore_diameter=10)
    assert fp.phases(drawn.field).clinker == pytest.approx(100 * drawn.clinker.mean(), abs=1.2)


@pytest.mark.parametrize("greys", [(20, 110, 145, 205), (30, 120, 150, 185), (10, 60, 80, 120)])
def test_portlandite_is_not_clinker(labels, greys):
    found = phases(photograph(labels, greys=greys))
    assert np.mean(found.labels[labels == PORTLANDITE] == 3) < 0.06
    assert found.clinker == pytest.approx(share(labels, CLINKER), abs=1)


@pytest.mark.parametrize(("width", "grey"), [(1, 210), (2, 170), (2, 210)])
def test_the_bright_rims_of_pores_are_not_clinker(labels, width, grey):
    rims = ndimage.binary_dilation(labels == PORE, iterations=width) & (labels == HYDRATES)
    pixels = photograph(np.where(rims, OTHER, labels), greys=(20, 110, 145, 205, grey), blur=0.8)
    assert phases(pixels).clinker == pytest.approx(share(labels, CLINKER), abs=1.5)


def test_contrast_and_brightness_hardly_move_the_clinker_of_a_real_paste(paste):
    softer = fp.phases(as_bytes(0.7 * paste + 30))
    assert softer.clinker == pytest.approx(fp.phases(paste).clinker, abs=0.4)


def test_a_saturated_peak_is_named(labels):
    found = phases(photograph(labels, greys=(20, 110, 145, 290)))
    assert phrases(found)[-1] == "Clinker is saturated"
    assert found.clinker == pytest.approx(share(labels, CLINKER), abs=1.5)


def test_a_given_threshold_is_applied_as_it_is(labels):
    pixels = photograph(labels, noise=1)
    found = phases(pixels, clinker_threshold=180, threshold=70)
    assert (found.clinker_threshold, found.result.threshold) == (180, 70)
    np.testing.assert_array_equal(found.labels, 1 + (pixels > 70) + (pixels > 180))
    with pytest.raises(fp.PorosityError, match="must be above the hydrates"):
        phases(pixels, clinker_threshold=90)


def test_the_degree_of_hydration_follows_from_the_fresh_pastes_clinker():
    fresh = 100 / (1 + 3.15 * 0.4)
    degrees = [fp.degree_of_hydration(clinker, w_c=0.4) for clinker in (fresh, fresh / 4, 0)]
    assert degrees == pytest.approx([0, 0.75, 1])
    assert fp.degree_of_hydration(20, 0.5, cement_density=3) == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("clinker", "w_c", "cause"),
    [(60, 0.5, "Impossible"), (-1, 0.5, "clinker must be"), (10, 45, "w_c must be")],
)
def test_an_impossible_degree_is_never_clipped(clinker, w_c, cause):
    with pytest.raises(fp.PorosityError, match=cause):
        fp.degree_of_hydration(clinker, w_c)


def test_a_field_keeps_an_impossible_degree_and_names_it():
    found = phases(photograph(grown_grains(1, (300, 400), 30, 10)), w_c=1.8)
    assert found.degree_of_hydration < 0
    assert "Impossible degree of hydration" in phrases(found)


def test_the_itz_profile_has_clinker_beside_porosity(mortar):
    found = fp.phases(mortar.field, aggregate=mortar.aggregate)
    profile = fp.itz_profile(found, reach=500)
    counted = profile.pixels > 0
    mean = np.average(profile.clinker[counted], weights=profile.pixels[counted])
    assert mean == pytest.approx(found.clinker)
    assert fp.itz_profile(found.result).clinker is None
