import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from frag_os import InputError
from frag_os.fragility import (
    Curve,
    CurveSet,
    fit_cloud,
    fit_collapses,
    fit_failures,
    fit_few_stripes,
    fit_grades,
    fit_ida,
    fit_stripes,
    ida_fractiles,
)
from frag_os.fragility.fits.few_stripes import next_stripe

IM = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 1.0, 1.2]
DCR = np.array([0.18, 0.45, 0.5, 0.95, 0.8, np.nan, 1.6, np.nan, 1.7, np.nan])


def codes(result):
    return [notice.code for notice in result.notices]


def straight_lines(capacities, top, step=0.05):
    """IDA curves whose demand is 1 at each capacity."""
    levels = np.arange(1, round(top / step) + 1) * step
    record, im = (a.ravel() for a in np.meshgrid(np.arange(len(capacities)), levels))
    return record, im, im / np.asarray(capacities)[record]


def test_a_cloud_with_collapses_matches_statsmodels():
    import statsmodels.api as sm

    fallen, design = np.isnan(DCR), sm.add_constant(np.log(IM))
    line, logit = sm.OLS(np.log(DCR[~fallen]), design[~fallen]).fit(), sm.Logit(fallen, design).fit(disp=0)
    curve = fit_collapses(IM, DCR, fallen)
    standing = stats.norm.cdf(line.predict(design) / line.scale**0.5)
    assert curve.probability(IM) == approx(1 - (1 - logit.predict(design)) * (1 - standing))
    assert (curve.median, curve.probability(0.5)) == approx((0.4936, 0.5255), abs=1e-4)
    assert curve.scaled(3).probability(3 * np.array(IM)) == approx(curve.probability(IM))


def test_collapses_that_give_no_logistic_curve_are_bounds():
    edp = np.nan_to_num(DCR, nan=1.2)
    assert fit_collapses(IM, edp, [False] * 10).median == fit_cloud(IM, edp).median
    assert "separation" in codes(fit_collapses(IM, edp, np.array(IM) > 0.9))
    assert codes(fit_collapses(IM, edp, [True] * 10)) == ["all_failures"]


def test_modelling_uncertainty_widens_a_curve_and_is_reported_apart():
    plain = CurveSet({"a": Curve(0.5, 0.4), "b": fit_collapses(IM, DCR, np.isnan(DCR))})
    wide = plain.with_uncertainty(0.3)
    assert wide.table().loc[0, ["beta", "beta_modelling", "total_beta"]].tolist() == approx([0.4, 0.3, 0.5])
    assert wide["a"].probability(0.5 * np.exp(0.5)) == approx(stats.norm.cdf(1))
    smeared = stats.norm(0, 0.3).expect(lambda shift: plain["b"].probability(0.3 * np.exp(shift)), lb=-3, ub=3)
    assert wide["b"].probability(0.3) == approx(smeared, rel=1e-3)


def test_the_real_ida(reference, expected):
    for name, right in expected["ida"].items():
        table = pd.read_csv(reference / name)
        for case in (right, *right["other_capacities"]):
            curve = fit_ida(table.record, table.im, table.edp, float(case["args"][1]))
            assert (curve.median, curve.beta) == approx((case["median"], case["beta"]), rel=1e-4)


def test_records_that_still_stand_are_censored_as_scipy_does():
    failures = [0.42, 0.55, 0.61, 0.74, 0.88, 0.95]
    mean, deviation = stats.norm.fit(stats.CensoredData(np.log(failures), right=[0.0, 0.0]))
    curve = fit_ida(*straight_lines([*failures, 2, 3], top=1.0))
    assert (curve.median, curve.beta) == approx((np.exp(mean), deviation), rel=1e-3)
    assert codes(fit_ida(*straight_lines([2, 3, 4], top=1.0))) == ["no_failures"]
    assert fit_ida(*straight_lines([0.5, 3, 4], top=1.0)).beta is None
    assert fit_ida([1, 2, 3], [0.2, 0.3, 9.0], [0.1, 0.1, 0.1]).median_interval == (0.3, None)


def test_a_record_that_collapses_and_stands_again_fails_at_its_first_collapse():
    curve = fit_ida(list("aaaabb"), [0.2, 0.4, 0.6, 0.8, 0.1, 0.9], [0.1, 0.2, np.inf, 0.4, 0.1, np.inf])
    assert (curve.median, codes(curve)) == (approx(0.2), ["coarse_steps"])


def test_fractiles_stop_where_records_end():
    capacities = np.linspace(0.2, 1.2, 101)
    table = ida_fractiles(*straight_lines(capacities, top=1.0), [0.5, 1.0])
    assert table.to_numpy() == approx(np.array([[0.5, 0.18, 0.35, 0.52], [1, 0.36, 0.7, np.nan]]), nan_ok=True)


@pytest.fixture(scope="module")
def graded():
    rng = np.random.default_rng(4)
    im = rng.lognormal(-0.7, 0.8, 150)
    return im, np.searchsorted([0.2, 0.45, 0.9], im * rng.lognormal(0, 0.35, 150))


def test_the_joint_fit_matches_statsmodels(graded):
    from statsmodels.miscmodels.ordinal_model import OrderedModel

    im, grade = graded
    model = OrderedModel(grade, np.log(im)[:, None], distr="probit")
    right = model.fit(method="bfgs", disp=0, gtol=1e-7).params
    table = fit_grades(im, grade, "joint").table()
    assert table["median"].tolist() == approx(np.exp(model.transform_threshold_params(right)[1:-1] / right[0]), 1e-4)
    assert table.beta.tolist() == approx([1 / right[0]] * 3, 1e-4)


def test_grouping_takes_moments_and_shows_the_joint_fit(graded):
    im, grade = graded
    right = pd.Series(np.log(im)).groupby(grade).agg(["mean", "std"]).loc[1:]
    grouped, masi = fit_grades(im, grade), fit_grades(im, grade, "mean-beta")
    assert grouped.table()["median"].tolist() == approx(np.exp(right["mean"]).tolist())
    assert grouped.table().beta.tolist() == approx(right["std"].tolist())
    assert masi.table().beta.tolist() == approx([right["std"].mean()] * 3)
    assert (codes(grouped)[0], grouped.beside.model) == ("grouping", "joint fit")


def test_grades_that_give_no_curve_say_why():
    im = np.geomspace(0.1, 1, 8)
    assert codes(fit_grades(im, [0] * 8, "joint")) == ["no_failures"]
    assert codes(fit_grades(im, [0, 0, 0, 1, 1, 2, 2, 2], "joint")) == ["separation"] * 2
    assert codes(fit_grades(im, [2, 1, 2, 1, 0, 1, 0, 0], "joint")) == ["slope_not_positive"] * 2
    assert fit_grades(im, [0, 1, 0, 1, 1, 1, 2, 1])["grade 2"].beta is None
    with pytest.raises(InputError, match="row 2"):
        fit_grades(im[:2], [0, 1.5])


def test_curves_that_cross_or_mix_measures_are_named():
    assert codes(CurveSet({"a": Curve(0.5, 0.2), "b": Curve(0.6, 0.7)})) == ["curves_cross"]
    assert codes(CurveSet({"a": Curve(0.5, 0.4), "b": Curve(1.0, 0.45)})) == []
    assert CurveSet({"a": Curve(0.5, 0.4, im="PGA")}).im == "PGA"
    with pytest.raises(InputError, match="one measure"):
        CurveSet({"a": Curve(0.5, 0.4, im="PGA"), "b": Curve(1.0, 0.4, im="Sa(1)")})


def test_the_check_of_the_fit():
    import statsmodels.api as sm

    im, failures = np.array([0.2, 0.3, 0.4, 0.6, 0.9]), np.array([2, 30, 31, 32, 58])
    probit = sm.families.Binomial(sm.families.links.Probit())
    right = sm.GLM(np.c_[failures, 60 - failures], sm.add_constant(np.log(im)), probit).fit()
    curve = fit_stripes(im, 60, failures)
    assert (curve.p_value, codes(curve)) == (approx(stats.chi2.sf(right.deviance, 3)), ["lack_of_fit"])
    rng, levels = np.random.default_rng(5), np.geomspace(0.2, 5, 12)
    for medians, doubts in (([1.0, 1.0], []), ([0.35, 3.0], ["lack_of_fit"])):
        failed = (np.tile(medians, 40) * rng.lognormal(0, 0.2, 80))[:, None] <= levels
        assert codes(fit_failures(np.tile(levels, 80), failed.ravel(), np.repeat(np.arange(80), 12))) == doubts


def test_ruggieris_rules_for_the_next_stripe():
    assert [next_stripe([1.0], [share]) for share in (4 / 11, 5 / 11)] == [1.3, 0.7]
    assert [next_stripe([1.0, 1.3], [0, n / 11]) for n in (0, 4, 5)] == [2.0, 1.5, 0.7]
    assert next_stripe([1.0, 0.7], [6 / 11, 0]) == approx(0.49)


def test_few_stripes_choose_between_the_power_law_and_likelihood():
    records, im = np.tile(np.arange(11), 3), np.repeat([0.5, 0.65, 1.0], 11)
    edp = im * np.random.default_rng(6).lognormal(0, 0.3, 33)
    top, most = (im == 1) & (records < 5), (im > 0.5) & (records < 5)
    lower = fit_few_stripes(im, edp, top, 0.6, records=records)
    assert lower.regression == approx(fit_cloud(im[:22], edp[:22]).regression)
    assert "collapses_left_out" in codes(lower)
    for fallen, capacity in ((most, 0.6), (top, 0.9)):
        curve = fit_few_stripes(im, edp, fallen, capacity, records=records)
        assert (curve.median, curve.regression) == (fit_failures(im, fallen | (edp >= capacity), records).median, None)
