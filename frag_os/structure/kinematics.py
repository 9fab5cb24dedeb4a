"""This module says how a structure's elements deform as its nodes move, for small displacements.

A row gives one deformation from the twelve freedoms of a part's two nodes.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from frag_os.core.units import Array
from frag_os.structure.model import Structure, cross
from frag_os.structure.parts import Link, Member, Part, Strut


class BendingRows(NamedTuple):
    """These rows give a member's bending in one plane."""

    start: Array  # the rotations of the ends, from the chord
    end: Array
    sway: Array  # of the second end past the first


def unknowns(structure: Structure) -> sparse.csr_array:
    """Return the matrix from the unknowns to the six freedoms of every node, through supports and rigid floors."""
    independent = structure.free.copy()
    ties = sparse.lil_array((independent.size, independent.size))
    for floor in structure.floors:
        for index in floor.tied:
            x, y, _ = structure.positions[index] - structure.positions[floor.centre]
            independent[index, [0, 1, 5]] = False
            for follower, leader, factor in ((0, 0, 1.0), (1, 1, 1.0), (5, 5, 1.0), (0, 5, -y), (1, 5, x)):
                ties[6 * index + follower, 6 * floor.centre + leader] = factor
        if floor.mean_of:
            independent[floor.centre] = False
    motion = sparse.eye_array(independent.size, format="csr") + ties.tocsr()
    means = sparse.lil_array(motion.shape)
    for floor in structure.floors:
        masses = structure.masses[list(floor.mean_of)].max(axis=1, initial=0.0, where=np.arange(6) < 2)
        for index, mass in zip(floor.mean_of, masses, strict=True):
            means[[6 * floor.centre, 6 * floor.centre + 1], [6 * index, 6 * index + 1]] = mass / masses.sum()
    return sparse.csr_array((motion + means.tocsr() @ motion)[:, np.flatnonzero(independent)])


def relative_motion(link: Link) -> Array:
    """Return the row of a link's deformation."""
    return np.outer((-1.0, 1.0), np.eye(6)[link.freedom]).ravel()


def lengthening(structure: Structure, part: Member | Strut) -> Array:
    """Return the row of a member's or a strut's change of length."""
    return _apart(structure, part, _along(structure, part))


def twist(structure: Structure, member: Member) -> Array:
    """Return the row of a member's twist about its axis."""
    return np.outer((0.0, -1.0, 0.0, 1.0), _along(structure, member)).ravel()


def bending(structure: Structure, member: Member, axis: Array) -> BendingRows:
    """Return the rows of a member's bending in the plane in which it deflects along `axis`."""
    sway, normal = _apart(structure, member, axis), cross(_along(structure, member), axis)
    chord = sway / structure.flexible_length(member)
    start, end = (np.outer(turning, normal).ravel() - chord for turning in ((0, 1, 0, 0), (0, 0, 0, 1)))
    return BendingRows(start, end, sway)


def end_motions(structure: Structure, part: Member | Strut, axis: Array) -> Array:
    """Return how far each end of the flexible length moves along an axis, as [end, freedom of its node]."""
    return np.array([(*axis, *cross(arm, axis)) for arm in structure.rigid_ends(part)])


def gathered(structure: Structure, rows: Sequence[tuple[Part, Array]]) -> sparse.csr_array:
    """Gather rows of parts into one matrix over the freedoms of all the nodes."""
    columns = 6 * np.array([part.nodes for part, _ in rows])[..., None] + np.arange(6)
    places = (np.repeat(np.arange(len(rows)), 12), columns.ravel())
    return sparse.csr_array((np.ravel([row for _, row in rows]), places), (len(rows), 6 * len(structure.nodes)))


def _along(structure: Structure, part: Member | Strut) -> Array:
    """Return the unit vector along a part's axis."""
    span = structure.span(part)
    return span / math.hypot(*span)


def _apart(structure: Structure, part: Member | Strut, axis: Array) -> Array:
    """Return the row of the motion of a part's second end past its first, along an axis."""
    return (end_motions(structure, part, axis) * [[-1.0], [1.0]]).ravel()
