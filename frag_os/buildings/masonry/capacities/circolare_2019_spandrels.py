"""This module gives the moment that the interlock of its units gives to a spandrel, after Circolare 7/2019."""

import math
from dataclasses import replace

from frag_os.buildings.masonry.capacities.panel import WORKED_MASONRY, WORKED_SPANDREL, MasonryPanel
from frag_os.core.published import Provenance, WorkedValue
from frag_os.core.units import MPA

PROVENANCE = Provenance(
    source="Circolare 7/2019, C8.7.1.15, with the moment derived from its tensile strength.",
    units="Lengths are in m, forces in kN and moments in kNm. A masonry's strengths are in MPa. Compression"
    " is positive.",
    unconfirmed="That the horizontal strength is half of the vertical.",
)

FRICTION = 0.577  # between units, with an interlock of 1 (Circolare 7/2019, C8.7.1.3.1.1)


def interlock_moment(spandrel: MasonryPanel, pier_stress: float) -> float:
    """Return the moment at which the joints slide or the units break, from the piers' mean compression in kN/m²."""
    area, depth = spandrel.area, spandrel.breadth
    sliding = FRICTION * pier_stress / 2
    breaking = 0.05 * (spandrel.masonry.unit_strength or math.inf) * MPA
    if breaking < sliding:
        return breaking * area * depth / 6
    return sliding * area * depth / 2 / (1 + sliding / (0.85 * spandrel.horizontal_strength))


def worked_example() -> list[WorkedValue]:
    """Work the spandrel, whose joints slide at 96.2 kN/m², and one whose weak units break at 75 kN/m²."""
    weak_units = WORKED_SPANDREL._replace(masonry=replace(WORKED_MASONRY, unit_strength=1.5))
    return [
        WorkedValue("joints that slide", interlock_moment(WORKED_SPANDREL, 1000 / 3), 53.6),
        WorkedValue("units that break", interlock_moment(weak_units, 1000 / 3), 14.7),
    ]
