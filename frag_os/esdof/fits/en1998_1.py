"""This module gives the elastic-perfectly plastic fit of EN 1998-1."""

from frag_os.core.backbone import Backbone
from frag_os.core.capacity_curve import CapacityCurve
from frag_os.core.published import Provenance, WorkedValue
from frag_os.esdof.fits.common import WORKED_CURVE

PROVENANCE = Provenance(
    source="EN 1998-1, annex B.",
    units="The backbone has the units of the curve.",
)


def bilinear(curve: CapacityCurve) -> Backbone:
    """Yield at the peak strength, with equal areas up to the mechanism, which is taken to form at the peak."""
    mechanism = curve.peak_displacement
    yielding = 2 * (mechanism - curve.up_to(mechanism).area / curve.peak)
    return Backbone(((yielding, curve.peak),))


def worked_example() -> list[WorkedValue]:
    """Work the curve, whose area up to its peak of 1000 kN at 0.06 m is 41 kNm."""
    return [WorkedValue("yield point", bilinear(WORKED_CURVE).points, [(0.038, 1000)])]
