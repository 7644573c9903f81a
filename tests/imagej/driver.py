"""Work a real ImageJ as a macro does, and read back what it holds."""

import numpy as np

from fiji_porosity.imagej.bridge import java
from fiji_porosity.imagej.bridge.pixels import grey_image, processor_pixels
from fiji_porosity.imagej.starting.macros import run_macro_text


def literal(text):
    """Text as a string in the macro language."""
    return '"' + str(text).replace("\\", "\\\\").replace('"', '\\"') + '"'


class ImageJ:
    def reset(self):
        for image in self.images():
            image.changes = False
            image.close()
        java.WindowManager.setTempCurrentImage(None)
        self.table.reset()
        java.Prefs.blackBackground = False

    @property
    def table(self):
        return java.ResultsTable.getResultsTable()

    def macro(self, text, argument=""):
        return run_macro_text(text, argument)

    def open(self, source, title="field", pixel_size=None):
        """A file opened by ImageJ itself, or an image made of an array or a list of slices."""
        if isinstance(source, np.ndarray | list):
            return grey_image(title, source if isinstance(source, list) else [source], pixel_size)
        return java.IJ.openImage(str(source))

    def run(self, image, options="data_bar=auto", label="Pores by Regression II", then=""):
        """Run a command on an image from a macro, then more macro code. Returns its value."""
        interpreter = java.Interpreter
        interpreter.batchMode = True
        interpreter.addBatchModeImage(image)
        call = f"selectImage({image.getID()}); run({literal(label)}, {literal(options)});"
        return self.macro(f"setBatchMode(true); {call} {then}")

    def images(self):
        return [java.WindowManager.getImage(each) for each in java.WindowManager.getIDList() or ()]

    def image(self, title_part):
        (found,) = [each for each in self.images() if title_part in str(each.getTitle())]
        return found

    def pixels(self, image, number=1):
        return processor_pixels(image.getStack().getProcessor(number))

    def rows(self, table=None):
        table = table or self.table
        names = [str(name) for name in table.getHeadings()]
        return [
            {name: self._cell(table, name, row) for name in names} for row in range(table.size())
        ]

    def overlay_names(self, image):
        overlay = image.getOverlay()
        return [str(item.getName()) for item in overlay.toArray()] if overlay else []

    def overlay_mask(self, image, label="pores"):
        item = image.getOverlay().get(f"fiji-porosity: {label}")
        return processor_pixels(item.getProcessor()).any(axis=2)

    def _cell(self, table, name, row):
        value = float(table.getValue(name, row))
        if value == value:
            return value
        text = str(table.getStringValue(name, row))
        return None if text == "NaN" else text
