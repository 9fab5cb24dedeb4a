"""A rocking masonry pier has thin loops, which all but close at the origin."""

from typing import TYPE_CHECKING

from frag_os.structure.laws.bounded import BoundedModel, ParallelSprings

if TYPE_CHECKING:
    from frag_os.structure.laws.law import Law

DISSIPATING_SHARE = 0.25


class Rocking(BoundedModel):
    """The force is nonlinear elastic, but for a share that is peak-oriented."""

    is_symmetric = True

    def springs(self, law: "Law") -> ParallelSprings:
        elastic = law.positive.scaled(force=1 - DISSIPATING_SHARE)
        plastic = law.positive.scaled(force=DISSIPATING_SHARE)
        return ParallelSprings(elastic, plastic, plastic, plastic.stiffness)
