"""Tell the user why a command failed, and stop the macro that called it."""

import textwrap
import traceback
from collections.abc import Callable
from typing import Any

from fiji_porosity.errors import PorosityError, is_out_of_memory
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.reading.file_info import as_java_text

_NO_MEMORY = "Not enough memory: close other images, or use fiji-porosity batch for this one."


def failure_of(action: Callable[[], object]) -> str | None:
    """Do the action. Returns what to tell the user if it failed."""
    try:
        action()
    except PorosityError as error:
        return _for_a_box(str(error))
    except java.OutOfMemoryError:
        return _NO_MEMORY
    except Exception as error:
        if is_out_of_memory(error):
            return _NO_MEMORY
        # Left to Fiji, an exception would be printed and the macro would go on.
        java.IJ.log(as_java_text(traceback.format_exc()))
        return _for_a_box(f"Unexpected error: {error!r}. The Log has the details.")
    return None


def _for_a_box(message: str) -> str:
    """ImageJ's message boxes do not wrap their text."""
    message = as_java_text(message)
    wrapped = textwrap.fill(message, 80, break_long_words=False, break_on_hyphens=False)
    return wrapped if java.has_display() else message


def stop_calling_macro(caller: Any) -> None:
    """After Cancel, ImageJ would let the macro go on and read the previous row."""
    # The thread's name tells a macro's call from a menu click while some macro waits.
    if java.IJ.isMacro() and str(caller.getName()).startswith("Run$_"):
        java.Interpreter.getInstance().abortMacro()


def stop_with_error(title: str, message: str) -> None:
    """Show the message, and stop the macro that called if one did."""
    try:
        java.IJ.error(title, message)
    except java.RuntimeException as error:
        # The macro has been stopped. Returning lets IJ.run forget it; if it did not, the next
        # error would go to the dead macro and never be shown.
        if error.getMessage() != java.Macro.MACRO_CANCELED:
            raise
