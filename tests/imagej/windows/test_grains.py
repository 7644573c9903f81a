"""Find Aggregate, a correction in the ROI Manager, and the measurement that follows."""

import numpy as np
import pytest

import fiji_porosity as fp
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.reading.selections import roi_mask
from tests.imagej.commands.rows import scaled_row
from tests.imagej.windows.user import recorded, shown, text_of, wait_for

pytestmark = pytest.mark.filterwarnings("ignore:Aggregate may be missed")

FIND = 'run("Find Aggregate", "hand_over=manager grain_diameter=30");'


@pytest.fixture
def grains(mortar):
    return fp.find_aggregate(mortar.field, grain_diameter=30)


def areas():
    return list(java.RoiManager.getInstance().getRoisAsArray())


def test_found_grains_are_corrected_and_then_measured_with(ij, user, recorder, mortar, grains):
    image = shown(ij.open(mortar.field.pixels, pixel_size=0.5))
    user.choose("Find Aggregate")
    dialog = user.window("Find Aggregate")
    user.type_into(dialog, "Grain diameter", "30")
    wait_for(lambda: f"{100 * grains.mean():.1f} % of the field" in text_of(dialog))
    assert np.array_equal(ij.overlay_mask(image, "aggregate"), grains)
    user.press(dialog, "OK")
    (line,) = wait_for(lambda: recorded(recorder))
    assert line == FIND.replace('30"', '30 data_bar=auto"')
    assert "roiManager" not in str(recorder.getText())
    masks = [roi_mask(each, grains.shape) for each in areas()]
    assert np.array_equal(np.sum(masks, axis=0), grains)

    # The deleted grain stays behind as the image's selection.
    ij.macro("""makeRectangle(0, 0, 60, 60); roiManager("add");
        roiManager("select", 0); roiManager("delete");""")
    corrected = grains & ~masks[0]
    corrected[:60, :60] = True
    user.choose("Pores by Moments")
    user.press(user.window("Pores by Moments"), "OK")
    user.window("Results")
    expected = fp.measure(mortar.field, "moments", aggregate=corrected)
    assert ij.rows() == [scaled_row("field", expected)]


def test_a_second_search_replaces_only_the_areas_that_the_user_left_alone(ij, user, mortar):
    shown(ij.open(mortar.field.pixels, pixel_size=0.5))
    ij.macro(FIND)
    found = len(areas())
    ij.macro("""makeRectangle(0, 0, 60, 60); roiManager("add"); roiManager("select", 0);
        Roi.move(3, 3); roiManager("update"); run("Select None");""")
    shown(ij.open(mortar.field.pixels, "next", pixel_size=0.5))
    ij.macro(FIND)
    assert len(areas()) == found + 2
    assert "other areas too (2)" in " ".join(str(java.IJ.getLog()).split())


def test_each_slice_has_its_own_grains_in_batch_mode_too(ij, user, mortar, grains):
    image = ij.open([mortar.field.pixels, mortar.field.pixels[::-1]], pixel_size=0.5)
    measure = 'run("Pores by Moments", "aggregate=manager"); setBatchMode(false);'
    ij.run(image, "hand_over=manager grain_diameter=30", "Find Aggregate", then=measure)
    shares = [row["Aggregate_pct"] for row in ij.rows()]
    assert shares == pytest.approx([100 * grains.mean()] * 2, abs=0.5)
