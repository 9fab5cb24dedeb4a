"""The capacity curve of a building gives its base shear against its roof displacement."""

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
    """This is a pushover curve from the origin, by rising displacement, with a positive peak.

    Build it with `from_points`.
    """

    displacement: Array
    base_shear: Array

    @classmethod
    @public
    def from_points(cls, displacement: Numbers, base_shear: Numbers) -> "CapacityCurve":
        """Make a curve from points that may be of either sign, start away from the origin, and at times step back."""
        roof, shear = np.array(displacement, dtype=float), np.array(base_shear, dtype=float)
        if roof.ndim != 1 or roof.shape != shear.shape or not np.isfinite([roof, shear]).all() or not shear.any():
            raise InputError("a pushover curve is two equally long series of numbers, not all zero.")
        if abs(shear[0]) < 1e-3 * np.abs(shear).max():
            roof, shear = roof[1:] - roof[0], shear[1:]  # the first point is the state after gravity
        roof, shear = (np.r_[0.0, series * np.sign(series[np.abs(series).argmax()])] for series in (roof, shear))
        onward = np.r_[True, roof[1:] > np.maximum.accumulate(roof)[:-1]]
        if roof.max() - roof[-1] > 0.2 * roof.max() or np.abs(np.diff(roof)).sum() > 2 * roof.max() or onward.sum() < 2:
            raise InputError(
                "the displacement goes back and forth, so this is no pushover curve. "
                "Check that the columns are displacement and base shear, in that order."
            )
        return cls(roof[onward], shear[onward])

    @property
    def peak(self) -> float:
        """The largest base shear."""
        return float(self.base_shear.max())

    @property
    def peak_displacement(self) -> float:
        """The displacement at which the peak is first reached, but for round-off along a plateau."""
        return float(self.displacement[np.argmax(self.base_shear >= self.peak * (1 - 1e-6))])

    @property
    def end(self) -> float:
        """The last displacement."""
        return float(self.displacement[-1])

    def at(self, displacement: ArrayLike) -> Array:
        """Return the base shear at each displacement."""
        return np.interp(np.asarray(displacement, dtype=float), self.displacement, self.base_shear)

    def secant(self, share: float) -> float:
        """Return the secant stiffness to the point where the curve first reaches a share of its peak."""
        reached = first_crossing(self.displacement, self.base_shear, share * self.peak)
        assert reached is not None
        return share * self.peak / reached

    def displacement_at_loss(self, loss: float) -> float | None:
        """Return the displacement past the peak at which a share of the strength is lost, or None if it never is."""
        after = int(self.base_shear.argmax())
        return first_crossing(self.displacement[after:], -self.base_shear[after:], -(1 - loss) * self.peak)

    def up_to(self, displacement: float) -> "CapacityCurve":
        """Return the part of the curve that ends at a displacement."""
        kept = np.append(self.displacement[self.displacement < displacement], displacement)
        return CapacityCurve(kept, self.at(kept))

    @property
    def area(self) -> float:
        """The area under the curve, which is the work of the push."""
        return float(np.trapezoid(self.base_shear, self.displacement))

    def divided(self, factor: float) -> "CapacityCurve":
        """Return the curve with both axes divided by a factor, such as the participation factor."""
        return CapacityCurve(self.displacement / factor, self.base_shear / factor)


def first_crossing(x: Array, y: Array, level: float) -> float | None:
    """Return the x at which y first reaches a level, along straight lines between the points, or None."""
    reached = y >= level - 1e-12 * abs(level)
    if not reached.any():
        return None
    i = int(reached.argmax())
    return float(np.interp(level, y[i - 1 : i + 1], x[i - 1 : i + 1]) if i else x[0])
