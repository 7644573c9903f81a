import random

import pytest

from fiji_porosity import PorosityError
from fiji_porosity.imagej.asking.macro_options import (
    format_options,
    join_options,
    parse_options,
    split_options,
)
from fiji_porosity.imagej.commands import COMMANDS

OVERFLOW = COMMANDS["Pores by Overflow"].options


def test_any_text_survives_as_a_value():
    rng = random.Random(0)
    pieces = [" ", "[", "]", "'", '"', "=", "\\", "mask", " a=1", "ó", "\t"]
    for _ in range(3000):
        pairs = {key: "".join(rng.choices(pieces, k=rng.randrange(6))) for key in "xyz"}
        assert split_options(join_options(pairs | {"plot": None})) == pairs | {"plot": None}


@pytest.mark.parametrize("path", ["C:\\a b\\próbka [1].tif", "a]b c", "a] b.tif", "[a b"])
def test_a_path_that_a_macro_put_in_brackets(path):
    assert split_options(f"input=[{path}] mask ") == {"input": path, "mask": None}


def test_imagej_reads_what_we_write(ij):
    from fiji_porosity.imagej.bridge import java

    for text in ["a b", "x [1] y", "a] b", "plain"]:
        assert java.Macro.getValue(join_options({"k": text, "other": "1"}), "k", "") == text


def test_what_is_recorded_replays():
    values = parse_options("lower=-5--2 upper=1,5-7 b=6,5 mask aggregate=[My Mask]", OVERFLOW)
    assert (values["lower"], values["upper"], values["b"]) == ((-5, -2), (1.5, 7), 6.5)
    assert parse_options(format_options(values, OVERFLOW), OVERFLOW) == values
    assert (
        format_options(parse_options("mask data_bar=90", OVERFLOW), OVERFLOW) == "data_bar=90 mask"
    )


@pytest.mark.parametrize("text", ["a=1 a=2", "a", "no_a", "mask=perhaps", "a=[1", "=3", "b=1,234"])
def test_what_is_unclear_is_refused(text):
    with pytest.raises(PorosityError, match="option"):
        parse_options(text, OVERFLOW)
