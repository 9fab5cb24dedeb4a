"""This module says whether two accelerograms are one motion."""

import math

import numpy as np

from frag_os.core.accelerogram import Accelerogram

#: Rounding a copy to three digits leaves it far closer than this. Two recorded components are never as close.
LEAST_CORRELATION = 0.999


def copy_ratio(first: Accelerogram, second: Accelerogram) -> float | None:
    """Return the factor that turns the first into the second, or None if they are different motions.

    A copy may be rounded, begin or end with more zeros, or end sooner.
    """
    one, other = np.trim_zeros(first.values, "f"), np.trim_zeros(second.values, "f")
    for a, b in ((first.values, second.values), (one, other)):
        length = min(len(a), len(b))
        a, b = a[:length] / first.pga, b[:length] / second.pga
        if abs(a @ b) > LEAST_CORRELATION * math.sqrt((a @ a) * (b @ b)):
            return float(a @ b / (a @ a)) * second.pga / first.pga
    return None


def is_unscaled(ratio: float | None) -> bool:
    """Say whether a copy has the size of its original, within the rounding of g, whatever its sign."""
    return ratio is not None and math.isclose(abs(ratio), 1, rel_tol=0.025)
