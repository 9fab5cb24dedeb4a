"""The one description of a structure, which builders emit and engines read."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from frag_os.core.plain import Plain
from frag_os.core.units import AXIS, Array, Direction, Mask
from frag_os.structure.checks import TOLERANCE, check_structure
from frag_os.structure.damping import Damping
from frag_os.structure.laws import Law
from frag_os.structure.parts import Bending, Floor, Member, Node, Part, Role, Spring, Strut, Vector, axis_ends
from frag_os.structure.script import Script


def cross(a: Array | Vector, b: Array | Vector) -> Array:
    """Of two vectors, at a tenth of numpy's cost, which would exceed that of a compiled analysis."""
    return np.array([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]])


class BendingPlane(NamedTuple):
    name: str  # "depth" or "width"
    bending: Bending
    axis: Array  # the unit vector along which the member deflects


@dataclass(frozen=True)
class Structure(Plain, tag="Structure"):
    """A structure in space. With `plane`, it moves only along that direction and vertically.

    Floors run from the lowest to the roof. Every number is checked here, since OpenSees ends the
    interpreter on some bad input and accepts the rest.
    """

    nodes: tuple[Node, ...]
    floors: tuple[Floor, ...]
    damping: Damping
    members: tuple[Member, ...] = ()
    struts: tuple[Strut, ...] = ()
    springs: tuple[Spring, ...] = ()
    plane: Direction | None = None
    script: Script | None = None  # in place of parts

    def __post_init__(self) -> None:
        check_structure(self.nodes, self.floors, self.parts, self.plane, scripted=bool(self.script))

    @property
    def parts(self) -> tuple[Part, ...]:
        return (*self.members, *self.struts, *self.springs)

    @property
    def size(self) -> int:
        """The work of a step, in members. An element of fibres can take as long as twenty."""
        return 20 * self.script.count("element") if self.script else len(self.parts)

    @property
    def settles(self) -> bool:
        return any(node.settlement for node in self.nodes)

    def settled(self, settlements: Mapping[int, float]) -> "Structure":
        """With these supports, and no others, moved down after gravity."""
        nodes = (replace(node, settlement=settlements.get(index) or None) for index, node in enumerate(self.nodes))
        return replace(self, nodes=tuple(nodes))

    @property
    def directions(self) -> tuple[Direction, ...]:
        return (self.plane,) if self.plane else ("x", "y")

    @property
    def is_oscillator(self) -> bool:
        if not (self.plane and len(self.nodes) == 2 and len(self.parts) == len(self.springs) == 1):
            return False
        return self.nodes[self.springs[0].nodes[0]].fixed

    @property
    def roof(self) -> int:
        return self.floors[-1].centre

    @cached_property
    def positions(self) -> Array:
        return np.array([node.position for node in self.nodes], dtype=float)

    @cached_property
    def masses(self) -> Array:
        """The masses that can move: a row a node, for the three translations and three rotations."""
        masses = np.array([(n.mass, n.mass, n.vertical_mass or 0.0, *n.inertia) for n in self.nodes], dtype=float)
        masses[[node.fixed for node in self.nodes]] = 0.0
        if self.plane:
            along = AXIS[self.plane]
            masses[:, [1 - along, 3 + along, 5]] = 0.0
        return masses

    @property
    def heights(self) -> Array:
        """Of every node above the lowest."""
        return self.positions[:, 2] - self.positions[:, 2].min()

    def span(self, part: Part) -> Array:
        """The vector along a part's axis."""
        start, end = axis_ends(part, self.nodes)
        return end - start

    def flexible_length(self, member: Member) -> float:
        return math.hypot(*self.span(member)) - sum(member.offsets)

    def rigid_ends(self, part: Member | Strut) -> Array:
        """From each of a part's nodes to that end of its flexible length."""
        span, offsets = self.span(part), part.offsets if isinstance(part, Member) else (0.0, 0.0)
        return np.outer((offsets[0], -offsets[1]), span / math.hypot(*span)) + (part.arms or 0.0)

    @cached_property
    def free(self) -> Mask:
        """As [node, freedom]. What nothing makes stiff, such as the vertical motion of a floor's centre, is fixed."""
        free = np.zeros((len(self.nodes), 6), dtype=bool)
        for member in self.members:
            free[list(member.nodes)] = True
        for strut in self.struts:
            free[list(strut.nodes), :3] |= strut.under_gravity & (np.abs(self.span(strut)) > TOLERANCE)
        for spring in self.springs:
            free[list(spring.nodes), AXIS[spring.direction]] = True
        for floor in self.floors:
            free[floor.centre, :2] |= bool(floor.mean_of)
            if floor.tied:
                free[np.ix_((floor.centre, *floor.tied), (0, 1, 5))] = True
        for index, node in enumerate(self.nodes):
            free[index, : 3 if node.pinned else 6] &= not node.fixed
        if self.plane:
            free[:, [1 - AXIS[self.plane], 3 + AXIS[self.plane], 5]] = False
        return free

    @cached_property
    def overturning(self) -> Array:
        """By node, in kNm a radian: a member's P-Delta acts on its flexible length, but its offsets tilt too."""
        moments = np.zeros(len(self.nodes))
        for member in self.members:
            moments[list(member.nodes)] += member.p_delta * member.copies * member.axial_load * np.array(member.offsets)
        return moments * self.free[:, 3:].any(axis=1)

    @cached_property
    def plane_names(self) -> list[list[str]]:
        """Of each member's `bending_planes`."""
        return [[plane.name for plane in self.bending_planes(member)] for member in self.members]

    def bending_planes(self, member: Member) -> list[BendingPlane]:
        """Both planes of a member or, in a plane structure, the one in which it bends."""
        along = self.span(member) / math.hypot(*self.span(member))
        width = cross(along, member.depth_axis)
        width /= math.hypot(*width)
        planes = [
            BendingPlane("depth", member.along_depth, cross(width, along)),
            BendingPlane("width", member.along_width, width),
        ]
        return [p for p in planes if not self.plane or abs(p.axis[1 - AXIS[self.plane]]) < 0.5]


def oscillator(mass: float, law: Law, damping: Damping, direction: Direction = "x") -> Structure:
    """A mass on a spring. It has no height, and so no drift."""
    origin = (0.0, 0.0, 0.0)
    return Structure(
        nodes=(Node(origin, fixed=True), Node(origin, mass=mass)),
        floors=(Floor(centre=1),),
        damping=damping,
        springs=(Spring(Role("spring", 1, "spring"), (0, 1), direction, law),),
        plane=direction,
    )
