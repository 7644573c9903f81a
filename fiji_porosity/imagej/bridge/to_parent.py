"""The bridge to the ImageJ that started this process, through Py4J and the plugin's Carrier."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
from py4j.protocol import Py4JJavaError, encode_float

from fiji_porosity.imagej.bridge.mirrors import MirroredObject, Mirrors

_TYPES = {"byte": "int8", "short": "int16", "int": "int32", "float": "float32", "double": "float64"}
_ELEMENTS = {name: element for element, name in _TYPES.items()}
# By the first two letters of a result's class.
_RESULTS: dict[str, Callable[[str], Any]] = {
    "St": str,
    "In": int,
    "Lo": int,
    "Do": float,
    "Fl": float,
    "Bo": "true".__eq__,
    "n": lambda nothing: None,
}


class ToParent:
    """Arrays travel as files in a private folder, since Py4J would send them as text."""

    def __init__(self, gateway: Any, carrier: Any, folder: Path) -> None:
        self._mirrors = Mirrors(gateway, carrier)
        self._carrier, self._folder = carrier, folder
        self._file_numbers = count()

    def load(self, name: str) -> Any:
        return self._mirrors.load(name)

    def proxy(self, interface: str, methods: Mapping[str, Callable[..., Any]]) -> Any:
        java_class = self._mirrors.to_java(self.load(interface))
        callback = _Callback(self._mirrors, methods)
        return self._mirrors.from_java(self._carrier.proxy(java_class, callback))

    def array(self, values: np.ndarray) -> Any:
        if values.dtype == np.int8:
            return values.tobytes()  # Py4J has no reference to a byte[]
        array = self._mirrors.guarded(
            self._mirrors.new_array, _ELEMENTS[values.dtype.name], values.size
        )
        return self._filled(self._mirrors.from_java(array), values)

    def object_array(self, element: Any, items: list[Any]) -> Any:
        return self._mirrors.from_java(self._mirrors.to_java(items, f"{element.__name__}[]"))

    def numbers(self, array: Any) -> np.ndarray:
        if isinstance(array, bytes):
            return np.frombuffer(array, np.int8).copy()
        with self._file() as file:
            reference = self._mirrors.to_java(array)
            element = self._mirrors.guarded(self._carrier.write, reference, file.name)
            return np.fromfile(file, _TYPES[element])

    def pixels(self, processor: Any) -> np.ndarray:
        return self.numbers(processor)

    def processor(self, kind: Any, width: int, height: int, values: np.ndarray) -> Any:
        return self._filled(kind(width, height), values)

    def call_all(self, target: Any, calls: Iterable[tuple[Any, ...]]) -> list[Any]:
        words: list[str] = []
        for method, *arguments in calls:
            words += map(_word, arguments)
            words.append(f"m{method}")
        if not words:
            return []
        reference = self._mirrors.to_java(target)
        results = self._mirrors.guarded(self._carrier.callAll, reference, "\0".join(words))
        return [_RESULTS[word[:2]](word[2:]) for word in results.split("\0")]

    def _filled(self, holder: Any, values: np.ndarray) -> Any:
        with self._file() as file:
            file.write_bytes(np.ascontiguousarray(values).data)
            self._mirrors.guarded(self._carrier.read, self._mirrors.to_java(holder), file.name)
        return holder

    @contextmanager
    def _file(self) -> Iterator[Path]:
        file = self._folder / str(next(self._file_numbers))
        try:
            yield file
        finally:
            file.unlink(missing_ok=True)


def _word(value: Any) -> str:
    if isinstance(value, str):
        return "s" + value.replace("\0", "")
    if isinstance(value, float | np.floating):
        return "d" + encode_float(float(value))
    return f"b{value}" if isinstance(value, bool | np.bool_) else f"i{value}"


class _Callback:
    def __init__(self, mirrors: Mirrors, methods: Mapping[str, Callable[..., Any]]) -> None:
        self._mirrors, self._methods = mirrors, methods

    def call(self, method: str, arguments: Any) -> Any:
        try:
            given = () if arguments is None else map(self._mirrors.from_java, arguments)
            result = self._methods[method](*given)
        except Exception as error:
            if isinstance(error, MirroredObject):  # such as the one that ends a macro
                raise Py4JJavaError("", self._mirrors.to_java(error)) from None
            raise
        # What a listener returns by the way may be nothing that Java knows.
        is_known = isinstance(result, str | int | float | np.generic | MirroredObject)
        return self._mirrors.to_java(result) if is_known else None

    class Java:
        implements = ("fijiporosity.Carrier$Callback",)
