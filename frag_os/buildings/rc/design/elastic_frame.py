"""The designer's model: a bare, linear frame in space with rigid joints and floors, and half the gross stiffness.

The unknowns are x, y and the twist of each floor's centre of mass, then each joint's z and its two other rotations.
Members are the columns and then the beams. Each has six forces: the axial tension, the two end moments in its first
plane (along x for a column, upright for a beam), those in its second, and the torque. Moments are at the joints' faces.
"""

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import splu

from frag_os.buildings.rc.gravity import GravityLoads
from frag_os.buildings.rc.layout import MemberLayout
from frag_os.buildings.rc.section import CRACKED_TORSION, torsion_constant
from frag_os.core.units import AXIS, MPA, Array

CRACKED_BENDING = 0.5  # of the gross stiffness (NTC 7.2.6; EN 1998-1, 4.3.1)
X, Y, Z = np.eye(3)


class ElasticFrame:
    def __init__(self, layout: MemberLayout, gravity: GravityLoads, modulus: float) -> None:
        self._layout = layout
        columns, beams = layout.columns, layout.beams
        self._index = {joint: n for n, joint in enumerate([*layout.supports, *layout.joints])}
        floors = [gravity.floor_mass(level) for level in range(1, layout.storeys + 1)]
        self.masses = np.array([(floor.mass, floor.mass, floor.inertia) for floor in floors]).ravel()
        self._ties = self._floor_ties([floor.centre for floor in floors])

        ends = [(joint.below, joint) for joint in columns] + [(bay.start, bay.end) for bay in beams]
        self._ends = np.array([[self._index[joint] for joint in pair] for pair in ends])
        self._offsets = np.array([*map(layout.column_offsets, columns), *map(layout.beam_offsets, beams)])
        self.lengths = np.array([*map(layout.clear_height, columns), *map(layout.clear_span, beams)])
        axes = np.array([Z] * len(columns) + [(X, Y)[AXIS[bay.direction]] for bay in beams])
        first = np.array([X] * len(columns) + [Z] * len(beams))
        self._normals = np.cross(axes, first)
        self._deformations = self._compatibility(axes, first) @ self._ties
        sides = np.array([(c.width, c.depth) for c in columns.values()] + [(b.width, b.depth) for b in beams.values()])
        self._stiffness = self._member_stiffness(sides, modulus * MPA)
        self._solve = splu((self._deformations.T @ self._stiffness @ self._deformations).tocsc()).solve

        size = len(self.masses)
        self._flexibility = self._solve(np.eye(self._ties.shape[1], size))
        root = np.sqrt(self.masses)
        values, vectors = linalg.eigh(root[:, None] * self._flexibility[:size] * root)
        self.periods = 2 * np.pi * np.sqrt(values[::-1])
        self.shapes = vectors[:, ::-1] / root[:, None]  # [floor unknown, mode], with a modal mass of 1

    def under_floor_forces(self, forces: Array) -> tuple[Array, Array]:
        """From [floor unknown, case]: the forces [member, 6, case] and the drifts [column, x or y, case]."""
        unknowns, columns = self._flexibility @ forces, self._layout.columns
        moved = (self._ties @ unknowns).reshape(len(self._index), 6, -1)[self._ends[: len(columns)], :2]
        heights = np.array([self._layout.height(joint) for joint in columns])
        members = self._stiffness @ (self._deformations @ unknowns)
        return members.reshape(len(self.lengths), 6, -1), (moved[:, 1] - moved[:, 0]) / heights[:, None, None]

    def under_gravity(self, gravity: GravityLoads) -> Array:
        """The forces [member, 6]. A beam hogs where its first end moment is positive, and its second negative."""
        loads = np.array([0.0] * len(self._layout.columns) + [gravity.beam_loads[bay] for bay in self._layout.beams])
        fixed = np.outer(loads * self.lengths**2 / 12, [0, 1, -1, 0, 0, 0]).ravel()
        nodal, shears = np.zeros((len(self._index), 6)), loads * self.lengths / 2
        nodal[:, 2] = [-gravity.joint_weights.get(joint, 0.0) for joint in self._index]
        for end, sign in enumerate((-1, 1)):
            moments = (sign * shears * self._offsets[:, end])[:, None] * self._normals
            np.add.at(nodal, self._ends[:, end], np.hstack([-np.outer(shears, Z), moments]))
        unknowns = self._solve(self._ties.T @ nodal.ravel() - self._deformations.T @ fixed)
        return (self._stiffness @ (self._deformations @ unknowns) + fixed).reshape(-1, 6)

    def _floor_ties(self, centres: list[tuple[float, float]]) -> sparse.csr_array:
        """From the unknowns to every joint's six motions."""
        entries = []
        for number, joint in enumerate(self._layout.joints):
            row, floor, own = 6 * self._index[joint], 3 * (joint.level - 1), len(self.masses) + 3 * number
            (x, y, _), (x0, y0) = self._layout.position(joint), centres[joint.level - 1]
            entries += [(row, floor, 1.0), (row, floor + 2, y0 - y), (row + 1, floor + 1, 1.0)]
            entries += [(row + 1, floor + 2, x - x0), (row + 5, floor + 2, 1.0)]
            entries += [(row + 2 + n, own + n, 1.0) for n in range(3)]
        rows, columns, values = zip(*entries, strict=True)
        return sparse.csr_array((values, (rows, columns)), shape=(6 * len(self._index), max(columns) + 1))

    def _compatibility(self, axes: Array, first: Array) -> sparse.csr_array:
        """From the joints' motions to each member's extension, chord rotations and twist."""
        count = len(axes)
        blocks = np.zeros((count, 6, 2, 2, 3))  # [member, deformation, end, translation or rotation, axis]
        blocks[:, 0, :, 0] = blocks[:, 5, :, 1] = np.stack([-axes, axes], axis=1)
        for row, across in ((1, first), (3, self._normals)):
            normal = np.cross(axes, across)
            chord = np.stack([np.stack([-across, across], 1), -self._offsets[:, :, None] * normal[:, None]], 2)
            for end in (0, 1):
                blocks[:, row + end] = -chord / self.lengths[:, None, None, None]
                blocks[:, row + end, end, 1] += normal
        rows = np.repeat(np.arange(6 * count), 12)
        columns = np.repeat(6 * self._ends[:, None, :, None] + np.arange(6), 6, axis=1).ravel()
        return sparse.csr_array((blocks.ravel(), (rows, columns)), shape=(6 * count, 6 * len(self._index)))

    def _member_stiffness(self, sides: Array, modulus: float) -> sparse.csr_array:
        (width, depth), count = sides.T, len(sides)
        blocks = np.zeros((count, 6, 6))
        blocks[:, 0, 0] = width * depth
        for row, inertia in ((1, width * depth**3 / 12), (3, depth * width**3 / 12)):
            blocks[:, row : row + 2, row : row + 2] = CRACKED_BENDING * np.multiply.outer(inertia, [[4, 2], [2, 4]])
        blocks[:, 5, 5] = [CRACKED_TORSION * torsion_constant(*pair) / 2.4 for pair in sides.tolist()]
        blocks *= (modulus / self.lengths)[:, None, None]
        return sparse.bsr_array((blocks, np.arange(count), np.arange(count + 1))).tocsr()
