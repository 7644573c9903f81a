import pytest
import scyjava

from fiji_porosity.imagej.bridge import java
from tests.imagej.windows.user import User, wait_for

for package in ("java.awt", "sun.awt.X11"):
    scyjava.config.add_option(f"--add-opens=java.desktop/{package}=ALL-UNNAMED")


@pytest.fixture
def recorder(ij):
    window = java.Recorder()
    window.setLocation(0, 820)
    wait_for(lambda: java.private_field(java.Recorder, "record"))
    yield window
    window.close()


@pytest.fixture
def user(ij):
    user = User()
    java.IJ.getInstance().setLocation(20, 0)
    yield user
    for window in user.windows():
        if isinstance(window, java.load("java.awt.Dialog")):
            # Merely disposed of, a dialog would leave its command waiting for ever.
            event = java.load("java.awt.event.WindowEvent")
            window.getToolkit().getSystemEventQueue().postEvent(event(window, event.WINDOW_CLOSING))
    user.settle()
    ij.reset()
    for window in java.WindowManager.getNonImageWindows():
        if type(window).__name__.endswith("TextWindow"):
            window.close(False)
        elif type(window).__name__.endswith("RoiManager"):
            window.close()
