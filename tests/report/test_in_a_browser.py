import io
import os
import shutil
import sys

import pypdf
import pytest

from frag_os.core.text import printable
from tests.report.browser import Browser, find_chromium
from tests.samples import NASTY

pytestmark = pytest.mark.opensees
SECTIONS = ["Results", "Warnings", "Inputs", "Assumptions and omissions", "Outcomes of the analyses", "Versions"]
PAPER = 673  # px between the margins of A4
BROKEN_NUMBERS = """[...document.querySelectorAll("td")].filter(cell => {
    const range = new Range();
    range.selectNodeContents(cell);
    return /^[0-9.]+$/.test(cell.textContent) && range.getClientRects().length > 1;
}).map(cell => cell.textContent)"""


def test_the_report_loads_offline_fits_a_phone_and_prints(nastily_named, tmp_path):
    if not (program := find_chromium()) or sys.platform == "win32":
        assert not os.environ.get("FRAG_OS_CHROMIUM"), "FRAG_OS_CHROMIUM names no program"
        pytest.skip("it needs Chromium, on Linux or macOS")
    report = shutil.copy(nastily_named.out / "report.html", tmp_path / "alone.html")
    with Browser(program, tmp_path / "profile") as page:
        page.open(report)
        requests = [event["request"]["url"] for event in page.seen("Network.requestWillBeSent")]
        assert [url for url in requests if not url.startswith("data:")] == [report.as_uri()]
        assert not page.seen("Log.entryAdded")
        assert page.value("document.scripts.length") == 0
        assert page.value("document.querySelector('h1').textContent") == printable(NASTY)
        headings = page.value("[...document.querySelectorAll('h2')].map(h => h.textContent)")
        assert headings == [f"{number}. {title}" for number, title in enumerate(SECTIONS, 1)]
        assert page.value("[...document.links].every(a => document.querySelector(a.hash))")
        widths = page.value("[...document.images].map(image => image.naturalWidth)")
        assert len(widths) == len(list((nastily_named.out / "figures").glob("*.svg"))) >= 10
        assert min(widths) > 200

        for width, media in ((1280, "screen"), (375, "screen"), (PAPER, "print")):
            page.lay_out(width, media)
            assert page.value("document.documentElement.scrollWidth") <= width
        assert page.value(BROKEN_NUMBERS) == []
        pages = [sheet.extract_text() for sheet in pypdf.PdfReader(io.BytesIO(page.pdf())).pages]
    assert "1. Results" in pages[0]
    assert f"{nastily_named.findings.results[0][NASTY].median:#.3g}" in pages[0]
    assert "6. Versions" in pages[-1]
    assert all(len(text) > 40 for text in pages)
