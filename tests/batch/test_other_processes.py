"""A run that is in another process: it holds its folder, and may be terminated or killed."""

import json
import signal
import subprocess
import sys

import pytest

import fiji_porosity as fp
from tests.batch.studies import sample, table

# Halts after the second field until a line comes, so that no test depends on timing.
PROGRAM = """
import sys
from fiji_porosity import cli, run_batch, study

def halting(tasks, work, collect, jobs, carry_on, run=study.run_in_order):
    def halt(done):
        if done == 2:
            print("halted", flush=True)
            sys.stdin.readline()
        return carry_on(done)
    return run(tasks, work, collect, 1, halt)

study.run_in_order = halting
if sys.argv[1] == "cli":
    sys.exit(cli.main(["batch", sys.argv[2], "--out", sys.argv[3], "--no-report"]))
run_batch(*sys.argv[2:], report=False)
print("went on")
"""


@pytest.fixture
def halted(tmp_path):
    processes = []

    def start(route="cli"):
        command = [
            sys.executable,
            "-c",
            PROGRAM,
            route,
            sample(tmp_path / "a", 9),
            tmp_path / "out",
        ]
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        processes.append(subprocess.Popen(command, text=True, **pipes))
        assert processes[0].stdout.readline() == "halted\n"
        return processes[0]

    yield start
    processes[0].kill()
    processes[0].wait()


def test_a_folder_in_use_is_refused_and_the_first_run_ends_well(tmp_path, halted):
    first = halted()
    with pytest.raises(fp.PorosityError, match="The output folder is in use"):
        fp.run_batch(sample(tmp_path / "b", 1), tmp_path / "out")
    first.communicate()
    masks = [tmp_path / "out" / "masks" / row["Mask"] for row in table(tmp_path / "out/fields.csv")]
    assert (first.returncode, [path.exists() for path in masks]) == (0, [True] * 9)


def test_a_killed_runs_lock_does_not_block(tmp_path, halted):
    first = halted()
    first.kill()
    first.communicate()
    fp.run_batch(sample(tmp_path / "b", 1), tmp_path / "out", masks=False, report=False)
    left = {path.name for path in (tmp_path / "out").iterdir()}
    assert left == {"fields.csv", "summary.csv", "fiji-porosity.json"}


def test_two_runs_in_one_process_exclude_each_other(tmp_path):
    def again():
        with pytest.raises(fp.PorosityError, match="in use"):
            fp.run_batch(tmp_path / "a", tmp_path / "out")

    assert fp.run_batch(sample(tmp_path / "a", 1), tmp_path / "out", should_stop=again).measured


@pytest.mark.parametrize(
    ("route", "name"),
    [("cli", "SIGTERM"), ("cli", "SIGHUP"), ("python", "SIGTERM")] * (sys.platform != "win32"),
)
def test_a_terminated_run_saves_its_rows(tmp_path, halted, route, name):
    run, number = halted(route), getattr(signal, name)
    for _ in range(2):  # as `timeout` does
        run.send_signal(number)
    printed, errors = run.communicate()
    assert (run.returncode, errors) == (130 if route == "cli" else -number, "")
    assert "went on" not in printed
    assert 2 <= len(table(tmp_path / "out" / "fields.csv")) < 9
    assert json.loads((tmp_path / "out/fiji-porosity.json").read_text())["status"] == "incomplete"
