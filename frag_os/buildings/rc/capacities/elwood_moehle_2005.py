"""This module gives the drifts at which a column fails in shear and then axially, after Elwood and Moehle (2005)."""

import math

from frag_os.buildings.rc.capacities.worked_column import AXIAL_LOAD, worked_section
from frag_os.buildings.rc.section import RcSection
from frag_os.core.published import Provenance, WorkedValue
from frag_os.core.units import MPA

PROVENANCE = Provenance(
    source="Elwood and Moehle (2005), for lightly tied columns that yield first.",
    units="Lengths are in m, strengths in MPa and forces in kN. Drifts are ratios.",
)

CRACK_SLOPE = math.tan(math.radians(65))


def failure_drifts(section: RcSection, axial_load: float, plastic_shear: float) -> tuple[float, float]:
    """Return the drifts at shear failure and at axial failure, from the shear that yields both ends."""
    stress = plastic_shear / (section.width * section.effective_depth * MPA)
    normalised = stress / math.sqrt(section.materials.concrete_strength)
    shear = max(0.01, 0.03 + 4 * section.stirrup_ratio - normalised / 40 - section.axial_ratio(axial_load) / 40)
    core = section.lever_arm + section.bar_diameter + section.stirrup_diameter
    ties = section.stirrup_ratio * section.width * section.stirrup_strength * MPA * core * CRACK_SLOPE
    return shear, max(shear, 0.04 * (1 + CRACK_SLOPE**2) / (CRACK_SLOPE + axial_load / ties))


def worked_example() -> list[WorkedValue]:
    """Work the column under the 55.2 kN of shear that yield both of its ends."""
    return [WorkedValue("drifts", failure_drifts(worked_section(), AXIAL_LOAD, 55.2), (0.0273, 0.0400), 2e-3)]
