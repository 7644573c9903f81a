"""Our scripts and macros in a Fiji folder. The scripts are for its Python mode."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from importlib.metadata import distribution
from pathlib import Path, PurePosixPath
from urllib.parse import urlparse
from urllib.request import url2pathname

from fiji_porosity.errors import PorosityError
from fiji_porosity.imagej.starting import bundled
from fiji_porosity.imagej.starting.fiji_folder import checked_fiji, our_plugins, python_language

_OUR_SCRIPT = b"from fiji_porosity.imagej import run_script"
MACROS_FOLDER = PurePosixPath("macros", "fiji-porosity")


def install(fiji: Path) -> str:
    """Copy our files, and no others. Returns what the user should do next."""
    fiji = checked_fiji(fiji)
    if (language := python_language(fiji)) is None:
        raise PorosityError(
            "This Fiji has no Python mode: scripting-python 0.4 or later is not in "
            f'{fiji / "jars"}. Add the menu with: fiji-porosity plugin --fiji "{fiji}"'
        )
    if our_plugins(fiji):
        raise PorosityError(
            "Cannot install: this Fiji has the same commands already, from the plugin. To use "
            f'Python mode instead, first run: fiji-porosity plugin --remove --fiji "{fiji}"'
        )
    scripts = _scripts_folder(fiji)
    with writing_into(fiji):
        _install_scripts(scripts, language)
        macros = install_macros(fiji)
    return (
        f"Installed the commands in {scripts}\n{macros}"
        "\nFiji's own Python needs this package too:\n"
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


def install_macros(fiji: Path) -> str:
    """Macros invite editing, so one that differs is set aside and never overwritten."""
    folder = fiji / MACROS_FOLDER
    folder.mkdir(parents=True, exist_ok=True)
    done = f"The macros are in {folder}\n"
    for macro in bundled.macro_files():
        target, text = folder / macro.name, macro.read_bytes()
        if target.exists() and target.read_bytes() != text:
            number = 1
            while (copy := target.with_stem(f"{target.stem}_kept{number}")).exists():
                number += 1
            target.rename(copy)
            done += f"Your version of {target.name} is kept as {copy.name}\n"
        target.write_bytes(text)
    return done


def our_scripts(fiji: Path) -> list[Path]:
    return [each for each in _scripts_folder(fiji).glob("*.py") if _is_bundled_script(each)]


def unchanged_macros(fiji: Path) -> list[Path]:
    copies = {fiji / MACROS_FOLDER / each.name: each.read_bytes() for each in bundled.macro_files()}
    return [path for path, text in copies.items() if path.is_file() and path.read_bytes() == text]


def remove(files: Iterable[Path]) -> None:
    """Delete files of ours, and a folder of ours that is then empty."""
    for file in files:
        file.unlink()
        if file.parent.name in (bundled.MENU_PATH[-1], MACROS_FOLDER.name):
            with suppress(OSError):
                file.parent.rmdir()


@contextmanager
def writing_into(fiji: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise PorosityError(
            f"Cannot install: {error.filename or fiji} cannot be written ({error.strerror}). "
            "Close Fiji, and keep it in a folder of your own, not in Program Files."
        ) from error


def _is_bundled_script(path: Path) -> bool:
    """A user's own script may call run_script too."""
    bundled_script = bundled.SCRIPTS.joinpath(*bundled.MENU_PATH, path.name)
    return bundled_script.is_file() and _OUR_SCRIPT in path.read_bytes()


def _scripts_folder(fiji: Path) -> Path:
    return fiji.joinpath("scripts", *bundled.MENU_PATH)


def _where_installed_from() -> str:
    """What pip needs to install this package again. It is in no index."""
    record = json.loads(distribution("fiji-porosity").read_text("direct_url.json") or "{}")
    url = record.get("url")
    if url is None:
        return "the path of your fiji-porosity folder or wheel"
    if "vcs_info" in record:
        return f"{record['vcs_info']['vcs']}+{url}"
    return url2pathname(urlparse(url).path) if url.startswith("file:") else url
