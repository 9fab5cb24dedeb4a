import sys

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import frag_os as fo
from frag_os.campaign.running.status import status
from frag_os.cli import main
from frag_os.store.database import Store
from tests.samples import OSCILLATOR, PORTAL, noise_set, rc

INFILLED = PORTAL | {"infills": [{"masonry": "weak"}]}


def test_a_grid_has_every_combination():
    layouts = {"bare": {"infills": None}, "flat beams": {"beams.1.depth": 0.24, "beams.1.width": 0.7}}
    variants = fo.grid_variants(INFILLED, {"materials.concrete_strength": np.array([15, 25]), "layout": layouts})
    assert variants.parameters.to_numpy().tolist() == [
        [15, "bare"],
        [15, "flat beams"],
        [25, "bare"],
        [25, "flat beams"],
    ]
    assert variants.buildings["v3"].structure == rc(materials__concrete_strength=25).structure
    flat = {"beams__0__depth": 0.24, "beams__0__width": 0.7, "infills": INFILLED["infills"]}
    assert variants.buildings["v2"].structure == rc(materials__concrete_strength=15, **flat).structure


def test_a_hypercube_has_one_value_in_each_slice_and_follows_its_seed():
    laws = {"mass": stats.lognorm(0.2, scale=500), "damping": stats.uniform(0.02, 0.05)}
    table = fo.sampled_variants(OSCILLATOR, laws, 12, seed=3).parameters
    for key, law in laws.items():
        assert sorted((12 * law.cdf(table[key])).astype(int)) == list(range(12))
    assert table.equals(fo.sampled_variants(OSCILLATOR, laws, 12, seed=3).parameters)
    assert not table.equals(fo.sampled_variants(OSCILLATOR, laws, 12, seed=4).parameters)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"materials.concret_strength": [20]}, "variant v1 .*Did you mean 'concrete_strength'"),
        ({"materials.concrete_strength": [20, -1]}, r"variant v2 \(materials.concrete_strength = -1\)"),
        ({"columns.0.depth": [0.3]}, "from 1 to 1"),
        ({"model.x": [1]}, "is one value"),
        ({"infill": [None]}, "no such key"),
        ({"model": "3d"}, "every value is a list"),
        (dict.fromkeys("abcdefgh", range(100)), "or fewer"),
    ],
)
def test_bad_grids(values, message):
    with pytest.raises(fo.InputError, match=message):
        fo.grid_variants(PORTAL, values)


def test_a_campaign_of_variants_gives_what_separate_studies_give(tmp_path, monkeypatch):
    variants, records = fo.grid_variants(OSCILLATOR, {"mass": [400.0, 534.0, 900.0]}), noise_set(8)
    study = fo.VariantStudy(variants, records, out=tmp_path / "all", progress=False)
    result = study.fragility()
    assert study.im.period == approx(2 * np.pi * np.sqrt(stats.gmean([400, 534, 900]) * 0.058 / 2668), rel=5e-3)
    levels = result.pooled.analyses.im.unique()
    failures = 0
    for name, building in variants.buildings.items():
        alone = fo.Study(building, records, out=tmp_path / name, im=study.im).fragility(fo.Stripes(levels))
        assert alone.table().equals(result[name].table())
        failures += pd.Series(alone.failed("collapse")).groupby(alone.analyses.im).sum()
    counted = fo.fit_stripes(failures.index, 24, failures)
    assert (result.pooled["collapse"].median, result.pooled["collapse"].beta) == approx((counted.median, counted.beta))
    assert status(tmp_path / "all")[0]["finished"] == 24 * len(levels)
    assert study.cost(fo.Stripes(levels)).stored == 24 * len(levels)
    assert len(fo.compare(result.pooled, study.fragility(fo.Stripes(levels), on="esdof").pooled).pairs()) == 24 * len(
        levels
    )

    page = study.report().read_text(encoding="utf-8")
    curves = pd.read_csv(tmp_path / "all" / "curves.csv").query("model == 'MDoF'")
    assert curves.variant.tolist() == ["v1", "v2", "v3", "pooled"]
    assert curves.mass.tolist()[:3] == [400, 534, 900]
    monkeypatch.setattr(sys, "argv", ["frag-os", "report", str(tmp_path / "all")])
    with pytest.raises(SystemExit, match="0"):
        main()
    assert (tmp_path / "all" / "report.html").read_text(encoding="utf-8") == page
    assert "mass = 534.0" in study.report("v2").read_text(encoding="utf-8")


def test_variants_pool_by_their_keys(tmp_path):
    variants = fo.grid_variants(OSCILLATOR, {"mass": [400.0, 900.0], "damping": [0.02, 0.08]})
    result = fo.VariantStudy(variants, noise_set(8), out=tmp_path, im=fo.PGA()).fragility(fo.Stripes([1, 2, 4, 8, 16]))
    heavy = result.pooled_by("mass")[900.0,]
    failures = sum(
        pd.Series(result[name].failed("collapse")).groupby(result[name].analyses.im).sum() for name in ("v3", "v4")
    )
    assert heavy["collapse"].median == approx(fo.fit_stripes(failures.index, 16, failures).median)
    with pytest.raises(fo.InputError, match="mass"):
        result.pooled_by("weight")


@pytest.mark.opensees
def test_given_drifts_and_periods_need_no_pushover(tmp_path):
    drifts = {"limit_states": [{"name": "damage", "drift": 0.002}], "damping__periods": [0.4, 0.2]}
    study = fo.VariantStudy({"a": rc(**drifts)}, noise_set(2, seconds=1.0), out=tmp_path, im=fo.PGA())
    analyses = (result := study.fragility(fo.Stripes([0.4]))["a"]).analyses
    assert result.ratios.damage.tolist() == approx((analyses.peak_drift / 0.002).tolist())
    assert len(Store(tmp_path).names("static")) == 1  # the modes


@pytest.mark.opensees
def test_frames_share_a_store_and_their_names_stay_text(tmp_path):
    buildings = {"<b>$weak": rc(materials__concrete_strength=12), "=strong": rc()}
    study = fo.VariantStudy(buildings, noise_set(2, seconds=1.0), out=tmp_path, im=fo.PGA(), progress=False)
    result = study.fragility(fo.Stripes([0.4]))
    replayed = study.replay("=strong", "r1", level=0.4)
    assert replayed.peak_drift == approx(result["=strong"].analyses.peak_drift[1])
    assert "<b>" not in study.report().read_text(encoding="utf-8")
    alone = fo.Study(rc(), noise_set(2, seconds=1.0), out=tmp_path, im=fo.PGA()).fragility(fo.Stripes([0.4]))
    assert (alone.computed, alone.reused) == (0, 2)
