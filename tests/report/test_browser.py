"""The report as Chromium lays it out."""

import json
import os
import re
import shutil
import subprocess
import sys
from html import unescape

import pytest

import fiji_porosity as fp
from tests.batch.studies import mortar_sample

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")

# Windows allows no < or " in a name.
NAME = "a&amp; [ó]" if sys.platform == "win32" else '<img src=x onerror="document.body.remove()">ó'
FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
)
PROBE = """<script>addEventListener("load", () => {
  const all = selector => [...document.querySelectorAll(selector)];
  const inside = (a, b) => a.left >= b.left - 2 && a.right <= b.right + 2 && a.top >= b.top - 2;
  document.title = JSON.stringify({
    images: all("img").map(image => image.naturalWidth),
    links: all("[src], [href]").map(e => (e.getAttribute("src") ?? e.getAttribute("href"))[0]),
    deadLinks: all("a").filter(a => !document.querySelector(a.hash)).length,
    loaded: performance.getEntriesByType("resource").length,
    scripts: all("script").length,
    sections: all("section").map(section => section.id),
    firstRow: all("#summary tbody tr:first-child td").slice(0, 4).map(cell => cell.innerText),
    overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
    flatCurves: all(".chart .line").filter(path => !path.getBBox().width).length,
    cutLabels: all(".chart text").filter(text => !inside(
      text.getBoundingClientRect(), text.closest(".chart").getBoundingClientRect()
    )).map(text => text.textContent),
  });
});</script>"""


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    root = tmp_path_factory.mktemp("study")
    images, masks = mortar_sample(root)
    other = images.with_name(NAME)
    other.mkdir()
    (images / "m2.tif").rename(other / "m2.tif")
    (other / f"{NAME}.tif").touch()
    return fp.run_batch(
        root,
        root / "out",
        method="all",
        w_c=0.5,
        recovery=True,
        aggregate=masks,
        itz=True,
        pore_sizes=True,
    )


def chromium(tmp_path, page, *flags):
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    profile = f"--user-data-dir={tmp_path / 'profile'}"
    command = [CHROMIUM, *FLAGS, *as_root, profile, *flags, page.as_uri()]
    return subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode()


@pytest.mark.parametrize("width", [1200, 520])
def test_the_page_stands_alone_and_shows_everything(result, tmp_path, width):
    page = tmp_path / "report.html"
    html = result.report.read_text("utf-8")
    page.write_text(html.replace("</body>", f"{PROBE}</body>"), "utf-8")
    dom = chromium(tmp_path, page, f"--window-size={width},900", "--dump-dom")
    seen = json.loads(unescape(re.search("<title>(.*?)</title>", dom)[1]))
    assert len(seen["images"]) == 18
    assert min(seen["images"]) > 200
    assert set(seen["links"]) == {"#", "d"}  # within the page, or data
    assert not re.search(r"url\(|@import|https?://", html)
    assert seen["sections"] == [
        "summary",
        "composition",
        "enough",
        "itz",
        "sizes",
        "fields",
        "methods",
    ]
    assert seen["firstRow"] == [NAME, "Overflow", "1", f"{result.summary[0]['Mean_pct']:.2f}"]
    assert (seen["scripts"], seen["loaded"], seen["deadLinks"]) == (1, 0, 0)
    assert (seen["overflow"], seen["flatCurves"], seen["cutLabels"]) == (0, 0, [])


def test_it_prints_with_its_pictures(result, tmp_path):
    chromium(tmp_path, result.report, f"--print-to-pdf={tmp_path / 'report.pdf'}")
    pdf = (tmp_path / "report.pdf").read_bytes()
    assert 4 <= len(re.findall(rb"/Type /Page\b", pdf)) <= 12
    assert pdf.count(b"/DCTDecode") >= 10
