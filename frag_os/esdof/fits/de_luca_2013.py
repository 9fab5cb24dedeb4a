"""The fits of De Luca, Vamvatsikos and Iervolino (2013) keep the initial stiffness, and the least absolute gap."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import optimize

from frag_os.core.backbone import Backbone
from frag_os.core.capacity_curve import CapacityCurve
from frag_os.core.published import Provenance, WorkedValue
from frag_os.core.units import Array
from frag_os.esdof.fits.common import DISTINCT, SAMPLES, WORKED_CURVE

PROVENANCE = Provenance(
    source="De Luca, Vamvatsikos and Iervolino (2013). Softening is fitted after hardening, by the same gap,"
    " as in Suzuki and Iervolino (2019), section 2.4.1.",
    units="The backbone has the units of the curve.",
    unconfirmed="That hardening ends at the peak. The secant at 10% is confirmed only at second hand.",
)

Points = list[tuple[float, float]]


def flat_bilinear(curve: CapacityCurve) -> Backbone:
    """Rise along the secant at 10% of the peak, and stay at the peak strength."""
    return Backbone(((curve.peak / curve.secant(0.1), curve.peak),))


def bilinear(curve: CapacityCurve) -> Backbone:
    """Rise along the same secant, and harden to the peak from the yield point that leaves the least gap."""
    flat = flat_bilinear(curve)
    ((displacement, force),) = flat.points
    if curve.peak_displacement <= DISTINCT * displacement:
        return flat

    def yield_and_peak(shares: Array) -> Points:
        return [(shares[0] * displacement, shares[0] * force), (curve.peak_displacement, curve.peak)]

    starts = [[share] for share in np.linspace(0.05, 1, 96)]
    return Backbone(tuple(_closest(curve, (0.0, 0.0), curve.peak_displacement, starts, yield_and_peak)))


def trilinear(curve: CapacityCurve) -> Backbone:
    """Add to the bilinear one softening branch, which runs to the end of the curve."""
    rising = bilinear(curve)
    cap = rising.points[-1]
    if curve.end <= DISTINCT * cap[0]:
        return rising
    starts = [[float(curve.base_shear[-1] / curve.peak)]]
    falling = _closest(curve, cap, curve.end, starts, lambda shares: [(curve.end, shares[0] * cap[1])])
    return Backbone((*rising.points, *falling))


def quadrilinear(curve: CapacityCurve) -> Backbone:
    """Add to the bilinear two softening branches, which meet at a knee and run to the end of the curve."""
    rising = bilinear(curve)
    cap, end = rising.points[-1], curve.end
    if end <= DISTINCT * cap[0]:
        return rising

    def knee_and_end(shares: Array) -> Points:
        place, left_at_knee, left_at_end = shares
        knee = (cap[0] + place * 0.999 * (end - cap[0]), left_at_knee * cap[1])
        return [knee, (end, left_at_end * left_at_knee * cap[1])]

    last = float(curve.base_shear[-1] / curve.peak)
    places = np.linspace(0.02, 0.98, 49)
    knees = np.maximum(curve.at(cap[0] + places * (end - cap[0])) / curve.peak, 0.01)
    starts = [[place, knee, last / knee] for place, knee in zip(places, knees, strict=True)]
    return Backbone((*rising.points, *_closest(curve, cap, end, starts, knee_and_end)))


def _closest(
    curve: CapacityCurve,
    origin: tuple[float, float],
    end: float,
    starts: Sequence[Sequence[float]],
    corners: Callable[[Array], Points],
) -> Points:
    """Find the corners, set by shares between 0 and 1, whose lines from `origin` lie closest to the curve."""
    grid = np.linspace(origin[0], end, SAMPLES)
    target, least = curve.at(grid), 1e-3

    def gap(shares: Array) -> float:
        displacements, forces = zip(origin, *corners(shares), strict=True)
        return float(np.abs(np.interp(grid, displacements, forces) - target).mean()) / curve.peak

    # Just inside the bounds, where the simplex cannot collapse onto one of them.
    best = min(np.clip(starts, 10 * least, 0.99), key=gap)
    options = {"xatol": 1e-7, "fatol": 1e-10, "maxfev": 2000}
    optimum = optimize.minimize(gap, best, method="Nelder-Mead", bounds=[(least, 1.0)] * len(best), options=options)
    return corners(optimum.x)


def worked_example() -> list[WorkedValue]:
    """Work the curve, whose first slope is 40,000 kN/m. Past its peak it is two straight lines, which are recovered."""
    return [
        WorkedValue("flat", flat_bilinear(WORKED_CURVE).points, [(0.025, 1000)]),
        WorkedValue("hardening", bilinear(WORKED_CURVE).points, [(0.018, 720), (0.06, 1000)]),
        WorkedValue("softening", quadrilinear(WORKED_CURVE).points[2:], [(0.10, 1000), (0.16, 700)]),
    ]
