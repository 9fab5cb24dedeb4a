"""This module gives the chord rotations of EN 1998-3 as medians, with mean strengths and no safety factor."""

import math

from frag_os.buildings.rc.capacities.en1992_1_1 import diagonal_cracking_shear
from frag_os.buildings.rc.capacities.panagiotakos_fardis_2001 import yield_point
from frag_os.buildings.rc.capacities.worked_column import AXIAL_LOAD, SHEAR_SPAN, worked_section
from frag_os.buildings.rc.section import RcSection
from frag_os.core.published import Provenance, WorkedValue

PROVENANCE = Provenance(
    source="EN 1998-3, A.1, A.2 and A.10b, as corrected in 2009.",
    units="Lengths are in m, strengths in MPa, forces in kN, moments in kNm and rotations in rad. "
    "Compression is positive.",
    unconfirmed="The factors for smooth bars and for no seismic detailing.",
)


def yield_rotation(section: RcSection, axial_load: float, shear_span: float) -> float:
    """Return the chord rotation at yield, from flexure, shear and the slip of the bars (A.10b)."""
    point, materials = yield_point(section, axial_load), section.materials
    cracks_first = diagonal_cracking_shear(section, axial_load) < point.moment / shear_span
    tension_shift = section.lever_arm if cracks_first else 0.0
    flexure = point.curvature * (shear_span + tension_shift) / 3
    shear = 0.0014 * (1 + 1.5 * section.depth / shear_span)
    slip = (
        point.curvature * section.bar_diameter * materials.steel_strength / (8 * math.sqrt(materials.concrete_strength))
    )
    return flexure + shear + slip


def ultimate_rotation(section: RcSection, axial_load: float, shear_span: float) -> float:
    """Return the chord rotation at a 20% loss of strength under cyclic load (A.1).

    The factors for smooth bars and for no seismic detailing are those of the 2009 corrigendum, and
    are unchecked against its text.
    """
    materials = section.materials
    fc, fy = materials.concrete_strength, materials.steel_strength
    tension, compression, web = section.ratios
    balance = max(0.01, compression * fy / fc) / max(0.01, (tension + web) * fy / fc)
    confined = 25 ** (confinement(section) * section.stirrup_ratio * section.stirrup_strength / fc)
    slenderness = min(9.0, shear_span / section.depth)
    rotation = 0.016 * 0.3 ** section.axial_ratio(axial_load) * (balance * fc) ** 0.225 * slenderness**0.35 * confined
    if materials.bars == "smooth":
        return 0.8 * rotation
    return rotation if materials.seismic_detailing else rotation / 1.2


def confinement(section: RcSection) -> float:
    """Return the effectiveness α of A.2, with a bar tied at each leg. Stirrups without 135° hooks confine nothing."""
    if not section.materials.seismic_detailing:
        return 0.0
    between_bars = (section.width - 2 * section.cover, section.lever_arm)
    b0, h0 = (side + section.bar_diameter + section.stirrup_diameter for side in between_bars)
    squares = 2 * sum(side**2 for side in between_bars) / (section.stirrup_legs - 1)
    s = section.stirrup_spacing
    return math.prod(max(0.0, 1 - lost) for lost in (s / (2 * b0), s / (2 * h0), squares / (6 * b0 * h0)))


def worked_example() -> list[WorkedValue]:
    """Work the column. It yields at 0.004893 + 0.001904 + 0.002101, and unconfined A.1 gives it 0.04319."""
    old, smooth, detailed = worked_section(), worked_section(smooth_bars=True), worked_section(seismic_detailing=True)
    ultimate = [ultimate_rotation(section, AXIAL_LOAD, SHEAR_SPAN) for section in (old, smooth, detailed)]
    return [
        WorkedValue("yield rotation", yield_rotation(old, AXIAL_LOAD, SHEAR_SPAN), 0.008898),
        WorkedValue("confinement", confinement(detailed), 0.214, 3e-3),
        WorkedValue("ultimate rotations", ultimate, [0.04319 / 1.2, 0.03455, 0.04394]),
    ]
