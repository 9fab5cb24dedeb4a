"""SPO2IDA gives the fractile IDA curves of a 5%-damped oscillator from its backbone (Vamvatsikos and Cornell 2006).

The work is in x = ln μ and y = ln R, where μ is the ductility and R = Sa(T) / Sa_y.
"""

import math
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import ArrayLike

from frag_os.core.errors import InputError, require_positive
from frag_os.core.notices import Notice
from frag_os.core.public import public
from frag_os.core.units import Array
from frag_os.fragility.pushover.spo2ida_tables import MODIFIED_CLOUGH, PINCHING

FRACTILES = ("R16", "R50", "R84")  # of R at a ductility, so the last is the strongest
RANGES = {
    "period": (0.1, 4.0),
    "hardening": (0.0, 0.9),
    "capping_ductility": (1.0, 9.0),
    "softening": (0.02, 4.0),
    "residual": (0.0, 0.95),
}
MOST_DUCTILITY = 1e4
Point = tuple[float, float]


@public
@dataclass(frozen=True)
class Spo2Ida:
    """This quadrilinear backbone, in ductility and in force over the yield force, gives the fractile IDA curves.

    Slopes are over the elastic one, and the sign of `softening` is ignored. `residual` is the plateau over the yield
    force, or 0 for none. `pinching` weighs the pinching model against the modified Clough model.

    A value outside the regressions' range is replaced by the nearest inside, and `notices` says so.
    """

    period: float
    hardening: float
    capping_ductility: float
    softening: float
    residual: float
    fracture_ductility: float
    pinching: float = 1.0

    def __post_init__(self) -> None:
        require_positive("the period", self.period)
        if bad := [f.name for f in fields(self) if not math.isfinite(getattr(self, f.name))]:
            raise InputError(f"{bad[0]} is no number. Give one.")
        for name in ("capping_ductility", "fracture_ductility"):
            if not 1 <= (value := getattr(self, name)) <= MOST_DUCTILITY:
                raise InputError(f"{name} is {value:g}. Give it over the yield displacement, from 1 to 10,000.")
        for name in ("hardening", "pinching"):
            if not 0 <= (value := getattr(self, name)) <= 1:
                raise InputError(f"{name} is {value:g}. Give a share from 0 to 1.")
        if not 0 <= self.residual <= self.peak:
            raise InputError(f"residual is {self.residual:g}. Give it over the yield force, from 0 to {self.peak:g}.")
        object.__setattr__(self, "softening", abs(self.softening))

    @property
    def peak(self) -> float:
        """The peak force over the yield force."""
        return 1 + self.hardening * (self.capping_ductility - 1)

    def force(self, ductility: ArrayLike) -> Array:
        """Return the backbone's force over the yield force, at each ductility."""
        mu = np.asarray(ductility, dtype=float)
        rising = np.minimum(mu, 1 + self.hardening * (mu - 1))
        falling = np.maximum(self.peak - self.softening * (mu - self.capping_ductility), self.residual)
        return np.where(mu > self.fracture_ductility, 0.0, np.where(mu <= self.capping_ductility, rising, falling))

    @public
    def strength_ratios(self, ductility: ArrayLike) -> Array:
        """Return R16, R50 and R84, as [fractile, ductility]. They are flat past fracture."""
        mu = np.minimum(np.asarray(ductility, dtype=float).ravel(), self.fracture_ductility)
        if not (mu >= 0).all():
            raise InputError("a ductility is negative, or no number. Give ductilities from 0.")
        inside, x = self._within_range, np.log(np.maximum(mu, 1.0))
        return np.where(mu <= 1, mu, np.exp([_log_strength_ratio(inside, n, x) for n in range(len(FRACTILES))]))

    @property
    def collapse(self) -> dict[str, float]:
        """The three fractiles of R at fracture."""
        return dict(zip(FRACTILES, self.strength_ratios(self.fracture_ductility)[:, 0].tolist(), strict=True))

    @property
    def _within_range(self) -> "Spo2Ida":
        return replace(self, **{name: min(max(getattr(self, name), a), b) for name, (a, b) in RANGES.items()})

    @property
    def notices(self) -> list[Notice]:
        """The warnings on values that are outside the regressions' range."""
        inside, end, notices = self._within_range, self.fracture_ductility, []
        starts = {"capping_ductility": inside.capping_ductility, "softening": inside.capping_ductility}
        starts["residual"] = _plateau_start(inside)
        for name, (low, high) in RANGES.items():
            if (value := getattr(self, name)) != (used := getattr(inside, name)) and end > starts.get(name, 1):
                message = (
                    f"the {name.replace('_', ' ')}, {value:.3g}, is outside SPO2IDA's range of {low:g} to {high:g}. "
                    f"It is taken as {used:g}, so the result may be far off. Run time histories instead."
                )
                notices.append(Notice("outside_range", message))
        ratios = self.strength_ratios(np.geomspace(1, end, 200))
        if (np.diff(ratios, axis=0) < -1e-3 * ratios[1]).any():
            notices.append(Notice("outside_range", "SPO2IDA's three curves cross here. Run time histories instead."))
        return notices


def _plateau_start(backbone: Spo2Ida) -> float:
    """Return the ductility at which the falling branch meets the plateau."""
    return backbone.capping_ductility + (backbone.peak - backbone.residual) / backbone.softening


def _log_strength_ratio(backbone: Spo2Ida, fractile: int, x: Array) -> Array:
    """Return ln R of one fractile at each x = ln μ, through the hardening, the softening and the residual branch."""
    t, c, cap, a = math.log(backbone.period), backbone.softening, backbone.capping_ductility, backbone.hardening

    def regression(tables: dict[str, list[list[float]]], name: str, slow: list[float], fast: list[float]) -> float:
        """Evaluate one of the paper's regressions, whose terms are all products of two lists of functions."""
        row = tables[name][fractile]
        return float(np.outer(slow, fast).ravel()[: len(row)] @ row)

    zero_force = cap + backbone.peak / c
    b0 = b1 = gain = 0.0
    for weight, tables, extra in (
        (backbone.pinching, PINCHING, [1 / math.log1p(backbone.period)]),
        (1 - backbone.pinching, MODIFIED_CLOUGH, []),
    ):
        hardening = [1, a, math.sqrt(a)], [1, t, t**2, *extra]
        b0 += weight * math.exp(regression(tables, "hardening_b0", *hardening))
        b1 += weight * math.expm1(regression(tables, "hardening_b1", *hardening))
        capacity = c * math.exp(regression(tables, "softening_capacity", [math.log(c) ** n for n in range(4)], [1, t]))
        share = (zero_force - 1 / c) ** regression(tables, "softening_fraction", [1, t, t**2], [1, c, c**2, 1 / c])
        gain += weight * (capacity - 1) * (share + a * (zero_force * c / (1 + c) - share))

    def hardened(x: Array) -> Array:
        """Solve x = b0 y + b1 y² for y."""
        return 2 * x / (b0 + np.sqrt(np.maximum(b0**2 + 4 * b1 * x, 0.0)))

    x_cap, x_knee = math.log(cap), math.log(_plateau_start(backbone))
    y_cap = float(hardened(np.array(x_cap)))
    run, y_top = 1.0 if cap == 1 else b0 + 2 * b1 * y_cap, math.log(math.exp(y_cap) + max(gain, 0.0))
    softening = (x_cap, y_cap), (x_cap + run * (y_top - y_cap), y_top), (math.log(zero_force), y_top)
    y = np.where(x <= x_cap, hardened(np.minimum(x, x_cap)), _bezier(*softening, x.clip(x_cap, x_knee))[0])
    if not backbone.residual:
        return y
    # On the plateau, the curve tends to the line x = d0 + d1 y.
    r, lc = math.log(backbone.residual / (1 + min(a, 0.05) * (cap - 1))), math.log(c)
    terms = [1, t, t**2], [1, lc, r, lc * r, 1 / r, lc / r]
    d0, d1 = (regression(PINCHING, name, *terms) for name in ("residual_d0", "residual_d1"))
    y_knee, slope = map(float, _bezier(*softening, np.array(x_knee)))
    gap = d0 + d1 * y_knee - x_knee
    meets = gap * (1 - d1 * slope) > 0 and slope >= 0
    y_meet = y_knee + (gap * slope / (1 - d1 * slope) if meets else abs(gap) / 0.05)
    x_meet = d0 + d1 * y_meet
    bend, _ = _bezier(
        (x_knee, y_knee), (x_meet, y_meet), (2 * x_meet, (2 * x_meet - d0) / d1), x.clip(x_knee, 2 * x_meet)
    )
    return np.select([x <= x_knee, x <= 2 * x_meet], [y, bend], (x - d0) / d1)


def _bezier(start: Point, corner: Point, end: Point, x: Array) -> tuple[Array, Array]:
    """Return y and dy/dx on a quadratic Bézier curve."""
    (x0, y0), (bx, by), (ax, ay) = start, np.subtract(corner, start), np.add(start, end) - 2 * np.array(corner)
    root = np.sqrt(np.maximum(bx**2 + ax * (x - x0), 1e-300))
    t = (x - x0) / np.maximum(bx + root, 1e-300)
    return y0 + 2 * by * t + ay * t**2, (by + ay * t) / root
