"""What a fit leaves unsaid because it would mislead, and where it sends the user instead."""

import json
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import frag_os as fo
from frag_os.fragility import Curve, CurveSet, compare, fit_grades, fit_stripes, n2_target
from frag_os.fragility.pushover.spo2frag import MOST_BETA_YIELD
from frag_os.fragility.results.fragility import fit_analyses
from frag_os.fragility.risk.rates import rate_notices, risk_table, stripes_rate
from frag_os.motions.hazard.code_spectra import ec8_spectrum
from frag_os.report import export
from frag_os.store.codec import dumps, loads
from tests.fragility.test_other_fits import codes
from tests.fragility.test_risk import power_law
from tests.samples import OSCILLATOR, noise_set

SCATTERED = np.random.default_rng(1).lognormal(0, 0.4, 20)
CLOSE = np.geomspace(0.8, 1.25, 20)


def stripes(levels, capacities, fit="stripes", plan="stripes", **states):
    """Each record's demand is in proportion to the intensity. A state is a multiple of the records' capacities."""
    rows = [(f"r{number}", level, level / own) for number, own in enumerate(capacities) for level in levels]
    table = pd.DataFrame(rows, columns=["record", "im", "ratio"]).assign(group=lambda t: t.record, outcome="ok")
    ratios = pd.DataFrame({name: table.ratio / factor for name, factor in (states or {"state": 1.0}).items()})
    return fit_analyses(table.drop(columns="ratio"), ratios, fit, plan=plan)


@pytest.mark.parametrize("fit", ["grouped", "mean-beta"])
def test_a_grouped_fit_has_no_interval_anywhere_and_points_to_the_joint_fits(fit, tmp_path):
    result = stripes(np.geomspace(0.2, 4, 20), SCATTERED, fit, light=0.6, heavy=1.5)
    assert result.table().filter(regex="_low|_high").isna().all(axis=None)
    assert result.beside.table().filter(regex="_low|_high").notna().all(axis=None)
    rates = risk_table(result, power_law())
    assert rates.annual_rate.notna().all() and rates[["rate_low", "rate_high"]].isna().all(axis=None)
    both = compare(result, CurveSet({"light": Curve(0.6, 0.4), "heavy": Curve(1.5, 0.4)}))
    assert both.median_ratio("heavy")[1] == both.beta_ratio("heavy")[1] == (None, None)
    assert "95%" not in repr(both) and "95% intervals for the joint fit alone" in result._repr_html_()
    assert "joint fit's curves and intervals" in result.notices[0].message
    export(result, tmp_path / "curves.json", "json")
    (model,) = json.loads((tmp_path / "curves.json").read_text())["models"]
    assert [state["median_interval"] + state["beta_interval"] for state in model["limit_states"]] == [[None] * 4] * 2


def test_a_grouped_result_that_was_stored_with_intervals_opens_without_them():
    stored = stripes(np.geomspace(0.2, 4, 20), SCATTERED, "joint")
    object.__setattr__(stored, "fit", "grouped")
    opened = loads(dumps(stored))["state"]
    assert (opened.median, opened.median_interval, opened.intervals()[1]) == (
        stored["state"].median,
        *[(None,) * 2] * 2,
    )


def test_a_table_of_grades_has_intervals_for_the_joint_fit_alone():
    im = np.geomspace(0.1, 3, 60)
    found = fit_grades(im, np.searchsorted([0.5, 2.0], im / np.tile(SCATTERED, 3)))
    assert [(curve.median_interval, curve.beta_interval) for curve in found.curves.values()] == [((None,) * 2,) * 2] * 2
    assert all(found.beside["grade 1"].median_interval)


def test_stripes_that_give_no_beta_name_a_fit_that_does():
    result = stripes([0.5, 2.0], CLOSE)
    (notice,) = result.notices
    assert (result["state"].beta, notice.code) == (None, "separation")
    assert '--fit ida, or refitted("ida")' in notice.message
    assert result.refitted("ida")["state"].beta == approx(np.log(CLOSE).std(ddof=1))
    assert "ida fit" in fit_stripes([0.5, 2.0], 20, [0, 20]).notices[0].message


def test_the_fit_that_is_named_suits_the_plan_and_is_known_to_give_a_beta():
    cloud = stripes([0.5, 2.0], CLOSE, "joint", "cloud")
    assert "--fit cloud" in cloud["state"].notices[0].message
    assert cloud.refitted("cloud")["state"].beta == approx(np.log(CLOSE).std(), rel=0.05)
    alike = stripes([0.5, 2.0], np.ones(20))
    assert codes(alike) == ["separation"] and "fit" not in alike.notices[0].message


def test_the_fit_that_is_named_is_not_one_that_coarse_levels_make_low():
    result = stripes([0.3, 0.6, 2.0], np.geomspace(0.9, 1.1, 20), light=1.0)
    ratios = result.ratios
    analyses = result.analyses.assign(outcome=np.where(ratios.light >= 1, "collapsed", "ok"))
    # Half of the records skip a level, so that their last survivals scatter.
    kept = ~((analyses.im == 0.6) & (analyses.index % 2 == 0))
    found = fit_analyses(analyses[kept].reset_index(drop=True), ratios[kept].reset_index(drop=True), "stripes")
    assert "--fit cloud" in found["light"].notices[0].message
    errors = {fit: abs(found.refitted(fit)["light"].median - 1.0) for fit in ("ida", "cloud")}
    assert errors["cloud"] < errors["ida"] / 2


def test_a_table_that_another_fit_would_refuse_still_gets_its_own_fit():
    result = stripes([0.5, 2.0], CLOSE)
    has_collapsed = result.ratios.state >= 1
    analyses = result.analyses.assign(outcome=np.where(has_collapsed, "collapsed", "ok"))
    assert fit_analyses(analyses, result.ratios.mask(has_collapsed, np.inf), "stripes")["state"].median == approx(1)


def test_a_step_stops_warning_once_it_has_the_dispersion_that_it_asks_for():
    step = CurveSet({"yield": fit_stripes([0.3, 0.32], 20, [0, 20])})
    assert (codes(step), codes(step.with_uncertainty(0.3))) == (["step"], [])


def test_a_rate_gives_each_cause_once():
    unreached = fit_stripes([0.1, 0.2], 20, [0, 0])
    assert codes(fo.annual_rate(unreached, power_law())) == ["no_failures"]
    assert rate_notices(CurveSet({"state": unreached}), power_law()) == []
    assert codes(stripes_rate([0.1, 0.2, 0.3], 20, [0, 0, 1], power_law())) == ["stripes_end_early"]


def test_inputs_that_can_only_give_a_wrong_number_are_refused():
    with pytest.raises(fo.InputError, match="β is 40"):
        fo.annual_rate(Curve(0.8, 40), power_law())
    fitted = replace(Curve(0.8, 4.0), analysed=(1e-3, 100.0))
    assert math.isfinite(fo.annual_rate(fitted, power_law()).annual_rate)
    pushover = fo.CapacityCurve.from_points([0.01, 0.1], [400, 400])
    with pytest.raises(fo.InputError, match="Leave q out"):
        n2_target(pushover, ec8_spectrum(0.25, "C", q=3), gamma=1.3, mass=200)


def test_every_beta_yield_that_is_accepted_gives_rates(tmp_path):
    study = fo.Study(fo.make_building(OSCILLATOR), noise_set(4), hazard=power_law(), out=tmp_path)
    with pytest.raises(fo.InputError, match="beta_yield is 3"):
        study.spo2frag(beta_yield=3)
    study.spo2frag(beta_yield=MOST_BETA_YIELD)
    assert (study.rates().annual_rate > 0).all()
