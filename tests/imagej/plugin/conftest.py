import shutil

import pytest

from fiji_porosity.imagej.plugin.placing import add_plugin
from tests.imagej.ordinary import imagej_folder


@pytest.fixture(scope="session")
def installed_once(tmp_path_factory):
    folder = imagej_folder(tmp_path_factory.mktemp("installed") / "ImageJ")
    add_plugin(folder)
    return folder


@pytest.fixture
def installed(installed_once, tmp_path):
    """A plain ImageJ that has the plugin."""
    return shutil.copytree(installed_once, tmp_path / "my ImageJ")
