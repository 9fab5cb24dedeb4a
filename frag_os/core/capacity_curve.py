"""Base shear against roof displacement."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from frag_os.core.arguments import Numbers
from frag_os.core.errors import InputError
from frag_os.core.plain import Plain
from frag_os.core.public import public
from frag_os.core.units import Array


@public
@dataclass(frozen=True, eq=False)
class CapacityCurve(Plain, tag="CapacityCurve"):
    """From the origin, by rising displacement, with a positive peak. Build it with `from_points`."""

    displacement: Array
    base_shear: Array

    @classmethod
    @public
    def from_points(cls, displacement: Numbers, base_shear: Numbers) -> "CapacityCurve":
        """Points as programs give them: of either sign, from the origin or not, at times stepping back."""
        d, v = np.array(displacement, dtype=float), np.array(base_shear, dtype=float)
        if d.ndim != 1 or d.shape != v.shape or not np.isfinite([d, v]).all() or not v.any():
            raise InputError("a pushover curve is two equally long series of numbers, not all zero.")
        if abs(v[0]) < 1e-3 * np.abs(v).max():
            d, v = d[1:] - d[0], v[1:]  # the first point is the state after gravity
        d, v = (np.r_[0.0, series * np.sign(series[np.abs(series).argmax()])] for series in (d, v))
        onward = np.r_[True, d[1:] > np.maximum.accumulate(d)[:-1]]
        if d.max() - d[-1] > 0.2 * d.max() or np.abs(np.diff(d)).sum() > 2 * d.max() or onward.sum() < 2:
            raise InputError(
                "the displacement goes back and forth, so this is no pushover curve. "
                "Check that the columns are displacement and base shear, in that order."
            )
        return cls(d[onward], v[onward])

    @property
    def peak(self) -> float:
        return float(self.base_shear.max())

    @property
    def peak_displacement(self) -> float:
        """Where the peak is first reached, but for round-off along a plateau."""
        return float(self.displacement[np.argmax(self.base_shear >= self.peak * (1 - 1e-6))])

    @property
    def end(self) -> float:
        return float(self.displacement[-1])

    def at(self, displacement: ArrayLike) -> Array:
        return np.interp(np.asarray(displacement, dtype=float), self.displacement, self.base_shear)

    def secant(self, share: float) -> float:
        """The stiffness to where the curve first reaches a share of its peak."""
        reached = first_crossing(self.displacement, self.base_shear, share * self.peak)
        assert reached is not None
        return share * self.peak / reached

    def displacement_at_loss(self, loss: float) -> float | None:
        """Where, after the peak, a share of the strength is first lost. None if it never is."""
        after = int(self.base_shear.argmax())
        return first_crossing(self.displacement[after:], -self.base_shear[after:], -(1 - loss) * self.peak)

    def up_to(self, displacement: float) -> "CapacityCurve":
        kept = np.append(self.displacement[self.displacement < displacement], displacement)
        return CapacityCurve(kept, self.at(kept))

    @property
    def area(self) -> float:
        return float(np.trapezoid(self.base_shear, self.displacement))

    def divided(self, factor: float) -> "CapacityCurve":
        return CapacityCurve(self.displacement / factor, self.base_shear / factor)


def first_crossing(x: Array, y: Array, level: float) -> float | None:
    """The x at which y first reaches a level, between points along a straight line."""
    reached = y >= level - 1e-12 * abs(level)
    if not reached.any():
        return None
    i = int(reached.argmax())
    return float(np.interp(level, y[i - 1 : i + 1], x[i - 1 : i + 1]) if i else x[0])
