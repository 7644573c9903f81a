"""What `fiji-porosity plugin` does."""

import sys
from pathlib import Path

from fiji_porosity.errors import PorosityError
from fiji_porosity.files.writing import WriteError, whole_file, writing_to
from fiji_porosity.imagej.plugin.jar import build_jar
from fiji_porosity.imagej.starting import installing
from fiji_porosity.imagej.starting.fiji_folder import PLUGIN_NAME, imagej_jar_in, our_plugins


def add_plugin(fiji: Path) -> str:
    """Returns what was done, and what to do next."""
    fiji = fiji.expanduser().resolve()
    contents = build_jar(imagej_jar_in(fiji), python=sys.executable, fiji=fiji)
    target, earlier = fiji / "plugins" / PLUGIN_NAME, our_plugins(fiji)
    if target.exists() and target not in earlier:
        raise PorosityError(f"Cannot install: {target} is someone else's file. Move it first.")
    with installing.writing_into(fiji):
        _replace(target, contents)
        # A renamed copy, or the scripts for Python mode, would claim the same commands.
        removed = [each for each in earlier if each != target] + installing.our_scripts(fiji)
        installing.remove(removed)
        macros = installing.install_macros(fiji)
    return (
        f"Installed {target}\nIt runs the commands in {sys.executable}\n{macros}"
        + (f"Removed {len(removed)} of our files that gave the same commands.\n" * bool(removed))
        + "Start Fiji or ImageJ as usual. The commands are under Analyze > Porosity."
    )


def remove_plugin(fiji: Path) -> str:
    fiji = fiji.expanduser().resolve()
    imagej_jar_in(fiji)
    if not (plugins := our_plugins(fiji)):
        return f"There is no Porosity plugin in {fiji}"
    with installing.writing_into(fiji):
        installing.remove(plugins + installing.unchanged_macros(fiji))
    return f"Removed the plugin from {fiji}, and its macros but for any that you changed."


def write_plugin(out: Path, fiji: Path | None) -> str:
    """A jar that names no path of this computer."""
    if out.is_dir():
        out /= PLUGIN_NAME
    if out.suffix.lower() != ".jar":
        raise PorosityError(f"Bad name: {out.name} does not end in .jar, as {PLUGIN_NAME} does.")
    if fiji is None:
        from fiji_porosity.imagej.starting.hosts import embedded_imagej_jar

        contents = build_jar(embedded_imagej_jar())
    else:
        contents = build_jar(imagej_jar_in(fiji), fiji=fiji)
    with writing_to(out):
        _replace(out, contents)
    rename = f"Rename it {PLUGIN_NAME}: ImageJ loads only a jar with an underscore in its name.\n"
    return (
        f"Wrote {out}\n{rename * ('_' not in out.stem)}"
        "Put it into the plugins folder of a Fiji or ImageJ, and restart that. "
        "The first command offers to set up Python."
    )


def _replace(path: Path, contents: bytes) -> None:
    """A running ImageJ keeps reading the earlier jar, and a full disk leaves that in place."""
    if path.is_file() and path.read_bytes() == contents:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with whole_file(path) as stream:
            stream.write(contents)
    except WriteError as error:
        raise error.__cause__ or error from None  # its advice is for a batch's output
