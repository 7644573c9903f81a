"""PNG, JPEG and BMP files."""

from collections.abc import Callable, Iterator
from typing import BinaryIO

import imagecodecs
import numpy as np
from PIL import BmpImagePlugin, ExifTags, Image, JpegImagePlugin, PngImagePlugin

from fiji_porosity.core.arrays.blocks import row_blocks
from fiji_porosity.errors import PorosityError
from fiji_porosity.files.image_file import Header, Layout, check_size, decoding
from fiji_porosity.files.vendors import phenom
from fiji_porosity.warnings import files as warn

# Image.open would apply Pillow's limit on pixels, which is below the size of stitched scans and
# can only be raised for the whole process.
_PILLOW_READERS: dict[str, Callable[[BinaryIO], Image.Image]] = {
    "PNG": PngImagePlugin.PngImageFile,
    "JPEG": JpegImagePlugin.JpegImageFile,
    "BMP": BmpImagePlugin.BmpImageFile,
}
_PNG_BIT_DEPTH_OFFSET = 24


class Picture:
    """A file that holds one field."""

    layout = Layout()
    pages = (1,)

    def __init__(self, stream: BinaryIO, kind: str) -> None:
        self._stream = stream
        self._kind = kind
        self._image = _PILLOW_READERS[kind](stream)
        check_size(*self._image.size)

    def header(self, index: int) -> Header:
        """Describe the field without decoding it."""
        is_jpeg = self._kind == "JPEG"
        with decoding():
            tags = {phenom.TAG: phenom.find_xml(self._bytes())} if is_jpeg else {}
        mode = self._image.mode
        return Header(
            *self._image.size,
            vendor_tags=tags,
            bits=self._png_bits() if self._kind == "PNG" else 8,
            is_rgb=mode == "RGB",
            has_palette=mode == "P",
            has_alpha=mode in ("LA", "RGBA") or "transparency" in self._image.info,
            is_lossy=is_jpeg,
            warnings=tuple(self._warnings()),
        )

    def decode(self, index: int) -> tuple[np.ndarray, np.ndarray | None]:
        """The stored values with channels last, and their palette if they are indices."""
        with decoding():
            if self._is_plain_png():
                # Pillow would cut 16-bit channels to 8 bits, and keep a second copy of the image.
                return imagecodecs.png_decode(self._bytes()), None
            if self._image.mode == "CMYK":
                raise PorosityError(
                    "Colour picture: it is stored as CMYK for printing. "
                    "Use the grey image that the microscope saved."
                )
            self._image.load()
            decoded = self._pixels(), self._palette()
            self._image.close()  # frees Pillow's copy before the palette is applied
            return decoded

    def decode_page(self, number: int) -> tuple[np.ndarray, np.ndarray | None]:
        """The only page is the field."""
        return self.decode(0)

    def _warnings(self) -> Iterator[str]:
        if self._is_shown_turned():
            yield warn.ORIENTATION()
        # Python's imageio saves a stack in this way. Like ImageJ, we read only its first frame.
        if (frames := getattr(self._image, "n_frames", 1)) > 1:
            yield warn.FIRST_FRAME(count=frames)

    def _is_shown_turned(self) -> bool:
        try:
            # PNG's own getexif would decode the pixels first.
            return Image.Image.getexif(self._image).get(ExifTags.Base.Orientation) in range(2, 9)
        except Exception:  # damaged EXIF data raises errors of every type, and turns nothing
            return False

    def _bytes(self) -> bytes:
        self._stream.seek(0)
        return self._stream.read()

    def _is_plain_png(self) -> bool:
        return self._kind == "PNG" and self._image.mode != "P" and self._png_bits() >= 8

    def _png_bits(self) -> int:
        self._stream.seek(_PNG_BIT_DEPTH_OFFSET)
        return self._stream.read(1)[0]

    def _pixels(self) -> np.ndarray:
        width, height = self._image.size
        first_row = np.asarray(self._image.crop((0, 0, width, 1)))
        pixels = np.empty((height, *first_row.shape[1:]), first_row.dtype)
        # Converting the whole image at once would make two more copies of it.
        for rows in row_blocks(height, width):
            pixels[rows] = np.asarray(self._image.crop((0, rows.start, width, rows.stop)))
        return pixels

    def _palette(self) -> np.ndarray | None:
        if self._image.mode != "P":
            return None
        mode = "RGBA" if "transparency" in self._image.info else "RGB"
        self._image.apply_transparency()
        return np.array(self._image.getpalette(mode), np.uint8).reshape(-1, len(mode))
