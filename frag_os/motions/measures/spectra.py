"""This module gives elastic response spectra, of one component or of a pair.

Peaks are those within the record's duration.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Literal
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from frag_os.core.accelerogram import Accelerogram
from frag_os.core.errors import InputError
from frag_os.core.public import public
from frag_os.core.units import Array

PairRule = Literal["geomean", "larger", "rotd50", "rotd100"]

POINTS_A_PERIOD = 60  # for RotD: a peak that falls between two of them is missed by 0.14% at most
MOST_SUBSTEPS = 40  # at shorter periods the oscillator follows the ground, which peaks at a sample
PERIODS = (1e-4, 1e3)  # s
OSCILLATORS_AT_ONCE = 256  # which bounds the memory
SPECTRA_REMEMBERED = 32  # of each motion, for as long as it lives
_spectra_by_motion: WeakKeyDictionary[Accelerogram, dict[object, Array]] = WeakKeyDictionary()


@public
def response_spectrum(motion: Accelerogram, periods: ArrayLike, damping: float = 0.05) -> Array:
    """Return the pseudo-acceleration in g at each period, exact between the samples too. At 0 s it is the PGA."""
    from frag_os.motions.measures.oscillators import peaks  # numba is slow to import

    wanted = _checked_periods(periods, damping)

    def compute() -> Array:
        angles = 2 * np.pi * motion.dt / np.where(wanted > 0, wanted, 1.0)
        parts = [
            peaks(motion.values, angles[n : n + OSCILLATORS_AT_ONCE], float(damping))
            for n in range(0, len(angles), OSCILLATORS_AT_ONCE)
        ]
        return np.where(wanted > 0, np.concatenate(parts), motion.pga)

    return _remembered(motion, (damping, wanted.tobytes()), compute)


def pair_spectrum(
    components: Sequence[Accelerogram], periods: ArrayLike, rule: PairRule = "geomean", damping: float = 0.05
) -> Array:
    """Return the spectrum of a record's components under a rule. One component has its own, under any rule."""
    if len(components) == 1 or rule in ("geomean", "larger"):
        return combine_components(np.array([response_spectrum(c, periods, damping) for c in components]), rule)
    from frag_os.motions.measures.oscillators import history, rotated_peaks

    wanted = _checked_periods(periods, damping)

    def compute() -> Array:
        dt, (x, y) = at_common_step(components)
        rotated = np.empty((len(wanted), 180))
        for n, period in enumerate(wanted):
            substeps = min(math.ceil(POINTS_A_PERIOD * dt / period), MOST_SUBSTEPS) if period else 0
            pair = [history(g, 2 * np.pi * dt / period, float(damping), substeps) if period else g for g in (x, y)]
            rotated[n] = rotated_peaks(*pair)
        return combine_components(rotated.T, rule)

    return _remembered(components[0], (damping, wanted.tobytes(), rule, components[1].digest), compute)


def combine_components(values: Array, rule: PairRule) -> Array:
    """Combine values by a rule over their first axis, which holds the components or, for RotD, the directions."""
    if rule == "geomean":
        return np.prod(values ** (1 / len(values)), axis=0)
    return np.median(values, axis=0) if rule == "rotd50" else values.max(axis=0)


def at_common_step(components: Sequence[Accelerogram]) -> tuple[float, list[Array]]:
    """Return a time step that holds the samples of both components, or nearly, and their values at that step."""
    fine, coarse = sorted(component.dt for component in components)
    dt = fine / Fraction(coarse / fine).limit_denominator(8).denominator
    times = dt * np.arange(round(max(component.duration for component in components) / dt) + 1)
    return dt, [component.at(times) for component in components]


def _checked_periods(periods: ArrayLike, damping: float) -> Array:
    """Return the periods as an array, and refuse periods or a damping ratio that are out of range."""
    if not 0 <= damping < 1:
        raise InputError(f"the spectrum's damping is {damping:g}. Give a share of critical: 0.05 for 5%.")
    wanted = np.asarray(periods, dtype=float).ravel()
    if not len(wanted):
        raise InputError("the spectrum has no period. Give at least one.")
    if len(odd := wanted[~((wanted == 0) | ((wanted >= PERIODS[0]) & (wanted <= PERIODS[1])))]):
        raise InputError(f"the period is {odd[0]:g}. Give one from {PERIODS[0]:g} to {PERIODS[1]:g} s, or 0.")
    return wanted


def _remembered(motion: Accelerogram, key: object, compute: Callable[[], Array]) -> Array:
    """Return a spectrum of a motion, which is computed only if it is not among the latest ones."""
    known = _spectra_by_motion.setdefault(motion, {})
    if key not in known:
        if len(known) >= SPECTRA_REMEMBERED:
            del known[next(iter(known))]
        known[key] = compute()
    return known[key].copy()
