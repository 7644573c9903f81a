"""The commands and their arguments."""

import argparse
import os
from pathlib import Path

from fiji_porosity.version import __version__


def build_parser(*, with_batch_flags: bool = True) -> argparse.ArgumentParser:
    """The options' declarations load NumPy, which would be most of the time of ``--help``."""
    parser = argparse.ArgumentParser(
        prog="fiji-porosity",
        description="Porosity of cement from backscattered-electron images.",
        epilog="To try it: 'fiji-porosity demo demo', then 'fiji-porosity batch demo --out "
        "results'. Add --help to a command for its options.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def command(name: str, does: str) -> argparse.ArgumentParser:
        description = f"{does[0].upper()}{does[1:]}."
        added = commands.add_parser(name, help=does, description=description, allow_abbrev=False)
        added.set_defaults(parser=added)
        return added

    gui = command("gui", "open ImageJ or Fiji with the menu Analyze > Porosity")
    gui.add_argument("images", nargs="*", type=_path, metavar="IMAGE", help="images to open")
    gui.add_argument("--demo", action="store_true", help="open a synthetic field")
    _add_fiji(gui, "use this Fiji, not the embedded ImageJ")

    macro = command("macro", "run an ImageJ macro with no display")
    macro.add_argument("macro", metavar="FILE.ijm", help="or a bundled one, as batch_porosity")
    macro.add_argument(
        "arguments", nargs="*", type=_pair, metavar="KEY=VALUE", help="given by getArgument()"
    )
    _add_fiji(macro, "use this Fiji, not the embedded ImageJ")

    batch = command("batch", "measure folders of fields and write a report; needs no Java")
    batch.usage = "%(prog)s INPUT... --out DIR [options]"
    batch.add_argument(
        "inputs", nargs="+", type=_path, metavar="INPUT", help="each folder is a sample"
    )
    batch.add_argument("--out", required=True, type=_path, metavar="DIR", help="for the results")
    if with_batch_flags:
        from fiji_porosity.cli.flags import add_option_flags

        add_option_flags(batch)

    demo = command("demo", "write synthetic fields to try things on")
    demo.add_argument("folder", type=_path, metavar="DIR", help="it is made if need be")

    plugin = command("plugin", "add the menu to a Fiji or ImageJ that you start as usual")
    _add_fiji(plugin, "the folder of Fiji or ImageJ")
    instead = plugin.add_mutually_exclusive_group()
    instead.add_argument("--remove", action="store_true", help="take the plugin out again")
    instead.add_argument(
        "--out", type=_path, metavar="FILE", help="only write a jar, to hand to a colleague"
    )
    instead.add_argument(
        "--site", type=_path, metavar="DIR", help="write an update site, or add this version to one"
    )

    install = command("install", "put the scripts and macros into a Fiji in Python mode")
    _add_fiji(install, "Fiji's folder", required=True)
    return parser


def _add_fiji(parser: argparse.ArgumentParser, help: str, *, required: bool = False) -> None:
    default = os.environ.get("FIJI_DIR") or None
    parser.add_argument(
        "--fiji",
        type=_path,
        default=default,
        required=required and not default,
        metavar="DIR",
        help=f"{help} (default: the variable FIJI_DIR)",
    )


def _path(text: str) -> Path:
    if not text:
        raise argparse.ArgumentTypeError("is empty")  # Path would take it for the current folder
    return Path(os.path.expanduser(text))  # noqa: PTH111 (pathlib's raises on ~nobody)


def _pair(word: str) -> str:
    if word.find("=") < 1:
        raise argparse.ArgumentTypeError(
            f"{word!r} is not KEY=VALUE. Put a value that has spaces in quotes."
        )
    return word
