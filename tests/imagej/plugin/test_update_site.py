"""fiji-porosity plugin --site."""

import gzip
from xml.etree import ElementTree

import pytest

from fiji_porosity import PorosityError
from fiji_porosity.cli import main
from fiji_porosity.imagej.plugin.update_site import INDEX, checksum, publish
from fiji_porosity.imagej.plugin.wheel import zipped
from fiji_porosity.imagej.starting import bundled
from tests.batch.studies import contents
from tests.imagej.plugin.jars import SETTINGS, files_in


def listed(site):
    index = ElementTree.fromstring(gzip.decompress((site / INDEX).read_bytes()))
    return {entry.get("filename"): entry for entry in index}


def current_file(site, name):
    return site / f"{name}-{listed(site)[name].find('version').get('timestamp')}"


def test_the_checksums_are_those_that_imagej_updater_computes():
    jar = {"b.properties": b"#today\nx=1\n", "META-INF/MANIFEST.MF": b"Any: 1\n", "a.class": b"A"}
    assert checksum("plugins/a_.jar", zipped(jar)) == "9ee16dbb2e65767eccb02614185f5f92df463bb7"
    assert checksum("macros/a.ijm", b"print(1);\n") == "e787a05edec8b76e9599ff01a61044612171e81b"


def test_a_site_holds_the_jar_and_the_macros_and_a_repeat_adds_nothing(
    tmp_path, capsys, monkeypatch
):
    monkeypatch.delenv("FIJI_DIR", raising=False)
    site = tmp_path / "shared drive" / "site"
    assert main(["plugin", "--site", str(site)]) == 0
    assert f"{site.as_uri()}/\n" in capsys.readouterr().out
    macros = {f"macros/fiji-porosity/{each.name}" for each in bundled.macro_files()}
    assert listed(site).keys() == {"plugins/Fiji_Porosity.jar", *macros}
    for name, entry in listed(site).items():
        stored = current_file(site, name).read_bytes()
        assert entry[0].get("checksum") == checksum(name, stored)
        assert entry[0].get("filesize") == str(len(stored))
    assert b"\npython=\n" in files_in(current_file(site, "plugins/Fiji_Porosity.jar"))[SETTINGS]
    before = contents(site)
    assert main(["plugin", "--site", str(site)]) == 0
    assert "already" in capsys.readouterr().out
    assert contents(site) == before


def test_a_new_version_keeps_the_earlier_ones_and_other_peoples_files(tmp_path):
    publish(tmp_path, {"macros/theirs.ijm": b"theirs"}, "luts")
    publish(tmp_path, {"ours/kept": b"1", "ours/changed": b"1", "ours/dropped": b"1"}, "ours")
    first = current_file(tmp_path, "ours/changed")
    assert publish(tmp_path, {"ours/kept": b"1", "ours/changed": b"2"}, "ours")
    assert {name: [each.tag for each in entry] for name, entry in listed(tmp_path).items()} == {
        "macros/theirs.ijm": ["version"],
        "ours/kept": ["version"],
        "ours/changed": ["version", "previous-version"],
        "ours/dropped": ["previous-version"],
    }
    assert listed(tmp_path)["ours/changed"][1].get("checksum") == checksum("ours/changed", b"1")
    second = current_file(tmp_path, "ours/changed")
    assert second.name > first.name  # although within one second
    assert (first.read_bytes(), second.read_bytes()) == (b"1", b"2")

    second.unlink()
    assert publish(tmp_path, {"ours/kept": b"1", "ours/changed": b"2"}, "ours")
    assert current_file(tmp_path, "ours/changed").read_bytes() == b"2"


@pytest.mark.parametrize(
    "index",
    [
        b"not gzip",
        gzip.compress(b"<pluginRecords>")[:-4],
        gzip.compress(b"<pluginRecords>"),
        gzip.compress(b"<html/>"),
        gzip.compress(b'<pluginRecords><plugin><version timestamp="x"/></plugin></pluginRecords>'),
        gzip.compress(b'<pluginRecords><update-site name="Fiji"/></pluginRecords>'),
    ],
    ids=["no gzip", "cut short", "no XML", "other XML", "bad timestamp", "a Fiji's own"],
)
def test_an_index_that_is_not_a_sites_is_left_alone(tmp_path, index):
    (tmp_path / INDEX).write_bytes(index)
    before = contents(tmp_path)
    with pytest.raises(PorosityError, match="Not an update site"):
        publish(tmp_path, {"ours/a": b"1"}, "ours")
    assert contents(tmp_path) == before
