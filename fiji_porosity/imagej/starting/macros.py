"""Run a macro to its end, and find out whether it failed."""

import locale
import re
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, Self

from fiji_porosity.errors import PorosityError
from fiji_porosity.files.sidecars import decode
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.starting import bundled

_MACRO_ERROR = re.compile(r"Macro Error: (.*?) in line (\d+) *\r?\n", re.DOTALL)


class _Printout:
    """Listens to what Java prints, which is the only record of why some macros stop.

    After a failed command, ImageJ reads on to the end of the block, and replaces the error that it
    has printed by one of syntax. The message of exit("...") it does not keep at all.
    """

    last_error = last_message = ""

    def __enter__(self) -> Self:
        self._out, self._err = java.System.out, java.System.err
        java.System.setOut(_tapped(self._out, self._hear))
        java.System.setErr(_tapped(self._err, self._hear))
        return self

    def __exit__(self, *exception: object) -> None:
        java.System.setOut(self._out)
        java.System.setErr(self._err)

    def _hear(self, text: str) -> None:
        self.last_message = " ".join(text.split()) or self.last_message
        if error := _MACRO_ERROR.match(text):
            self.last_error = f"{' '.join(error[1].split())} (line {error[2]})"


def _tapped(terminal: Any, listener: Callable[[str], None]) -> Any:
    """A PrintStream that passes its text on to both."""
    utf8 = java.load("java.nio.charset.StandardCharsets").UTF_8

    def write(buffer: Any) -> int:
        size = int(buffer.remaining())
        text = str(utf8.decode(buffer).toString())
        terminal.append(text)
        listener(text)
        return size

    channel = java.proxy("java.nio.channels.WritableByteChannel", write=write)
    stream = java.load("java.nio.channels.Channels").newOutputStream(channel)
    return java.load("java.io.PrintStream")(stream, True, "UTF-8")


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
    with _Printout() as printed:
        java.Thread(java.runnable(run), "Run$_porosity_Macro$").start()
        try:
            while not ended.wait(0.1):
                continue  # a wait without a limit cannot be interrupted on Windows
        except KeyboardInterrupt:
            java.IJ.setKeyDown(java.KeyEvent.VK_ESCAPE)
            interpreter.abortMacro()
            ended.wait(10)
            raise
    cause = _cause_of_failure(interpreter, thrown[0] if thrown else None, printed)
    if thrown and java.Interpreter.getInstance() is not None:
        interpreter.abortMacro()
    if cause:
        raise PorosityError(f"The macro stopped: {cause}")
    return str(returned[0]) if returned and returned[0] is not None else None


def _cause_of_failure(interpreter: Any, thrown: Exception | None, printed: _Printout) -> str | None:
    if interpreter.wasError():
        return printed.last_error or str(interpreter.getErrorMessage())
    if thrown is None:
        return None
    if isinstance(thrown, java.HeadlessException) or "headless dialog" in str(thrown):
        return f"line {interpreter.getLineNumber()} needs a window, and there is no display."
    if str(java.Macro.MACRO_CANCELED) not in str(thrown):
        return f"{thrown} (line {interpreter.getLineNumber()})"
    call = _last_call(interpreter)
    if call in (["exit"], ["exit", "(", ")"]):
        return None
    if call[0] == "exit" and printed.last_message:
        return f"it gave up in line {interpreter.getLineNumber()}: {printed.last_message}"
    if said := java.IJ.getErrorMessage():
        return " ".join(str(said).split())
    return (
        f"it gave up in line {interpreter.getLineNumber()}, with the message above or at a "
        "question that nobody can answer without a display."
    )


def _last_call(interpreter: Any) -> list[str]:
    """Its words. ImageJ throws the same exception for exit, exit("message") and a failed open()."""
    program = java.private_field(java.Interpreter, "pgm", interpreter)
    position = int(java.private_field(java.Interpreter, "pc", interpreter))
    words: list[str] = []
    for token in java.numbers(program.getCode())[position::-1].tolist():
        words.append(str(program.decodeToken(token)))
        if words[-1] != "(" and words.count("(") == words.count(")"):
            break
    return words[::-1]
