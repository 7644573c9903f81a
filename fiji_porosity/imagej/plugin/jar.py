"""Compile the plugin, and pack it with Py4J and the wheel."""

import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from importlib.metadata import distribution
from pathlib import Path

from fiji_porosity.errors import PorosityError
from fiji_porosity.imagej.plugin import set_up, settings
from fiji_porosity.imagej.plugin.pruning import SETTINGS
from fiji_porosity.imagej.plugin.wheel import WHEEL_NAME, wheel, zipped
from fiji_porosity.imagej.starting import finding_java

# Fiji has one class path for all plugins, and another may bring another Py4J. Ours moves to a
# package of its own. A name of the same length needs no other change in a class file.
_PY4J, _OUR_PY4J = "py4j", "fp4j"


def build_jar(imagej_jar: Path, *, python: str = "", fiji: Path | None = None) -> bytes:
    """With no `python`, the plugin sets one up at its first command. `fiji` may hold a compiler."""
    with zipfile.ZipFile(py4j_jar()) as py4j:
        classes = {name: py4j.read(name) for name in py4j.namelist() if name.endswith(".class")}
    classes |= compiled_classes(imagej_jar, fiji)
    package, ours = wheel(), settings.JAVA_PACKAGE
    return zipped(
        {
            "META-INF/MANIFEST.MF": b"Manifest-Version: 1.0\n",
            "META-INF/LICENSE": _licence("fiji-porosity", "licenses/LICENSE"),
            "META-INF/LICENSE-Py4J": _licence("py4j", "LICENSE.txt"),
            "plugins.config": settings.menu().encode(),
            SETTINGS: settings.properties(python, WHEEL_NAME, package).encode(),
            f"{ours}/set_up.py": Path(set_up.__file__).read_bytes(),
            f"{ours}/{WHEEL_NAME}": package,
            **{
                name.replace(_PY4J, _OUR_PY4J): code.replace(_PY4J.encode(), _OUR_PY4J.encode())
                for name, code in classes.items()
            },
        }
    )


def compiled_classes(imagej_jar: Path, fiji: Path | None = None) -> dict[str, bytes]:
    said = ""
    with tempfile.TemporaryDirectory() as scratch:
        # Under plain names: Java cannot read every path in every locale or code page.
        folder, sources = Path(scratch), [source.name for source in settings.JAVA_SOURCES]
        for source in settings.JAVA_SOURCES:
            shutil.copyfile(source, folder / source.name)
        shutil.copyfile(imagej_jar, folder / "ij.jar")
        shutil.copyfile(py4j_jar(), folder / "py4j.jar")
        class_path = os.pathsep.join(("ij.jar", "py4j.jar"))
        for compiler in _compilers(fiji):
            command = [*compiler, "-nowarn", "-proc:none", "-cp", class_path, "-d", ".", *sources]
            done = subprocess.run(
                command, cwd=folder, capture_output=True, text=True, errors="replace"
            )
            if done.returncode == 0:
                made = sorted(folder.rglob("*.class"))
                return {each.relative_to(folder).as_posix(): each.read_bytes() for each in made}
            if ".java:" in done.stderr:
                raise PorosityError(
                    f"Cannot compile the plugin against {imagej_jar}. If that ImageJ is older than "
                    f"1.53d, update it with Help > Update ImageJ.\n{done.stderr}"
                )
            said = done.stderr
    raise PorosityError(f"No Java compiler: {_INSTALL_A_JDK} ({' '.join(said.split())[:200]})")


_INSTALL_A_JDK = (
    "building the plugin needs a Java Development Kit (JDK), version 8 or later. Install one, for "
    "example from adoptium.net, or ask a colleague for the jar from fiji-porosity plugin --out."
)


def _compilers(fiji: Path | None) -> Iterator[list[str]]:
    """Many a Java that lacks the program javac still has the compiler inside."""
    for runtime in finding_java.runtimes(fiji, everywhere=True):
        yield from _ways_to_compile(runtime)
    try:
        downloaded = finding_java.download(with_compiler=True)
    except finding_java.DownloadError as error:
        raise PorosityError(f"No Java compiler: {_INSTALL_A_JDK} ({error})") from error
    yield from _ways_to_compile(downloaded)


def _ways_to_compile(runtime: finding_java.Runtime) -> Iterator[list[str]]:
    # In Java 8, the compiler is a jar beside the runtime.
    tools = runtime.home.parent / "lib" / "tools.jar"
    tools = tools if tools.is_file() else runtime.home / "lib" / "tools.jar"
    start = [str(runtime.program), "-cp", str(tools), "com.sun.tools.javac.Main"]
    if runtime.version > 8:
        yield [*start, "--release", "8"]
    if runtime.version >= 8:
        yield [*start, "-source", "8", "-target", "8"]


def py4j_jar() -> Path:
    installed = distribution("py4j")
    recorded = [str(file) for file in installed.files or () if file.suffix == ".jar"]
    name = f"share/py4j/py4j{installed.version}.jar"
    # pip's --target moves the jar without correcting its record.
    for path in (*map(installed.locate_file, [*recorded, name]), Path(sys.prefix, name)):
        if Path(str(path)).is_file():
            return Path(str(path))
    raise PorosityError("Py4J's jar is missing. Run: pip install --force-reinstall py4j")


def _licence(package: str, name: str) -> bytes:
    return (distribution(package).read_text(name) or "").encode()
