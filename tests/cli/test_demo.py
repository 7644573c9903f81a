import re
import shlex
import shutil

import pytest

import fiji_porosity as fp
from fiji_porosity.cli import main
from tests.batch.studies import contents, table
from tests.images import PROJECT


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("written") / "demo"
    assert main(["demo", str(folder)]) == 0
    return folder


@pytest.fixture
def demo(written, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return shutil.copytree(written, tmp_path / "demo")


def test_the_whole_folder_is_a_study_whose_only_warnings_are_of_resin_and_sand(demo, tmp_path):
    result = fp.run_batch(demo, tmp_path / "out", report=False)
    assert [row["N"] for row in result.summary] == [4, 8, 8, 4]
    resin, warning = result.warnings
    assert re.match(r"synthetic-leached: .* 4 with “Resin at the edge”", resin)
    assert re.match(r"synthetic-mortar: .*\); 4 with “Aggregate in the field”\. They", warning)
    assert all("synthetic" in row["Image"] and row["Pixel_um"] == 0.5 for row in result.rows)
    assert result.differences[3]["CI_high_pct"] < 0


def test_a_second_time_changes_nothing_and_replaces_nothing(demo, capsys):
    before = contents(demo)
    assert main(["demo", "demo"]) == 0
    assert contents(demo) == before
    first, second, *_ = sorted(demo.rglob("*.tif"))
    first.unlink()
    second.write_text("mine")
    assert main(["demo", "demo"]) == 1
    assert "A file of yours is in the way" in capsys.readouterr().err
    assert (first.exists(), second.read_text()) == (False, "mine")


def test_the_tutorial_runs(demo, tmp_path):
    text = (PROJECT / "docs" / "tutorial.md").read_text("utf-8")
    commands = re.findall(r"^fiji-porosity (batch .*)$", text, re.M)
    assert len(commands) >= 3
    assert {main(shlex.split(command)) for command in commands} == {0}
    profile = table(tmp_path / "mortar-results" / "itz_summary.csv")
    assert float(profile[0]["CI_low_pct"]) > float(profile[-1]["CI_high_pct"])
    (code,) = re.findall("```python\n(.*?)```", text, re.S)
    exec(code, {})
