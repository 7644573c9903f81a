import codecs

import pytest

from fiji_porosity import PorosityError
from fiji_porosity.imagej.starting.macros import read_macro


@pytest.mark.parametrize("ending", ["", "exit;", "exit();", "if (true) { exit; }", "exit"])
def test_a_macro_may_end_early(ij, ending):
    ij.macro(f'setResult("ran", 0, 1); {ending}')
    assert ij.rows() == [{"ran": 1}]


@pytest.mark.parametrize(
    ("macro", "cause"),
    [
        ('exit("no good");', "gave up"),
        ("nonsense(;", "Undefined identifier"),
        ('run("No Such Command");', "Unrecognized command"),
        ('run("Open Demo BSE Image"); open("missing.tif");', "(?i)not found"),
        ('roiManager("count");', "needs a window"),
        ('x = 1;\nn = getNumber("How many?", 3);\n', "line 2 needs a window"),
        ('x = 1;\nfolder = getDirectory("Which?");\n', "line 2, .* question"),
        ('run("Porosity Macro Extensions"); Ext.saveField();', "Ext.startRun"),
    ],
)
def test_a_failure_stops_the_macro_and_is_reported(ij, macro, cause):
    with pytest.raises(PorosityError, match=cause):
        ij.macro(macro + ' run("Pores by Regression II");')
    assert ij.rows() == []


@pytest.mark.parametrize(
    "block",
    [
        "for (i = 0; i < 2; i++) { @ }",
        "if (true) { @ } else { x = 1; }",
        "function f() { @ return 1; } x = 1 + f();",
        "do { @ } while (false);",
        'macro "m" { while (true) { @ } }',
    ],
)
@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ('run("Pores by Regression II", "data_bar=auto");', r"No image is open.* \(line 2\)"),
        ('run("No Such Command");', "Unrecognized command"),
        ("x = nonsense(1);", "Undefined identifier"),
        ('exit("pores of " + d2s((1 + 4), 0) + " µm\\nare too fine");', "of 5 µm are too fine"),
    ],
)
def test_the_cause_is_named_from_inside_any_block(ij, block, statement, cause):
    with pytest.raises(PorosityError, match=cause):
        ij.macro('print("Earlier words");\n' + block.replace("@", statement))


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [(b"", "utf-8"), (codecs.BOM_UTF8, "utf-8"), (b"", "utf-16"), (b"", "cp1252")],
)
def test_macros_as_editors_save_them(ij, tmp_path, newline, mark, encoding):
    text = newline.join(["// a comment", 'return "5 µm " + getArgument();', ""])
    (tmp_path / "m.ijm").write_bytes(mark + text.encode(encoding))
    assert ij.macro(read_macro(str(tmp_path / "m.ijm")), "a=1") == "5 µm a=1"


def test_a_macro_in_the_machines_own_code_page(tmp_path, monkeypatch):
    monkeypatch.setattr("locale.getencoding", lambda: "cp1250")
    (tmp_path / "m.ijm").write_bytes('open("złącze.tif");'.encode("cp1250"))
    assert read_macro(str(tmp_path / "m.ijm")) == 'open("złącze.tif");'


def test_an_unknown_macro_names_the_bundled_ones():
    with pytest.raises(PorosityError, match="batch_porosity"):
        read_macro("no_such_macro")
