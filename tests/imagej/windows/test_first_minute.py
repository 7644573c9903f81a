"""What a newcomer sees: a short dialog that leads with the result, and nothing hidden."""

import fiji_porosity as fp
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.showing.text import font_metrics
from tests.file_forms import with_bar
from tests.imagej.commands.rows import scaled_row
from tests.imagej.windows.user import recorded, shown, text_of, wait_for


def overlap(first, second):
    return first.getBounds().intersects(second.getBounds())


def test_the_dialog_leads_with_the_result_and_says_what_auto_found(ij, user, recorder, synthetic):
    pixels = with_bar(synthetic)
    shown(ij.open(pixels, pixel_size=0.25))
    user.choose("Pores by Regression II")
    dialog = user.window("Pores by Regression II")
    result = fp.measure(pixels)
    assert text_of(dialog).startswith(f"Regression II: {result.porosity:.2f} % pores")
    for found in ("30 rows", "0.25", f"{result.b:g}"):
        assert f"found {found}" in text_of(dialog)
    everyday = user.options_in_view(dialog)
    assert everyday[:4] == ["Outside", "Aggregate", "Pixel size", "Data bar"]
    assert not {"a", "b", "Convention", "Void diameter"} & {*everyday}

    user.press(dialog, "More options")
    assert user.options_in_view(dialog) == [*everyday, "b", "a", "Convention"]
    user.type_into(dialog, "b", "120")
    user.press(dialog, "More options")
    # What was set stays in view, for as long as it counts.
    assert user.options_in_view(dialog) == [*everyday, "b"]
    user.press(dialog, "Air voids")
    user.type_into(dialog, "Void diameter", "x")
    user.press(dialog, "Air voids")
    user.press(dialog, "OK")
    assert wait_for(lambda: recorded(recorder)) == [
        'run("Pores by Regression II", "data_bar=auto b=120");'
    ]
    assert ij.rows() == [scaled_row("field", fp.measure(pixels, b=120, pixel_size=0.25))]


def test_the_dialog_the_row_and_the_warning_leave_each_other_in_view(ij, user):
    pixels = fp.synthetic_field(shape=(600, 900)).field.pixels // 8
    (warning, *_) = fp.measure(pixels).warnings
    # In the middle of the screen, the image leaves room on neither side.
    window = shown(ij.open(pixels), x=340).getWindow()
    user.choose("Pores by Regression II")
    dialog = user.window("Pores by Regression II")
    assert not overlap(dialog, window)
    assert warning.kind.name in text_of(dialog)
    user.press(dialog, "OK")
    results, log = user.window("Results"), user.window("Log")
    wait_for(
        lambda: not (overlap(results, log) or overlap(results, window) or overlap(log, window))
    )

    lines = str(java.IJ.getLog()).splitlines()
    assert warning in " ".join(map(str.strip, lines))
    widest = max(map(font_metrics(log).stringWidth, lines))
    wait_for(lambda: widest < log.getWidth() - 30, "a Log as wide as its text")
    widths = java.private_field(java.load("ij.text.TextPanel"), "iColWidth", results.getTextPanel())
    assert sum(list(widths)[: list(ij.rows()[0]).index("Porosity_pct") + 2]) < results.getWidth()


def test_a_log_that_was_already_open_moves_off_the_results(ij, user, synthetic):
    shown(ij.open(synthetic // 8))
    ij.macro('print("mine"); setResult("Mine", 0, 1); updateResults();')
    results, log = user.window("Results"), user.window("Log")
    for window in (results, log):
        window.setLocation(600, 300)
    user.settle()
    place = results.getBounds()
    ij.macro('run("Pores by Regression II", "data_bar=0");')
    wait_for(lambda: not overlap(results, log))
    assert results.getBounds() == place
