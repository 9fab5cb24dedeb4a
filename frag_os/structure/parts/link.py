"""A link is an element of no length, from which springs and joints are made."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from frag_os.core.errors import InputError
from frag_os.core.plain import UNHASHED
from frag_os.core.units import AXIS, Array, Direction
from frag_os.structure.laws import Law
from frag_os.structure.nodes import freedoms_in_plane
from frag_os.structure.parts.part import TOLERANCE, Capacities, Channel, Element, Elements, Role, deformation_and_force

if TYPE_CHECKING:
    from frag_os.structure.model import Structure


@dataclass(frozen=True)
class Link(Element, tag="Link"):
    """A link resists the motion of its second node past its first, in one freedom. The two nodes are at one place.

    In a freedom that turns, its deformation is in rad and its force in kNm.
    """

    role: Role = field(metadata=UNHASHED)
    nodes: tuple[int, int]
    freedom: int  # 0 to 2 along x, y and z, and 3 to 5 about them
    law: Law
    capacities: Capacities = field(default_factory=dict, metadata=UNHASHED)

    def made_of(self) -> Elements:
        return Elements(links=(self,))

    def acts_in(self, plane: Direction | None) -> bool:
        """Say whether a model in this plane, or in space, has the link's freedom. Otherwise it is left out."""
        return plane is None or self.freedom in freedoms_in_plane(AXIS[plane])

    def channels(self, structure: "Structure") -> list[Channel]:
        return deformation_and_force(self, self.capacities) if self.acts_in(structure.plane) else []

    def check(self, span: Array, plane: Direction | None) -> None:
        if math.hypot(*span) > TOLERANCE or self.nodes[0] == self.nodes[1]:
            raise InputError("a spring joins two nodes at one place; apart, its moment would be lost.")
        if self.freedom not in range(6):
            raise InputError(f"it acts in the freedom {self.freedom}. Give one from 0 to 5.")
