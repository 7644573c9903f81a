"""The commands as a microscopist meets them: through the menu and the dialogs."""

import numpy as np
import pytest
import tifffile

import fiji_porosity as fp
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.bridge.pixels import processor_pixels
from fiji_porosity.tables import field_row
from tests.imagej.commands.rows import scaled_row
from tests.imagej.driver import literal
from tests.imagej.windows.user import descendants, recorded, shown, text_of, wait_for
from tests.images import EDXIA_PASTE, real_image


def test_a_real_paste_from_the_menu(ij, user):
    path = real_image(EDXIA_PASTE)
    shown(ij.open(path))
    user.choose("Pores by Regression II")
    user.press(user.window("Pores by Regression II"), "OK")
    user.window("Results")
    assert ij.rows() == [field_row(path.name, 1, fp.measure(path))]
    assert ij.rows()[0]["Threshold"] == 89


def test_the_dialog_gives_overlay_row_and_a_recording_that_replays(ij, user, recorder, synthetic):
    image = shown(ij.open(synthetic))
    user.choose("Pores by Regression II")
    dialog = user.window("Pores by Regression II")
    user.type_into(dialog, "Data bar", "90")
    user.press(dialog, "Mask")
    user.press(dialog, "OK")
    lines = wait_for(lambda: recorded(recorder), "the recording")

    expected = fp.measure(synthetic, data_bar=90)
    assert ij.rows() == [field_row("field", 1, expected)]
    assert np.array_equal(ij.overlay_mask(image), expected.mask)
    assert np.array_equal(ij.pixels(ij.image("pores")) == 255, expected.mask)
    assert lines == ['run("Pores by Regression II", "data_bar=90 mask");']

    title = ij.macro(f'selectImage("field"); {lines[0]} return getTitle();')
    assert ij.rows() == [field_row("field", 1, expected)] * 2
    assert title.startswith("field-pores")
    assert recorded(recorder) == lines


def test_a_whole_recording_replays_although_the_command_opened_windows(
    ij, user, recorder, synthetic
):
    shown(ij.open(synthetic))
    user.choose("Pores by Moments")
    dialog = user.window("Pores by Moments")
    for label in ("Mask", "Plot", "OK"):
        user.press(dialog, label)
    wait_for(lambda: recorded(recorder), "the recording")
    user.settle()
    recording = str(recorder.getText())
    # Selecting the mask before it exists would stop the replay at an error box.
    assert "Moments" not in recording.partition("run(")[0].title(), recording

    ij.reset()
    shown(ij.open(synthetic))
    ij.macro(recording)
    assert ij.rows() == [field_row("field", 1, fp.measure(synthetic, "moments"))], recording


def test_the_preview_follows_the_dialog_and_cancel_leaves_no_trace(ij, user, recorder, synthetic):
    image = shown(ij.open(synthetic))
    image.setOverlay(java.Overlay(java.Roi(5, 5, 20, 20)))
    user.choose("Pores by Overflow")
    dialog = user.window("Pores by Overflow")
    assert np.array_equal(ij.overlay_mask(image), fp.measure(synthetic, "overflow").mask)
    (panel,) = [part for part in descendants(dialog) if "ImagePanel" in type(part).__name__]
    plot = java.private_field(type(panel), "img", panel)
    before = processor_pixels(plot.getProcessor())

    user.type_into(dialog, "Upper", "90-110")
    moved = fp.measure(synthetic, "overflow", upper=(90, 110))
    assert np.array_equal(ij.overlay_mask(image), moved.mask)
    assert f"{moved.porosity:.2f} %" in text_of(dialog)
    assert not np.array_equal(processor_pixels(plot.getProcessor()), before)

    user.nudge_right(user.sliders(dialog, "Upper")[-1])
    assert user.field(dialog, "Upper").getText() == "90-111"
    user.type_into(dialog, "Upper", "x")
    assert "upper must be two grey values" in text_of(dialog)
    assert not dialog.getButtons()[0].isEnabled()

    user.type_into(dialog, "Upper", "100-130")
    user.press(dialog, "Cancel")
    wait_for(lambda: ij.overlay_names(image) == ["None"], "the user's own overlay")
    assert (ij.rows(), recorded(recorder), ij.images()) == ([], [], [image])


def test_ok_measures_the_previewed_image_whichever_is_in_front(ij, user, recorder, synthetic):
    shown(ij.open(synthetic))
    user.choose("Pores by Triangle")
    dialog = user.window("Pores by Triangle")
    shown(ij.open(synthetic[:200, :200], "another"))
    user.press(dialog, "OK")
    wait_for(lambda: recorded(recorder), "the recording")
    assert ij.rows() == [field_row("field", 1, fp.measure(synthetic, "triangle"))]
    before_run = str(recorder.getText()).partition("run(")[0]
    assert before_run.splitlines()[-1] == 'selectImage("field");'


def test_ok_after_the_image_was_closed_measures_no_other(ij, user, synthetic):
    shown(ij.open(synthetic[:200, :200], "another"))
    image = shown(ij.open(synthetic))
    user.choose("Pores by Triangle")
    dialog = user.window("Pores by Triangle")
    image.close()
    user.press(dialog, "OK")
    message = wait_for(lambda: [each for each in user.windows() if "was closed" in text_of(each)])
    user.press(message[0], "OK")
    assert ij.rows() == []


def test_help_explains_the_options(ij, user, synthetic):
    shown(ij.open(synthetic))
    user.choose("Pores by Triangle")
    dialog = user.window("Pores by Triangle")
    user.press(dialog, "Help")
    wait_for(lambda: any("data_bar" in text_of(each) for each in user.windows()), "the help")


def test_no_image_gives_a_message(ij, user):
    user.choose("Pores by Moments")
    message = wait_for(
        lambda: [each for each in user.windows() if "No image is open" in text_of(each)],
        "a message",
    )
    user.press(message[0], "OK")
    assert ij.rows() == []


def test_a_refusal_in_a_macro_is_shown_once_and_stops_it(ij, user):
    macro = """newImage("b", "8-bit black", 200, 200, 1);
        run("Pores by Moments", "data_bar=0"); setResult("went on", 0, 1);"""
    runner = java.load("ij.macro.MacroRunner")(macro)
    message = wait_for(lambda: [each for each in user.windows() if "blank" in text_of(each)])
    user.window(str(message[0].getTitle()))
    user.press(message[0], "OK")
    wait_for(lambda: not runner.getThread().isAlive(), "the end of the macro")
    assert ij.rows() == []


def test_cancel_stops_the_macro_that_opened_the_dialog(ij, user, synthetic):
    shown(ij.open(synthetic))
    macro = 'run("Pores by Moments"); setResult("went on", 0, 1);'
    runner = java.load("ij.macro.MacroRunner")(macro)
    user.press(user.window("Pores by Moments"), "Cancel")
    wait_for(lambda: not runner.getThread().isAlive(), "the end of the macro")
    assert ij.rows() == []


def test_cancel_after_a_menu_click_leaves_a_waiting_macro_alone(ij, user, synthetic):
    shown(ij.open(synthetic))
    macro = 'waitForUser("Waiting", "Look around"); setResult("went on", 0, 1);'
    runner = java.load("ij.macro.MacroRunner")(macro)
    waiting = user.window("Waiting")
    waiting.setLocation(20, 700)
    user.choose("Pores by Moments")
    user.press(user.window("Pores by Moments"), "Cancel")
    user.press(waiting, "OK")
    wait_for(lambda: not runner.getThread().isAlive(), "the end of the macro")
    assert ij.rows() == [{"went on": 1}]


def test_in_batch_mode_the_hidden_image_is_measured_and_not_the_window(
    ij, user, synthetic, tmp_path
):
    shown(ij.open(synthetic // 2, "window"))
    tifffile.imwrite(tmp_path / "hidden.tif", synthetic)
    title = ij.macro(
        f"""setBatchMode(true); open({literal(tmp_path / "hidden.tif")});
        run("Pores by Regression II", "mask"); title = getTitle(); setBatchMode(false);
        return title;"""
    )
    assert ij.rows() == [field_row("hidden.tif", 1, fp.measure(synthetic))]
    assert title == "hidden-pores-regression2"


def test_measure_keeps_our_rows(ij, user):
    ij.macro('run("Open Demo BSE Image"); run("Pores by Triangle", "data_bar=0"); run("Measure");')
    ours, theirs = ij.rows()
    assert ours["Porosity_pct"] > 0
    assert (theirs["Porosity_pct"], theirs["Area"] > 0) == (None, True)


def test_compare_from_the_demo(ij, user):
    user.choose("Open Demo BSE Image")
    user.window("Synthetic")
    user.choose("Compare Pore Methods")
    user.press(user.window("Compare Pore Methods"), "OK")
    user.window("Pore methods of")
    assert len(ij.rows()) == 5


def test_itz_profile_around_the_roi_managers_grains(ij, user, recorder, synthetic):
    image = shown(ij.open(synthetic, pixel_size=0.5))
    ij.macro("""makeRectangle(0, 0, 100, 360); roiManager("add");
        makeRectangle(300, 100, 50, 60); roiManager("add");""")
    grains = np.zeros(synthetic.shape, bool)
    grains[:, :100] = grains[100:160, 300:350] = True
    user.choose("ITZ Profile")
    dialog = user.window("ITZ Profile")
    user.pick(dialog, "Aggregate", "the ROI Manager")
    user.press(dialog, "OK")
    lines = wait_for(lambda: recorded(recorder), "the recording")
    assert lines == ['run("ITZ Profile", "data_bar=auto aggregate=manager");']

    result = fp.measure(synthetic, aggregate=grains, pixel_size=0.5)
    strips = ij.rows(user.window("ITZ Profile of field").getResultsTable())
    assert [row["Porosity_pct"] for row in strips] == fp.itz_profile(result).porosity.tolist()
    assert ij.rows() == [scaled_row("field", result)]
    assert np.array_equal(ij.overlay_mask(image, "aggregate"), grains)
    assert ij.image("ITZ profile").getWindow().getPlot() is not None


def test_pore_sizes(ij, user, synthetic):
    shown(ij.open(synthetic))
    user.choose("Pore Sizes")
    user.press(user.window("Pore Sizes"), "OK")
    assert user.window("Pore sizes of field").getPlot() is not None
    table = user.window("Pore Sizes of field").getResultsTable()
    assert list(table.getColumn("Area")) == fp.pore_sizes(fp.measure(synthetic)).area.tolist()


def test_a_folder(ij, user, recorder, synthetic, tmp_path):
    (tmp_path / "mix a").mkdir()
    for number in (1, 2):
        tifffile.imwrite(tmp_path / "mix a" / f"f{number}.tif", synthetic[number * 20 :])
    user.choose("Porosity of Folder")
    dialog = user.window("Porosity of Folder")
    dialog.getStringFields().get(0).setText(str(tmp_path / "mix a"))
    dialog.getStringFields().get(1).setText(str(tmp_path / "out"))
    user.press(dialog, "ITZ profile")
    assert "itz needs aggregate" in text_of(dialog)
    assert not dialog.getButtons()[0].isEnabled()
    user.press(dialog, "ITZ profile")
    user.press(dialog, "OK")
    (summary,) = ij.rows(user.window("Porosity Summary").getResultsTable())
    assert summary["Mean_pct"] == pytest.approx(np.mean([row["Porosity_pct"] for row in ij.rows()]))
    assert (tmp_path / "out" / "report.html").is_file()
    options = f"input=[{tmp_path / 'mix a'}] output={tmp_path / 'out'} data_bar=auto"
    assert wait_for(lambda: recorded(recorder)) == [f'run("Porosity of Folder", "{options}");']
