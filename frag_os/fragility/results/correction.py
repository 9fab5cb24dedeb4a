"""An oscillator's curves, corrected by a few analyses of the full model.

The oscillator gives every record's capacity c. On the full analyses, ln(demand / capacity) is regressed on ln im and
ln c. Set to zero and averaged over all the records, that is the regression estimator of survey sampling, with c as its
control variate (Cochran 1977, chapter 7).
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from frag_os.core.errors import InputError
from frag_os.core.notices import Notice
from frag_os.core.public import public
from frag_os.core.units import Array
from frag_os.fragility.curves.curve import Curve, one_sided_bound
from frag_os.fragility.curves.curve_set import CurveSet
from frag_os.fragility.curves.resampling import Index, Interval, bounded_exp, interval, resample
from frag_os.fragility.fits.counting import NONE_KNOWN, Policy, bounded_demands, failures, known_rows, under_each_policy
from frag_os.fragility.fits.likelihood import censored_normal, maximise
from frag_os.fragility.fits.limit_states import AT_REST
from frag_os.fragility.results.fragility import Fragility
from frag_os.fragility.results.given_tables import require_tables

#: Demands over capacity outside a window count only as bounds: below, the line bends, and above, the demand runs
#: away. The first window that holds enough analyses is taken.
WINDOWS = ((0.4, 1.1), (0.25, 1.2), (0.15, 1.5), (0.05, 3.0))
ENOUGH_NEAR, FEWEST_NEAR = 12, 6
LEAST_SCATTER = 0.01  # the residual of one made-up analysis, without which an exact line would have no maximum
#: In ln im: how far to each side of a predicted capacity analyses are put, how far one informs, and the most that
#: a prediction moves for want of a fit.
SPREAD, REACH, STRIDE = 0.3, 0.3, 0.6
COARSE = 0.2  # an interval that reaches further from the median warns


class CapacityRegression(NamedTuple):
    """A record's ln capacity in the full model is centre + slope (ln c - its mean), give or take scatter."""

    centre: Array
    slope: Array
    scatter: Array


@public
def correct(quick: Fragility, analyses: pd.DataFrame, ratios: pd.DataFrame) -> Fragility:
    """From an oscillator's IDA or stripes, and the full model's tables for any of its records at any intensities.

    Intervals resample records in both at once, so they hold the error of the correction too.
    """
    require_tables(analyses, ratios, ("record", "im", "outcome"))
    if list(ratios) != list(quick.curves):
        raise InputError("the two models have different limit states. Give both the same.")
    groups, capacities = _capacities(quick)
    drawn, group = resample(groups.to_numpy(str), quick.seed)

    def curve(name: str, policy: Policy) -> Curve:
        rows, ratio = known_rows(analyses, ratios[name].to_numpy(), policy)
        if rows.empty:
            return NONE_KNOWN
        record, im, c, weights = _rows(groups, rows), rows.im.to_numpy(), capacities[name], drawn[:, group]
        if bound := one_sided_bound(im, failures(rows, ratio, policy)):
            return bound
        line = _line(np.log(im), c[record] - c.mean(), *bounded_demands(rows, ratio, policy), weights[:, record])
        shift = weights @ (c - c.mean()) / weights.sum(axis=1)
        variance = (weights * (c - c.mean() - shift[:, None]) ** 2).sum(axis=1) / np.maximum(weights.sum(axis=1) - 1, 1)
        log_median, beta = line.centre + line.slope * shift, np.sqrt(line.slope**2 * variance + line.scatter**2)
        if bounded_exp(log_median[0]) is None:
            message = "too few of the full analyses end near it to show how the demand grows. Raise the budget."
            return Curve.unknown("too_few_points", message)
        found = Curve.resampled(log_median, beta, drawn.shape[1], im)
        # The oscillator's capacities carry the curve past the full analyses.
        reach = np.r_[im, np.exp(line.centre[0] + line.slope[0] * (c - c.mean()))]
        found = replace(found, analysed=(float(reach.min()), float(reach.max())))
        (low, high), median = found.median_interval, found.median or 0.0
        if low and high and max(high / median, median / low) <= 1 + COARSE:
            return found
        message = f"the corrected median may be off by over {COARSE:.0%}. Raise the budget, or add records."
        return found.with_notices(Notice("coarse_correction", message))

    def fit(policy: Policy) -> CurveSet:
        return CurveSet({name: curve(name, policy) if name in capacities else AT_REST for name in quick.curves})

    own, opposite, bounds = under_each_policy(fit, analyses, quick.unfinished)
    guides = {f"esdof_capacity_{name}": np.exp(c[_rows(groups, analyses)]) for name, c in capacities.items()}
    plain = CurveSet(quick.curves, model=quick.model, model_notices=quick.general_notices)
    corrected = replace(quick, fit="corrected", plan="corrected", model="corrected ESDoF", beside=plain, counted={})
    corrected = replace(corrected, curves=own.curves, opposite=opposite, bounds=bounds)
    return replace(corrected, analyses=analyses.assign(**guides), ratios=ratios)


def correction_factor(result: Fragility, limit_state: str) -> tuple[float | None, Interval]:
    """The corrected median over the plain one, with an interval from drawing the same records for both."""
    own, plain = result[limit_state], (result.beside or result)[limit_state]
    if not (own.median and plain.median):
        return None, (None, None)
    draws = own.draws - (plain.draws if len(plain.draws) else np.log(plain.median))
    return own.median / plain.median, interval(draws, own.records)


@public
def next_analyses(
    quick: Fragility, analyses: pd.DataFrame, ratios: pd.DataFrame, count: int, levels: Sequence[float], seed: int = 0
) -> list[tuple[str, float]]:
    """The records and levels at which to run the full model next, given its tables so far, which may be empty.

    Each goes to the state that has the fewest analyses near it, and falls by turns above and below the capacity
    predicted for its record. Records take turns in a seeded order, so none repeats before all have run.
    """
    groups, capacities = _capacities(quick)
    if len(analyses):
        require_tables(analyses, ratios, ("record", "im", "outcome"), capacities)
    rng, grid = np.random.default_rng([seed, len(analyses)]), np.log(levels)
    order = np.random.default_rng(seed).permutation(len(groups))
    record, x = (_rows(groups, analyses), np.log(analyses.im.to_numpy())) if len(analyses) else (order[:0], grid[:0])
    predicted = np.array(
        [
            _predicted(c, record, x, *bounded_demands(analyses, ratios[name].to_numpy(), quick.unfinished))
            if len(x)
            else c
            for name, c in capacities.items()
        ]
    )
    spread = SPREAD * (1 if len(x) else 2)  # at first, nothing is known of the oscillator's error
    chosen = []
    for turn in range(len(x), min(len(x) + count, len(groups) * len(grid)) if capacities else 0):
        gaps = x - predicted[:, record]
        near = np.exp(-((gaps / REACH) ** 2) / 2)
        state, own = int(near.sum(axis=1).argmin()), order[turn % len(order)]
        side = -1 if (near * np.sign(gaps))[state].sum() >= 0 else 1
        distance = np.abs(grid - predicted[state, own] - side * rng.uniform(0, spread))
        level = int(np.where(np.isclose(grid[:, None], x[record == own]).any(axis=1), np.inf, distance).argmin())
        record, x = np.append(record, own), np.append(x, grid[level])
        chosen.append((str(groups.index[own]), float(levels[level])))
    return chosen


def _capacities(quick: Fragility) -> tuple[pd.Series, dict[str, Array]]:
    """Each record's group by its name, and by state its ln c. A bound serves as well: c need only be correlated."""
    groups = quick.analyses.groupby("record", sort=False).group.first()
    return groups, {name: np.log(own.fillna(own.median()).to_numpy()) for name, own in quick.capacities.items()}


def _rows(groups: pd.Series, analyses: pd.DataFrame) -> Index:
    rows = groups.index.get_indexer(analyses.record)
    if (rows < 0).any():
        raise InputError(f"the oscillator was not run under {analyses.record.iloc[rows.argmin()]}. Use one set.")
    return rows


def _predicted(c: Array, record: Index, x: Array, demand: Array, bounds: Array) -> Array:
    """Each record's ln capacity in the full model, as far as it is known."""
    own = c - c.mean()
    (centre,), (slope,), _ = _line(x, own[record], demand, bounds, np.ones((1, len(x))))
    shifts, failed = x - own[record], (demand >= 1) & (bounds >= 0)
    if np.isfinite(centre):
        centre = np.clip(centre, shifts.min() - STRIDE, shifts.max() + STRIDE)
        return centre + np.clip(slope if len(x) > ENOUGH_NEAR else 1, 0, 1.2) * own
    lowest = shifts[failed].min() if failed.any() else shifts.max() + 2 * STRIDE
    highest = shifts[~failed].max() if not failed.all() else shifts.min() - 2 * STRIDE
    return (lowest + highest) / 2 + own


def _line(x: Array, c: Array, demand: Array, bounds: Array, weights: Array) -> CapacityRegression:
    """For each row of weights; NaN where the demand is not seen to rise."""
    for low, high in WINDOWS:
        side = np.where(bounds == 0, (demand > high) * 1.0 - (demand < low), bounds)
        if (side == 0).sum() >= min(ENOUGH_NEAR, len(x) / 2):
            break
    y, count = np.log(demand.clip(low, high)), weights @ (side == 0)
    theta, usable = np.full((len(weights), 4), np.nan), count > 3
    if count[0] >= FEWEST_NEAR and np.ptp(x) > 0:
        design = np.vstack([np.column_stack([np.ones(len(x)), x - x.mean(), c, -y]), [0, 0, 0, LEAST_SCATTER]])
        each = np.column_stack([weights, np.ones(len(weights))])[usable]
        theta[usable] = maximise(censored_normal(design, np.append(side, 0)), each, np.array([0.0, 1.0, 0.0, 1.0]))
    rise = np.where(theta[:, 1] > 1e-6, theta[:, 1], np.nan)
    freedom = np.sqrt((count + 1) / np.where(usable, count - 3, np.nan))
    return CapacityRegression(x.mean() - theta[:, 0] / rise, -theta[:, 2] / rise, freedom / rise)
