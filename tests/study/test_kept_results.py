"""What `load_results` gives of a folder in which several studies and methods have run."""

from dataclasses import replace

import pandas as pd
import pytest

import frag_os as fo
from frag_os.engines import compiled
from frag_os.engines.execution.local import engine_version
from frag_os.motions import site_spectrum
from tests.samples import OSCILLATOR, noise_set

CLOUD, STRIPES = fo.Cloud([2, 12]), fo.Stripes([1, 4])


def test_results_come_back_as_their_studies_gave_them(study, tmp_path):
    first = study()
    cloud, estimate = first.fragility(CLOUD), first.spo2frag()
    first.n2(site_spectrum("naples", "C"))
    second = study(building=replace(first.building, source="moved/oscillator.toml"), beta_modelling=0.3)
    full, quick = second.fragility(STRIPES), second.fragility(STRIPES, on="esdof")

    results = fo.load_results(tmp_path)
    assert set(results) == {("mdof", "cloud"), ("spo2frag", "spo2frag"), ("mdof", "stripes"), ("esdof", "stripes")}
    for given, kept in [
        (full, results.fragility()),
        (quick, results.fragility(on="esdof")),
        (cloud, results["mdof", "cloud"]),
        (estimate, results.fragility("spo2frag")),
    ]:
        assert (kept.model, kept.notices) == (given.model, given.notices)
        pd.testing.assert_frame_equal(kept.table(), given.table(), check_exact=True)
    pd.testing.assert_frame_equal(results.fragility("cloud").ratios, cloud.ratios)
    assert "N2 target displacement" in results.report().read_text(encoding="utf-8")
    assert "cloud on mdof" in repr(results)


@pytest.mark.parametrize(
    "other",
    [
        {"building": fo.make_building(OSCILLATOR | {"mass": 600.0})},
        {"building": fo.make_building(OSCILLATOR | {"limit_states": [{"name": "collapse", "displacement": 0.2}]})},
        {"records": noise_set(6, seconds=2.0)},  # under the same names
        {"limit": 5},
        {"im": fo.Sa(0.5)},
        {"solver": fo.Solver(refinement=2)},
        {"unfinished": "survival"},
    ],
)
def test_results_of_other_inputs_are_kept_and_never_mixed(study, tmp_path, other):
    first = study().fragility(CLOUD)
    study(**other).fragility(STRIPES)
    last = fo.load_results(tmp_path)
    assert list(last) == [("mdof", "stripes")]
    with pytest.raises(fo.InputError, match="study=1"):
        last.fragility("cloud")
    assert fo.load_results(tmp_path, study=1).fragility().ratios.equals(first.ratios)

    study().fragility(STRIPES)
    again = fo.load_results(tmp_path)
    assert (again.study, len(again), again.studies.study.tolist()) == (1, 2, [1, 2])


def test_variants_and_one_building_share_a_folder(study, tmp_path):
    buildings = {name: fo.make_building(OSCILLATOR | {"mass": mass}) for name, mass in (("light", 400), ("heavy", 700))}
    for plan in (CLOUD, STRIPES):
        given = fo.VariantStudy(buildings, noise_set(6), im=fo.PGA(), out=tmp_path, progress=False).fragility(plan)
    study().fragility(STRIPES)
    variants = fo.load_results(tmp_path, study=1)
    assert (variants.name, list(variants)) == ("2 variants", [("mdof", "cloud"), ("mdof", "stripes")])
    assert variants.fragility()["heavy"].ratios.equals(given["heavy"].ratios)


def test_models_that_ran_under_different_stripes_of_a_set_are_reported_without_a_comparison(study, tmp_path):
    records = fo.RecordSet.by_stripe("by stripe", dict.fromkeys((1, 2, 4), noise_set(3)), fo.PGA())
    study(records=records).fragility(fo.Stripes([1, 2]))
    study(records=records).fragility(fo.Stripes([2, 4]), on="esdof")
    fo.load_results(tmp_path).report()
    assert set(pd.read_csv(tmp_path / "curves.csv").model) == {"MDoF", "ESDoF"}
    assert not (tmp_path / "comparison.csv").exists()


def test_results_of_an_earlier_engine_stay_readable_and_apart(study, tmp_path, monkeypatch, request):
    before = study().fragility(CLOUD)
    monkeypatch.setattr(compiled, "REVISION", compiled.REVISION + 1)
    engine_version.cache_clear()
    request.addfinalizer(engine_version.cache_clear)
    assert study().fragility(CLOUD).reused == 0
    old, new = fo.load_results(tmp_path, study=1).fragility(), fo.load_results(tmp_path).fragility()
    assert old.engine == before.engine != new.engine
    assert [notice.code for notice in old.notices if notice not in new.notices] == ["stale_results"]


@pytest.mark.parametrize(
    ("load", "message"),
    [
        (lambda folder: fo.load_results(folder / "absent"), "holds no results"),
        (lambda folder: fo.load_results(folder), "no campaign has finished"),
        (lambda folder: fo.load_results(3), "folder is 3. Give a path"),
        (lambda folder: fo.load_results(folder, study="1"), "study is the text '1'"),
    ],
)
def test_what_cannot_be_reopened_is_refused(study, tmp_path, load, message):
    study()
    with pytest.raises(fo.InputError, match=message):
        load(tmp_path)
