import pytest

import frag_os as fo
from tests.samples import OSCILLATOR, noise_set


@pytest.fixture
def study(tmp_path):
    """Makes a study of an oscillator, always in the same folder."""

    def make(building=None, records=None, **options):
        options = {"im": fo.PGA(), "out": tmp_path, "progress": False, "jobs": 1} | options
        return fo.Study(building or fo.make_building(OSCILLATOR), records or noise_set(6), **options)

    return make


@pytest.fixture(autouse=True)
def without_figures(monkeypatch):
    """Drawing them takes most of the time of a report."""
    monkeypatch.setattr("frag_os.report.page.rendering.figure_bytes", lambda *_: b"")
