"""Shear strength, the mode of failure, and the drifts at which a column fails in shear and then axially."""

import math
from typing import Literal

import numpy as np

from frag_os.buildings.rc.flexure import yield_point
from frag_os.buildings.rc.section import RcSection
from frag_os.core.units import MPA
from frag_os.structure.parts import ShearStrength
from frag_os.structure.tracking import shear_capacity

FailureMode = Literal["flexure", "flexure-shear", "shear"]
CRACK_SLOPE = math.tan(math.radians(65))


def shear_strength(
    section: RcSection, axial_load: float, shear_span: float, yield_rotation: tuple[float, float]
) -> ShearStrength:
    """EN 1998-3, A.12, as a median. The compressed depth and the crushing limit are those under gravity.

    The limit of web crushing, A.16, is unchecked against the code.
    """
    fc, fyw = section.materials.concrete_strength, section.stirrup_strength
    area, slenderness = section.width * section.effective_depth, shear_span / section.depth
    steel_ratio = section.steel_area / area
    compressed = yield_point(section, axial_load).neutral_axis * section.effective_depth
    concrete = 0.16 * max(0.5, 100 * steel_ratio) * (1 - 0.16 * min(5.0, slenderness)) * math.sqrt(fc) * area
    stirrups = section.stirrup_ratio * section.width * section.lever_arm * fyw
    crushing = math.inf
    if slenderness <= 2 and axial_load > 0:
        factors = 4 / 7 * (1 + 1.35 * axial_load / (area * fc * MPA)) * (1 + 45 * steel_ratio)
        strut = math.sin(2 * math.atan(1 / (2 * slenderness)))
        crushing = factors * math.sqrt(min(40.0, fc)) * section.width * section.lever_arm * strut * MPA
    arching = (section.depth - compressed) / (2 * shear_span)
    return ShearStrength(arching, 0.55 * area * fc * MPA, (concrete + stirrups) * MPA, crushing, yield_rotation)


def failure_mode(strength: ShearStrength, axial_load: float, peak_shear: float, yield_shear: float = 0) -> FailureMode:
    """The shear that yields both ends meets the intact strength, and that at their peak the degraded one."""
    intact, degraded = shear_capacity(strength, np.array([0.0, np.inf]), np.array(axial_load))
    return "shear" if yield_shear > intact else "flexure-shear" if peak_shear > degraded else "flexure"


def failure_drifts(section: RcSection, axial_load: float, plastic_shear: float) -> tuple[float, float]:
    """At shear failure and at axial failure of a lightly tied column that yields first (Elwood and Moehle 2005)."""
    stress = plastic_shear / (section.width * section.effective_depth * MPA)
    normalised = stress / math.sqrt(section.materials.concrete_strength)
    shear = max(0.01, 0.03 + 4 * section.stirrup_ratio - normalised / 40 - section.axial_ratio(axial_load) / 40)
    core = section.lever_arm + section.bar_diameter + section.stirrup_diameter
    ties = section.stirrup_ratio * section.width * section.stirrup_strength * MPA * core * CRACK_SLOPE
    return shear, max(shear, 0.04 * (1 + CRACK_SLOPE**2) / (CRACK_SLOPE + axial_load / ties))
