"""Peak-oriented hysteresis is that of cracked concrete. Its unloading may soften as its ductility grows."""

from typing import TYPE_CHECKING

from frag_os.structure.laws.bounded import BoundedModel, ParallelSprings

if TYPE_CHECKING:
    from frag_os.structure.laws.law import Law


class PeakOriented(BoundedModel):
    """From zero force, reloading aims straight at the furthest point that was reached on that side."""

    options = ("unloading",)

    def springs(self, law: "Law") -> ParallelSprings:
        return ParallelSprings(None, law.positive, law.negative, law.stiffness)
