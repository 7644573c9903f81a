"""Run a macro to its end, and find out whether it failed."""

import locale
import threading
from pathlib import Path
from typing import Any

from fiji_porosity.errors import PorosityError
from fiji_porosity.files.sidecars import decode
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.starting import bundled


def read_macro(name: str) -> str:
    """The text of a macro file, or of a bundled macro that is named without a folder."""
    included = {macro.stem: macro for macro in bundled.macro_files()}
    path = Path(name)
    if not path.is_file():
        path = included.get(name.removesuffix(".ijm"), path)
    try:
        # An older Windows editor saves in the code page of the machine.
        text = decode(path.read_bytes(), locale.getencoding())
    except OSError as error:
        raise PorosityError(
            f"Cannot read the macro {name}: {error.strerror}. Give a file, or one of "
            f"{', '.join(included)}."
        ) from error
    # ImageJ ends a comment only at a line feed.
    return text.replace("\r\n", "\n").replace("\r", "\n")


def run_macro_text(text: str, argument: str = "") -> str | None:
    """Run a macro in the running ImageJ. Returns what it returns, and raises if it stops."""
    interpreter = java.Interpreter()
    returned: list[Any] = []
    thrown: list[Exception] = []
    ended = threading.Event()

    def run() -> None:
        try:
            returned.append(interpreter.run(text, argument))
        except Exception as error:
            thrown.append(error)
        finally:
            ended.set()

    java.IJ.getErrorMessage()  # reading forgets any earlier one
    # Only on a thread with such a name does a failed open() stop the macro. Otherwise the next
    # command would measure the previous image.
    java.Thread(java.runnable(run), "Run$_porosity_Macro$").start()
    try:
        while not ended.wait(0.1):
            continue  # a wait without a limit cannot be interrupted on Windows
    except KeyboardInterrupt:
        java.IJ.setKeyDown(java.KeyEvent.VK_ESCAPE)
        interpreter.abortMacro()
        ended.wait(10)
        raise
    cause = _cause_of_failure(interpreter, thrown[0] if thrown else None)
    if thrown and java.Interpreter.getInstance() is not None:
        interpreter.abortMacro()
    if cause:
        raise PorosityError(f"The macro stopped: {cause}")
    return str(returned[0]) if returned and returned[0] is not None else None


def _cause_of_failure(interpreter: Any, thrown: Exception | None) -> str | None:
    if interpreter.wasError():
        # ImageJ has printed the line. By now, its own count has moved past it.
        return str(interpreter.getErrorMessage())
    if thrown is None:
        return None
    if isinstance(thrown, java.HeadlessException) or "headless dialog" in str(thrown):
        return f"line {interpreter.getLineNumber()} needs a window, and there is no display."
    if str(java.Macro.MACRO_CANCELED) not in str(thrown):
        return f"{thrown} (line {interpreter.getLineNumber()})"
    if _ended_at_plain_exit(interpreter):
        return None
    if said := java.IJ.getErrorMessage():
        return " ".join(str(said).split())
    return (
        f"it gave up in line {interpreter.getLineNumber()}, with the message above or at a "
        "question that nobody can answer without a display."
    )


def _ended_at_plain_exit(interpreter: Any) -> bool:
    """ImageJ throws the same exception for exit, exit("message") and a failed command."""
    program = java.private_field(java.Interpreter, "pgm", interpreter)
    position = int(java.private_field(java.Interpreter, "pc", interpreter))
    last_tokens = program.getCode()[max(0, position - 2) : position + 1]
    words = [str(program.decodeToken(token)) for token in last_tokens]
    return words[-1] == "exit" or words == ["exit", "(", ")"]
