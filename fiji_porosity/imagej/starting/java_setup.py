"""Give scyjava a Java and a locale that work, before it starts one."""

import locale
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import scyjava

from fiji_porosity.errors import PorosityError
from fiji_porosity.imagej.starting import finding_java
from fiji_porosity.imagej.starting.fiji_folder import java_versions_for
from fiji_porosity.imagej.starting.finding_java import NEWEST, OLDEST, Runtime

_UTF8_LOCALES = ("C.UTF-8", "C.utf8", "en_US.UTF-8")


def choose_java(fiji: Path | None) -> None:
    """Left alone, scyjava takes the first Java from 11 up, and guesses where its home is."""
    runtime = suitable_java(fiji)
    os.environ["JAVA_HOME"] = str(runtime.home)
    # On Windows, scyjava overlooks JAVA_HOME and searches the PATH.
    os.environ["PATH"] = os.pathsep.join([str(runtime.program.parent), *os.get_exec_path()])
    scyjava.config.set_java_constraints(fetch="auto", version=str(runtime.version))


def suitable_java(fiji: Path | None) -> Runtime:
    oldest, newest = (OLDEST, NEWEST) if fiji is None else java_versions_for(fiji)
    faults = []
    for runtime in finding_java.runtimes(fiji):
        if (fault := runtime.fault(oldest, newest)) is None:
            return runtime
        faults.append(f"Java {runtime.version} in {runtime.home} {fault}")
    found = "; ".join(dict.fromkeys(faults)) or "No Java is installed"
    announce(f"{found}. Using a private one, downloaded once (about 50 MB).")
    try:
        # 11 is what scyjava downloads by itself, and so may be here already.
        return finding_java.download(next(each for each in (11, 17, 21, NEWEST) if each >= oldest))
    except finding_java.DownloadError as error:
        wanted = f"{oldest} or later" if newest is None else f"{oldest} to {newest}"
        raise PorosityError(
            f"Cannot start {'Fiji' if fiji else 'ImageJ'}: {found}, and none could be downloaded. "
            f"Install Java {wanted}, or name one in JAVA_HOME. The batch command works without "
            f"Java. ({error})"
        ) from error


@contextmanager
def locale_for_any_file_name() -> Iterator[None]:
    """In the C locale, or one that is not installed, Java can open only names in ASCII."""
    earlier = os.environ.get("LC_ALL")
    if sys.platform not in ("win32", "darwin") and not _has_accents(""):
        for name in filter(_has_accents, _UTF8_LOCALES):
            os.environ["LC_ALL"] = name
            break
        else:
            announce("No UTF-8 locale is installed, so ImageJ can open only names in ASCII.")
    try:
        yield
    finally:
        os.environ.pop("LC_ALL", None)
        os.environ.update({} if earlier is None else {"LC_ALL": earlier})


def announce(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def _has_accents(name: str) -> bool:
    """An empty name is the locale of the environment, which Java sets in just this way."""
    earlier = locale.setlocale(locale.LC_ALL)
    try:
        locale.setlocale(locale.LC_ALL, name)
        return locale.getencoding() not in ("ANSI_X3.4-1968", "US-ASCII", "ASCII")
    except locale.Error:
        return False
    finally:
        locale.setlocale(locale.LC_ALL, earlier)
