"""What `fiji-porosity plugin` does."""

import sys
from pathlib import Path

from fiji_porosity.errors import PorosityError
from fiji_porosity.files.writing import WriteError, whole_file, writing_to
from fiji_porosity.imagej.plugin import update_site
from fiji_porosity.imagej.plugin.jar import build_jar
from fiji_porosity.imagej.starting import bundled, installing
from fiji_porosity.imagej.starting.fiji_folder import (
    PLUGIN_NAME,
    imagej_jar_in,
    our_plugins,
    top_folder,
)


def add_plugin(fiji: Path) -> str:
    """Returns what was done, and what to do next."""
    fiji = top_folder(fiji)
    contents = _jar_for(fiji, python=sys.executable)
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
    fiji = top_folder(fiji)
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
    contents = _jar_for(fiji)
    with writing_to(out):
        _replace(out, contents)
    rename = f"Rename it {PLUGIN_NAME}: ImageJ loads only a jar with an underscore in its name.\n"
    return (
        f"Wrote {out}\n{rename * ('_' not in out.stem)}"
        "Put it into the plugins folder of a Fiji or ImageJ, and restart that. "
        "The first command offers to set up Python."
    )


def write_site(site: Path, fiji: Path | None) -> str:
    """Start an update site, or add this version to one."""
    files = {f"plugins/{PLUGIN_NAME}": _jar_for(fiji)}
    for macro in bundled.macro_files():
        files[f"{installing.MACROS_FOLDER}/{macro.name}"] = macro.read_bytes()
    is_new = update_site.publish(site, files, str(installing.MACROS_FOLDER))
    return (
        f"{'Wrote this version to' if is_new else 'This version is already in'} {site}\n"
        "In Fiji, choose Help > Update..., Manage Update Sites, Add Unlisted Site. Give the "
        "address at which that computer finds the folder. On this one, it is:\n"
        f"{site.resolve().as_uri()}/"
    )


def _jar_for(fiji: Path | None, python: str = "") -> bytes:
    fiji = fiji and top_folder(fiji)
    imagej_jar = fiji and imagej_jar_in(fiji)
    if imagej_jar is None:
        from fiji_porosity.imagej.starting.hosts import embedded_imagej_jar

        imagej_jar = embedded_imagej_jar()
    return build_jar(imagej_jar, python=python, fiji=fiji)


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
