"""Open Demo BSE Image."""

from fiji_porosity.core.simulation.synthetic import synthetic_field
from fiji_porosity.imagej.asking.dialogs import Values
from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.bridge.pixels import grey_image, show
from fiji_porosity.imagej.commands.command import Command


class OpenDemo(Command):
    label = "Open Demo BSE Image"

    def run(self, values: Values) -> None:
        field = synthetic_field().field
        title = java.WindowManager.makeUniqueName("Synthetic BSE demo")
        show(grey_image(title, [field.pixels], field.pixel_size))
