"""Elastic response spectra, of one component or of a pair. Peaks are those within the record's duration."""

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
AT_ONCE = 256  # oscillators, which bounds the memory
REMEMBERED = 32  # spectra of each motion, for as long as it lives
_known: WeakKeyDictionary[Accelerogram, dict[object, Array]] = WeakKeyDictionary()


@public
def response_spectrum(motion: Accelerogram, periods: ArrayLike, damping: float = 0.05) -> Array:
    """Pseudo-acceleration in g at each period, exact between the samples too. At a period of 0 it is the PGA."""
    from frag_os.motions.measures.oscillators import peaks  # numba is slow to import

    wanted = _checked(periods, damping)

    def compute() -> Array:
        angles = 2 * np.pi * motion.dt / np.where(wanted > 0, wanted, 1.0)
        parts = [peaks(motion.values, angles[n : n + AT_ONCE], float(damping)) for n in range(0, len(angles), AT_ONCE)]
        return np.where(wanted > 0, np.concatenate(parts), motion.pga)

    return _remembered(motion, (damping, wanted.tobytes()), compute)


def pair_spectrum(
    components: Sequence[Accelerogram], periods: ArrayLike, rule: PairRule = "geomean", damping: float = 0.05
) -> Array:
    """The spectrum of a record's components under a rule. One component has its own, under any rule."""
    if len(components) == 1 or rule in ("geomean", "larger"):
        return combined(np.array([response_spectrum(c, periods, damping) for c in components]), rule)
    from frag_os.motions.measures.oscillators import history, rotated_peaks

    wanted = _checked(periods, damping)

    def compute() -> Array:
        dt, (x, y) = on_one_clock(components)
        rotated = np.empty((len(wanted), 180))
        for n, period in enumerate(wanted):
            substeps = min(math.ceil(POINTS_A_PERIOD * dt / period), MOST_SUBSTEPS) if period else 0
            pair = [history(g, 2 * np.pi * dt / period, float(damping), substeps) if period else g for g in (x, y)]
            rotated[n] = rotated_peaks(*pair)
        return combined(rotated.T, rule)

    return _remembered(components[0], (damping, wanted.tobytes(), rule, components[1].digest), compute)


def combined(values: Array, rule: PairRule) -> Array:
    """Over the first axis, which holds the components or, for RotD, the directions."""
    if rule == "geomean":
        return np.prod(values ** (1 / len(values)), axis=0)
    return np.median(values, axis=0) if rule == "rotd50" else values.max(axis=0)


def on_one_clock(components: Sequence[Accelerogram]) -> tuple[float, list[Array]]:
    """A step that holds the samples of both, or nearly, and their values at it until the longer one ends."""
    fine, coarse = sorted(component.dt for component in components)
    dt = fine / Fraction(coarse / fine).limit_denominator(8).denominator
    times = dt * np.arange(round(max(component.duration for component in components) / dt) + 1)
    return dt, [component.at(times) for component in components]


def _checked(periods: ArrayLike, damping: float) -> Array:
    if not 0 <= damping < 1:
        raise InputError(f"the spectrum's damping is {damping:g}. Give a share of critical: 0.05 for 5%.")
    wanted = np.asarray(periods, dtype=float).ravel()
    if not len(wanted):
        raise InputError("the spectrum has no period. Give at least one.")
    if len(odd := wanted[~((wanted == 0) | ((wanted >= PERIODS[0]) & (wanted <= PERIODS[1])))]):
        raise InputError(f"the period is {odd[0]:g}. Give one from {PERIODS[0]:g} to {PERIODS[1]:g} s, or 0.")
    return wanted


def _remembered(motion: Accelerogram, key: object, compute: Callable[[], Array]) -> Array:
    known = _known.setdefault(motion, {})
    if key not in known:
        if len(known) >= REMEMBERED:
            del known[next(iter(known))]
        known[key] = compute()
    return known[key].copy()
