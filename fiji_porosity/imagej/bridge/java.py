"""The Java classes that the commands use, loaded once a host is running."""

from typing import Any

import jpype

_PACKAGES = {
    "ij": "Executer IJ ImageJ ImagePlus ImageStack Macro Menus Prefs WindowManager",
    "ij.gui": "GUI ImageRoi NonBlockingGenericDialog Overlay Plot Roi",
    "ij.macro": "ExtensionDescriptor Functions Interpreter MacroExtension",
    "ij.measure": "ResultsTable",
    "ij.plugin.frame": "Recorder RoiManager",
    "ij.process": "ByteProcessor ColorProcessor FloatProcessor ImageProcessor ShortProcessor",
    "ij.util": "ThreadUtil",
    "java.awt": "Color Dimension EventQueue FlowLayout GraphicsEnvironment GridLayout "
    "HeadlessException Label Menu MenuItem Panel Scrollbar",
    "java.awt.event": "KeyEvent",
    "java.lang": "OutOfMemoryError RuntimeException System Thread",
}
_FULL_NAMES = {
    name: f"{package}.{name}" for package, names in _PACKAGES.items() for name in names.split()
}


def __getattr__(name: str) -> Any:
    # On demand, because headless ImageJ must be patched before any of its classes loads.
    if name not in _FULL_NAMES:
        raise AttributeError(name)
    globals()[name] = java_class = jpype.JClass(_FULL_NAMES[name])
    return java_class


def has_display() -> bool:
    return not __getattr__("GraphicsEnvironment").isHeadless()


def private_field(java_class: Any, name: str, instance: Any = None) -> Any:
    """For the few facts that ImageJ has no public way to ask for."""
    field = java_class.class_.getDeclaredField(name)
    field.setAccessible(True)
    return field.get(instance)
