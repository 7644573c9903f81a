"""The commands of Analyze > Porosity. Each has a script of the same name in scripts/."""

from fiji_porosity.core.thresholds.methods import METHODS
from fiji_porosity.imagej.commands.command import Command
from fiji_porosity.imagej.commands.demo import OpenDemo
from fiji_porosity.imagej.commands.extensions import MacroExtensions
from fiji_porosity.imagej.commands.folder import PorosityOfFolder
from fiji_porosity.imagej.commands.itz_and_sizes import ItzProfileCommand, PoreSizesCommand
from fiji_porosity.imagej.commands.pores import CompareMethods, PoresByMethod

MENU_GROUPS: tuple[tuple[Command, ...], ...] = (
    tuple(PoresByMethod(method) for method in reversed(METHODS.values())),
    (CompareMethods(), PorosityOfFolder()),
    (ItzProfileCommand(), PoreSizesCommand()),
    (OpenDemo(), MacroExtensions()),
)
COMMANDS = {command.label: command for group in MENU_GROUPS for command in group}
