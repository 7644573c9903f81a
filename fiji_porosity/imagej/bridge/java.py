"""Java as the commands see it: ``java.IJ`` and other classes, and the functions below.

Java runs either inside this process or as its parent. Code that keeps to this module, and calls
``str`` on the text that Java returns, cannot tell which.
"""

import secrets
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any, Protocol
from weakref import WeakValueDictionary

import numpy as np

_PACKAGES = {
    "ij": "Executer IJ ImageJ ImagePlus ImageStack Macro Menus Prefs WindowManager",
    "ij.gui": "GUI ImageRoi NonBlockingGenericDialog Overlay Plot PolygonRoi Roi ShapeRoi Wand",
    "ij.macro": "ExtensionDescriptor Functions Interpreter MacroExtension Variable",
    "ij.measure": "ResultsTable",
    "ij.plugin.filter": "Analyzer ThresholdToSelection",
    "ij.plugin.frame": "Recorder RoiManager",
    "ij.process": "ByteProcessor ColorProcessor FloatProcessor ImageProcessor ShortProcessor",
    "ij.text": "TextWindow",
    "ij.util": "ThreadUtil",
    "java.awt": "Button Checkbox Color Container Dialog Dimension EventQueue FlowLayout Font "
    "Frame GraphicsEnvironment GridBagConstraints GridLayout HeadlessException Insets Label Menu "
    "MenuItem Panel Scrollbar Window",
    "java.awt.event": "KeyEvent",
    "java.awt.image": "IndexColorModel",
    "java.lang": "OutOfMemoryError RuntimeException System Thread",
    "java.util": "ArrayList Arrays Collections",
}
_FULL_NAMES = {
    name: f"{package}.{name}" for package, names in _PACKAGES.items() for name in names.split()
}


class Bridge(Protocol):
    """Arrays are flat, and of a type that Java has: int8, int16, int32, float32 or float64."""

    def load(self, name: str) -> Any: ...
    def proxy(self, interface: str, methods: Mapping[str, Callable[..., Any]]) -> Any: ...
    def array(self, values: np.ndarray) -> Any: ...
    def object_array(self, element: Any, items: list[Any]) -> Any: ...
    def numbers(self, array: Any) -> np.ndarray: ...
    def pixels(self, processor: Any) -> np.ndarray: ...
    def processor(self, kind: Any, width: int, height: int, values: np.ndarray) -> Any: ...
    def call_all(self, target: Any, calls: Iterable[tuple[Any, ...]]) -> list[Any]: ...


_bridge: Bridge | None = None


def use(chosen: Bridge) -> None:
    """Choose the bridge, before the first class is loaded. By default, Java is in this process."""
    global _bridge
    _bridge = chosen


def bridge() -> Bridge:
    global _bridge
    if _bridge is None:
        from fiji_porosity.imagej.bridge.in_process import InProcess

        _bridge = InProcess()
    return _bridge


def __getattr__(name: str) -> Any:
    # On demand, because headless ImageJ must be patched before any of its classes loads.
    if name not in _FULL_NAMES:
        raise AttributeError(name)
    globals()[name] = java_class = load(_FULL_NAMES[name])
    return java_class


@cache
def load(name: str) -> Any:
    """Any class, by its full name."""
    return bridge().load(name)


def proxy(interface: str, **methods: Callable[..., Any]) -> Any:
    """An object that implements an interface with Python functions."""
    return bridge().proxy(interface, methods)


def runnable(action: Callable[[], object]) -> Any:
    return proxy("java.lang.Runnable", run=action)


def array(values: np.ndarray) -> Any:
    """A flat Java array of the same type of number."""
    return bridge().array(np.ascontiguousarray(values).ravel())


def object_array(element: Any, items: Iterable[Any]) -> Any:
    """For a callback to return. As an argument of a call, a list will do."""
    return bridge().object_array(element, list(items))


def numbers(java_array: Any) -> np.ndarray:
    """A copy of an array that Java returned. Bytes are signed, as in Java."""
    return bridge().numbers(java_array)


def call_all(target: Any, calls: Iterable[tuple[Any, ...]]) -> list[Any]:
    """Make many calls of one object, each ``(method, *arguments)``, for the cost of one.

    Arguments and results are text and numbers: an `int` or a `float`, as the method declares.
    """
    return bridge().call_all(target, calls)


def has_display() -> bool:
    return not _is_headless()


@cache
def _is_headless() -> bool:
    return bool(__getattr__("GraphicsEnvironment").isHeadless())


def private_field(java_class: Any, name: str, instance: Any = None) -> Any:
    """For the few facts that ImageJ has no public way to ask for."""
    return _opened_field(java_class, name).get(instance)


def set_private_field(java_class: Any, name: str, instance: Any, value: Any) -> None:
    field = _opened_field(java_class, name)
    setters = {bool: field.setBoolean, int: field.setInt, float: field.setDouble}
    setters.get(type(value), field.set)(instance, value)


def _opened_field(java_class: Any, name: str) -> Any:
    field = java_class.class_.getDeclaredField(name)
    field.setAccessible(True)
    return field


class _Attachment:
    def __init__(self, value: object) -> None:
        self.value = value

    def __call__(self) -> None:
        """Being callable lets Java hold on to it, as a Runnable."""


_attachments: WeakValueDictionary[str, _Attachment] = WeakValueDictionary()


def attach(image: Any, name: str, value: object) -> None:
    """Keep a Python object for as long as an ImagePlus lives. A duplicate does not inherit it."""
    key = secrets.token_hex(8)
    _attachments[key] = attachment = _Attachment(value)
    image.setProperty(name, key)
    image.setProperty(f"{name}.holder", runnable(attachment))


def attached(image: Any, name: str) -> Any:
    """What `attach` kept, or None."""
    attachment = _attachments.get(str(image.getProperty(name)))
    return attachment.value if attachment else None
