"""What all commands on the current image share: a dialog with a preview, and a walk of slices."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from fiji_porosity.core.options import Option, Options
from fiji_porosity.errors import PorosityError
from fiji_porosity.imagej.asking.dialogs import OptionDialog, Values
from fiji_porosity.imagej.asking.preview import Preview
from fiji_porosity.imagej.asking.views import View
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.commands.command import (
    DIALOGS_IMAGE,
    KEEP_GOING,
    Command,
    analysis_options,
)
from fiji_porosity.imagej.commands.image_options import CURRENT_SLICE, THRESHOLD_PER
from fiji_porosity.imagej.reading.open_image import OpenImage
from fiji_porosity.imagej.showing import text

_Slice = TypeVar("_Slice")


class ImageCommand(Command):
    """`method` is that of a command which leaves the user no choice of it."""

    method: str | None = None
    macro_only: tuple[Option, ...] = ()
    plots_in_dialog = False

    @abstractmethod
    def look(self, image: OpenImage, values: Values) -> View:
        """What the dialog shows of the slice that is on screen."""

    @abstractmethod
    def run_on(self, image: OpenImage, values: Values) -> None: ...

    def analysis(self, values: Values) -> Options:
        return analysis_options(values, **({"method": self.method} if self.method else {}))

    def wordings(self, image: OpenImage) -> Mapping[str, Mapping[str, str]]:
        """The dialog's lists."""
        return {}

    def suggestions(self, image: OpenImage) -> Values:
        """Where the dialog starts with another value than a macro's default."""
        return {}

    def ask(self) -> Values | None:
        image = OpenImage(java.WindowManager.getCurrentImage())
        fixed = {"method": self.method} if self.method else {}
        dialog = OptionDialog(self.label, self.summary, fixed, self.wordings(image))
        unasked = self.defaults | {DIALOGS_IMAGE: image.image}
        preview = Preview(dialog, image, lambda values: self.look(image, unasked | values))
        hidden = [KEEP_GOING, *self.macro_only]
        hidden += [CURRENT_SLICE, THRESHOLD_PER] * (len(image.slices) == 1)
        suggested = self.suggestions(image)
        shown = [
            replace(option, default=suggested.get(option.name, option.default))
            for option in self.options
            if option not in hidden
        ]
        values = preview.ask(
            shown, lambda values: self.analysis(unasked | values), with_plot=self.plots_in_dialog
        )
        if values is None:
            return None
        if image.image.getProcessor() is None:
            raise PorosityError(f"No image is open: {image.title} was closed before OK.")
        # The user may have clicked on another image meanwhile, which would hide the overlay.
        if image.image.getWindow() and java.WindowManager.getCurrentImage() != image.image:
            image.image.getWindow().toFront()
        return values | {DIALOGS_IMAGE: image.image}

    def run(self, values: Values) -> None:
        image = values.get(DIALOGS_IMAGE) or java.WindowManager.getCurrentImage()
        self.run_on(OpenImage(image), values)


def chosen_slices(image: OpenImage, values: Values) -> list[int]:
    return [image.current_slice] if values[CURRENT_SLICE.name] else list(image.slices)


def with_progress(slices: Sequence[_Slice]) -> Iterator[_Slice]:
    """Moves ImageJ's progress bar through a stack, and stops at Esc."""
    for done, each in enumerate(slices, 1):
        yield each
        if len(slices) > 1:
            java.IJ.showProgress(done, len(slices))
            if java.IJ.escapePressed():
                java.IJ.showProgress(1.0)
                raise PorosityError("Stopped: Esc was pressed, and no rows were added.")


def log(image: OpenImage, number: int | None, *texts: str) -> None:
    """Of one slice, or with None of the whole image."""
    where = image.name_of(number) if number else image.title
    if number and where == image.title and len(image.slices) > 1:
        where += f", slice {number}"
    for message in dict.fromkeys(texts):
        text.log(f"Porosity of {where}: {message}")
