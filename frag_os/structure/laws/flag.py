"""Flag-shaped hysteresis returns to the origin along a lower branch."""

from typing import TYPE_CHECKING

from frag_os.core.backbone import Backbone
from frag_os.structure.laws.bounded import BoundedModel, ParallelSprings
from frag_os.structure.laws.contract import DefineMaterial
from frag_os.structure.laws.curves import FAR, elastic_curve_material

if TYPE_CHECKING:
    from frag_os.structure.laws.law import Law


class Flag(BoundedModel):
    """A slider opens before yield, and an elastic spring pulls it shut again."""

    is_symmetric = True
    options = ("flag_height",)

    def springs(self, law: "Law") -> ParallelSprings:
        yielding, height = law.yield_deformations[0], law.hysteresis.flag_height
        stiffness = law.stiffness - law.hardening
        slider = Backbone((((1 - height) * yielding, 0.0), (yielding, stiffness * height * yielding)))
        return ParallelSprings(law.positive.minus(slider), slider, slider, stiffness, remembers_peaks=False)

    def material(self, law: "Law", define: DefineMaterial) -> int:
        """Define a slider each way, and an elastic curve that makes the total follow the backbone.

        SelfCentering cannot soften, and misses a closing that falls within a step. SMA's flag is exact unless a step
        leaps its whole elastic range. So each SMA is prestrained until that range is vast, and only one of its two
        flags is ever reached.
        """
        springs = self.springs(law)
        stiffness = springs.stiffness
        (closing, _), (opening, _) = springs.positive.points
        prestrain = 100 * law.positive.points[-1][0]
        upper, lower = stiffness * (prestrain + opening), stiffness * (prestrain + closing)
        sma = define("SMA", stiffness, FAR * prestrain, upper, upper, lower, lower)
        sliders = [define("InitStrainMaterial", sma, strain) for strain in (prestrain, -prestrain)]
        both_sliders = Backbone(((opening, 2 * stiffness * opening), (prestrain, upper)))
        remainder = law.positive.minus(both_sliders)
        return define("Parallel", *sliders, elastic_curve_material(define, remainder, remainder, law.stiffness))
