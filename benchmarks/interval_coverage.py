"""How often the 90% intervals hold a known truth, and how often the check of the fit speaks against a true curve."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from measuring import arguments, show
from scipy import optimize, special

from frag_os.campaign.plans.levels import GRID
from frag_os.fragility import (
    Curve,
    correct,
    fit_analyses,
    fit_cloud,
    fit_collapses,
    fit_failures,
    fit_few_stripes,
    fit_grades,
    fit_ida,
    fit_stripes,
    next_analyses,
)
from frag_os.fragility.fits.goodness import SIGNIFICANCE

BETA = 0.4  # and the median is 1
LEVELS = np.geomspace(0.45, 2.2, 8)
Rng = np.random.Generator


def scatter(rng: Rng, size: int) -> np.ndarray:
    return rng.lognormal(0, BETA, size)


def rows(records: int, levels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return np.repeat(np.arange(records), len(levels)), np.tile(levels, records)


def one_set(rng: Rng, n: int) -> Curve:
    record, im = rows(n, LEVELS)
    return fit_failures(im, im >= scatter(rng, n)[record], record)


def own_sets(rng: Rng, n: int) -> Curve:
    return fit_stripes(LEVELS, n, rng.binomial(n, special.ndtr(np.log(LEVELS) / BETA)))


def one_set_as_counts(rng: Rng, n: int) -> Curve:
    return fit_stripes(LEVELS, n, (scatter(rng, n)[:, None] <= LEVELS).sum(axis=0))


def cloud(rng: Rng, n: int) -> Curve:
    im = rng.lognormal(-0.2, 0.7, n)
    return fit_cloud(im, (im / scatter(rng, n)) ** 1.2)


def scaled_cloud(rng: Rng, n: int) -> Curve:
    record, scale = rows(n, np.array([1.0, 2.0]))
    im = scale * rng.lognormal(-0.5, 0.6, n)[record]
    return fit_cloud(im, (im / scatter(rng, n)[record]) ** 1.2, records=record)


def collapse_probability(x: np.ndarray) -> np.ndarray:
    return special.expit(3 * (x - 0.6))


def collapses(rng: Rng, n: int) -> Curve:
    im = rng.lognormal(0, 0.7, n)
    return fit_collapses(im, im / scatter(rng, n), rng.random(n) < collapse_probability(np.log(im)))


def collapses_truth() -> tuple[float, float]:
    def gap(x: float, z: float) -> float:
        return (1 - collapse_probability(x)) * special.ndtr(-x / BETA) - special.ndtr(-z)

    low, middle, high = (optimize.brentq(gap, -5, 5, args=(z,)) for z in (-1, 0, 1))
    return np.exp(middle), (high - low) / 2


def ida(top: float) -> Callable[[Rng, int], Curve]:
    def fit(rng: Rng, n: int) -> Curve:
        record, im = rows(n, np.array([0.1, top]))
        return fit_ida(record, im, im / scatter(rng, n)[record])

    return fit


def few_stripes(rng: Rng, n: int) -> Curve:
    record, im = rows(n, np.array([0.7, 0.91, 1.4]))
    return fit_few_stripes(im, im / scatter(rng, n)[record], np.zeros(len(im), bool), records=record)


def grades(rng: Rng, n: int) -> Curve:
    im = rng.lognormal(0, 0.8, n)
    return fit_grades(im, np.searchsorted([0.5, 1, 2], im / scatter(rng, n)), "joint")["grade 2"]


def corrected(rng: Rng, n: int) -> Curve:
    """The oscillator's capacities are 30% low, and correlated with the true ones by 0.8."""
    true, names = scatter(rng, n), [f"r{number}" for number in range(n)]
    rough = 0.7 * true**0.8 * scatter(rng, n) ** 0.6

    def tables(runs: list[tuple[str, float]], capacities: np.ndarray) -> tuple[pd.DataFrame, pd.DataFrame]:
        table = pd.DataFrame(runs, columns=["record", "im"]).assign(group=lambda t: t.record, outcome="ok")
        return table, pd.DataFrame({"state": table.im / table.record.map(pd.Series(capacities, names))})

    quick, runs = fit_analyses(*tables([(name, im) for name in names for im in (0.01, 100)], rough), "ida"), []
    for _ in range(5):
        runs += next_analyses(quick, *tables(runs, true), 8, GRID)
    return correct(quick, *tables(runs, true))["state"]


CASES = {
    "stripes, one set": (one_set, (20, 44)),
    "stripes, a set each, as counts": (own_sets, (20,)),
    "stripes, one set, as counts": (one_set_as_counts, (20,)),
    "cloud": (cloud, (20, 44)),
    "cloud at two scales": (scaled_cloud, (20,)),
    "cloud with collapses": (collapses, (44,)),
    "IDA": (ida(20.0), (20,)),
    "IDA, a quarter censored": (ida(1.3), (20,)),
    "few stripes": (few_stripes, (11,)),
    "grades, joint": (grades, (44,)),
    "corrected ESDoF, 40 analyses": (corrected, (20, 44)),
}


def measure(fit: Callable[[Rng, int], Curve], records: int, trials: int) -> dict[str, float]:
    """Shares of the trials that give a curve. A side that is left open holds the truth."""
    rng, truth = np.random.default_rng(0), collapses_truth() if fit is collapses else (1.0, BETA)
    curves = [curve for _ in range(trials) if (curve := fit(rng, records)).is_known]
    held = [
        [(low or 0) <= right <= (high or np.inf) for right, (low, high) in zip(truth, c.intervals(0.9), strict=True)]
        for c in curves
    ]
    median, beta = np.mean(held, axis=0)
    alarms = np.mean([curve.p_value is not None and curve.p_value < SIGNIFICANCE for curve in curves])
    shares = {"median": median, "beta": beta, "lack_of_fit": alarms, "fitted": len(curves) / trials}
    return {key: round(float(share), 3) for key, share in shares.items()}


if __name__ == "__main__":
    options = arguments(__doc__, "60 trials in place of 1,000").parse_args()
    count = 60 if options.quick else 1000
    cases = {f"{name}, {n} records": measure(fit, n, count) for name, (fit, sizes) in CASES.items() for n in sizes}
    show({"trials": count, "cases": cases}, options.json)
