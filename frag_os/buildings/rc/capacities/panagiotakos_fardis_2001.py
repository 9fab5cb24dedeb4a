"""This module gives a section's yield moment and curvature, after Panagiotakos and Fardis (2001)."""

import math
from typing import NamedTuple

from frag_os.buildings.rc.capacities.en1992_1_1 import concrete_modulus
from frag_os.buildings.rc.capacities.worked_column import AXIAL_LOAD, worked_section
from frag_os.buildings.rc.section import STEEL_MODULUS, RcSection
from frag_os.core.published import Provenance, WorkedValue
from frag_os.core.units import MPA

PROVENANCE = Provenance(
    source="Panagiotakos and Fardis (2001), for a rectangular compressed zone.",
    units="Lengths are in m, strengths in MPa, forces in kN, moments in kNm and rotations in rad. "
    "Compression is positive.",
)


class YieldPoint(NamedTuple):
    """This is the state of a section as it yields."""

    moment: float
    curvature: float
    neutral_axis: float  # ξ, its depth over d
    by_concrete: bool


def yield_point(section: RcSection, axial_load: float) -> YieldPoint:
    """Find where the tension steel yields or the concrete turns nonlinear, whichever comes first."""
    b, d, load = section.width, section.effective_depth, axial_load / MPA
    fc, fy = section.materials.concrete_strength, section.materials.steel_strength
    ec, es = concrete_modulus(fc), STEEL_MODULUS
    n, delta = es / ec, section.cover / d
    tension, compression, web = section.ratios
    first, second = tension + compression + web, tension + compression * delta + web * (1 + delta) / 2

    def neutral_axis(a: float, b: float) -> float:
        return math.sqrt(n**2 * a**2 + 2 * n * b) - n * a

    by_steel = neutral_axis(first + load / (b * d * fy), second + load / (b * d * fy))
    by_concrete = neutral_axis(first - load / (1.8 * n * b * d * fc), second)
    of_steel, of_concrete = fy / (es * (1 - by_steel) * d), 1.8 * fc / (ec * by_concrete * d)
    curvature, xi = min((of_steel, by_steel), (of_concrete, by_concrete))
    concrete = ec * xi**2 / 2 * ((1 + delta) / 2 - xi / 3)
    steel = es * (1 - delta) / 2 * ((1 - xi) * tension + (xi - delta) * compression + web * (1 - delta) / 6)
    return YieldPoint(b * d**3 * curvature * (concrete + steel) * MPA, curvature, xi, of_concrete < of_steel)


def worked_example() -> list[WorkedValue]:
    """Work the column under its own load, where the steel governs, and under 720 kN, where the concrete does."""
    return [
        WorkedValue("by the steel", yield_point(worked_section(), AXIAL_LOAD), (68.96, 0.011744, 0.3450, False), 2e-4),
        WorkedValue("by the concrete", yield_point(worked_section(), 720), (96.08, 0.009697, 0.5272, True), 2e-4),
    ]
