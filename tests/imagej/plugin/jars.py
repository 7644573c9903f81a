import re
import zipfile

from fiji_porosity.imagej.plugin.pruning import SETTINGS
from fiji_porosity.imagej.plugin.wheel import zipped
from fiji_porosity.imagej.starting.fiji_folder import PLUGIN_NAME


def files_in(jar):
    with zipfile.ZipFile(jar) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def change_setting(folder, name, value):
    """Make the folder's plugin one that was built elsewhere, or at another time."""
    jar = folder / "plugins" / PLUGIN_NAME
    files = files_in(jar)
    line = f"{name}={value}".replace("\\", "\\\\").replace("\t", "\\t").encode()
    files[SETTINGS] = re.sub(rf"(?m)^{name}=.*".encode(), lambda old: line, files[SETTINGS])
    jar.write_bytes(zipped(files))
