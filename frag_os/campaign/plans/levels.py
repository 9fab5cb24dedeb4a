"""Choosing the levels of stripes."""

import math
from itertools import pairwise

import numpy as np

from frag_os.core.units import Array, Mask, significant

#: Preferred numbers, ten a decade. On a fixed grid, a changed threshold finds most of its stripes stored.
GRID = np.array([significant(m * 10.0**e, 3) for e in range(-3, 2) for m in (1, 1.25, 1.6, 2, 2.5, 3.2, 4, 5, 6.3, 8)])
QUANTILES = (0.2, 0.5, 0.8)
MOST_AT_LOWEST = 0.3  # the share that may fail at the lowest stripe


def first_levels(failed: list[Mask]) -> list[float]:
    """About each limit state, from a pilot's failures as [record, level of GRID]."""
    levels: set[int] = set()
    for state in failed:
        # A record that first fails at a level has its capacity half a step lower, on average.
        capacities = np.where(state.any(axis=1), state.argmax(axis=1), len(GRID) - 1) - 0.5
        low, middle, high = np.round(np.quantile(capacities, QUANTILES)).astype(int)
        levels |= {min(low, middle - 1), middle, max(high, middle + 1)}
    return sorted({float(GRID[np.clip(level, 0, len(GRID) - 1)]) for level in levels}) or [1.0]


def further_levels(im: Array, failed: Mask, enough: float) -> tuple[set[float], set[float]]:
    """What one state's stripes lack: beyond their ends, until a share `enough` fails, and between them."""
    levels, stripe = np.unique(im, return_inverse=True)
    shares = np.bincount(stripe, failed) / np.bincount(stripe)
    outer = GRID[levels[-1] * 1.4 < GRID][:1].tolist() if shares[-1] < enough else []
    outer += GRID[levels[0] / 1.4 > GRID][-1:].tolist() if shares[0] > MOST_AT_LOWEST else []
    if im[failed].min(initial=np.inf) < im[~failed].max(initial=0):  # they overlap, and so give a β
        return set(outer), set()
    steps = zip(pairwise(levels), pairwise(shares), strict=True)
    return set(outer), {significant(math.sqrt(a * b), 3) for (a, b), (low, high) in steps if high > low} - set(levels)


def fine_levels(pilot: list[float]) -> list[float]:
    """Twenty a decade, from well below a pilot's levels to well above."""
    fine = np.union1d(GRID, [significant(math.sqrt(a * b), 3) for a, b in pairwise(GRID)])
    return fine[(fine >= pilot[0] / 3) & (fine <= pilot[-1] * 4)].tolist()
