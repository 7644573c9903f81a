"""The one package that knows Java. Importing it starts nothing."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fiji_porosity.imagej.starting.dispatch import register_commands, run_script
    from fiji_porosity.imagej.starting.hosts import start

__all__ = ["register_commands", "run_script", "start"]


def __getattr__(name: str) -> Any:
    # On demand, because the plugin's worker should not wait for JPype and scyjava to load.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = "hosts" if name == "start" else "dispatch"
    return getattr(import_module(f"{__name__}.starting.{module}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
