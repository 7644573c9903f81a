import json

import cv2
import numpy as np

import fiji_porosity as fp
from tests.batch.studies import sample


def test_the_record_and_the_report_name_the_libraries(tmp_path):
    result = fp.run_batch(sample(tmp_path / "a", 1), tmp_path / "out", masks=False)
    record = json.loads((result.out / "fiji-porosity.json").read_bytes())
    assert record["format"] == 1
    assert {"OpenCV": cv2.__version__, "NumPy": np.__version__}.items() < record[
        "libraries"
    ].items()
    methods = result.report.read_text("utf-8").partition("<blockquote>")[2]
    assert all(f"{name} {version}" in methods for name, version in record["libraries"].items())
