"""Laws need multilinear curves in two forms: as tables for their kernels, and as OpenSees materials."""

import numpy as np

from frag_os.core.backbone import Backbone
from frag_os.core.units import Array
from frag_os.structure.laws.contract import FLAT, MOST_POINTS, DefineMaterial, kernel_function

#: A table has three numbers for each straight branch: where it ends, its force at zero deformation, and its slope.
TABLE_SIZE = 3 * (2 * MOST_POINTS + 5)
FAR = 1000.0  # times the last point: beyond any response


def branch_table(displacements: Array, forces: Array) -> Array:
    """The table of the curve through these points, which is level after the last."""
    slopes = np.append(np.diff(forces) / np.diff(displacements), 0.0)
    branches = np.column_stack([np.append(displacements[1:], np.inf), forces - slopes * displacements, slopes])
    return np.append(branches, np.zeros(TABLE_SIZE - branches.size))


def elastic_table(ahead: Backbone, behind: Backbone) -> Array:
    """The table of a nonlinear elastic spring, which is seen with one backbone ahead and the other behind."""
    back, back_forces = -behind.displacements[:0:-1], -behind.forces[:0:-1]
    # The first point makes the curve level far behind too.
    displacements = np.r_[2 * back[0], back, ahead.displacements[1:]]
    return branch_table(displacements, np.r_[back_forces[0], back_forces, ahead.forces[1:]])


@kernel_function
def branch_at(constants: Array, table: int, x: float) -> tuple[float, float, float]:
    """Return the force at `x`, the slope and the end of the branch, from the table that starts at the index `table`."""
    row = table
    while x >= constants[row]:
        row += 3
    slope = constants[row + 2]
    return constants[row + 1] + slope * x, slope, constants[row]


def with_plateau(curve: Backbone, stiffness: float) -> list[tuple[float, float]]:
    """A curve's points and a plateau after them, since OpenSees would continue a rising last branch.

    Level branches get a tiny slope, in proportion to `stiffness`.
    """
    points = [(0.0, 0.0)]
    last_displacement, last_force = curve.points[-1]
    for displacement, force in (*curve.points, (FAR * last_displacement, last_force)):
        start, start_force = points[-1]
        least_rise = max(FLAT * stiffness * (displacement - start), 1e-12 * abs(force))  # above round-off
        is_level = abs(force - start_force) < least_rise
        points.append((displacement, start_force + least_rise if is_level else force))
    return points[1:]


def elastic_curve_material(define: DefineMaterial, positive: Backbone, negative: Backbone, stiffness: float) -> int:
    """Define a nonlinear elastic OpenSees material, and return its tag. `stiffness` is that of the whole law."""
    behind = [(-displacement, -force) for displacement, force in reversed(with_plateau(negative, stiffness))]
    strains, stresses = zip(*behind, *with_plateau(positive, stiffness), strict=True)
    return define("ElasticMultiLinear", 0.0, "-strain", *strains, "-stress", *stresses)
