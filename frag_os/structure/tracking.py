"""Demand/capacity ratios that need several demands of one instant, and so cannot be found from peaks.

The compiled engine compiles the formulas below, so they must suit single numbers as well as arrays.
"""

from typing import NamedTuple

import numpy as np

from frag_os.core.units import Array
from frag_os.structure.channels import SHEAR_STRENGTH, channels
from frag_os.structure.model import Structure
from frag_os.structure.parts import Member, ShearStrength

MOST_DUCTILITY = 5.0  # its plastic part, beyond which the shear strength falls no further

# Softening hinges can have a second equilibrium far away, with joints turned by whole radians. A time step that moves
# further than this has leapt to one, and has failed. Real steps, even at collapse, move a tenth as far.
LARGEST_ROTATION_STEP = 0.1  # rad, at the end of a member
LARGEST_DRIFT_STEP = 0.05


class Check(NamedTuple):
    """One plane at one end of a member, with the columns of its demands and of the ratio to which it adds.

    At each end the two planes combine on an ellipse (Biskinis and Fardis 2010; unchecked against it).
    """

    ratio: int
    end: int
    rotation: int
    shear: int
    axial_force: int
    capacity: ShearStrength | tuple[float, float]  # or a rotation each way


def checks(structure: Structure) -> list[Check]:
    every = channels(structure)
    column = {(id(c.part), c.quantity, c.plane, c.end): n for n, c in enumerate(every)}
    found = []
    for ratio, (member, quantity, name, *_) in enumerate(every):
        if quantity == "ratio" and isinstance(member, Member):
            for plane, bending, _ in structure.bending_planes(member):
                biaxial = name != SHEAR_STRENGTH and member.biaxial and member.biaxial[name][plane == "width"]
                for end in "ij" if (capacity := biaxial or bending.shear_strength) else "":
                    rotation, shear = (column[id(member), each, plane, end] for each in ("rotation", "shear"))
                    axial_force = column[id(member), "axial_force", "", ""]
                    assert capacity
                    found.append(Check(ratio, "ij".index(end), rotation, shear, axial_force, capacity))
    return found


def completed(tracked: list[Check], demands: Array, ductilities: Array) -> Array:
    """From [step, measured channel] to [step, channel]: the ratios come last.

    `ductilities` has each check's greatest before these steps, and is brought up to date.
    """
    measured = np.ascontiguousarray(demands.T)
    squares = np.zeros((len({check.ratio for check in tracked}), 2, len(demands)))
    for number, (ratio, end, rotation, shear, axial_force, capacity) in enumerate(tracked):
        if isinstance(capacity, ShearStrength):
            so_far = np.maximum.accumulate(
                np.r_[ductilities[number], over(measured[rotation], capacity.yield_rotation)]
            )
            ductilities[number] = so_far[-1]
            used = measured[shear] / shear_capacity(capacity, so_far[1:], -measured[axial_force])
        else:
            used = over(measured[rotation], capacity)
        squares[ratio - len(measured), end] += used**2
    return np.hstack([demands, np.sqrt(squares.max(axis=1)).T])


def shear_capacity(strength: ShearStrength, ductility: Array, compression: Array) -> Array:
    """In kN (EN 1998-3, A.12 and A.16). The ductility is the greatest so far, since cracks do not heal."""
    plastic = np.minimum(np.maximum(ductility - 1, 0.0), MOST_DUCTILITY)
    arching = strength.arching * np.minimum(np.maximum(compression, 0.0), strength.most_compression)
    return np.minimum(arching + (1 - 0.05 * plastic) * strength.degrading, (1 - 0.02 * plastic) * strength.crushing)


def over(values: Array, capacity: tuple[float, float]) -> Array:
    return np.maximum(values / capacity[0], -values / capacity[1])
