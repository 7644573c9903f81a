from pathlib import Path

import pytest

from fiji_porosity import PorosityError
from fiji_porosity.imagej.starting.script_parameters import with_parameters

AWKWARD = 'C:\\new "50%" [µm]; exit;\n// więcej'


@pytest.mark.parametrize(
    ("header", "given", "expected"),
    [
        ("#@ String x", AWKWARD, AWKWARD),
        ("#@String x", "", ""),
        ('#@ String (label="a (b), c=d", value="e, f") x', None, "e, f"),
        ('#@ String x (choices={"one", "two, three"}, style="list")', "two, three", "two, three"),
        ('#@ String (choices={"one", "two"}) x', None, "one"),
        ('#@ File (style="directory") x', "my fields", str(Path("my fields").absolute())),
        ("#@ java.io.File (required=false) x", None, ""),
        ("#@ Integer (value=3, min=0) x", None, "3"),
        ("  #@ input int x;", "-4", "-4"),
        ("#@ Double (value=1) x", "0,25", "0.25"),
        ("#@ Float x", "1e-3", "0.001"),
        ("#@ Boolean (value=true) x", None, "1"),
        ("#@ boolean (value=true) x", "no", "0"),
        ('// @author nobody\n// @String(label="Name") x', "old", "old"),
        ('#@ String (visibility=MESSAGE, value="Hi") m\n#@ String x\n#@output String y', "a", "a"),
        ('#@ String (value="<html>Two\\"s</html>", persist=false) x', None, '<html>Two"s</html>'),
        ("#@ LogService log\n#@ String x", "a", "a"),
        ('#@script (name="Mine", menuPath="Plugins>Mine")\n#@ String x', "a", "a"),
    ],
)
def test_a_parameter_reaches_the_macro_and_its_functions(ij, header, given, expected):
    macro = f'{header}\nfunction f() {{ return x; }}\nvalue = f();\nreturn "" + value;'
    assert ij.macro(with_parameters(macro, {} if given is None else {"x": given})) == expected


@pytest.mark.parametrize(
    ("header", "given", "message"),
    [
        ("#@ File image", {}, "Missing parameter: the macro needs image"),
        ("#@ File image", {"imgae": "a"}, "parameter"),
        ("#@ Integer (value=1) rows", {"row": "2"}, "Unknown parameter: row.* takes rows"),
        ("#@ Integer rows", {"rows": "2.5"}, "rows must be a whole number"),
        ("#@ Integer (max=9) rows", {"rows": "10"}, "at most 9"),
        ("#@ Double size", {"size": "big"}, "size must be"),
        ("#@ Boolean mask", {"mask": "perhaps"}, "mask must be"),
        ('#@ String (choices={"a", "b"}) way', {"way": "c"}, "one of a, b"),
        ("#@ ImagePlus image", {"image": "a.tif"}, "only in Fiji's own launcher"),
        ("#@ File[] images", {"images": "a.tif"}, "only in Fiji's own launcher"),
        ("#@ String (label= x", {}, "cannot read the line"),
    ],
)
def test_a_parameter_is_never_guessed(header, given, message):
    with pytest.raises(PorosityError, match=message):
        with_parameters(f"{header}\nprint(1);", given)


def test_other_lines_keep_their_text_and_numbers():
    plain = '// @author nobody\nprint("#@ File x");\n// @File y\n'
    assert with_parameters(plain, {"any": "key"}) == plain
    assert with_parameters(f"#@ int n\n{plain}", {"n": "2"}) == f"var n = 2;\n{plain}"
