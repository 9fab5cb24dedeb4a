"""Viscous damping is part of the model, since it can decide collapse."""

import math
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, get_args

from frag_os.core.capacity_curve import CapacityCurve
from frag_os.core.errors import InputError, require_choice, require_positive
from frag_os.core.plain import Plain
from frag_os.core.public import public
from frag_os.core.units import significant

DampingKind = Literal["rayleigh", "mass", "stiffness"]
NEARLY_PEAK = 0.95  # of the peak strength; the peak itself can lie anywhere along a plateau
DAMAGED_LOSS = 0.5  # of the peak strength, which is the usual mark of collapse


class SecantPeriods(NamedTuple):
    """These are a pushed structure's periods: while intact, at its strength, and after losing half of that."""

    intact: float
    at_strength: float
    damaged: float

    @classmethod
    def along(cls, curve: CapacityCurve, intact: float) -> "SecantPeriods":
        """Lengthen the intact period by the root of the stiffness that a pushover's secant has lost."""
        initial_stiffness = float(curve.base_shear[1] / curve.displacement[1])
        collapse = curve.displacement_at_loss(DAMAGED_LOSS) or curve.end

        def period(stiffness: float) -> float:
            # Two digits keep the last digits of a pushover out of the hash of every time history.
            lengthening = significant(math.sqrt(initial_stiffness / stiffness), 2)
            return significant(intact * max(lengthening, 1.0), 8)

        return cls(intact, period(curve.secant(NEARLY_PEAK)), period(float(curve.at(collapse)) / collapse))


@public
@dataclass(frozen=True)
class Damping(Plain, tag="Damping"):
    """Damping is `ratio` of critical at `periods`: two for Rayleigh damping, and one for the other kinds.

    Stiffness means the tangent of the last converged step. Initial stiffness would go on damping
    yielded hinges, and can hold up a frame that ought to collapse.
    """

    ratio: float
    kind: DampingKind
    periods: tuple[float, ...] | None = None  # None: from the structure's own, as `anchored` says

    def __post_init__(self) -> None:
        require_choice("the kind of damping", self.kind, get_args(DampingKind))
        if not 0 <= self.ratio < 1:
            raise InputError(f"the damping ratio is {self.ratio:g}. Give a share of critical: 0.05 for 5%.")
        wanted = 2 if self.kind == "rayleigh" else 1
        if self.periods is not None and len(self.periods) != wanted:
            raise InputError(f"{self.kind} damping takes {wanted} period(s), not {len(self.periods)}.")
        for period in self.periods or ():
            require_positive("a damping period", period)

    def anchored(self, intact: float, at_strength: float | None = None, damaged: float | None = None) -> "Damping":
        """Return this damping with the periods that it leaves open taken from a structure's `SecantPeriods`.

        Damping on mass grows in step with the period. Set on the intact building alone, it would be several times too
        large once infills or piers crack, and would hold off collapse. So Rayleigh damping spans the intact and the
        damaged period, and damping on mass alone, which has one period, takes that of the cracked building.
        """
        if self.periods:
            return self
        periods = {"rayleigh": (damaged or intact, intact), "mass": (at_strength or intact,), "stiffness": (intact,)}
        return replace(self, periods=periods[self.kind])

    def ratio_at(self, period: float) -> float:
        """Return the share of critical damping in a mode of this period."""
        on_mass, on_stiffness = self.coefficients
        omega = 2 * math.pi / period
        return (on_mass / omega + on_stiffness * omega) / 2

    @property
    def coefficients(self) -> tuple[float, float]:
        """This holds the factors on the mass and on the stiffness that make up the damping matrix."""
        if not self.periods:
            raise InputError("the damping has no periods yet. Give them, or call anchored() first.")
        omegas = [2 * math.pi / period for period in self.periods]
        if self.kind == "mass":
            return 2 * self.ratio * omegas[0], 0.0
        if self.kind == "stiffness":
            return 0.0, 2 * self.ratio / omegas[0]
        return 2 * self.ratio * math.prod(omegas) / sum(omegas), 2 * self.ratio / sum(omegas)

    def __str__(self) -> str:
        kind = {"rayleigh": "mass and tangent stiffness", "mass": "mass", "stiffness": "tangent stiffness"}
        at = " and ".join(f"{period:.3g} s" for period in self.periods or ()) or "the default periods"
        return f"{100 * self.ratio:g}% of critical at {at}, proportional to {kind[self.kind]}"
