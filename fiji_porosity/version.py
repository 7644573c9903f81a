import sys
from importlib import import_module

__version__ = "0.3.0"

# Those that decode an image or compute a number, by their module. Another version may differ.
_LIBRARIES = {
    "NumPy": "numpy",
    "SciPy": "scipy",
    "OpenCV": "cv2",
    "tifffile": "tifffile",
    "imagecodecs": "imagecodecs",
    "Pillow": "PIL",
}


def library_versions() -> dict[str, str]:
    """Asked of the modules themselves, since OpenCV is installed under several names."""
    versions = {name: import_module(module).__version__ for name, module in _LIBRARIES.items()}
    return {"Python": sys.version.split()[0], **versions}
