"""Porosity of cement from backscattered-electron images.

Names load on first use, so that importing the package costs nothing and starts nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fiji_porosity import old_names
from fiji_porosity.errors import PorosityError
from fiji_porosity.version import __version__

if TYPE_CHECKING:
    from fiji_porosity.api import compare as compare
    from fiji_porosity.api import depth_profile as depth_profile
    from fiji_porosity.api import find_aggregate as find_aggregate
    from fiji_porosity.api import itz_profile as itz_profile
    from fiji_porosity.api import measure as measure
    from fiji_porosity.api import phases as phases
    from fiji_porosity.api import pore_sizes as pore_sizes
    from fiji_porosity.api import recovery as recovery
    from fiji_porosity.core.arrays.progress import watch_progress as watch_progress
    from fiji_porosity.core.field import Field as Field
    from fiji_porosity.core.geometry.itz import mean_profile as mean_profile
    from fiji_porosity.core.phases import degree_of_hydration as degree_of_hydration
    from fiji_porosity.core.result import Refusal as Refusal
    from fiji_porosity.core.result import Result as Result
    from fiji_porosity.core.simulation.synthetic import synthetic_field as synthetic_field
    from fiji_porosity.core.statistics import summarize as summarize
    from fiji_porosity.core.statistics import welch_difference as welch_difference
    from fiji_porosity.drawing.figures import plot_fit as plot_fit
    from fiji_porosity.drawing.figures import plot_itz_profile as plot_itz_profile
    from fiji_porosity.drawing.figures import plot_pore_sizes as plot_pore_sizes
    from fiji_porosity.files.reading import read as read
    from fiji_porosity.files.reading import read_fields as read_fields
    from fiji_porosity.study import run_batch as run_batch

_NAMES_BY_MODULE = {
    "api": (
        "compare",
        "depth_profile",
        "find_aggregate",
        "itz_profile",
        "measure",
        "phases",
        "pore_sizes",
        "recovery",
    ),
    "study": ("run_batch",),
    "core.arrays.progress": ("watch_progress",),
    "core.field": ("Field",),
    "core.geometry.itz": ("mean_profile",),
    "core.phases": ("degree_of_hydration",),
    "core.result": ("Refusal", "Result"),
    "core.statistics": ("summarize", "welch_difference"),
    "core.simulation.synthetic": ("synthetic_field",),
    "drawing.figures": ("plot_fit", "plot_itz_profile", "plot_pore_sizes"),
    "files.reading": ("read", "read_fields"),
}
_MODULE_OF = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names}

__all__ = ["PorosityError", "__version__"]
__all__ += sorted(_MODULE_OF)

old_names.install()


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = value = getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)
    return value


def __dir__() -> list[str]:
    return __all__
