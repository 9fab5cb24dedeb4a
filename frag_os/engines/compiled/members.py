"""A member's bending in one plane is that of OpenSees's three-section element, solved here in closed form.

With end rotations v1 and v2 from the chord, its hinges turn by d - v1 - s and v2 - d - s. The elastic middle adds s,
against a stiffness of 6 EI / L, and a shear spring adds d, its slip over the length. While the three springs keep
their branches, s and d are linear in v1 and v2.
"""

from typing import Any

import numpy as np

from frag_os.engines.compiled.kernel import inlined, kernel
from frag_os.engines.compiled.springs import Springs, holds, seek

#: A member in one plane. Its springs are the hinges `first` and `second` and, with a `slip_stiffness`, `slip`.
#: `load` is twice the moment that its load causes at mid-span, between pins. On the present branches,
#: s = s0 + s1 v1 + s2 v2, and d = d0 + d1 v1 + d2 v2.
PLANE = np.dtype(
    [(name, float) for name in ("s0", "s1", "s2", "d0", "d1", "d2", "stiffness", "slip_stiffness", "load")]
    + [("first", np.uint32), ("second", np.uint32), ("slip", np.uint32)],
    align=True,
)
NEWTON_ITERATIONS, CREEPING_ITERATIONS = 5, 5000
SLACK = 1e-13  # rad, by which round-off may put a solution on a corner outside both its branches


@inlined
def inner_rotations(plane: Any, v1: float, v2: float) -> tuple[float, float]:
    """Return s and d for these end rotations, on the present branches."""
    return plane.s0 + plane.s1 * v1 + plane.s2 * v2, plane.d0 + plane.d1 * v1 + plane.d2 * v2


@inlined
def on_branches(plane: Any, springs: Springs, v1: float, v2: float) -> bool:
    """Move the springs as their present branches would have it, and say whether those branches hold them."""
    s, d = inner_rotations(plane, v1, v2)
    springs.position[plane.first], springs.position[plane.second] = d - v1 - s, v2 - d - s
    held = holds(springs.branches[plane.first], d - v1 - s) & holds(springs.branches[plane.second], v2 - d - s)
    if plane.slip_stiffness:
        springs.position[plane.slip] = d
        held &= holds(springs.branches[plane.slip], d)
    return held


@inlined
def tangent(plane: Any, springs: Springs) -> tuple[float, float, float]:
    """Return the member's rotational stiffnesses: at its first end, at its second, and the term that couples them."""
    k1, k2 = springs.branches[plane.first].slope, springs.branches[plane.second].slope
    return k1 * (1 + plane.s1 - plane.d1), k2 * (1 - plane.s2 - plane.d2), -k2 * (plane.s1 + plane.d1)


@kernel
def rebalance(plane: Any, springs: Springs, v1: float, v2: float, may_snap: bool) -> bool:
    """Find the branches on which the member is in stable equilibrium.

    Where Newton's method cycles, steps on the elastic slopes creep toward it, since each lowers the energy.
    """
    s, d = first_guess = inner_rotations(plane, v1, v2)
    for iteration in range(NEWTON_ITERATIONS + CREEPING_ITERATIONS):
        if iteration == NEWTON_ITERATIONS:
            s, d = first_guess
        m1, m2 = _force(springs, plane.first, d - v1 - s), _force(springs, plane.second, v2 - d - s)
        shear = _force(springs, plane.slip, d) if plane.slip_stiffness else 0.0
        stable = _linearise(plane, springs)
        if not (stable or may_snap):
            break
        if stable and (on_branches(plane, springs, v1, v2) or _on_corners(plane, springs)):
            return True
        if stable and iteration < NEWTON_ITERATIONS:
            s, d = inner_rotations(plane, v1, v2)
        else:
            s += (m1 + m2 + plane.load - plane.stiffness * s) / (3 * plane.stiffness)
            d += (m2 - m1 - shear) / (2 * plane.stiffness + plane.slip_stiffness) if plane.slip_stiffness else 0.0
    return False


@kernel
def _force(springs: Springs, number: int, x: float) -> float:
    """Return a spring's force at `x`, changing its branch if need be."""
    branch = springs.branches[number]
    if not holds(branch, x):
        seek(springs, number, x)
    return branch.intercept + branch.slope * x


@kernel
def _on_corners(plane: Any, springs: Springs) -> bool:
    """Say whether every spring of the plane is on its branch but for round-off."""
    for number in range(plane.first, plane.slip + 1):
        branch = springs.branches[number]
        if not branch.low - SLACK <= springs.position[number] <= branch.high + SLACK:
            return False
    return True


@kernel
def _linearise(plane: Any, springs: Springs) -> bool:
    """Solve the equilibrium of the middle and of the shear spring on the present branches, unless it is unstable."""
    one, two, slip = springs.branches[plane.first], springs.branches[plane.second], springs.branches[plane.slip]
    k1, k2 = one.slope, two.slope
    middle = plane.stiffness + k1 + k2
    ss, sd, dd = 1 / middle, 0.0, 0.0  # the inverse of their stiffness
    if plane.slip_stiffness:
        determinant = middle * (k1 + k2 + slip.slope) - (k2 - k1) ** 2
        ss, sd, dd = (k1 + k2 + slip.slope) / determinant, (k1 - k2) / determinant, middle / determinant
    if not (middle > 0 and 0 <= dd < np.inf):
        return False
    on_s, on_d = plane.load + one.intercept + two.intercept, two.intercept - one.intercept - slip.intercept
    plane.s0, plane.s1, plane.s2 = ss * on_s + sd * on_d, k1 * (sd - ss), k2 * (sd + ss)
    plane.d0, plane.d1, plane.d2 = sd * on_s + dd * on_d, k1 * (dd - sd), k2 * (dd + sd)
    return True
