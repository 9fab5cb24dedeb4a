"""This module holds what the fits share, and the one choice that fits nothing."""

import numpy as np

from frag_os.core.backbone import Backbone
from frag_os.core.capacity_curve import CapacityCurve

SAMPLES = 2001  # points at which a backbone is set against its curve
DISTINCT = 1.001  # corners closer than this ratio of displacements are one

#: The curve of the worked examples, in m and kN.
WORKED_CURVE = CapacityCurve(np.array([0, 0.01, 0.03, 0.06, 0.10, 0.16]), np.array([0.0, 400, 800, 1000, 1000, 700]))


def own_points(curve: CapacityCurve) -> Backbone:
    """Take a curve that is already multilinear as it is."""
    return Backbone(tuple(zip(curve.displacement[1:], curve.base_shear[1:], strict=True)))
