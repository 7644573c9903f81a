"""The one package that knows Java. Importing it starts nothing."""

from fiji_porosity.imagej.starting.dispatch import register_commands, run_script
from fiji_porosity.imagej.starting.hosts import start

__all__ = ["register_commands", "run_script", "start"]
