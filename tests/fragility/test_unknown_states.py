"""Fits leave out the states that an unfinished analysis says nothing of, and bound what that can change."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize, stats

from frag_os.fragility import fit_analyses
from frag_os.fragility.risk.rates import annual_rates
from frag_os.motions.hazard.curves import HazardCurve

LEVELS = np.geomspace(0.2, 5, 12)
RECORDS = 20


def campaign():
    """Two states, the second at twice the demand of the first."""
    rng, names = np.random.default_rng(1), np.repeat([f"r{n}" for n in range(RECORDS)], len(LEVELS))
    demand = (LEVELS / rng.lognormal(-0.35, 0.4, (RECORDS, 1))).ravel()
    analyses = pd.DataFrame({"record": names, "group": names, "im": np.tile(LEVELS, RECORDS), "outcome": "ok"})
    return analyses.assign(unfinished_past_peak=False), pd.DataFrame({"light": demand, "heavy": demand / 2})


def with_lost(every):
    analyses, ratios = campaign()
    lost = np.arange(len(analyses)) % every == 0
    analyses.loc[lost, "outcome"], ratios.loc[lost] = "not_converged", 0.01
    return analyses, ratios, lost


@pytest.mark.parametrize("fit", ["stripes", "cloud", "collapses", "ida", "few-stripes", "joint", "grouped"])
def test_an_analysis_that_broke_off_early_counts_for_nothing(fit):
    analyses, ratios, lost = with_lost(5)
    result, without = fit_analyses(analyses, ratios, fit), fit_analyses(analyses[~lost], ratios[~lost], fit)
    for name in ratios:
        assert (result[name].median, result[name].beta) == approx((without[name].median, without[name].beta))
        assert result.counted[name] == approx(without.counted[name])


def test_past_the_peak_it_is_a_collapse():
    analyses, ratios, lost = with_lost(5)
    result = fit_analyses(analyses.assign(unfinished_past_peak=lost), ratios, "stripes")
    assert result["heavy"].median == fit_analyses(analyses, ratios, "stripes", unfinished="collapse")["heavy"].median


def test_a_record_that_never_finishes_has_no_capacity():
    analyses, ratios = campaign()
    analyses.loc[analyses.record == "r3", "outcome"], ratios.loc[analyses.record == "r3"] = "crashed", np.nan
    capacities = fit_analyses(analyses, ratios, "ida").capacities
    assert capacities.index[capacities.heavy.isna()].tolist() == ["r3"]
    assert capacities.heavy["r4"] == approx(fit_analyses(*campaign(), "ida").capacities.heavy["r4"])


def test_the_joint_fit_takes_the_state_that_was_reached_as_a_lower_bound():
    analyses, ratios = campaign()
    is_open = (ratios.light >= 1).to_numpy() & (np.arange(len(analyses)) % 5 == 0)
    analyses.loc[is_open, "outcome"], ratios.loc[is_open, "heavy"] = "timed_out", 0.5
    x, grade = np.log(analyses.im), (ratios >= 1).sum(axis=1).to_numpy()

    def deviance(theta):
        passed = np.array([np.ones(len(x)), *(stats.norm.cdf((x - m) / theta[2]) for m in theta[:2]), np.zeros(len(x))])
        rows = np.arange(len(x))
        return -np.log(passed[grade, rows] - np.where(is_open, 0, passed[grade + 1, rows]) + 1e-300).sum()

    best = optimize.minimize(deviance, [-0.4, 0.3, 0.4], method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-9}).x
    result = fit_analyses(analyses, ratios, "joint")
    assert (result["light"].median, result["heavy"].median, result["heavy"].beta) == approx(
        (*np.exp(best[:2]), best[2]), rel=1e-4
    )


@pytest.mark.parametrize("policy", ["past-peak", "collapse", "survival"])
def test_the_named_policies_are_given_as_bounds_only_where_they_differ(policy):
    analyses, ratios, _ = with_lost(5)
    result = fit_analyses(analyses, ratios, "stripes", unfinished=policy)
    named = [fit_analyses(analyses, ratios, "stripes", unfinished=p)["heavy"].median for p in ("collapse", "survival")]
    assert named[1] > 1.1 * named[0]
    assert [curve.median for curve in result.bounds["heavy"]] == named
    assert (
        result.table().set_index("limit_state").loc["heavy", ["median_if_collapses", "median_if_survivals"]].tolist()
        == named
    )
    assert f"heavy from {named[0]:.3g}" in result.notices[0].message

    analyses, ratios = campaign()
    analyses.loc[6, "outcome"], ratios.loc[6] = "crashed", np.nan
    close = fit_analyses(analyses, ratios, "stripes", unfinished=policy)
    assert (close.bounds, [n for n in close.notices if n.code == "unfinished"]) == ({}, [])


def test_a_counted_rate_leaves_them_out_too():
    analyses, ratios, lost = with_lost(5)
    hazard = HazardCurve(np.geomspace(0.01, 10, 30), 1e-4 * np.geomspace(0.01, 10, 30) ** -2)
    both = fit_analyses(analyses, ratios, "stripes"), fit_analyses(analyses[~lost], ratios[~lost], "stripes")
    ours, theirs = (annual_rates(each, hazard, counted=True)["heavy"].annual_rate for each in both)
    assert ours == approx(theirs)
