"""This module solves the linear, first-order statics that builders need before any hinge has a strength."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from frag_os.core.units import Array
from frag_os.structure import kinematics
from frag_os.structure.model import Structure
from frag_os.structure.parts import Member, Part

#: The places of a member's six forces. Moments act at the two ends of its flexible length, and turn the same way. So a
#: beam hogs where its first moment along the depth is positive, and its second negative.
TENSION, TORQUE, DEPTH_MOMENTS, WIDTH_MOMENTS = 0, 1, slice(2, 4), slice(4, 6)


class StaticResponse(NamedTuple):
    """This is the response to some load cases. Forces are those of a single copy of each member."""

    displacements: Array  # [node, freedom, case]
    member_forces: Array  # [member, force, case]


class LinearModel:
    """The model has a structure's initial stiffness, without P-Delta, and is factorised once for any loads.

    Struts that are added after gravity are left out, and so are settlements.
    """

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        rows: list[tuple[Part, Array]] = []
        stiffnesses = []
        # A frame has thousands of members and few kinds of them, and a design builds its model many times.
        known: dict[tuple[object, ...], tuple[Array, Array]] = {}
        for member in structure.elements.members:
            if (key := _mechanical_key(structure, member)) not in known:
                known[key] = _member_matrices(structure, member)
            deformations, stiffness = known[key]
            rows += [(member, row) for row in deformations]
            stiffnesses.append(stiffness)
        self._member_rows = len(rows)
        for strut in structure.elements.struts:
            if strut.under_gravity:
                rows.append((strut, kinematics.lengthening(structure, strut)))
                stiffnesses.append(np.array([[strut.law.stiffness]]))
        for link in structure.elements.links:
            rows.append((link, kinematics.relative_motion(link)))
            stiffnesses.append(np.array([[link.law.stiffness]]))

        copies = sparse.diags_array([float(part.copies) for part, _ in rows], format="csr")
        self._motions = kinematics.unknowns(structure)
        deformations = kinematics.gathered(structure, rows) @ self._motions
        self._forces = _block_diagonal(stiffnesses) @ deformations
        self._equilibrium = (copies @ deformations).T
        self._solve = splu(sparse.csc_array(self._equilibrium @ self._forces)).solve

    def under_nodal_loads(self, loads: Array) -> StaticResponse:
        """Solve for forces and moments on the nodes, which are given as [node, freedom, case]."""
        return self._response(self._solve(self._motions.T @ loads.reshape(-1, loads.shape[-1])))

    def under_gravity(self, weights: Array, member_loads: Array) -> StaticResponse:
        """Solve one case: a weight in kN on each node, and a load in kN/m against each member's depth axis."""
        structure = self.structure
        nodal_loads = np.zeros((len(structure.nodes), 6))
        nodal_loads[:, 2] = -weights
        fixed_end_forces = np.zeros((len(structure.elements.members), 6))
        for index in np.flatnonzero(member_loads):
            member, load = structure.elements.members[index], member_loads[index]
            length = structure.flexible_length(member)
            axis = {plane.name: plane.axis for plane in structure.bending_planes(member)}["depth"]
            end_shear = member.copies * load * length / 2
            nodal_loads[list(member.nodes)] -= end_shear * kinematics.end_motions(structure, member, axis)
            fixed_end_forces[index, DEPTH_MOMENTS] = load * length**2 / 12 * np.array([1.0, -1.0])
        restraint = self._equilibrium[:, : self._member_rows] @ fixed_end_forces.ravel()
        released = self._response(self._solve(self._motions.T @ nodal_loads.ravel() - restraint)[:, None])
        return released._replace(member_forces=released.member_forces + fixed_end_forces[..., None])

    def _response(self, unknowns: Array) -> StaticResponse:
        cases = unknowns.shape[1]
        member_forces = (self._forces @ unknowns)[: self._member_rows]
        return StaticResponse((self._motions @ unknowns).reshape(-1, 6, cases), member_forces.reshape(-1, 6, cases))


def _mechanical_key(structure: Structure, member: Member) -> tuple[object, ...]:
    """List all that `_member_matrices` reads of a member, so that members with equal keys can share the result."""
    geometry = (*structure.span(member).tolist(), member.depth_axis, member.offsets, member.arms)
    bending = (member.along_depth.stiffness, member.along_width.stiffness)
    shear = member.shear.law.stiffness if member.shear else None
    return (*geometry, member.axial_stiffness, member.torsional_stiffness, *bending, shear)


def _member_matrices(structure: Structure, member: Member) -> tuple[Array, Array]:
    """Return a member's six deformations as rows over its nodes' freedoms, and the stiffness that gives its forces.

    In a plane structure, both are zero for the plane in which it does not bend.
    """
    length = structure.flexible_length(member)
    deformations, stiffness = np.zeros((6, 12)), np.zeros((6, 6))
    deformations[TENSION] = kinematics.lengthening(structure, member)
    deformations[TORQUE] = kinematics.twist(structure, member)
    stiffness[TENSION, TENSION] = member.axial_stiffness / length
    stiffness[TORQUE, TORQUE] = member.torsional_stiffness / length
    for plane in structure.bending_planes(member):
        moments = DEPTH_MOMENTS if plane.name == "depth" else WIDTH_MOMENTS
        rotations = kinematics.bending(structure, member, plane.axis)
        deformations[moments] = rotations.start, rotations.end
        in_bending = length / (6 * plane.bending.stiffness) * np.array([[2.0, -1.0], [-1.0, 2.0]])
        in_shear = 1 / member.shear.law.stiffness / length**2 if member.shear and plane.name == "depth" else 0.0
        stiffness[moments, moments] = np.linalg.inv(in_bending + in_shear)
    return deformations, stiffness


def _block_diagonal(blocks: list[Array]) -> sparse.csr_array:
    # One sparse block is enough to make the result a sparse array, and converting them all is slow.
    matrix = sparse.csr_array(sparse.block_diag([sparse.coo_array(blocks[0]), *blocks[1:]]))
    matrix.eliminate_zeros()
    return matrix
