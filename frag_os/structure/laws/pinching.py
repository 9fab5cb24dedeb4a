"""Pinched hysteresis is that of members whose cracks must close before they resist again."""

from typing import TYPE_CHECKING

from frag_os.structure.laws.bounded import BoundedModel, ParallelSprings

if TYPE_CHECKING:
    from frag_os.structure.laws.law import Law


class Pinching(BoundedModel):
    """Reloading reaches the furthest point so far by two lines, whose kink `Hysteresis.pinch` places."""

    options = ("pinch", "unloading")

    def springs(self, law: "Law") -> ParallelSprings:
        return ParallelSprings(None, law.positive, law.negative, law.stiffness, kink=law.hysteresis.pinch)
