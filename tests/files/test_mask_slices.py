"""A mask has one slice, or one for each slice of its image."""

import numpy as np
import pytest
import tifffile

import fiji_porosity as fp
from tests.batch.studies import SHAPE, paste

GREY = {"photometric": "minisblack"}
# Each slice leaves out another share of the field.
MASKS = np.stack([np.indices(SHAPE)[1] < 24 * number for number in range(1, 6)]).astype(np.uint8)
MISFITS = [(1, 2), (3, 2), (3, 4), (2, 3)]


def study(folder, slices, mask_slices, **options):
    for name, pixels, how in (
        ("in", np.stack([paste(seed) for seed in range(slices)]), GREY),
        ("masks", MASKS[:mask_slices], GREY | options),
    ):
        (folder / name).mkdir()
        tifffile.imwrite(folder / name / "f.tif", pixels, **how)
    return folder / "in" / "f.tif", folder / "masks" / "f.tif"


def batch(folder, part="aggregate", **options):
    given = {part: folder / "masks", "masks": False, "report": False}
    return fp.run_batch(folder / "in", folder / "out", **given, **options).rows


@pytest.mark.parametrize("part", ["aggregate", "outside"])
@pytest.mark.parametrize("counts", MISFITS)
def test_other_slices_are_refused_for_every_field(tmp_path, counts, part):
    image, mask = study(tmp_path, *counts)
    cause = f"Wrong mask: f.tif: it has {counts[1]} slices, and the image has {counts[0]}."
    for per in ("field", "sample"):
        errors = [row["Error"][: len(cause)] for row in batch(tmp_path, part, threshold_per=per)]
        assert errors == [cause] * counts[0]
    for given in (image, fp.read(image, 1), paste()):
        for name in (part, "region"):
            with pytest.raises(fp.PorosityError, match=r"^Wrong mask"):
                fp.measure(given, **{name: mask})
    with pytest.raises(fp.PorosityError, match=r"^Wrong mask"):
        fp.itz_profile(fp.measure(image), mask)


FORMS = [{}, {"truncate": True}, {"volumetric": True}, {"imagej": True}]
FORMS += [{"photometric": "rgb", "planarconfig": "separate"}]


@pytest.mark.parametrize("form", FORMS, ids=str)
@pytest.mark.parametrize("slices", [3, 1])
def test_a_masks_slices_are_seen_in_any_form(tmp_path, form, slices):
    study(tmp_path, slices, 3, **form)
    shares = [row["Aggregate_pct"] for row in batch(tmp_path)]
    assert shares == (pytest.approx([10, 20, 30]) if slices == 3 else [None])


def test_a_channel_for_each_class_is_refused(tmp_path):
    classes = np.dstack([1 - MASKS[0], MASKS[0]])
    tifffile.imwrite(tmp_path / "m.tif", classes, planarconfig="contig", **GREY)
    with pytest.raises(fp.PorosityError, match="several channels"):
        fp.measure(paste(), aggregate=tmp_path / "m.tif")


def test_a_programs_own_field_may_be_a_slice_of_a_stack(tmp_path):
    _, mask = study(tmp_path, 1, 3)
    fields = fp.Field(paste()), fp.Field(paste(), slice=2), fp.Field(paste(), slice_count=3)
    results = [fp.measure(field, aggregate=mask) for field in fields]
    assert [result.aggregate_share for result in results] == pytest.approx([10, 20, 10])
    assert ["First slice of" in str(each.warnings) for each in results] == [True, False, False]
