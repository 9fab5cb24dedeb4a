"""This module chooses the levels of stripes."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from frag_os.core.units import Array, Mask, significant

#: Preferred numbers, ten a decade. On a fixed grid, a changed threshold finds most of its stripes stored.
GRID = np.array([significant(m * 10.0**e, 3) for e in range(-3, 2) for m in (1, 1.25, 1.6, 2, 2.5, 3.2, 4, 5, 6.3, 8)])
QUANTILES = (0.2, 0.5, 0.8)  # of the records' capacities, at which the first stripes are put
LEAST_STRIDE = 1.4  # the ratio of a level that is added beyond the stripes to the last of them
MOST_AT_LOWEST = 0.3  # the share that may fail at the lowest stripe


def first_levels(failed: list[Mask]) -> list[float]:
    """Choose stripes about each limit state, given for each state the pilot's failures as [record, level of GRID]."""
    levels: set[int] = set()
    for state in failed:
        # A record that first fails at a level has its capacity half a step lower, on average.
        capacities = np.where(state.any(axis=1), state.argmax(axis=1), len(GRID) - 1) - 0.5
        low, middle, high = np.round(np.quantile(capacities, QUANTILES)).astype(int)
        levels |= {min(low, middle - 1), middle, max(high, middle + 1)}
    return sorted({float(GRID[np.clip(level, 0, len(GRID) - 1)]) for level in levels}) or [1.0]


class FurtherLevels(NamedTuple):
    """These are the levels that some stripes lack: beyond the lowest or the highest, and between two of them."""

    beyond: set[float]
    between: set[float]


def further_levels(im: Array, failed: Mask, enough: float) -> FurtherLevels:
    """Find the levels that one limit state lacks. At the highest stripe, a share `enough` of the records must fail."""
    levels, stripe = np.unique(im, return_inverse=True)
    shares = np.bincount(stripe, failed) / np.bincount(stripe)
    beyond: set[float] = set()
    if shares[-1] < enough:
        beyond.update(GRID[levels[-1] * LEAST_STRIDE < GRID][:1].tolist())
    if shares[0] > MOST_AT_LOWEST:
        beyond.update(GRID[levels[0] / LEAST_STRIDE > GRID][-1:].tolist())
    lowest_failure, highest_survival = im[failed].min(initial=np.inf), im[~failed].max(initial=0)
    if lowest_failure < highest_survival:  # they overlap, and so give a β
        return FurtherLevels(beyond, set())
    between = set()
    for (lower, upper), (share_below, share_above) in zip(pairwise(levels), pairwise(shares), strict=True):
        if share_above > share_below:
            between.add(significant(math.sqrt(lower * upper), 3))
    return FurtherLevels(beyond, between - set(levels))


def fine_levels(pilot: list[float]) -> list[float]:
    """Return twenty levels a decade, from well below a pilot's levels to well above them."""
    fine = np.union1d(GRID, [significant(math.sqrt(a * b), 3) for a, b in pairwise(GRID)])
    return fine[(fine >= pilot[0] / 3) & (fine <= pilot[-1] * 4)].tolist()
