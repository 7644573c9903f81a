from pathlib import Path

import numpy as np
import pytest

from fiji_porosity import PorosityError
from fiji_porosity.files.folders import find_images
from fiji_porosity.files.mask_names import match_masks
from fiji_porosity.files.writing import write_mask


def find_mask(folder, image):
    (found,) = match_masks(folder, [Path(image)]).values()
    if isinstance(found, PorosityError):
        raise found
    return found


def touch(root, *names):
    for name in names:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).touch()
    return [root / name for name in names]


def found(inputs, **options):
    return [f"{image.sample}:{image.name}" for image in find_images(inputs, **options)]


def test_natural_order_and_any_extension_case(tmp_path):
    names = ["f1.png", "f1.tif", "f1-b.tif", "F2.TIF", "f10.jpeg", "próbka [1].v2.TIF"]
    paths = touch(tmp_path / "w c 0.48", *names)
    assert found(tmp_path) == found(paths[::-1]) == [f"w c 0.48:{name}" for name in names]


def test_each_folder_is_a_sample_with_a_name_of_its_own(tmp_path):
    touch(tmp_path / "s", "f.tif", "mix10/28d/f.tif", "mix2/28d/f.tif", "mix2/7d/f.tif")
    samples = [image.sample for image in find_images([tmp_path / "s"])]
    assert samples == ["s", "7d", "mix2/28d", "mix10/28d"]


def test_a_file_given_twice_counts_once(tmp_path, monkeypatch):
    (path,) = touch(tmp_path, "a/f.tif")
    monkeypatch.chdir(tmp_path / "a")
    assert found([path, "f.tif", ".", "../a", tmp_path]) == ["a:f.tif"]


def test_links_are_followed_once(tmp_path):
    touch(tmp_path, "a/f.tif")
    try:
        (tmp_path / "a" / "loop").symlink_to(tmp_path, target_is_directory=True)
        (tmp_path / "a" / "g.tif").symlink_to(tmp_path / "a" / "f.tif")
    except OSError:
        pytest.skip("this account may not make links")
    assert found(tmp_path) == ["a:f.tif"]


def test_what_is_no_field_is_passed_over_even_when_a_wildcard_names_it(tmp_path):
    root = tmp_path / "a"
    touch(root, "f1.tif", "Thumbs.db", ".DS_Store", "._f1.tif", "f1.txt", "f1-tif.hdr")
    touch(root, ".git/x.png", "__MACOSX/x.tif", "sand/f1.tif", "x/x.tif", "x/not-a-sample.txt")
    (root / "masks").mkdir()
    write_mask(root / "masks" / "f1_regression2.tif", np.eye(4, dtype=bool), None)
    for inputs in (root, list(root.iterdir())):
        assert found(inputs, skip=[root / "sand"]) == ["a:f1.tif"]


def test_the_users_own_folder_named_masks_is_a_sample(tmp_path):
    touch(tmp_path, "masks/f1.tif")
    assert found(tmp_path) == ["masks:f1.tif"]


def test_masks_may_lie_beside_their_images(tmp_path):
    image, mask = touch(tmp_path, "a/f1.tif", "a/f1_Simple Segmentation.tif")
    for folder in (tmp_path, tmp_path / "a"):
        assert found(folder, skip=[folder]) == ["a:f1.tif"]
        assert find_mask(folder, image) == mask


def test_refusals(tmp_path):
    touch(tmp_path, "notes.txt")
    for inputs, phrase in (
        ([tmp_path], "No images"),
        ([], "No images"),
        ([tmp_path, tmp_path / "gone"], "Input not found.*gone"),
        ("", "Input not found"),
        ([np.eye(2)], "Input not found"),
    ):
        with pytest.raises(PorosityError, match=phrase):
            find_images(inputs)


@pytest.mark.parametrize(
    "name",
    [
        *("f1.tif", "F1.PNG", "f1.tif.png", "f1_mask.png", "f1-labels.tif", "mask_f1.tif"),
        *("f1_Simple Segmentation.tiff", "f1.tif_segmentation.tif", "mix/f1.png"),
        "Classification result of f1.tif",
    ],
)
def test_a_mask_is_matched_by_name(tmp_path, name):
    mask, *_ = touch(tmp_path, name, "f10.tif", "f10_mask.tif", "f1_2.tif", "._f1.tif", "b/f1.tif")
    assert find_mask(tmp_path, "study/mix/f1.tif") == mask


def test_the_samples_subfolder_comes_first(tmp_path):
    masks = touch(tmp_path, "a/28d/f1.tif", "28d/f1.tif", "f1.tif")
    images = ("s/a/28d/f1.tif", "s/b/28d/f1.tif", "s/b/7d/f1.tif")
    assert [find_mask(tmp_path, image) for image in images] == masks


def test_a_missing_or_ambiguous_mask_is_refused(tmp_path):
    touch(tmp_path, "f10.tif", "f2.png", "f2_mask.png")
    with pytest.raises(PorosityError, match="No aggregate mask"):
        find_mask(tmp_path, "f1.tif")
    with pytest.raises(PorosityError, match="Ambiguous"):
        find_mask(tmp_path, "f2.tif")
    with pytest.raises(PorosityError, match="No mask folder"):
        find_mask(tmp_path / "gone", "f2.tif")


def test_one_mask_never_serves_two_samples(tmp_path):
    *images, mask = touch(tmp_path, "a/f1.tif", "b/f1.tif", "sand/f1.tif")
    matches = match_masks(mask.parent, images)
    assert ["several samples" in str(each) for each in matches.values()] == [True, True]
