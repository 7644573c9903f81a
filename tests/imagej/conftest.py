import pytest

from fiji_porosity.imagej import start
from tests.imagej.driver import ImageJ
from tests.imagej.ordinary import as_the_worker


@pytest.fixture(scope="session")
def running_imagej(pytestconfig, tmp_path_factory):
    fiji, headless = pytestconfig.getoption("--fiji-dir"), not pytestconfig.getoption("--windows")
    if pytestconfig.getoption("--plugin"):
        with as_the_worker(tmp_path_factory.mktemp("plugin"), fiji, headless=headless):
            yield ImageJ()
    else:
        start(fiji, headless=headless)
        yield ImageJ()


@pytest.fixture
def ij(running_imagej):
    """A real ImageJ with no images and no results."""
    running_imagej.reset()
    return running_imagej
