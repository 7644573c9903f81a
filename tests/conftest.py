import os

import pytest

import fiji_porosity as fp
from tests.images import EDXIA_PASTE, PASTES, REAL_IMAGES, real_image


def pytest_addoption(parser):
    parser.addoption("--fiji-dir", help="run tests/imagej in this Fiji, not the embedded ImageJ")
    parser.addoption("--windows", action="store_true", help="run tests/imagej/windows on DISPLAY")
    parser.addoption("--plugin", action="store_true", help="run tests/imagej against the jar")
    parser.addoption("--no-skips", action="store_true", help="fail a test that lacks a program")


def pytest_ignore_collect(collection_path, config):
    # One Java serves a whole run, and it is either headless or not. test_setups starts the others.
    if collection_path.name == "windows" and not config.getoption("--windows"):
        return True
    return None


def pytest_collection_modifyitems(config, items):
    """In another set-up, only the tests that use its ImageJ can come out differently."""
    if config.getoption("--plugin") or config.getoption("--fiji-dir"):
        items[:] = [item for item in items if "running_imagej" in item.fixturenames]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        reason = str(report.longrepr)
        lacks_images = "real images" in reason and not REAL_IMAGES.is_dir()
        if "FIJI_DIR" not in reason and not lacks_images:
            report.outcome, report.longrepr = "failed", f"Skipped under --no-skips: {reason}"
    return report


@pytest.fixture(scope="session")
def synthetic():
    """The pixels of a small synthetic paste, which no test can change."""
    pixels = fp.synthetic_field(3, shape=(360, 480)).field.pixels
    pixels.flags.writeable = False
    return pixels


@pytest.fixture(scope="session")
def mortar():
    return fp.synthetic_field(5, shape=(480, 640), aggregate=25, air_voids=4, itz_excess=10)


@pytest.fixture(params=PASTES)
def paste(request):
    return fp.read(real_image(request.param)).pixels


@pytest.fixture
def edxia():
    return fp.read(real_image(EDXIA_PASTE)).pixels


@pytest.fixture
def fiji_folder():
    if not os.environ.get("FIJI_DIR"):
        pytest.skip("needs a Fiji folder in FIJI_DIR")
    return os.environ["FIJI_DIR"]
