"""The strengths of piers and spandrels, in kN and kNm. Compression is positive."""

import math
from typing import NamedTuple

from frag_os.buildings.masonry.materials import Masonry
from frag_os.core.units import MPA

FRICTION = 0.577  # between units, with an interlock of 1 (Circolare 7/2019, C8.7.1.3.1.1)
HORIZONTAL_STRENGTH = 0.5  # of the vertical: a custom, unchecked


class MasonryPanel(NamedTuple):
    """`span` runs along its axis: a pier's height. `breadth` is across it, in the wall's plane."""

    masonry: Masonry
    span: float
    breadth: float
    thickness: float

    @property
    def area(self) -> float:
        return self.breadth * self.thickness

    @property
    def bending_stiffness(self) -> float:
        """EI."""
        return self.masonry.modulus * MPA * self.area * self.breadth**2 / 12

    @property
    def shear_stiffness(self) -> float:
        """In kN/m (Timoshenko)."""
        return self.masonry.shear_modulus * MPA * self.area / (1.2 * self.span)


def crushing_load(pier: MasonryPanel) -> float:
    return 0.85 * pier.masonry.compressive_strength * MPA * pier.area


def rocking_moment(pier: MasonryPanel, axial_force: float) -> float:
    """With the toe crushing (NTC 2018, 7.8.2)."""
    return max(axial_force * pier.breadth / 2 * (1 - axial_force / crushing_load(pier)), 0.0)


def shear_strengths(
    pier: MasonryPanel, axial_force: float, shear_span: float, flange_load: float = 0.0
) -> dict[str, float]:
    """By the mechanisms that its masonry has. A bed joint cannot open without lifting what flanges have `lent`."""
    found = {}
    if pier.masonry.shear_strength:
        found["diagonal cracking"] = diagonal_cracking_strength(pier, axial_force)
    if pier.masonry.sliding_strength:
        found["sliding"] = sliding_strength(pier, axial_force + flange_load, shear_span)
    return found


def diagonal_cracking_strength(panel: MasonryPanel, axial_force: float) -> float:
    """Turnšek and Čačovič (Circolare 7/2019, C8.7.1.16)."""
    assert panel.masonry.shear_strength
    tensile_strength = 1.5 * panel.masonry.shear_strength * MPA
    shape = min(max(panel.span / panel.breadth, 1.0), 1.5)
    return panel.area * tensile_strength / shape * math.sqrt(1 + axial_force / panel.area / tensile_strength)


def sliding_strength(pier: MasonryPanel, axial_force: float, shear_span: float) -> float:
    """On the length that this very shear leaves in compression (NTC 2018, 7.8.3; Circolare 7/2019, C8.7.1.14)."""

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


def spandrel_moment(spandrel: MasonryPanel, tie_strength: float, pier_stress: float) -> float:
    """The greater of a strut against a tie (NTC 2018, 7.8.5) and the units' interlock (Circolare, C8.7.1.15).

    `pier_stress` is the mean compression of the piers beside it, in kN/m².
    """
    masonry, area, depth = spandrel.masonry, spandrel.area, spandrel.breadth
    horizontal = HORIZONTAL_STRENGTH * masonry.compressive_strength * MPA
    tie = min(tie_strength, 0.4 * horizontal * area)
    tied = tie * depth / 2 * (1 - tie / (0.85 * horizontal * area))
    sliding, breaking = FRICTION * pier_stress / 2, 0.05 * (masonry.unit_strength or math.inf) * MPA
    if breaking < sliding:
        return max(tied, breaking * area * depth / 6)
    return max(tied, sliding * area * depth / 2 / (1 + sliding / (0.85 * horizontal)))


def spandrel_shear(spandrel: MasonryPanel, tie_strength: float) -> tuple[str, float]:
    """Sliding where a tie acts (NTC 2018, 7.8.4), and otherwise diagonal cracking, if the masonry has both."""
    masonry = spandrel.masonry
    if masonry.sliding_strength and (tie_strength or not masonry.shear_strength):
        return "sliding", masonry.sliding_strength * MPA * spandrel.area
    return "diagonal cracking", diagonal_cracking_strength(spandrel, 0.0)
