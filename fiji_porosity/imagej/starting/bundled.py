"""Where the script commands and macros are, in an installed package or in a checkout."""

from pathlib import Path

SCRIPT_LANGUAGE = "Python"  # as in the first line of each script
MENU_PATH = ("Analyze", "Porosity")

PACKAGE = Path(__file__).resolve().parents[2]
_ROOT = PACKAGE if (PACKAGE / "scripts").is_dir() else PACKAGE.parent
SCRIPTS = _ROOT / "scripts"
MACROS = _ROOT / "fiji_macros"


def script_files() -> list[Path]:
    return sorted(SCRIPTS.joinpath(*MENU_PATH).glob("*.py"))


def macro_files() -> list[Path]:
    return sorted(MACROS.glob("*.ijm"))


def script_labels() -> set[str]:
    """The menu labels, made from the file names as Fiji makes them."""
    return {script.stem.replace("_", " ") for script in script_files()}
