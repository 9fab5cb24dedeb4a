"""This module chooses among the mechanisms of piers and spandrels. Units are kN and m, and compression is positive."""

from frag_os.buildings.masonry.capacities.circolare_2019_spandrels import interlock_moment
from frag_os.buildings.masonry.capacities.ntc_2018 import (
    sliding_strength,
    spandrel_sliding_strength,
    tied_spandrel_moment,
)
from frag_os.buildings.masonry.capacities.panel import MasonryPanel
from frag_os.buildings.masonry.capacities.turnsek_cacovic_1971 import diagonal_cracking_strength


def shear_strengths(
    pier: MasonryPanel, axial_force: float, shear_span: float, flange_load: float = 0.0
) -> dict[str, float]:
    """Return a pier's strength by each mechanism that its masonry has.

    A bed joint cannot open without lifting the `flange_load`, which the walls across it lend.
    """
    by_mechanism = {}
    if pier.masonry.shear_strength:
        by_mechanism["diagonal cracking"] = diagonal_cracking_strength(pier, axial_force)
    if pier.masonry.sliding_strength:
        by_mechanism["sliding"] = sliding_strength(pier, axial_force + flange_load, shear_span)
    return by_mechanism


def spandrel_moment(spandrel: MasonryPanel, tie_strength: float, pier_stress: float) -> float:
    """Return the greater moment, of a strut against a tie or of the units' interlock.

    `pier_stress` is the mean compression of the piers beside it, in kN/m².
    """
    return max(tied_spandrel_moment(spandrel, tie_strength), interlock_moment(spandrel, pier_stress))


def spandrel_shear(spandrel: MasonryPanel, tie_strength: float) -> tuple[str, float]:
    """Return the mechanism and its strength. A masonry that has both slides where a tie acts, and otherwise cracks."""
    masonry = spandrel.masonry
    if masonry.sliding_strength and (tie_strength or not masonry.shear_strength):
        return "sliding", spandrel_sliding_strength(spandrel)
    return "diagonal cracking", diagonal_cracking_strength(spandrel, 0.0)
