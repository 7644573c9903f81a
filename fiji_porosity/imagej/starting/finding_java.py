"""Find a Java that suits, and say what is wrong with those that do not."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

# scyjava needs 11. Java 26 has no java.applet, which ImageJ needs up to 1.54p at least.
OLDEST, NEWEST = 11, 25
_DOWNLOADED = 21
_PROGRAM = "java.exe" if sys.platform == "win32" else "java"


class DownloadError(Exception):
    pass


@dataclass(frozen=True)
class Runtime:
    home: Path
    version: int
    processor: str

    @property
    def program(self) -> Path:
        return self.home / "bin" / _PROGRAM

    def fault(self, oldest: int, newest: int | None) -> str | None:
        """Why Python cannot load this Java, or ImageJ run in it."""
        if self.version < oldest:
            return "is too old"
        if newest is not None and self.version > newest:
            return "is too new"
        ours, its = _family(_our_processor()), _family(self.processor)
        return f"is for another processor ({self.processor})" if ours and its != ours else None


def runtimes(fiji: Path | None, *, everywhere: bool = False) -> Iterator[Runtime]:
    """Fiji's own, then the user's choice. If those have been passed over, the others installed."""
    seen: set[Path] = set()

    def new(programs: Iterator[Path]) -> Iterator[Runtime]:
        for program in programs:
            if program.is_file() and program.resolve() not in seen:
                seen.add(program.resolve())
                if runtime := ask(program):
                    yield runtime

    yield from new(_chosen_programs(fiji))
    if seen or everywhere:
        yield from new(_installed_programs())


def ask(program: Path) -> Runtime | None:
    """Only a launcher knows its home: Oracle's on Windows, and Apple's, lie outside it."""
    try:
        said = subprocess.run(
            [program, "-XshowSettings:properties", "-version"],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=60,
        ).stderr
    except (OSError, subprocess.TimeoutExpired):
        return None
    found = dict(re.findall(rb"(?m)^\s+([\w.]+) = (.*?)\r?$", said))
    version = re.fullmatch(rb"(?:1\.)?(\d+)", found.get(b"java.specification.version", b""))
    if version is None:
        return None
    printed = found.get(b"java.home", b"")
    homes = [Path(printed.decode(each, "replace")) for each in ("utf-8", _console_encoding())]
    # The last is for a name that Java could not print.
    homes.append(program.resolve().parent.parent)
    home = next((each for each in homes if (each / "bin" / _PROGRAM).is_file()), None)
    processor = found.get(b"os.arch", b"").decode()
    return Runtime(home, int(version[1]), processor) if home else None


def download(version: int = _DOWNLOADED, *, with_compiler: bool = False) -> Runtime:
    """A private Java, from where scyjava gets its own. It is kept for the next time."""
    import cjdk

    try:
        home = cjdk.java_home(vendor="zulu" if with_compiler else "zulu-jre", version=str(version))
    except Exception as error:  # each step of a download fails with errors of its own
        raise DownloadError(" ".join(str(error).split())[:200]) from error
    if runtime := ask(Path(home, "bin", _PROGRAM)):
        return runtime
    raise DownloadError(f"the Java in {home} does not run")


def _chosen_programs(fiji: Path | None) -> Iterator[Path]:
    if fiji is not None:
        for folder in ("java", "jre"):
            yield from sorted((fiji / folder).glob(f"**/bin/{_PROGRAM}"), reverse=True)
    if home := os.environ.get("JAVA_HOME"):
        yield Path(home.strip('"'), "bin", _PROGRAM)
    for folder in os.get_exec_path():
        if found := shutil.which("java", path=folder):
            yield Path(found).absolute()


def _installed_programs() -> Iterator[Path]:
    places = {
        Path(sys.prefix): ("lib/jvm", "Library/lib/jvm"),
        Path("/usr/lib/jvm"): ("*",),
        Path("/Library/Java/JavaVirtualMachines"): ("*/Contents/Home",),
    }
    if program_files := os.environ.get("PROGRAMFILES"):
        places[Path(program_files)] = ("*/jdk*", "*/jre*", "Zulu/*")
    for folder, patterns in places.items():
        for pattern in patterns:
            yield from sorted(folder.glob(f"{pattern}/bin/{_PROGRAM}"), reverse=True)


def _console_encoding() -> str:
    return "mbcs" if sys.platform == "win32" else sys.getfilesystemencoding()


def _our_processor() -> str:
    # On Windows, uname gives the computer's processor, although this Python may be emulated.
    return (
        sysconfig.get_platform()[3:].lstrip("-") if sys.platform == "win32" else os.uname().machine
    )


def _family(processor: str) -> str | None:
    return {"amd64": "x64", "x86_64": "x64", "aarch64": "arm64", "arm64": "arm64"}.get(processor)
