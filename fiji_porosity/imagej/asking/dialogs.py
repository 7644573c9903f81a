"""A dialog made from declared options. Its values are read and checked as a macro's are."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from html import escape
from typing import Any

from fiji_porosity.core.options import Option
from fiji_porosity.core.text_parsing import as_text
from fiji_porosity.errors import PorosityError
from fiji_porosity.imagej.bridge import java
from fiji_porosity.version import __version__

Values = dict[str, Any]


class OptionDialog:
    """It does not block ImageJ, so that the user can zoom and select while it is open."""

    def __init__(self, title: str, summary: str) -> None:
        self.window = java.NonBlockingGenericDialog(title)
        self._title, self._summary = title, summary
        self._readers: dict[Option, Callable[[], Any]] = {}

    def add(self, option: Option) -> Any:
        """Add a list or a text box, whichever suits the option, and return it."""
        if option.choices:
            return self.add_choice(option, {choice: choice for choice in option.choices})
        self.window.addStringField(f"{_label(option)}:", as_text(option.default), 9)
        return self._read_last_text_field(option)

    def add_choice(self, option: Option, wordings: Mapping[str, str]) -> Any:
        self.window.addChoice(
            f"{_label(option)}:", list(wordings.values()), wordings[option.default]
        )
        choice = self.window.getChoices().lastElement()
        self._readers[option] = lambda: list(wordings)[choice.getSelectedIndex()]
        return choice

    def add_folder(self, option: Option) -> Any:
        label = _label(replace(option, name=f"{option.name}_folder"))
        self.window.addDirectoryField(f"{label}:", "", 30)
        return self._read_last_text_field(option)

    def add_switches(self, switches: Sequence[Option]) -> None:
        """Add checkboxes, three to a row."""
        labels, states = [_label(each) for each in switches], [each.default for each in switches]
        self.window.setInsets(8, 20, 0)
        self.window.addCheckboxGroup(-(-len(switches) // 3), 3, labels, states)
        boxes = list(self.window.getCheckboxes())[-len(switches) :]
        self._readers |= {each: box.getState for each, box in zip(switches, boxes, strict=True)}

    def put_beside(self, widget: Any, companion: Any) -> None:
        """Share a widget's cell. ImageJ's own addToSameRow widens every row of the dialog."""
        place = self.window.getLayout().getConstraints(widget)
        order = list(self.window.getComponents()).index(widget)
        cell = java.Panel(java.FlowLayout(java.FlowLayout.LEFT, 0, 0))
        for part in (widget, java.Label(" "), companion):
            cell.add(part)
        self.window.add(cell, place, order)

    def values(self) -> Values:
        """The options as they stand, or a refusal that names the wrong one."""
        return {option.name: option.parse(read()) for option, read in self._readers.items()}

    def ask(self, on_change: Callable[[], None] = lambda: None) -> Values | None:
        """Show the dialog and wait. None means Cancel."""

        def changed(window: Any, event: Any) -> bool:
            if event is not None:
                on_change()
            try:
                self.values()
            except PorosityError as error:
                java.IJ.showStatus(str(error))
                return False  # greys out OK
            return True

        listener = java.proxy("ij.gui.DialogListener", dialogItemChanged=changed)
        self.window.addDialogListener(listener)
        self.window.addHelp(self._help())
        self.window.showDialog()
        return self.values() if self.window.wasOKed() else None

    def _read_last_text_field(self, option: Option) -> Any:
        field = self.window.getStringFields().lastElement()
        self._readers[option] = lambda: str(field.getText())
        return field

    def _help(self) -> str:
        rows = "".join(
            f"<tr><td valign=top><b>{option.name}</b></td><td>{escape(option.help)}</td></tr>"
            for option in self._readers
        )
        return (
            f"<html><body style='width: 430px'><h2>{escape(self._title)}</h2>"
            f"<p>{escape(self._summary)}</p><p></p>"
            "<p>Leave a box at <i>auto</i> to have its value found. In a macro, the options "
            f"have these names:</p><table>{rows}</table>"
            f"<p>fiji-porosity {__version__}</p></body></html>"
        )


def _label(option: Option) -> str:
    words = option.name.replace("_", " ")
    words = {"itz": "ITZ"}.get(words, words if len(words) == 1 else words.capitalize())
    return f"{words} ({option.unit})" if option.unit else words
