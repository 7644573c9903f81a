"""Run a command and turn its outcome into an exit code. Each loads only what it needs."""

import io
import os
import sys
from argparse import Namespace
from collections.abc import Sequence

from fiji_porosity.cli.parser import build_parser
from fiji_porosity.errors import PorosityError

SUCCESS, FAILURE, INTERRUPTED = 0, 1, 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run ``fiji-porosity`` and return its exit code. Wrong usage exits with 2."""
    for stream in (sys.stdout, sys.stderr):
        # A Windows console or a pipe may have no character for a letter in a file's name.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        arguments = _parse(sys.argv[1:] if argv is None else argv)
        code = _COMMANDS[arguments.command](arguments)
        print(end="", flush=True)
    except PorosityError as error:
        print(error, file=sys.stderr)
        return FAILURE
    except KeyboardInterrupt:
        print("\nInterrupted.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain again when it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILURE
    return code


def _parse(words: Sequence[str]) -> Namespace:
    parser = build_parser(with_batch_flags="batch" in words)
    if not words:
        parser.exit(2, parser.format_help())
    first, unplaced = parser.parse_known_args(words)
    if not unplaced:
        return first
    # Only a command's own parser can take files on both sides of a flag.
    rest = words[words.index(first.command) + 1 :]
    if any(word in unplaced for word in words[: words.index(first.command)]):
        parser.error(f"unrecognized arguments: {' '.join(unplaced)}")
    return first.parser.parse_intermixed_args(rest, Namespace(command=first.command))


def _gui(arguments: Namespace) -> int:
    from fiji_porosity.imagej.starting.launching import open_gui

    open_gui(arguments.images, demo=arguments.demo, fiji=arguments.fiji)
    return SUCCESS


def _macro(arguments: Namespace) -> int:
    from fiji_porosity.imagej.starting.launching import run_macro

    run_macro(arguments.macro, arguments.arguments, fiji=arguments.fiji)
    return SUCCESS


def _install(arguments: Namespace) -> int:
    from fiji_porosity.imagej.starting.installing import install

    print(install(arguments.fiji))
    return SUCCESS


def _plugin(arguments: Namespace) -> int:
    if not (arguments.fiji or arguments.out or arguments.site):
        arguments.parser.error(
            "give --fiji DIR, the folder of Fiji or ImageJ, or --out FILE, or --site DIR"
        )
    from fiji_porosity.imagej.plugin import placing

    if arguments.out is not None:
        print(placing.write_plugin(arguments.out, arguments.fiji))
    elif arguments.site is not None:
        print(placing.write_site(arguments.site, arguments.fiji))
    else:
        print((placing.remove_plugin if arguments.remove else placing.add_plugin)(arguments.fiji))
    return SUCCESS


def _batch(arguments: Namespace) -> int:
    from fiji_porosity.cli.batch import run_and_print

    result = run_and_print(arguments)
    return INTERRUPTED if result.stopped else FAILURE if result.failed else SUCCESS


def _demo(arguments: Namespace) -> int:
    from fiji_porosity.cli.demo import write_demo

    print(write_demo(arguments.folder))
    return SUCCESS


_COMMANDS = {
    "gui": _gui,
    "macro": _macro,
    "batch": _batch,
    "demo": _demo,
    "plugin": _plugin,
    "install": _install,
}
