"""The bridge to a Java that runs inside this process, through JPype."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import jpype
import numpy as np

_ELEMENTS = {
    "int8": jpype.JByte,
    "int16": jpype.JShort,
    "int32": jpype.JInt,
    "float32": jpype.JFloat,
    "float64": jpype.JDouble,
}


class InProcess:
    def load(self, name: str) -> Any:
        return jpype.JClass(name)

    def proxy(self, interface: str, methods: Mapping[str, Callable[..., Any]]) -> Any:
        return jpype.JObject(jpype.JProxy(interface, dict(methods)), jpype.JClass(interface))

    def array(self, values: np.ndarray) -> Any:
        return jpype.JArray(_ELEMENTS[values.dtype.name])(values)

    def object_array(self, element: Any, items: list[Any]) -> Any:
        return jpype.JArray(element)(items)

    def numbers(self, array: Any) -> np.ndarray:
        return np.array(memoryview(array))

    def pixels(self, processor: Any) -> np.ndarray:
        return self.numbers(processor.getPixels())

    def processor(self, kind: Any, width: int, height: int, values: np.ndarray) -> Any:
        return kind(width, height, self.array(values), *[None] * (values.dtype == np.int16))

    def call_all(self, target: Any, calls: Iterable[tuple[Any, ...]]) -> list[Any]:
        return [getattr(target, method)(*arguments) for method, *arguments in calls]
