import itertools
from types import SimpleNamespace

import numpy as np
import pytest

import fiji_porosity as fp
from benchmarks import memory, timing


def test_tasks_take_turns_and_the_quickest_call_counts(monkeypatch):
    durations = itertools.chain.from_iterable((0, seconds) for seconds in (5, 2, 3, 4))
    monkeypatch.setattr(timing, "time", SimpleNamespace(perf_counter=lambda: next(durations)))
    order = []
    tasks = {name: lambda name=name: order.append(name) for name in "ab"}
    assert timing.best_seconds(tasks, 2) == {"a": 3, "b": 2}
    assert order == list("abab")


@pytest.mark.parametrize("format", timing.FORMATS)
def test_every_format_holds_the_same_fields(tmp_path, format):
    paths = list(timing.write_fields(tmp_path / "fields", 2, format, distinct=1).iterdir())
    assert [np.array_equal(fp.read(path).pixels, timing.paste(0)) for path in paths] == [True] * 2


@pytest.mark.parametrize(
    ("prepare", "side", "most"),
    [
        (memory.measure, 5000, 2.5),
        (memory.measure_with_aggregate, 5000, 2.5),
        (memory.contrast, 5000, 2.75),
        # Writing masks and the report takes some megabytes, whatever the size of the scan.
        (memory.batch, 6000, 2.5),
        (memory.batch_with_aggregate, 6000, 2.75),
    ],
)
def test_an_8_bit_scan_is_never_copied(tmp_path, prepare, side, most):
    job = prepare(tmp_path, memory.stitched_scan(side, "uint8"))
    peak, _ = memory.peak_bytes_and_seconds(job)
    assert 2 * side**2 <= peak < most * side**2
