"""Viscous damping, which is part of the model since it can decide collapse."""

import math
from dataclasses import dataclass, replace
from typing import Literal, get_args

from frag_os.core.errors import InputError, require_choice, require_positive
from frag_os.core.plain import Plain
from frag_os.core.public import public

DampingKind = Literal["rayleigh", "mass", "stiffness"]
SECOND_PERIOD = 0.2  # of the first: the usual lower end of the periods that matter


@public
@dataclass(frozen=True)
class Damping(Plain):
    """`ratio` of critical at `periods`: two for Rayleigh damping, one for the other kinds.

    Stiffness means the tangent of the last converged step. Initial stiffness would go on damping
    yielded hinges, and can hold up a frame that ought to collapse.
    """

    ratio: float
    kind: DampingKind
    periods: tuple[float, ...] | None = None  # None: from the structure's first period

    def __post_init__(self) -> None:
        require_choice("the kind of damping", self.kind, get_args(DampingKind))
        if not 0 <= self.ratio < 1:
            raise InputError(f"the damping ratio is {self.ratio:g}. Give a share of critical: 0.05 for 5%.")
        wanted = 2 if self.kind == "rayleigh" else 1
        if self.periods is not None and len(self.periods) != wanted:
            raise InputError(f"{self.kind} damping takes {wanted} period(s), not {len(self.periods)}.")
        for period in self.periods or ():
            require_positive("a damping period", period)

    def anchored(self, first_period: float) -> "Damping":
        """This damping with its periods filled in."""
        if self.periods:
            return self
        both = (first_period, SECOND_PERIOD * first_period)
        return replace(self, periods=both if self.kind == "rayleigh" else both[:1])

    @property
    def coefficients(self) -> tuple[float, float]:
        """The factors on mass and on stiffness."""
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
        at = " and ".join(f"{period:.3g} s" for period in self.periods or ()) or "the first period"
        return f"{100 * self.ratio:g}% of critical at {at}, proportional to {kind[self.kind]}"
