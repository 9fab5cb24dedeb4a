"""This module gives the strengths of piers that rock or slide, and of tied spandrels, after NTC 2018."""

import math

from frag_os.buildings.masonry.capacities.panel import WORKED_PIER, WORKED_SPANDREL, MasonryPanel
from frag_os.core.published import Provenance, WorkedValue
from frag_os.core.units import MPA

PROVENANCE = Provenance(
    source="NTC 2018, 7.8.2 to 7.8.5, with the limit on sliding of Circolare 7/2019, C8.7.1.14.",
    units="Lengths are in m, forces in kN and moments in kNm. A masonry's strengths are in MPa. Compression"
    " is positive.",
    unconfirmed="That the horizontal strength is half of the vertical.",
)


def crushing_load(pier: MasonryPanel) -> float:
    """Return the axial force that crushes a pier's whole section."""
    return 0.85 * pier.masonry.compressive_strength * MPA * pier.area


def rocking_moment(pier: MasonryPanel, axial_force: float) -> float:
    """Return the moment at which a pier rocks, with its toe crushing (7.8.2)."""
    return max(axial_force * pier.breadth / 2 * (1 - axial_force / crushing_load(pier)), 0.0)


def sliding_strength(pier: MasonryPanel, axial_force: float, shear_span: float) -> float:
    """Return the shear that slides the length of joint which this very shear leaves in compression (7.8.3)."""

    def strength(cohesion: float, friction: float) -> float:
        whole = cohesion * MPA * pier.area
        opened = (1.5 * whole + friction) / (1 + 3 * whole * shear_span / (pier.breadth * axial_force))
        return min(whole + friction, opened)

    assert pier.masonry.sliding_strength
    units = pier.masonry.unit_strength
    return min(
        strength(pier.masonry.sliding_strength, 0.4 * axial_force),
        strength(0.065 * units / 0.7, 0.0) if units else math.inf,
    )


def tied_spandrel_moment(spandrel: MasonryPanel, tie_strength: float) -> float:
    """Return the moment of a strut of masonry that acts against a tie or a ring beam (7.8.5)."""
    horizontal, area = spandrel.horizontal_strength, spandrel.area
    tie = min(tie_strength, 0.4 * horizontal * area)
    return tie * spandrel.breadth / 2 * (1 - tie / (0.85 * horizontal * area))


def spandrel_sliding_strength(spandrel: MasonryPanel) -> float:
    """Return the shear that the cohesion of a tied spandrel's joints bears (7.8.4)."""
    assert spandrel.masonry.sliding_strength
    return spandrel.masonry.sliding_strength * MPA * spandrel.area


def worked_example() -> list[WorkedValue]:
    """Work the pier at a shear span of 1.2 m, which leaves 0.332 m compressed, and the spandrel with its tie."""
    return [
        WorkedValue("rocking moment", rocking_moment(WORKED_PIER, 300), 203.4, 3e-4),
        WorkedValue("sliding of the pier", sliding_strength(WORKED_PIER, 300, 1.2), 159.8, 3e-4),
        WorkedValue("moment of the spandrel", tied_spandrel_moment(WORKED_SPANDREL, 361.8), 190.5, 3e-4),
        WorkedValue("sliding of the spandrel", spandrel_sliding_strength(WORKED_SPANDREL), 168.0, 3e-4),
    ]
