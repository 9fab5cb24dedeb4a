"""Some demand/capacity ratios need several demands of one instant, and so are tracked step by step.

The compiled engine compiles the formulas below, so they must suit single numbers as well as arrays.
"""

from typing import NamedTuple

import numpy as np

from frag_os.core.units import Array
from frag_os.structure.channels import channels
from frag_os.structure.model import Structure
from frag_os.structure.parts.member import SHEAR_STRENGTH, ShearStrength
from frag_os.structure.parts.part import channel_key

MOST_DUCTILITY = 5.0  # its plastic part, beyond which the shear strength falls no further

# Softening hinges can have a second equilibrium far away, with joints turned by whole radians. A time step that moves
# further than this has leapt to one, and has failed. Real steps, even at collapse, move a tenth as far.
LARGEST_ROTATION_STEP = 0.1  # rad, at the end of a member
LARGEST_DRIFT_STEP = 0.05


class RatioTerm(NamedTuple):
    """A term is what one plane, at one end of a member, adds to a tracked ratio.

    At each end the two planes combine on an ellipse (Biskinis and Fardis 2010; unchecked against it).
    """

    ratio: int  # the column of the ratio
    end: int  # 0 or 1
    rotation: int  # the columns of its demands
    shear: int
    axial_force: int
    capacity: ShearStrength | tuple[float, float]  # or a rotation each way


def ratio_terms(structure: Structure) -> list[RatioTerm]:
    """List the terms of every ratio that is tracked step by step."""
    column = {channel.key: number for number, channel in enumerate(channels(structure))}
    terms = []
    for member in structure.elements.members:
        for name in member.tracked_ratios(structure):
            ratio = column.get(channel_key(member, "ratio", name))
            if ratio is None:  # the member is an element of a part that does not report it
                continue
            axial_force = column[channel_key(member, "axial_force")]
            for plane in structure.plane_names(member):
                capacity: ShearStrength | tuple[float, float] | None = member.bending(plane).shear_strength
                if member.biaxial and name != SHEAR_STRENGTH:
                    along_depth, along_width = member.biaxial[name]
                    capacity = along_depth if plane == "depth" else along_width
                if capacity is None:
                    continue
                for number, end in enumerate("ij"):
                    rotation = column[channel_key(member, "rotation", plane, end)]
                    shear = column[channel_key(member, "shear", plane, end)]
                    terms.append(RatioTerm(ratio, number, rotation, shear, axial_force, capacity))
    return terms


def with_ratios(terms: list[RatioTerm], demands: Array, ductilities: Array) -> Array:
    """Append the tracked ratios to the measured demands, which are given as [step, channel].

    `ductilities` has each term's greatest before these steps, and is brought up to date.
    """
    measured = np.ascontiguousarray(demands.T)
    squares = np.zeros((len({term.ratio for term in terms}), 2, len(demands)))
    for number, (ratio, end, rotation, shear, axial_force, capacity) in enumerate(terms):
        if isinstance(capacity, ShearStrength):
            ductility = rotation_ratio(measured[rotation], capacity.yield_rotation)
            so_far = np.maximum.accumulate(np.r_[ductilities[number], ductility])
            ductilities[number] = so_far[-1]
            used = measured[shear] / shear_capacity(capacity, so_far[1:], -measured[axial_force])
        else:
            used = rotation_ratio(measured[rotation], capacity)
        squares[ratio - len(measured), end] += used**2
    return np.hstack([demands, np.sqrt(squares.max(axis=1)).T])


def shear_capacity(strength: ShearStrength, ductility: Array, compression: Array) -> Array:
    """Return the shear strength in kN (EN 1998-3, A.12 and A.16).

    The ductility is the greatest so far, since cracks do not heal.
    """
    plastic = np.minimum(np.maximum(ductility - 1, 0.0), MOST_DUCTILITY)
    arching = strength.arching * np.minimum(np.maximum(compression, 0.0), strength.most_compression)
    return np.minimum(arching + (1 - 0.05 * plastic) * strength.degrading, (1 - 0.02 * plastic) * strength.crushing)


def rotation_ratio(rotations: Array, capacity: tuple[float, float]) -> Array:
    """Divide rotations by the capacity in their own sense, which is given for the positive and the negative one."""
    return np.maximum(rotations / capacity[0], -rotations / capacity[1])
