"""Contrast, a fixed threshold, recovery and phases, through their dialogs."""

import numpy as np
import pytest
import tifffile
from scipy import ndimage

import fiji_porosity as fp
from fiji_porosity.drawing.captions import caption, phases_caption
from fiji_porosity.imagej.bridge import java
from fiji_porosity.tables import field_row, phase_cells
from tests.batch.studies import table
from tests.core.clinker.drawings import SLAG_GREY, blended
from tests.imagej.windows.user import recorded, shown, text_of, wait_for


def test_contrast_previews_its_range(ij, user, synthetic):
    image, expected = shown(ij.open(synthetic)), fp.measure(synthetic, "contrast")
    user.choose("Pores by Contrast")
    dialog = user.window("Pores by Contrast")
    assert text_of(dialog).startswith(caption(expected))
    assert f"to {expected.porosity_range[1]:.1f})" in text_of(dialog)
    assert np.array_equal(ij.overlay_mask(image), expected.mask)
    user.press(dialog, "More options")
    assert user.options_in_view(dialog)[-2:] == ["Resin", "b"]


def test_a_fixed_threshold_starts_somewhere_and_follows_its_slider(ij, user, recorder, synthetic):
    shown(ij.open(synthetic))
    user.choose("Pores by Fixed Threshold")
    dialog = user.window("Pores by Fixed Threshold")
    user.nudge_right(*user.sliders(dialog, "Threshold"))
    user.press(dialog, "OK")
    moved = fp.measure(synthetic).threshold + 1
    assert wait_for(lambda: recorded(recorder)) == [
        f'run("Pores by Fixed Threshold", "data_bar=auto threshold={moved}");'
    ]
    assert ij.rows() == [field_row("field", 1, fp.measure(synthetic, threshold=moved))]


def test_recovery_says_its_share_before_and_after_ok(ij, user, synthetic):
    shown(ij.open(synthetic))
    user.choose("Check Recovery")
    dialog = user.window("Check Recovery")
    user.pick(dialog, "Method", "Contrast")
    share = f"Contrast shows {fp.recovery(synthetic, 'contrast').share:.2f}"
    wait_for(lambda: share in text_of(dialog))
    user.press(dialog, "OK")
    wait_for(lambda: share in " ".join(str(java.IJ.getLog()).split()))


def test_phases_are_previewed_with_a_key_and_recorded(ij, user, recorder, synthetic):
    image, expected = shown(ij.open(synthetic)), fp.phases(synthetic, w_c=0.5)
    user.choose("Cement Phases")
    dialog = user.window("Cement Phases")
    user.type_into(dialog, "Water/cement ratio", "0.5")
    assert text_of(dialog).startswith(phases_caption(expected))
    assert "pores clinker" in " ".join(text_of(dialog).split())
    assert np.array_equal(ij.overlay_mask(image, "clinker"), expected.labels == 3)
    user.press(dialog, "OK")
    lines = wait_for(lambda: recorded(recorder))
    assert lines == ['run("Cement Phases", "data_bar=auto w_c=0.5");']
    assert ij.rows() == [field_row("field", 1, expected.result) | phase_cells(expected)]


def test_a_click_on_a_grain_or_the_slider_settles_the_clinker(ij, user, recorder):
    pixels = blended(clinker_part=0.2)[0]
    image = shown(ij.open(pixels))
    image.setRoi(0, 0, *pixels.shape[::-1])
    user.choose("Cement Phases")
    dialog = user.window("Cement Phases")
    assert "Several clinker candidates" in text_of(dialog)
    y, x = np.argwhere(ndimage.binary_erosion(abs(pixels - float(SLAG_GREY)) < 15, iterations=4))[0]
    user.press(dialog, "Pick")
    user.click_on(image, x, y)
    box = user.field(dialog, "Clinker")
    grey = int(wait_for(lambda: str(box.getText()).isdigit() and str(box.getText())))
    assert grey == pytest.approx(SLAG_GREY, abs=5)
    assert image.getRoi() is not None
    user.nudge_right(*user.sliders(dialog, "Clinker"))
    wait_for(lambda: box.getText() == str(grey + 1))
    expected = fp.phases(pixels, clinker_grey=grey + 1)
    wait_for(lambda: text_of(dialog).startswith(phases_caption(expected)))
    assert np.array_equal(ij.overlay_mask(image, "clinker"), expected.labels == 3)
    user.press(dialog, "OK")
    line = f'run("Cement Phases", "data_bar=auto clinker_grey={grey + 1}");'
    wait_for(lambda: line in recorded(recorder))
    assert image.getCanvas() in list(image.getCanvas().getMouseListeners())


def test_the_folder_dialog_passes_on_phases_and_one_threshold(ij, user, synthetic, tmp_path):
    (tmp_path / "in").mkdir()
    for number, tile in enumerate(np.split(synthetic, 2)):
        tifffile.imwrite(tmp_path / "in" / f"f{number}.tif", tile)
    user.choose("Porosity of Folder")
    dialog = user.window("Porosity of Folder")
    dialog.getStringFields().get(0).setText(str(tmp_path / "in"))
    dialog.getStringFields().get(1).setText(str(tmp_path / "out"))
    assert "Water/cement ratio" not in user.options_in_view(dialog)
    user.pick(dialog, "Threshold per", "sample")
    user.press(dialog, "Phases")
    user.type_into(dialog, "Water/cement ratio", "0.5")
    assert "Pores by Contrast" in text_of(dialog)
    user.press(dialog, "OK")
    user.window("Porosity Summary")
    fp.run_batch(tmp_path / "in", tmp_path / "python", w_c=0.5, threshold_per="sample")
    assert table(tmp_path / "out" / "fields.csv") == table(tmp_path / "python" / "fields.csv")
