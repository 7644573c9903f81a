"""Every way in which a file may give its pixel size, for 512 x 384 pixels and 40 rows of bar."""

import struct
from functools import partial

import tifffile
from PIL import Image

from tests.file_forms import save_with_tags

FEI = (
    "[Scan]\r\nPixelWidth=2.5e-007\r\nPixelHeight=2.5e-007\r\n[Image]\r\nResolutionX=512\r\n"
    "ResolutionY=384\r\n[Detectors]\r\nName=CBS\r\nMode=All\r\n[PrivateFei]\r\nDatabarHeight=0\r\n"
)
OLD_ZEISS = (
    "0\r\n0\r\n0\r\n1.250000e-007\r\nAP_PIXEL_SIZE\r\nPixel Size = 125.0 nm\r\nAP_WIDTH\r\n"
    "Width = 128.0 µm\r\nAP_HEIGHT\r\nHeight = 106.0 µm\r\nDP_DETECTOR\r\nSignal A = BSD\r\n"
)
ZEISS = OLD_ZEISS + "Image Pixel Size = 250.0 nm\r\nStore resolution = 512 * 424\r\n"
TESCAN = "[MAIN]\nImageStripSize=40\nPixelSizeX=250.00e-9\nPixelSizeY=250.00e-9\nDetector=BSE\n"
JEOL = "$CM_FORMAT\r\n$CM_MAG 940\r\n$$SM_MICRON_BAR 40\r\n$$SM_MICRON_MARKER 10µm\r\n"
HITACHI_TAG = "PixelSize=250.0000\r\nSignalName=BSE\r\nMagnification=992\r\n"
HITACHI = f"[SemImageFile]\r\nDataSize=512x424\r\n{HITACHI_TAG}DataDisplayCombine=1\r\n"
PHENOM = (
    '<?xml version="1.0"?><FeiImage><databarHeight>40</databarHeight>'
    '<pixelWidth unit="um">0.25</pixelWidth><pixelHeight unit="nm">250</pixelHeight></FeiImage>'
)


def tescan_blocks(text):
    blocks = ((1, b"\xff\xfePixelSizeX=1e-3\n"), (2, text.encode()), (0, b""))
    return b"".join(struct.pack("<IH", len(data) + 2, kind) + data for kind, data in blocks)


# Where the metadata is kept (a tag's number or a sidecar's ending), and its bytes.
SOURCES = {
    "FEI": (34682, FEI.encode()),
    "Zeiss": (34118, ZEISS.encode("latin-1")),
    "Zeiss in UTF-16": (34119, ZEISS.encode("utf-16-le")),
    "old Zeiss": (34118, OLD_ZEISS.encode("latin-1")),
    "TESCAN": (50431, tescan_blocks(TESCAN)),
    "TESCAN sidecar": ("-tif.hdr", TESCAN.encode()),
    "JEOL": (".txt", JEOL.encode("latin-1")),
    "JEOL with size": (".TXT", f"{JEOL}$CM_FULL_SIZE 512 384\r\n".encode()),
    "JEOL field of view": (".txt", b"$CM_FIELD_OF_VIEW 0.128mm 0.096mm\n"),
    "Hitachi": (".txt", HITACHI.encode("utf-16")),
    "Hitachi tag": (40092, HITACHI_TAG.encode("utf-16-le")),
    "Phenom": (34683, PHENOM.encode()),
}


def save_with_record(place, data, path, pixels, **options):
    data = data.encode("latin-1") if isinstance(data, str) else data
    is_tag = isinstance(place, int)
    save_with_tags(path, pixels, {place: data} if is_tag else {}, **options)
    if not is_tag:
        path.with_name(path.stem + place).write_bytes(data)


def analysis_tag():
    """Room for the record that `fill_in_analysis` writes, which holds a place in the file."""
    return 33560, "B", 180, bytes(180), False


def fill_in_analysis(path, page=0, nanometres=250):
    with tifffile.TiffFile(path) as tiff:
        start = tiff.pages[page].tags[33560].valueoffset
    with path.open("r+b") as stream:
        stream.seek(start)
        stream.write(b"SIS0".ljust(58, b"\0") + struct.pack("<HhhI", 1, 1, 1, start + 68))
        stream.write(struct.pack("<10xhdd", -9, nanometres, nanometres))


def _analysis(path, pixels):
    tifffile.imwrite(path, pixels, extratags=[analysis_tag()], metadata=None)
    fill_in_analysis(path)


def _tagged(dots, unit, description=None):
    options = {"resolution": (dots, dots), "resolutionunit": unit, "description": description}
    return partial(tifffile.imwrite, metadata=None, **options)


def _imagej(size, unit, resolution_unit="NONE"):
    return _tagged(1 / size, resolution_unit, f"ImageJ=1.54p\nunit={unit}\n")


def _scifio(size, unit):
    """Whatever the unit, SCIFIO writes the resolution as if the size were in µm."""
    description = (
        f"SCIFIO=0.46.0\naxes=X,Y\nlengths=512,424\nscales={size},{size}\nunits={unit},{unit}\n"
        f"bitsPerPixel=8\nimages=1\nchannels=1\nslices=1\nframes=1\nhyperstack=true\n"
        f"mode=composite\nunit={unit}\n"
    )
    return _tagged(1e4 / size, "CENTIMETER", description)


def _ome(size, unit, **options):
    sizes = {f"PhysicalSize{axis}": size for axis in "XY"}
    units = {f"PhysicalSize{axis}Unit": unit for axis in "XY"}
    return partial(tifffile.imwrite, ome=True, metadata=sizes | units, **options)


def _fei(dots, unit):
    return partial(save_with_record, *SOURCES["FEI"], resolution=(dots, dots), resolutionunit=unit)


def _fei_with_a_unit_alone(path, pixels):
    """As a real file has it. ImageJ shows pixels of 1 cm."""
    _fei(1, "CENTIMETER")(path, pixels)
    with tifffile.TiffFile(path) as tiff:
        places = [tiff.pages[0].tags[name].offset for name in ("XResolution", "YResolution")]
    with path.open("r+b") as stream:
        for place in places:
            stream.seek(place)
            stream.write(struct.pack("<H", 281))  # a tag that nobody reads


def _picture(path, pixels, record=None):
    Image.fromarray(pixels).save(path, dpi=(300, 300), quality=95)
    if record:
        path.with_suffix(".txt").write_bytes(record)


def _maker(source):
    return next(word for word in source.split() if word != "old")


# File name: a function of (path, pixels) that writes the file, and where its 0.25 µm come from.
SCALE_FORMS = {
    **{
        f"{source}.tif": (partial(save_with_record, *record), _maker(source))
        for source, record in SOURCES.items()
    },
    "JEOL.bmp": (partial(_picture, record=SOURCES["JEOL"][1]), "JEOL"),
    "Hitachi.jpg": (partial(_picture, record=SOURCES["Hitachi"][1]), "Hitachi"),
    "FEI at 96 dpi.tif": (_fei(96, "INCH"), "FEI"),
    "FEI at 72 dpi.tif": (_fei(72, "INCH"), "FEI"),
    "FEI at 317 dpi.tif": (_fei(317, "INCH"), "FEI"),
    "FEI at 40 a cm.tif": (_fei(40, "CENTIMETER"), "FEI"),
    "FEI in cm.tif": (_fei_with_a_unit_alone, "FEI"),
    "analySIS.tif": (_analysis, "analySIS"),
    "ImageJ in microns.tif": (_imagej(0.25, "micron"), "ImageJ scale"),
    "ImageJ in um.tif": (_imagej(0.25, "\\u00B5m"), "ImageJ scale"),
    "ImageJ in nm.tif": (_imagej(250, "nm"), "ImageJ scale"),
    "ImageJ in mm.tif": (_imagej(2.5e-4, "mm"), "ImageJ scale"),
    "ImageJ in cm.tif": (_imagej(2.5e-5, "cm", "CENTIMETER"), "ImageJ scale"),
    "SCIFIO in microns.tif": (_scifio(0.25, "micron"), "SCIFIO"),
    "SCIFIO in nm.tif": (_scifio(250, "nm"), "SCIFIO"),
    "OME in um.ome.tif": (_ome(0.25, "µm"), "OME"),
    "OME in nm.ome.tif": (_ome(250, "nm"), "OME"),
    "OME and tag.ome.tif": (_ome(0.25, "µm", resolution=(4e4, 4e4), resolutionunit=3), "OME"),
    "centimetres.tif": (_tagged(4e4, "CENTIMETER"), "TIFF resolution"),
    # These give no pixel size.
    "300 dpi.tif": (_tagged(300, "INCH"), "unknown"),
    "300 dpi in cm.tif": (_tagged(118.11, "CENTIMETER"), "unknown"),
    "300 dpi.png": (_picture, "unknown"),
    "300 dpi.jpg": (_picture, "unknown"),
    "no unit.tif": (_tagged(4, "NONE"), "unknown"),
    "ImageJ in inches.tif": (_imagej(1 / 96, "inch", "INCH"), "unknown"),
    "SCIFIO unscaled.tif": (_scifio(1.0, "null"), "unknown"),
}
