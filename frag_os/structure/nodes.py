"""A structure has nodes, and floors that gather them. Nodes are named by their index, and z is up."""

from dataclasses import dataclass

from frag_os.core.plain import Plain

Vector = tuple[float, float, float]


@dataclass(frozen=True)
class Node(Plain, tag="Node"):
    """A node is a point with six freedoms: it moves along x, y and z, and turns about them."""

    position: Vector
    fixed: bool = False
    mass: float = 0.0  # t, moving horizontally
    inertia: Vector = (0.0, 0.0, 0.0)  # t·m², about x, y and z
    weight: float = 0.0  # kN, downward
    vertical_mass: float | None = None
    settlement: float | None = None  # m downward, of a support, after gravity
    pinned: bool = False  # a support that is free to turn


@dataclass(frozen=True)
class Floor(Plain, tag="Floor"):
    """A floor is a level whose motion is that of `centre`, with the `tied` nodes in a rigid diaphragm.

    A floor that is not rigid may have a centre of no mass and no part, which moves as the mean of the nodes `mean_of`,
    weighted by their masses. The storey's drift is the largest over `gauges`, each a lower and an upper node.
    """

    centre: int
    tied: tuple[int, ...] = ()
    gauges: tuple[tuple[int, int], ...] = ()
    mean_of: tuple[int, ...] = ()


def freedoms_in_plane(axis: int) -> tuple[int, int, int]:
    """Return the freedoms that a plane model along an axis keeps: along it, upward, and the rotation in that plane."""
    return axis, 2, 4 - axis
