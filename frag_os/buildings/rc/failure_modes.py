"""A member fails in flexure, in shear after yielding, or in shear before it."""

from typing import Literal

import numpy as np

from frag_os.damage import BEAMS, COLUMNS, first
from frag_os.structure.parts import ShearStrength
from frag_os.structure.tracking import shear_capacity

FailureMode = Literal["flexure", "flexure-shear", "shear"]
FRAME_MEMBERS = COLUMNS + BEAMS
FIRST_SHEAR_FAILURE = first(FRAME_MEMBERS, reaches="shear_strength")


def failure_mode(strength: ShearStrength, axial_load: float, peak_shear: float, yield_shear: float = 0) -> FailureMode:
    """Set the shear that yields both ends against the intact strength, and that at their peak against the degraded."""
    intact, degraded = shear_capacity(strength, np.array([0.0, np.inf]), np.array(axial_load))
    if yield_shear > intact:
        return "shear"
    return "flexure-shear" if peak_shear > degraded else "flexure"
