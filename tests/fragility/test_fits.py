import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize, stats

from frag_os import InputError, fit_cloud, fit_stripes
from frag_os.fragility import fit_failures


def test_the_real_stripes(reference, expected):
    for name, right in expected["stripes"].items():
        table = pd.read_csv(reference / name)
        curve = fit_stripes(table.im, table.n, table.failures)
        assert (curve.median, curve.beta) == approx((right["median"], right["beta"]), rel=1e-3), name
        assert curve.median_interval == approx(right["median_interval_wald_95"], rel=1e-3), name


def test_the_real_clouds(reference, expected):
    for name, right in expected["cloud"].items():
        table = pd.read_csv(reference / name)
        curve = fit_cloud(table.im, table.edp, float(right["args"][1]))
        found = (*curve.regression, curve.median, curve.beta)
        assert found == approx([right[key] for key in ("b0", "b1", "sigma", "median", "beta")], rel=1e-3), name


def test_stripes_match_statsmodels():
    curve = fit_stripes([0.3, 0.4, 0.6], 11, [1, 4, 9])
    assert (curve.median, curve.beta) == approx((0.4500, 0.3112), abs=1e-4)
    assert curve.probability([0, 0.45]) == approx([0, 0.5], abs=1e-3)


@pytest.mark.parametrize(
    ("failures", "code", "median", "interval"),
    [
        ([0, 0, 0, 0, 0], "no_failures", None, (0.5, None)),
        ([20, 20, 20, 20, 20], "all_failures", None, (None, 0.1)),
        ([0, 0, 7, 20, 20], "separation", 0.3, (0.2, 0.4)),
        ([0, 0, 0, 20, 20], "separation", 0.12**0.5, (0.3, 0.4)),
        ([0, 0, 0, 0, 2], "separation", None, (0.4, None)),
        ([15, 12, 9, 7, 2], "slope_not_positive", None, (None, None)),
        ([20, 20, 0, 0, 0], "slope_not_positive", None, (None, None)),
    ],
)
def test_counts_that_give_no_beta_give_none(failures, code, median, interval):
    curve = fit_stripes([0.1, 0.2, 0.3, 0.4, 0.5], 20, failures)
    assert ([n.code for n in curve.notices], curve.median, curve.beta) == ([code], approx(median), None)
    assert curve.median_interval == approx(interval)
    with pytest.raises(InputError):
        curve.probability(0.3)


def test_an_extrapolated_median_warns():
    assert fit_stripes([0.1, 0.2, 0.3], 40, [1, 3, 8]).notices[0].code == "median_beyond_data"


def test_bad_counts_are_refused():
    for im, n, failures in [
        ([0.1, 0], 5, [1, 2]),
        ([0.1, 0.2], 5, [1, 6]),
        ([0.1, 0.2], 5, [0.1, 0.5]),
        ([0.1], 5, [1, 2]),
    ]:
        with pytest.raises(InputError):
            fit_stripes(im, n, failures)


def test_a_cloud_matches_scipy():
    rng = np.random.default_rng(1)
    im = rng.lognormal(-1, 0.6, 40)
    edp = 0.02 * im**1.2 * rng.lognormal(0, 0.3, 40)
    line = stats.linregress(np.log(im), np.log(edp))
    curve = fit_cloud(im, edp, 0.01)
    sigma = line.stderr * np.log(im).std() * np.sqrt(40)
    assert curve.regression == approx((line.intercept, line.slope, sigma))
    assert (curve.median, curve.beta) == approx(
        (np.exp((np.log(0.01) - line.intercept) / line.slope), sigma / line.slope)
    )
    assert fit_cloud(im, 1 / edp, 50).notices[0].code == "slope_not_positive"
    assert fit_cloud(im[:2], edp[:2]).notices[0].code == "too_few_points"


def test_a_cloud_with_stopped_analyses_maximises_the_censored_likelihood():
    rng = np.random.default_rng(2)
    x = rng.normal(0, 0.7, 300)
    y = 1.1 * x + rng.normal(0, 0.4, 300)
    stopped, seen = y > 0.3, np.minimum(y, 0.3)

    def cost(p):
        model = stats.norm(p[0] + p[1] * x, p[2])
        return -np.where(stopped, model.logsf(seen), model.logpdf(seen)).sum()

    b0, b1, sigma = optimize.minimize(cost, [0, 1, 0.5], method="Nelder-Mead", tol=1e-9).x
    count = (~stopped).sum()
    curve = fit_cloud(np.exp(x), np.exp(seen), bounds=stopped)
    assert curve.regression == approx((b0, b1, sigma * np.sqrt(count / (count - 2))), abs=1e-5)
    assert curve.median_interval[0] < curve.median < curve.median_interval[1]


def test_intervals_hold_the_truth_when_one_set_serves_every_stripe():
    rng, levels = np.random.default_rng(3), np.geomspace(0.4, 2.5, 9)
    whole, binomial = [], []
    for _ in range(200):
        failed = rng.lognormal(0, 0.4, (20, 1)) <= levels
        by_record = fit_failures(np.tile(levels, 20), failed.ravel(), np.repeat(np.arange(20), 9))
        by_count = fit_stripes(levels, 20, failed.sum(axis=0))
        assert (by_record.median, by_record.beta) == approx((by_count.median, by_count.beta))
        for hits, (low, high) in ((whole, by_record.median_interval), (binomial, by_count.median_interval)):
            hits.append(low < 1 < high)
    assert 0.91 <= np.mean(whole) <= 0.99
    assert np.mean(binomial) < 0.85


def test_a_narrow_bracket_of_enough_records_is_a_step():
    step = fit_stripes([0.2, 0.30, 0.32, 0.4], 20, [0, 0, 20, 20])
    assert ([n.code for n in step.notices], step.median, step.beta) == (["step"], approx(0.096**0.5), 0)
    assert step.probability([0.3, 0.32]).tolist() == [0, 1]
    assert fit_stripes([0.2, 0.30, 0.32, 0.4], 3, [0, 0, 3, 3]).beta is None
    assert fit_failures([0.30, 0.32] * 5, [False, True] * 5, ["one record"] * 10).beta is None
