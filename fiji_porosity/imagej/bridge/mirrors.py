"""Py4J's references as Python classes and objects that behave as JPype's do.

Left as they are, a field that is set stays in Python, an int is refused for a double, every
exception has one type, and isinstance knows nothing.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

import numpy as np
from py4j.java_gateway import JavaClass, JavaObject, get_method
from py4j.protocol import Py4JJavaError

# The types that a parameter may have for each type of Python value, the best first.
_SUITED = {
    bool: ("boolean", "java.lang.Boolean", "java.lang.Object"),
    int: ("int", "long", "double", "float", "short", "byte", "java.lang.Object"),
    float: ("double", "float", "java.lang.Object"),
    str: ("java.lang.String", "java.lang.CharSequence", "java.lang.Object", "char"),
}
_PRIMITIVES = {"boolean", "byte", "char", "double", "float", "int", "long", "short"}
_FINAL = 0x10
_Overloads = tuple[tuple[str, ...], ...]

# Py4J asks each argument for this attribute. A reference would answer with a method that it then
# keeps, and the cycle would hold a closed image in Java's heap until Python next collects cycles.
# Calling `reference.method()` does the same, which is why `get_method` is used on users' objects.
JavaObject.Java = None


class Mirrors:
    """Makes the calls, converting what goes to Java and what comes back."""

    def __init__(self, gateway: Any, carrier: Any) -> None:
        self._gateway, self.carrier = gateway, carrier
        self._classes: dict[str, MirroredClass] = {}

    def load(self, name: str) -> "MirroredClass":
        return self._classes.get(name) or self._mirror(self.guarded(self.carrier.load, name))

    def from_java(self, value: Any) -> Any:
        if not isinstance(value, JavaObject):
            return value
        name = self.carrier.className(value)
        mirror = self._classes.get(name) or self._mirror(get_method(value, "getClass")())
        return mirror._around(value)

    def to_java(self, value: Any, wanted: str = "") -> Any:
        if isinstance(value, MirroredObject):
            return value._reference
        if isinstance(value, MirroredClass):
            return value._class
        if isinstance(value, np.generic):
            value = value.item()
        if wanted.endswith("[]") and isinstance(value, list | tuple):
            array = self.new_array(wanted[:-2], len(value))
            for index, item in enumerate(value):
                array[index] = self.to_java(item, wanted[:-2])
            return array
        return float(value) if wanted in ("double", "float") else value

    def new_array(self, element: str, length: int) -> Any:
        return self._gateway.new_array(self.statics(element), length)

    def statics(self, name: str) -> Any:
        return JavaClass(name, self._gateway._gateway_client)

    def call(self, function: Any, overloads: _Overloads, *arguments: Any) -> Any:
        return self.from_java(self.unconverted(function, overloads, *arguments))

    def unconverted(self, function: Any, overloads: _Overloads, *arguments: Any) -> Any:
        values = [each.item() if isinstance(each, np.generic) else each for each in arguments]
        wanted = _best_overload(overloads, tuple(map(type, values)))
        return self.guarded(function, *map(self.to_java, values, wanted))

    def guarded(self, function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return function(*arguments)
        except Py4JJavaError as error:
            raise self.from_java(error.java_exception) from None

    def _mirror(self, java_class: Any) -> "MirroredClass":
        name = java_class.getName()
        if name not in self._classes:
            parent = java_class.getSuperclass()
            bases: list[type] = [MirroredObject if parent is None else self._mirror(parent)]
            if name == "java.lang.Throwable":
                bases.append(Exception)
            elif name.startswith("["):
                bases.insert(0, _Array)
            elif name == "java.util.AbstractCollection":
                bases.insert(0, _Collection)
            contents = {"_mirrors": self, "_class": java_class, "_members": {}, "_statics": {}}
            # Another thread may have been quicker, and its exceptions must be the same class.
            self._classes.setdefault(name, MirroredClass(name, tuple(bases), contents))
        return self._classes[name]


@cache
def _best_overload(overloads: _Overloads, kinds: tuple[type, ...]) -> tuple[str, ...]:
    def cost(kind: type, parameter: str) -> int:
        if kind in _SUITED:
            return _SUITED[kind].index(parameter) if parameter in _SUITED[kind] else 100
        if kind in (list, tuple):
            return 0 if parameter.endswith("[]") else 100
        return 100 * (parameter in _PRIMITIVES)  # Py4J tells one class from another

    possible = [each for each in overloads if len(each) == len(kinds)]
    return min(possible, key=lambda each: sum(map(cost, kinds, each)), default=("",) * len(kinds))


class MirroredClass(type):
    _mirrors: Mirrors
    _class: Any
    _members: dict[str, Any]
    _statics: dict[str, Any]

    @property
    def class_(cls) -> Any:
        return cls._mirrors.from_java(cls._class)

    def __call__(cls, *arguments: Any) -> Any:
        constructor = cls._mirrors.statics(cls.__name__)
        made = cls._mirrors.unconverted(constructor, cls._member(""), *arguments)
        return cls._around(made) if isinstance(made, JavaObject) else made

    def _around(cls: Any, reference: Any) -> Any:
        mirrored = cls.__new__(cls)
        mirrored._reference = reference
        return mirrored

    def __getattr__(cls, name: str) -> Any:
        member = cls._member(name)
        if not isinstance(member, tuple):
            value = cls._mirrors.from_java(get_method(member, "get")(None))
            if name.isupper() and member.getModifiers() & _FINAL:
                type.__setattr__(cls, name, value)  # a constant need not be asked for again
            return value
        if name not in cls._statics:
            cls._statics[name] = getattr(cls._mirrors.statics(cls.__name__), name)
        return partial(cls._mirrors.call, cls._statics[name], member)

    def __setattr__(cls, name: str, value: Any) -> None:
        cls._mirrors.guarded(cls._member(name).set, None, cls._mirrors.to_java(value))

    def __instancecheck__(cls, instance: Any) -> bool:
        mirror: Any = type(instance)
        return isinstance(mirror, MirroredClass) and _is_a(mirror, cls)

    def _member(cls, name: str) -> Any:
        """The overloads of a method, or else the Field."""
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in cls._members:
            lines = cls._mirrors.carrier.overloads(cls._class, name).splitlines()
            try:
                overloads = tuple(tuple(line.split()) for line in lines)
                cls._members[name] = overloads or cls._class.getField(name)
            except Py4JJavaError:
                cls._members[name] = None
        if cls._members[name] is None:
            raise AttributeError(f"{cls.__name__} has no public {name or 'constructor'}")
        return cls._members[name]


@cache
def _is_a(mirror: Any, other: Any) -> bool:
    return bool(other._class.isAssignableFrom(mirror._class))


class MirroredObject:
    _mirrors: Mirrors
    _reference: Any

    def __getattr__(self, name: str) -> Any:
        member = MirroredClass._member(type(self), name)  # type: ignore[arg-type]
        if isinstance(member, tuple):
            return partial(self._mirrors.call, get_method(self._reference, name), member)
        return self._mirrors.from_java(get_method(member, "get")(self._reference))

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("_"):
            super().__setattr__(name, value)
        else:
            field = MirroredClass._member(type(self), name)  # type: ignore[arg-type]
            self._mirrors.guarded(field.set, self._reference, self._mirrors.to_java(value))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, MirroredObject) and self.equals(other)

    def __hash__(self) -> int:
        return int(self.hashCode())

    def __str__(self) -> str:
        return str(self.toString())

    __repr__ = __str__

    def __iter__(self) -> Iterator[Any]:
        iterator = self.iterator()
        while iterator.hasNext():
            yield iterator.next()


class _Collection:
    size: Any
    toArray: Any

    def __len__(self) -> int:
        return int(self.size())

    def __getitem__(self, index: Any) -> Any:
        return self.toArray()[index]


class _Array:
    _mirrors: Mirrors
    _reference: Any

    def __len__(self) -> int:
        return len(self._reference)

    def __getitem__(self, index: Any) -> Any:
        chosen = range(len(self))[index]
        if isinstance(chosen, range):
            return [self[each] for each in chosen]
        return self._mirrors.from_java(self._reference[chosen])

    def __iter__(self) -> Iterator[Any]:
        return (self._mirrors.from_java(self._reference[index]) for index in range(len(self)))
