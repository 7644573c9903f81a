"""The list of doubts, and words in the place of absurd numbers."""

import re
from html import unescape

import numpy as np
import pytest

import fiji_porosity as fp
from fiji_porosity.report.cards import in_one_sentence
from fiji_porosity.warnings import thresholds
from fiji_porosity.warnings.kind import kind_of
from tests.batch.studies import paste, sample, save, table
from tests.test_warnings import KINDS


def words(html):
    return " ".join(unescape(re.sub("<[^>]+>", "", html)).split())


def doubts(html):
    """The words of each, and the names of the fields that its links lead to."""
    names = dict(re.findall(r'<article id="(.+?)">\s*<h4>.*?</span> (.+)', html))
    items = re.findall(r'<li class="note \w+" id="doubt.*?</ul>', html, re.DOTALL)
    return [
        (words(item), [names[anchor] for anchor in re.findall(r'href="#(field-\d+)"', item)])
        for item in items
    ]


@pytest.fixture(scope="module")
def troubled(tmp_path_factory):
    root = tmp_path_factory.mktemp("study")
    for seed, name in enumerate("ab"):
        for number in range(7):
            save(root / name / f"small{number}.tif", paste(10 * seed + number)[: 90 + number, :100])
        (root / name / f"empty-{name}.tif").touch()
    save(root / "a" / "holes.tif", np.where(np.eye(200, 240), np.nan, paste(7)).astype("f4"), 0.2)
    return fp.run_batch(root, root / "out", method="all", pore_sizes=True, masks=False)


def test_each_doubt_is_said_once_with_its_remedy_and_all_its_fields(troubled):
    html = troubled.report.read_text("utf-8")
    [(text, fields)] = [each for each in doubts(html) if "Small area" in each[0]]
    assert "9000 to 9600 pixels give" in text
    assert fields == [f"small{number}.tif" for number in range(7)] * 2
    assert html.count(thresholds.SMALL_AREA.remedy) == 1
    said = [text for text, _ in doubts(html)]
    assert len({text.partition(":")[0] for text in said}) == len(said)
    assert all(links for _, links in doubts(html))
    assert ".csv" not in " ".join(said)


def test_the_gravest_come_first_and_an_error_gives_its_cause(troubled):
    found = doubts(troubled.report.read_text("utf-8"))
    order = [text.partition(":")[0].split(" Porosity")[0] for text, _ in found]
    names = "Mixed pixel sizes", "Fields not measured", "Small area", "Invalid pixels"
    assert [name for name in order if name in names] == list(names)
    text, fields = found[order.index("Fields not measured")]
    assert "Empty file: it has 0 bytes. Copy it again" in text
    assert fields == ["empty-a.tif", "empty-b.tif"]


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_a_warning_is_known_again_in_a_table(kind):
    values = dict.fromkeys(re.findall(r"{(\w+)", kind.text), 3)
    found = kind_of(str(kind(**values)).encode().decode())
    assert (found.name, found.remedy, found.gravity) == (kind.name, kind.remedy, kind.gravity)


def test_sentences_are_joined_only_where_one_number_differs():
    assert in_one_sentence(["9.5 % at 3", "10 % at 3", "9.5 % at 3"]) == "9.5 to 10 % at 3"
    assert in_one_sentence(["9 % at 3", "10 % at 4"]) is None
    assert in_one_sentence(["9 % dark", "9 % bright"]) is None


def test_too_few_fields_are_said_in_words_and_the_tables_keep_their_values(tmp_path):
    for seed, porosity in enumerate((3.0, 9.0, 26.0)):
        save(tmp_path / "scattered" / f"f{seed}.tif", paste(seed + 5, porosity))
    sample(tmp_path / "steady")
    result = fp.run_batch(tmp_path, tmp_path / "out", masks=False)
    scattered, steady = result.summary
    assert float(table(result.out / "summary.csv")[0]["CI_low_pct"]) < -5
    assert scattered["Fields_needed"] > 100_000
    html = result.report.read_text("utf-8")
    for text in (words(html.replace("<td>", " ")), str(result)):
        for row in (scattered, *result.differences):
            assert f"{row['CI_low_pct']:.2f} to" not in text
        assert str(scattered["Fields_needed"]) not in text
        assert text.count("too few fields") >= 2
        assert f"{steady['CI_low_pct']:.2f} to {steady['CI_high_pct']:.2f}" in text
    assert html.count('class="interval"') == 1


def test_an_aim_out_of_reach_gets_no_number_of_fields(tmp_path):
    result = fp.run_batch(sample(tmp_path), tmp_path / "out", precision=0.001, masks=False)
    for text in (words(result.report.read_text("utf-8")), str(result)):
        assert str(result.summary[0]["Fields_needed"]) not in text
        assert "over 1000" in text
