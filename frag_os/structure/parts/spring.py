"""A horizontal spring, such as that of an oscillator, is made of one link."""

from dataclasses import dataclass, field

from frag_os.core.errors import InputError
from frag_os.core.plain import UNHASHED
from frag_os.core.units import AXIS, Array, Direction
from frag_os.structure.laws import Law
from frag_os.structure.parts.link import Link
from frag_os.structure.parts.part import Capacities, Elements, Part, Role


@dataclass(frozen=True)
class Spring(Part, tag="Spring"):
    """A spring acts along x or y, between two nodes at one place."""

    role: Role = field(metadata=UNHASHED)
    nodes: tuple[int, int]
    direction: Direction
    law: Law
    capacities: Capacities = field(default_factory=dict, metadata=UNHASHED)

    def made_of(self) -> Elements:
        return Elements(links=(Link(self.role, self.nodes, AXIS[self.direction], self.law, self.capacities),))

    def check(self, span: Array, plane: Direction | None) -> None:
        if plane not in (None, self.direction):
            raise InputError(f"it acts along {self.direction}, outside the model's plane.")
