import shutil
import socket

import pytest

from fiji_porosity.imagej.plugin.placing import add_plugin
from tests.imagej.ordinary import imagej_folder
from tests.imagej.plugin.downloads import library_index, serving


@pytest.fixture(scope="session")
def installed_once(tmp_path_factory):
    folder = imagej_folder(tmp_path_factory.mktemp("installed") / "ImageJ")
    add_plugin(folder)
    return folder


@pytest.fixture
def installed(installed_once, tmp_path):
    """A plain ImageJ that has the plugin."""
    return shutil.copytree(installed_once, tmp_path / "my ImageJ")


@pytest.fixture
def server():
    with serving(library_index()) as running:
        yield running


@pytest.fixture
def no_network():
    """An address at which nobody listens."""
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{ours.getsockname()[1]}"
