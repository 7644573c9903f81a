"""How a menu click or a macro's run() reaches a command, and how a failure gets back."""

from typing import Any

import jpype

from fiji_porosity.errors import PorosityError
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.commands import COMMANDS, MENU_GROUPS
from fiji_porosity.imagej.commands.failures import failure_of, stop_with_error
from fiji_porosity.imagej.starting import bundled

_REGISTERED = "fiji_porosity.registered"


def register_commands() -> None:
    """Add the porosity commands to the ImageJ that is running in this process.

    Call it after ``imagej.init()``, and once the window is shown if you want the menu.
    """
    if not jpype.isJVMStarted():
        raise PorosityError("ImageJ is not running: call imagej.init() or start() first.")
    if java.System.setProperty(_REGISTERED, "true") is None:
        listener = java.proxy("ij.CommandListener", commandExecuting=_command_executing)
        java.Executer.addCommandListener(listener)
    if java.has_display() and java.IJ.getInstance() is not None:
        _add_menu()


def run_script(label: str) -> None:
    """Run a command for one of Fiji's script commands.

    Fiji runs a script on a worker thread, while the current image belongs to the caller's.
    """
    context = java.IJ.runPlugIn("org.scijava.Context", "")
    threads = context.service(java.load("org.scijava.thread.ThreadService"))
    caller = threads.getParent(java.Thread.currentThread())
    current_images = java.private_field(java.WindowManager, "tempImageTable")
    java.WindowManager.setTempCurrentImage(current_images.get(caller) if caller else None)
    try:
        if message := failure_of(lambda: COMMANDS[label].execute(caller)):
            if java.has_display() and java.Macro.getOptions() is not None:
                # Off the caller's thread, ImageJ mistakes its error box for a macro's dialog.
                java.IJ.showMessage(label, message)
            stop_with_error(label, message)
        elif caller:
            java.WindowManager.setTempCurrentImage(caller, java.WindowManager.getTempCurrentImage())
    finally:
        java.WindowManager.setTempCurrentImage(None)


def _command_executing(command: Any) -> Any:
    label = str(command)
    if label not in COMMANDS:
        return command
    if java.Thread.currentThread().getName() == label:
        # A menu click. Every other command would wait for as long as this listener runs.
        thread = java.Thread(java.runnable(lambda: _run(label)))
        thread.setDaemon(True)  # or a dialog left open would keep the process alive after Quit
        thread.start()
        return None
    in_macro = java.IJ.isMacro()
    if (message := _run(label)) and not in_macro:
        # A program that calls IJ.run must not go on to read the previous image's row.
        java.Macro.setOptions(None)
        raise java.RuntimeException(message)
    return None


def _run(label: str) -> str | None:
    if message := failure_of(COMMANDS[label].execute):
        stop_with_error(label, message)
    return message


def _add_menu() -> None:
    parent_name, name = bundled.MENU_PATH
    parent = java.Menus.getImageJMenu(parent_name)
    for index in reversed(range(parent.getItemCount())):
        if parent.getItem(index).getLabel() == name:
            parent.remove(index)
    menu, scripts = java.Menu(name), bundled.script_labels()
    for group in MENU_GROUPS:
        if menu.getItemCount():
            menu.addSeparator()
        for label in (command.label for command in group if command.label in scripts):
            item = java.MenuItem(label)
            item.addActionListener(java.IJ.getInstance())
            menu.add(item)
            java.Menus.getCommands().put(label, __package__)  # for the Command Finder
    parent.add(menu)
