"""Put the scripts and macros into a Fiji that runs in Python mode."""

import json
from importlib.metadata import distribution
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

from fiji_porosity.errors import PorosityError
from fiji_porosity.imagej.starting import bundled
from fiji_porosity.imagej.starting.fiji_folder import checked_fiji, python_language

_OUR_SCRIPT = b"from fiji_porosity.imagej import run_script"


def install(fiji: Path) -> str:
    """Copy our files, and no others. Returns what the user should do next."""
    fiji = checked_fiji(fiji)
    if (language := python_language(fiji)) is None:
        raise PorosityError(
            "This Fiji has no Python mode: scripting-python 0.4 or later is not in "
            f'{fiji / "jars"}. Update it, or open it with: fiji-porosity gui --fiji "{fiji}"'
        )
    scripts = fiji.joinpath("scripts", *bundled.MENU_PATH)
    macros = fiji / "macros" / "fiji-porosity"
    try:
        _install_scripts(scripts, language)
        kept = _install_macros(macros)
    except OSError as error:
        raise PorosityError(
            f"Cannot install: {error.filename or fiji} cannot be written ({error.strerror}). "
            "Close Fiji, and keep it in a folder of your own, not in Program Files."
        ) from error
    return (
        f"Installed the commands in {scripts}\nand the macros in {macros}\n"
        + "".join(f"Your version of {macro.name} is kept as {copy.name}\n" for macro, copy in kept)
        + "\nFiji's own Python needs this package too:\n"
        "  1. Start Fiji in its usual Java mode, and open Edit > Options > Python...\n"
        f"  2. Add this line to the pip dependencies: {_where_installed_from()}\n"
        "     If there is no such box, add it under pip: in Fiji's config/environment.yml.\n"
        '  3. Press the button that builds the environment, and tick "Launch in Python mode".\n'
        "  4. Restart Fiji. The commands are under Analyze > Porosity."
    )


def _install_scripts(folder: Path, language: str) -> None:
    scripts = {folder / script.name: script.read_bytes() for script in bundled.script_files()}
    for path in scripts:
        if path.exists() and _OUR_SCRIPT not in path.read_bytes():
            raise PorosityError(f"Cannot install: {path} is someone else's script. Move it first.")
    folder.mkdir(parents=True, exist_ok=True)
    for path, text in scripts.items():
        path.write_bytes(text.replace(bundled.SCRIPT_LANGUAGE.encode(), language.encode(), 1))


def _install_macros(folder: Path) -> list[tuple[Path, Path]]:
    """Macros invite editing, so one that differs is set aside and never overwritten."""
    folder.mkdir(parents=True, exist_ok=True)
    kept = []
    for macro in bundled.macro_files():
        target, text = folder / macro.name, macro.read_bytes()
        if target.exists() and target.read_bytes() != text:
            number = 1
            while (copy := target.with_stem(f"{target.stem}_kept{number}")).exists():
                number += 1
            kept.append((target, target.rename(copy)))
        target.write_bytes(text)
    return kept


def _where_installed_from() -> str:
    """What pip needs to install this package again. It is in no index."""
    record = json.loads(distribution("fiji-porosity").read_text("direct_url.json") or "{}")
    url = record.get("url")
    if url is None:
        return "the path of your fiji-porosity folder or wheel"
    if "vcs_info" in record:
        return f"{record['vcs_info']['vcs']}+{url}"
    return url2pathname(urlparse(url).path) if url.startswith("file:") else url
