"""Masonry infills as pairs of diagonal struts, each of which carries half of the panel's force."""

import math
from dataclasses import dataclass, fields, replace

from frag_os.buildings.rc.description import InfillEntry
from frag_os.core.backbone import Backbone
from frag_os.core.units import MPA
from frag_os.structure import Hysteresis, Law

POISSON = 0.2
LARGEST_OPENING = 0.6  # from this share of its area, a panel has weight but no strut
# A cracked panel slides back through its cracks at about a tenth of its strength, until they close.
PINCH = (0.8, 0.1)


@dataclass(frozen=True)
class InfillMasonry:
    thickness: float  # m
    horizontal_modulus: float  # MPa
    vertical_modulus: float
    shear_modulus: float
    shear_strength: float  # in the diagonal test
    unit_weight: float  # kN/m³
    compressive_strength: float  # across the bed joints


#: Hollow clay masonry (Hak et al. 2012).
HOLLOW_CLAY = {
    "weak": InfillMasonry(0.08, 991, 1873, 1089, 0.55, 6.87, 2.02),
    "medium": InfillMasonry(0.24, 991, 1873, 1089, 0.31, 6.87, 1.50),
    "strong": InfillMasonry(0.30, 1050, 3240, 1296, 0.36, 7.36, 3.51),
}


@dataclass(frozen=True)
class InfillPanel:
    masonry: InfillMasonry
    length: float  # clear
    height: float  # clear
    storey_height: float
    column_stiffness: float  # Ec·Ic of the gross section, in MPa·m⁴

    @property
    def angle(self) -> float:
        return math.atan2(self.height, self.length)

    @property
    def diagonal(self) -> float:
        return math.hypot(self.height, self.length)


def masonry_of(entry: InfillEntry) -> InfillMasonry:
    given = {f.name: value for f in fields(InfillMasonry) if (value := getattr(entry, f.name)) is not None}
    return replace(HOLLOW_CLAY[entry.masonry], **given)


def diagonal_modulus(panel: InfillPanel) -> float:
    """Of the orthotropic masonry, in MPa."""
    wall, cos2, sin2 = panel.masonry, math.cos(panel.angle) ** 2, math.sin(panel.angle) ** 2
    shear = 1 / wall.shear_modulus - 2 * POISSON / wall.vertical_modulus
    return 1 / (cos2**2 / wall.horizontal_modulus + sin2**2 / wall.vertical_modulus + sin2 * cos2 * shear)


def strut_width(panel: InfillPanel) -> float:
    """In m (Mainstone 1974)."""
    wall = diagonal_modulus(panel) * panel.masonry.thickness * math.sin(2 * panel.angle)
    relative_stiffness = panel.storey_height * (wall / (4 * panel.column_stiffness * panel.height)) ** 0.25
    return 0.175 * relative_stiffness**-0.4 * panel.diagonal


def horizontal_backbone(panel: InfillPanel, softening: float, residual: float) -> Backbone:
    """Cracking, peak and residual, in m and kN (Panagiotakos and Fardis 1996)."""
    wall = panel.masonry
    cracking = wall.shear_strength * MPA * wall.thickness * panel.length
    uncracked = wall.shear_modulus * MPA * wall.thickness * panel.length / panel.height
    strut = diagonal_modulus(panel) * MPA * strut_width(panel) * wall.thickness / panel.diagonal
    peak = 1.3 * cracking
    at_peak = peak / min(strut * math.cos(panel.angle) ** 2, 0.9 * uncracked)  # a secant from the origin
    at_residual = at_peak + (1 - residual) * peak / (softening * uncracked)
    return Backbone(((cracking / uncracked, cracking), (at_peak, peak), (at_residual, residual * peak)))


def mainstone_backbone(panel: InfillPanel, softening: float, residual: float) -> Backbone:
    """A strut of Mainstone's width, elastic until it crushes, in m and kN. It then softens as the other law does."""
    wall, cosine = panel.masonry, math.cos(panel.angle)
    peak = wall.compressive_strength * MPA * strut_width(panel) * wall.thickness * cosine
    at_peak = wall.compressive_strength / diagonal_modulus(panel) * panel.diagonal / cosine
    falling = -float(horizontal_backbone(panel, softening, residual).slopes[-1])
    return Backbone(((at_peak, peak), (at_peak + (1 - residual) * peak / falling, residual * peak)))


def opening_factor(opening: float) -> float:
    """On every force, for an opening's share of the panel's area (Al-Chaar 2002; unchecked against it)."""
    return 0.6 * opening**2 - 1.6 * opening + 1 if opening < LARGEST_OPENING else 0.0


def strut_law(horizontal: Backbone, cosine: float, pinch: tuple[float, float] = PINCH) -> Law:
    """The law of one of a panel's two diagonals, which run from joint to joint.

    Each pushes and pulls with half of the force, so that the pair is elastic until the panel cracks. A strut that only
    pushes yields in tension at once, and that starts its pinched loops while the panel is still whole.
    """
    return Law.symmetric(horizontal.scaled(cosine, 0.5 / cosine), Hysteresis("pinching", pinch))
