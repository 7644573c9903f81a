"""Each field's thumbnail and plots. They wait on disk until the report is written."""

import base64
import io
import json
import math
import tempfile
from pathlib import Path
from typing import Self

from PIL import Image

from fiji_porosity.core.phases import Phases
from fiji_porosity.core.result import Result
from fiji_porosity.core.specimen.area import Part
from fiji_porosity.drawing import charts
from fiji_porosity.drawing.overlay import overlay_picture
from fiji_porosity.files.writing import writing_to
from fiji_porosity.report.svg import chart_html
from fiji_porosity.tables import Row

# Shared among all thumbnails. With plots and base64, 300 of them come to about 12 MB.
_THUMBNAIL_BYTES = 7_000_000
_BYTES_EACH = (10_000, 100_000)
_USUAL_BYTES_PER_PIXEL = 0.22


class Gallery:
    """Pictures for `fields` fields by `methods` methods; the more there are, the smaller each.

    Attributes
    ----------
    has_blanks
        Whether a frame or another blank part was left out of any field that was drawn.
    """

    def __init__(self, fields: int, methods: int) -> None:
        least, most = _BYTES_EACH
        self._budget = min(most, max(least, _THUMBNAIL_BYTES // (fields * methods)))
        self._places: dict[tuple[object, ...], tuple[int, int]] = {}
        self._end = 0
        self.has_blanks = False

    def __enter__(self) -> Self:
        with writing_to(Path("the folder for temporary files")):
            self._spool = tempfile.TemporaryFile(buffering=0)
        return self

    def __exit__(self, *exception: object) -> None:
        self._spool.close()

    def draw(self, shown: Result | Phases) -> bytes:
        """What `add` takes. Several threads may draw together."""
        side = round(math.sqrt(self._budget / _USUAL_BYTES_PER_PIXEL))
        jpeg = _jpeg_within(overlay_picture(shown, side), self._budget)
        if isinstance(shown, Phases):
            result, histogram = shown.result, charts.phases_chart(shown)
        else:
            result, histogram = shown, charts.histogram_chart(shown.fit)
        if result.area.has(Part.BLANK):
            self.has_blanks = True
        parts = {
            "thumbnail": base64.b64encode(jpeg).decode(),
            "histogram": chart_html(histogram),
            "construction": chart_html(charts.construction_chart(result.fit, result.method)),
        }
        return json.dumps(parts).encode()

    def add(self, sample: str, row: Row, picture: bytes) -> None:
        if not picture:
            return
        with writing_to(Path(tempfile.gettempdir(), "thumbnails")):
            self._spool.seek(self._end)
            rest = memoryview(picture)
            while rest:
                rest = rest[self._spool.write(rest) :]
        self._places[_key(sample, row)] = self._end, len(picture)
        self._end += len(picture)

    def pictures(self, row: Row) -> dict[str, str]:
        """The thumbnail as base64 JPEG and the plots as HTML, for a row of fields.csv."""
        start, size = self._places[_key(str(row["Sample"]), row)]
        self._spool.seek(start)
        return dict(json.loads(self._spool.read(size)))


def _key(sample: str, row: Row) -> tuple[object, ...]:
    return sample, row["Image"], row["Slice"], row["Method"]


def _jpeg_within(picture: Image.Image, budget: int) -> bytes:
    while True:
        stream = io.BytesIO()
        picture.save(stream, "JPEG", quality=72, optimize=True)
        if stream.tell() <= budget:
            return stream.getvalue()
        shrink = 0.95 * math.sqrt(budget / stream.tell())
        width, height = (max(1, int(side * shrink)) for side in picture.size)
        picture = picture.resize((width, height), Image.Resampling.BOX)
