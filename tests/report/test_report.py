import base64
import re
from dataclasses import replace
from xml.etree import ElementTree

import pandas as pd
import pytest
from pytest import approx

import frag_os as fo
from frag_os.report import plot_fragility
from tests.samples import OSCILLATOR, described, noise_set

NASTY = '=cmd<script>alert("x")</script> $x^$ _é'


def test_the_report_is_whole_offline_and_keeps_text_as_text(tmp_path):
    building = fo.make_building(described(OSCILLATOR, name=NASTY, limit_states=[{"name": NASTY, "displacement": 0.1}]))
    records = fo.RecordSet(NASTY, [replace(record, name=f"{NASTY} {record.name}") for record in noise_set(8)])
    study = fo.Study(building, records, im=fo.PGA(), out=tmp_path / "résultats 1", progress=False)
    results = [study.fragility(plan, on=on) for plan in (fo.Stripes(), fo.Cloud([1, 4])) for on in ("mdof", "esdof")]
    page = study.report().read_text(encoding="utf-8")

    assert "<script" not in page
    assert not re.search(r'(src|href)="(?!data:|#)', page)
    images = [base64.b64decode(data) for data in re.findall(r"base64,([^\"]+)", page)]
    assert len(images) == 8  # curves, analyses and pairs for each method; the pushover; the spectra
    assert all(ElementTree.fromstring(image).tag.endswith("svg") for image in images)
    assert f"{results[0][NASTY].median:#.3g}" in page

    curves, analyses = (pd.read_csv(study.out / f"{name}.csv") for name in ("curves", "analyses"))
    assert curves.limit_state[0] == "'" + NASTY
    assert curves["median"][0] == approx(results[0][NASTY].median)
    assert analyses.record.str.startswith("'=cmd").all()
    assert len(analyses) == sum(len(result.analyses) for result in results)
    assert pd.read_csv(study.out / "comparison.csv").median_ratio.dropna().tolist()[:2] == approx([1, 1])

    (solid, *_) = [line for line in plot_fragility(results[0]).axes[0].lines if line.get_alpha() is None]
    assert solid.get_ydata() == approx(results[0][NASTY].probability(solid.get_xdata()))


def test_a_report_with_no_curve_says_why_and_leaves_no_old_table(tmp_path):
    (tmp_path / "comparison.csv").write_text("method,limit_state,median_ratio\nstripes,collapse,1.1\n")
    study = fo.Study(fo.make_building(OSCILLATOR), noise_set(2), out=tmp_path, progress=False)
    study.fragility(fo.Stripes([0.01]))
    page = study.report().read_text(encoding="utf-8")
    assert "above 0.01" in page
    assert "Add higher levels" in page
    assert not (tmp_path / "comparison.csv").exists()


def test_a_users_table_in_the_folder_is_neither_replaced_nor_removed(tmp_path):
    def study():
        return fo.Study(fo.make_building(OSCILLATOR), noise_set(6), out=tmp_path, progress=False)

    begun = study()
    begun.fragility(fo.Cloud([1, 4]))
    (mine := tmp_path / "fractiles.csv").write_text("im,edp\n0.1,0.002\n")
    for work in (study, begun.report):
        with pytest.raises(fo.InputError, match=r"fractiles\.csv: the report would replace it"):
            work()
    assert mine.read_text() == "im,edp\n0.1,0.002\n"
    mine.unlink()
    begun.report()
    curves = tmp_path / "curves.csv"
    curves.write_text(curves.read_text(encoding="utf-8").replace(",", ";"), encoding="utf-8-sig")  # a spreadsheet's
    assert begun.report().exists()
