import io
import json
import os
import signal
import subprocess
import sys

import pytest

import fiji_porosity as fp
from fiji_porosity import study
from fiji_porosity.batch.batch_options import BATCH_OPTIONS
from fiji_porosity.cli import main
from fiji_porosity.core.options import OPTIONS
from tests.batch.studies import contents, sample, table


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("FIJI_DIR", raising=False)


def run(*words):
    try:
        return main(list(map(str, words)))
    except SystemExit as exit:
        return exit.code


def python(*words, **environment):
    command = [sys.executable, *map(str, words)]
    return subprocess.run(command, capture_output=True, env=os.environ | environment)


def test_version_and_help_load_nothing_heavy():
    version = python("-m", "fiji_porosity", "--version").stdout
    assert version.decode().split() == ["fiji-porosity", fp.__version__]
    shown = python("-X", "importtime", "-m", "fiji_porosity", "--help")
    assert (shown.returncode, b"batch" in shown.stdout) == (0, True)
    assert b"numpy" not in shown.stderr


def test_every_option_has_a_flag(capsys):
    assert run("batch", "--help") == 0
    shown = capsys.readouterr().out.replace("--no-", "--").split()
    assert {f"--{name.replace('_', '-')}" for name in OPTIONS | BATCH_OPTIONS} <= set(shown)


@pytest.mark.parametrize(
    "words",
    [
        *("", "measure", "batch a", "batch --out o", "batch a --out=", "--what batch a --out o"),
        *("demo", "install", "macro", "macro m.ijm input", "macro m.ijm =1", "gui --what"),
        *(
            f"batch a --out o {flags}"
            for flags in (
                *("--method otsu", "--jobs 0", "--data-bar -1", "--pixel-size nan", "--itz"),
                *("--a 9 --b 5", "--lower 5-40", "--aggregate a --itz --strip 99", "--what"),
            )
        ),
    ],
)
def test_wrong_usage(words, tmp_path, capsys):
    assert run(*words.split()) == 2
    assert "usage:" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_flags_reach_the_run_and_the_summary_is_printed(tmp_path, capsys):
    sample(tmp_path / "a")
    sample(tmp_path / "b")
    flags = "--method triangle --pixel-size 6,5 --data-bar 4 --no-masks --no-report --jobs 2"
    assert run("batch", "a", "--out", "o", "b", *flags.split()) == 0
    assert contents(tmp_path / "o").keys() == {
        *("fields.csv", "summary.csv", "differences.csv", "fiji-porosity.json")
    }
    row = table(tmp_path / "o" / "fields.csv")[0]
    assert (row["Method"], row["Pixel_um"], row["Data_bar_rows"]) == ("triangle", "6.5", "4")
    printed = capsys.readouterr()
    assert f"{float(table(tmp_path / 'o' / 'summary.csv')[0]['Mean_pct']):.2f}" in printed.out
    assert printed.err == ""


def test_a_missing_input_is_a_failure(capsys):
    assert run("batch", "gone", "--out", "o") == 1
    assert capsys.readouterr().err.startswith("Input not found")


def test_wildcards_are_expanded_where_the_shell_does_not(tmp_path):
    sample(tmp_path / "a [1]")
    assert run("batch", "a [1]/f?.tif", "--out", "o") == 0
    assert len(table(tmp_path / "o" / "fields.csv")) == 3


def test_a_bad_file_ends_non_zero_even_on_a_console_without_its_letters(tmp_path):
    (sample(tmp_path / "zażółć") / "試料.tif").touch()
    done = python("-m", "fiji_porosity", "batch", ".", "--out", "o", PYTHONIOENCODING="cp1252")
    assert done.returncode == 1
    assert b"Empty file" in done.stderr
    assert b"Traceback" not in done.stderr
    assert b"regression2" in done.stdout


def test_a_terminal_gets_a_progress_bar(tmp_path, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stderr", Terminal())
    assert run("batch", sample(tmp_path / "a"), "--out", "o") == 0
    assert "0/3" in sys.stderr.getvalue()


@pytest.mark.parametrize("presses", [1, 2])
def test_ctrl_c_keeps_the_rows_so_far(tmp_path, monkeypatch, presses):
    def pressing(tasks, work, collect, jobs, carry_on, run_in_order=study.run_in_order):
        def press(done):
            for _ in range(presses * (done == 2)):
                signal.raise_signal(signal.SIGINT)
            return carry_on(done)

        return run_in_order(tasks, work, collect, jobs, press)

    monkeypatch.setattr(study, "run_in_order", pressing)
    handler = signal.getsignal(signal.SIGINT)
    assert run("batch", sample(tmp_path / "a", 12), "--out", "o", "--jobs", 1) == 130
    assert 2 <= len(table(tmp_path / "o" / "fields.csv")) < 12
    assert json.loads((tmp_path / "o" / "fiji-porosity.json").read_text())["status"] == "incomplete"
    assert signal.getsignal(signal.SIGINT) is handler
