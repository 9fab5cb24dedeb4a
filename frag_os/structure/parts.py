"""The few parts from which every typology is built. Parts name nodes by their index; z is up."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from frag_os.core.plain import UNHASHED, Plain
from frag_os.core.units import Array, Direction
from frag_os.structure.laws import Law

Vector = tuple[float, float, float]
#: Named deformations, each as the size reached in the positive and in the negative sense. One whose name ends in
#: `RANGE` is set against the highest value so far less the lowest, and has the same size twice.
Capacities = Mapping[str, tuple[float, float]]
RANGE = "_range"
#: From each of a part's two nodes to the end of its axis, along rigid arms.
Arms = tuple[Vector, Vector]


@dataclass(frozen=True)
class Node(Plain, tag="Node"):
    position: Vector
    fixed: bool = False
    mass: float = 0.0  # t, moving horizontally
    inertia: Vector = (0.0, 0.0, 0.0)  # t·m², about x, y and z
    weight: float = 0.0  # kN, downward
    vertical_mass: float | None = None
    settlement: float | None = None  # m downward, of a support, after gravity
    pinned: bool = False  # a support that is free to turn


@dataclass(frozen=True)
class Role(Plain, tag="Role"):
    """What a part is to the building: rules select by `kind`, and people read `label`."""

    kind: str
    storey: int
    label: str
    whole: str = ""  # the label of what it is a piece of, as a strut is of its panel
    wall: str = ""  # the wall that it stands in,
    section: tuple[float, float] = (0.0, 0.0)  # and its breadth in that wall's plane, and its thickness


@dataclass(frozen=True)
class ShearStrength(Plain, tag="ShearStrength"):
    """A strength that is checked at every step, and does not act on the response. Forces are in kN."""

    arching: float  # the share of the axial compression that it gains,
    most_compression: float  # up to this compression
    degrading: float  # the part that falls as the hinges yield
    crushing: float  # an upper limit
    yield_rotation: tuple[float, float]


@dataclass(frozen=True)
class Bending(Plain, tag="Bending"):
    """A member's bending in one plane, elastic unless it has hinges.

    A hinge's law is moment against chord rotation and starts at the slope 6 EI / L. A positive
    moment stretches the face away from the plane's axis, so it is sagging in a beam.
    """

    stiffness: float  # EI
    hinges: tuple[Law, Law] | None = None
    capacities: Capacities = field(default_factory=dict, metadata=UNHASHED)
    shear_strength: ShearStrength | None = None
    failure_mode: str = field(default="", metadata=UNHASHED)


@dataclass(frozen=True)
class ShearSpring(Plain, tag="ShearSpring"):
    """Shear along a member's depth against slip, in series with its bending. The law is the same both ways."""

    law: Law
    capacities: Capacities = field(default_factory=dict, metadata=UNHASHED)
    failure_mode: str = field(default="", metadata=UNHASHED)


@dataclass(frozen=True)
class Following(Plain, tag="Following"):
    """Factors on the forces of a member's laws along its depth, and so on their slopes, by its compression in kN.

    After each step, the compression that counts moves half of the way to the member's own.
    """

    compression: tuple[float, ...]
    moment: tuple[float, ...]
    shear: tuple[float, ...]


@dataclass(frozen=True)
class Member(Plain, tag="Member"):
    """A beam, column or pier. Its width axis is the member's own axis crossed with `depth_axis`."""

    role: Role = field(metadata=UNHASHED)
    nodes: tuple[int, int]
    depth_axis: Vector
    axial_stiffness: float  # EA
    torsional_stiffness: float  # GJ
    along_depth: Bending
    along_width: Bending
    offsets: tuple[float, float] = (0.0, 0.0)  # rigid lengths at the ends
    load: float = 0.0  # kN/m on the flexible length, against the depth axis
    p_delta: bool = False
    axial_load: float = 0.0  # kN of compression under gravity, as its strength and its offsets' P-Delta take it
    copies: int = 1  # identical members that this one stands for
    #: The capacities, along the depth and the width, for which the two rotations of one instant are combined.
    #: Unlike those of `Bending`, they act during the run, and so are hashed.
    biaxial: Mapping[str, tuple[tuple[float, float], tuple[float, float]]] | None = None
    arms: Arms | None = None  # `offsets` count from their ends
    shear: ShearSpring | None = None
    following: Following | None = None


@dataclass(frozen=True)
class Strut(Plain, tag="Strut"):
    """A pinned bar, with a law of force against lengthening. Unless `under_gravity`, it is added free of stress."""

    role: Role = field(metadata=UNHASHED)
    nodes: tuple[int, int]
    law: Law
    copies: int = 1
    capacities: Capacities = field(default_factory=dict, metadata=UNHASHED)
    under_gravity: bool = False
    arms: Arms | None = None
    #: No analysis reads this. Stores of format 1 hold it, and would not open without it.
    modal_share: float = field(default=1.0, metadata=UNHASHED)


@dataclass(frozen=True)
class Spring(Plain, tag="Spring"):
    """A horizontal spring between two nodes at one place."""

    role: Role = field(metadata=UNHASHED)
    nodes: tuple[int, int]
    direction: Direction
    law: Law
    capacities: Capacities = field(default_factory=dict, metadata=UNHASHED)


@dataclass(frozen=True)
class Floor(Plain, tag="Floor"):
    """A level whose motion is that of `centre`, with the `tied` nodes in a rigid diaphragm.

    A floor that is not rigid may have a centre of no mass and no part, which moves as the mean of the nodes `mean_of`,
    weighted by their masses. The storey's drift is the largest over `gauges`, each a lower and an upper node.
    """

    centre: int
    tied: tuple[int, ...] = ()
    gauges: tuple[tuple[int, int], ...] = ()
    mean_of: tuple[int, ...] = ()


Part = Member | Strut | Spring


def axis_ends(part: Part, nodes: Sequence[Node]) -> Array:
    """Where a part's axis starts and ends: at its nodes, or at the ends of its arms."""
    return np.array([nodes[index].position for index in part.nodes], dtype=float) + (getattr(part, "arms", None) or 0.0)
