import numpy as np
import pytest
from PIL import Image

import fiji_porosity as fp
from tests.file_forms import specimen, with_bar
from tests.images import real_image
from tests.scale_forms import (
    FEI,
    HITACHI,
    HITACHI_TAG,
    JEOL,
    PHENOM,
    TESCAN,
    ZEISS,
    save_with_record,
    tescan_blocks,
)

PIXELS = with_bar(specimen(384, 512), 40)
OTHER_EHTS = (
    "DP_EHT_TRIPPED\r\nEHT tripped = No\r\nAP_MANUALKV\r\nEHT Target = 20.00 kV\r\n"
    "AP_FIB_EHT_ACTUAL\r\nFIB EHT = 30.00 kV\r\nAP_EHT_CAL_30KV\r\nEHT Cal@30KV = 30.14 kV\r\n"
)
ION_COLUMN = "[IBeam]\r\nHV=30000\r\n"


def zeiss(actual):
    return 34118, f"{ZEISS}{OTHER_EHTS}{actual}\r\n".encode("latin-1")


def phenom(element):
    inner = f"<acquisition><scan>{element}</scan></acquisition></FeiImage>"
    return 34683, PHENOM.replace("</FeiImage>", inner)


AT_15_KV = {
    "FEI": (34682, f"[Beam]\r\nHV=15000\r\nBeam=EBeam\r\n{FEI}"),
    "FEI with two beams": (34682, f"{ION_COLUMN}[EBeam]\r\nHV=1.5e+004\r\n{FEI}"),
    "FEI as XML": (34683, "<Metadata><AccelerationVoltage>15000</AccelerationVoltage></Metadata>"),
    "Zeiss": zeiss("AP_ACTUALKV\r\nEHT = 15.00 kV"),
    "Zeiss without labels": zeiss("EHT = 15.00 kV"),
    "Zeiss in German": zeiss("AP_ACTUALKV\r\nHochsp. = 15,00 kV"),
    "TESCAN": (50431, tescan_blocks(f"{TESCAN}HV=15.0000e3\n")),
    "TESCAN sidecar": ("-tif.hdr", f"{TESCAN}[SEM]\nHV=15000.0\n"),
    "JEOL": (".txt", f"$SM_GB_GUN_VOLT 17.00\r\n$CM_ACCEL_VOLT 15.00\r\n{JEOL}"),
    "Hitachi": (".txt", f"{HITACHI}DecelerationVoltage=0 Volt\r\nAcceleratingVoltage=15000 Volt"),
    "Hitachi's bar": (".txt", f"{HITACHI}Condition=Vacc=15.0kV   Mag=x200".encode("utf-16")),
    "Hitachi tag": (40092, f"{HITACHI_TAG}AcceleratingVoltage=15000 Volt".encode("utf-16-le")),
    "Phenom": phenom('<highVoltage unit="kV">-15</highVoltage>'),
    "Phenom in volts": phenom('<highVoltage unit="V">15000</highVoltage>'),
}
UNKNOWN = {
    "no record": (".txt", "My notes: HV=15000"),
    "an ion image": (34682, f"[Beam]\r\nHV=30000\r\nBeam=IBeam\r\n[EBeam]\r\nHV=5000\r\n{FEI}"),
    "only a target": zeiss(""),
    "beam off": zeiss("AP_ACTUALKV\r\nEHT =  0.00 kV"),
    "no unit": phenom("<highVoltage>15</highVoltage>"),
    "another unit": (".txt", f"$CM_ACCEL_VOLT 15000\r\n{JEOL}"),
    "no number": ("-tif.hdr", f"{TESCAN}HV=nan\n"),
}


def voltage(folder, source, pixels=PIXELS):
    save_with_record(*source, folder / "f.tif", pixels)
    return fp.read(folder / "f.tif").voltage


@pytest.mark.parametrize("source", AT_15_KV.values(), ids=AT_15_KV)
def test_every_maker_also_after_a_resize(tmp_path, source):
    assert voltage(tmp_path, source) == 15
    assert voltage(tmp_path, source, np.asarray(Image.fromarray(PIXELS).resize((300, 248)))) == 15


@pytest.mark.parametrize("source", UNKNOWN.values(), ids=UNKNOWN)
def test_no_voltage_is_assumed(tmp_path, source):
    assert voltage(tmp_path, source) is None


def test_zeiss_gives_a_low_voltage_in_volts(tmp_path):
    assert voltage(tmp_path, zeiss("AP_ACTUALKV\r\nEHT =   800 V")) == 0.8


@pytest.mark.parametrize(
    ("name", "kilovolts"),
    {
        "kleiner-c3s-bib/C3S 28d BIB 6KV 6h.tif": 2,
        "kleiner-fib/SEM Image - SliceImage - 002.tif": 2,
        "matchmaker/JEOL_Exp_Reference_6005_T6_05.bmp": 10,
        "odemis/jeol_example_sem.tif": 5,
        "odemis/tescan_example_sem1.tif": 10,
        "odemis/tfs_example.tif": 2,
        "odemis/zeiss_example_sem.tif": 5,
        "phenom/Elid2Version4.embedded.tiff": 15,
        "rosettasciio/FEI-Helios-Ebeam-16bits.tif": 5,
        "rosettasciio/ZEISS_SEM_multipage.tif": 1.8,
        "rosettasciio/test_tiff_Zeiss_SEM_1k.tif": 25,
        "rosettasciio/test_tiff_Zeiss_SEM_512pix.tif": 5,
        "jeol-semseg/B08-1.bmp": None,
    }.items(),
)
def test_real_files(name, kilovolts):
    assert fp.read(real_image(name)).voltage == kilovolts
