"""The commands of Analyze > Porosity. Each has a script of the same name in scripts/."""

from fiji_porosity.core.thresholds.methods import METHODS
from fiji_porosity.imagej.commands.aggregate import FindAggregate
from fiji_porosity.imagej.commands.command import Command
from fiji_porosity.imagej.commands.demo import OpenDemo
from fiji_porosity.imagej.commands.extensions import MacroExtensions
from fiji_porosity.imagej.commands.folder import PorosityOfFolder
from fiji_porosity.imagej.commands.image_options import METHOD_ORDER
from fiji_porosity.imagej.commands.itz_and_sizes import (
    DepthProfileCommand,
    ItzProfileCommand,
    PoreSizesCommand,
)
from fiji_porosity.imagej.commands.phases import CementPhases
from fiji_porosity.imagej.commands.pores import CompareMethods, PoresByMethod
from fiji_porosity.imagej.commands.recovery import CheckRecovery

MENU_GROUPS: tuple[tuple[Command, ...], ...] = (
    tuple(PoresByMethod(METHODS[name]) for name in METHOD_ORDER),
    (CompareMethods(), CheckRecovery()),
    (
        CementPhases(),
        PoreSizesCommand(),
        FindAggregate(),
        ItzProfileCommand(),
        DepthProfileCommand(),
    ),
    (PorosityOfFolder(),),
    (OpenDemo(), MacroExtensions()),
)
COMMANDS = {command.label: command for group in MENU_GROUPS for command in group}
