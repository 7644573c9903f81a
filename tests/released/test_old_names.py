import importlib
import subprocess
import sys

import pytest

from fiji_porosity.old_names import MOVED


@pytest.mark.parametrize(("old", "new"), MOVED.items())
def test_an_old_path_warns_and_gives_the_moved_module(old, new, monkeypatch):
    monkeypatch.delitem(sys.modules, f"fiji_porosity.{old}", raising=False)
    with pytest.warns(DeprecationWarning, match=f"moved to fiji_porosity.{new}"):
        module = importlib.import_module(f"fiji_porosity.{old}")
    assert module is importlib.import_module(f"fiji_porosity.{new}")


def test_the_warning_points_at_the_users_own_line():
    program = "from fiji_porosity.core import itz\nfrom fiji_porosity.core.area import Area"
    run = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    )
    assert "<string>:1: DeprecationWarning: fiji_porosity.core.itz" in run.stderr
    assert "<string>:2: DeprecationWarning: fiji_porosity.core.area" in run.stderr
