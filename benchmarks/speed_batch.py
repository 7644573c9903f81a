"""The command line, timed as whole processes: batches beside scripts that do far less."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.markdown import number, table
from benchmarks.timing import FORMATS, best_seconds, write_fields

MANY_FIELDS, STUDY_FIELDS, FEW_FIELDS = 300, 60, 30
ROUNDS = {"PNG": 3, "LZW TIFF": 3, "Uncompressed TIFF": 10}  # short runs vary most
DECODERS = {
    "Pillow": "import numpy, PIL.Image; decode = lambda p: numpy.asarray(PIL.Image.open(p))",
    "tifffile": "from tifffile import imread as decode",
}
DECODE_FOLDER = "import pathlib, sys\nfor path in pathlib.Path(sys.argv[1]).iterdir(): decode(path)"
# What any threshold needs first: decoding and a histogram, as quick as ours and on every core.
DECODE_AND_COUNT = """
import concurrent.futures, os, pathlib, sys, PIL.Image
def count(path):
    pixels = decode(path)
    PIL.Image.frombuffer("RGBA", (pixels.size // 4, 1), pixels, "raw", "RGBA", 0, 1).histogram()
with concurrent.futures.ThreadPoolExecutor(os.cpu_count()) as pool:
    list(pool.map(count, pathlib.Path(sys.argv[1]).iterdir()))
"""
SMOOTH_AND_OTSU = """
import pathlib, sys, tifffile
from skimage.filters import gaussian, threshold_otsu
for path in pathlib.Path(sys.argv[1]).iterdir():
    smooth = gaussian(tifffile.imread(path), 1)
    mask = 255 * (smooth <= threshold_otsu(smooth)).astype("uint8")
    tifffile.imwrite(pathlib.Path(sys.argv[2], path.name), mask, compression="zlib")
"""
OUTPUTS = {
    "Tables only": ("--no-masks", "--no-report"),
    "With masks": ("--no-report",),
    "With the report": ("--no-masks",),
    "With both": (),
    "With both, `--method contrast`": ("--method", "contrast"),
    "With both, `--phases`": ("--phases",),
    "With both, `--aggregate auto`": ("--aggregate", "auto"),
    "With both, `--recovery`": ("--recovery",),
}


def python(scratch: Path, *arguments: object) -> Callable[[], object]:
    """A process to time. It may keep its bytecode, as an installed package does."""
    environment = os.environ | {
        "PYTHONDONTWRITEBYTECODE": "",
        "PYTHONPYCACHEPREFIX": str(scratch / "bytecode"),
    }
    command = [sys.executable, *map(str, arguments)]
    return partial(subprocess.run, command, env=environment, check=True, stdout=subprocess.DEVNULL)


def batch(scratch: Path, fields: Path, *flags: str) -> Callable[[], object]:
    command = ("-m", "fiji_porosity", "batch", fields, *flags)
    return lambda: python(scratch, *command, "--out", tempfile.mkdtemp(dir=scratch))()


def table_against_decoding(scratch: Path) -> str:
    rows = []
    for format in FORMATS:
        with tempfile.TemporaryDirectory() as folder:
            fields = write_fields(Path(folder, "fields"), MANY_FIELDS, format)
            tasks = {"batch": batch(scratch, fields, *OUTPUTS["Tables only"])}
            decoders = list(DECODERS) if "TIFF" in format else ["Pillow"]
            for name in decoders:
                for key, loop in ((name, DECODE_FOLDER), (f"{name} counting", DECODE_AND_COUNT)):
                    tasks[key] = python(scratch, "-c", f"{DECODERS[name]}\n{loop}", fields)
            best = best_seconds(tasks, ROUNDS[format])
        for name in decoders:
            ours, seconds, counting = best["batch"], best[name], best[f"{name} counting"]
            figures = (seconds, ours, ours / seconds, counting / seconds)
            rows.append([f"{format}, {name}", *(number(value, 2) for value in figures)])
    columns = ["Decoding (s)", "`batch` (s)", "Ratio", "Ratio for counting alone"]
    return table([f"{MANY_FIELDS} fields, decoder", *columns], rows)


def table_against_a_script(scratch: Path) -> str:
    fields = write_fields(scratch / "study", STUDY_FIELDS, "LZW TIFF", distinct=STUDY_FIELDS)
    tasks = {
        "script": python(scratch, "-c", SMOOTH_AND_OTSU, fields, tempfile.mkdtemp(dir=scratch)),
        "batch": batch(scratch, fields, "--method", "contrast"),
    }
    script, ours = best_seconds(tasks, 3).values()
    columns = ["scikit-image script (s)", "`batch` by contrast, with masks and report (s)", "Ratio"]
    return table(columns, [[number(value, 2) for value in (script, ours, ours / script)]])


def table_of_outputs(scratch: Path) -> str:
    fields = write_fields(scratch / "few", FEW_FIELDS, "Uncompressed TIFF")
    best = best_seconds({name: batch(scratch, fields, *OUTPUTS[name]) for name in OUTPUTS}, 3)
    return table([f"{FEW_FIELDS} fields", "Time (s)"], [[n, number(best[n], 2)] for n in best])


def table_of_help(scratch: Path) -> str:
    tasks = {
        f"`fiji-porosity {words}`": python(scratch, "-m", "fiji_porosity", *words.split())
        for words in ("--help", "batch --help")
    }
    best = best_seconds(tasks, 5)
    return table(["Command", "Time (s)"], [[name, number(best[name], 2)] for name in best])


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for make in (
            table_of_help,
            table_of_outputs,
            table_against_a_script,
            table_against_decoding,
        ):
            print(make(Path(scratch)), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
