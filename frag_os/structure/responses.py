"""What analyses give. Axis 1 or 2 of length two is x and y; what does not exist is NaN.

Displacements and drifts are measured from the state after gravity and any settlement. Demands on parts
include both, and follow the order of `channels`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray

from frag_os.core.capacity_curve import CapacityCurve
from frag_os.core.plain import Plain
from frag_os.core.units import AXIS, Array, Direction
from frag_os.structure.channels import channels
from frag_os.structure.model import Structure

Outcome = Literal["ok", "collapsed", "not_converged", "timed_out", "crashed"]
Ending = Literal["strength_loss", "drift_limit", "displacement_limit", "not_converged", "equilibrium_lost"]


def by_direction(values: Array, axes: Sequence[int]) -> Array:
    """From a last axis that holds some of the horizontal axes to one that holds x and y."""
    both = np.full((*values.shape[:-1], 2), np.nan)
    both[..., axes] = values
    return both


class Rows(Plain, tag="Rows"):
    """Arrays that share their first axis."""

    @classmethod
    def joined(cls, pieces: Sequence[Self]) -> Self:
        return cls(*(np.concatenate([getattr(piece, f.name) for piece in pieces]) for f in fields(cls)))

    def take(self, rows: slice | Sequence[int] | NDArray[np.intp]) -> Self:
        return type(self)(*(getattr(self, f.name)[rows] for f in fields(self)))


@dataclass(frozen=True, eq=False)
class Demands(Rows, tag="Demands"):
    """The largest demands so far: a row an analysis, or a row a step of a pushover."""

    roof_displacement: Array  # [row, direction]
    drift: Array  # [row, storey, direction]
    highest: Array  # [row, channel]
    lowest: Array


@dataclass(frozen=True, eq=False)
class Responses(Demands, tag="Responses"):
    """Time histories, a row each. One that ended early has its peaks up to there, and no residuals."""

    residual_displacement: Array  # [row, direction]
    residual_drift: Array  # [row, storey, direction], with its sign
    floor_acceleration: Array  # [row, floor, direction], absolute, in g
    base_shear: Array  # [row, direction], without damping forces
    outcome: NDArray[np.str_]
    steps: NDArray[np.int64]
    retries: NDArray[np.int64]
    seconds: Array

    @classmethod
    def blank(cls, structure: Structure, count: int, outcome: Outcome) -> "Responses":
        """Rows that know nothing but their outcome."""
        whole, storeys = (count, 2), (count, len(structure.floors), 2)
        parts = (count, len(channels(structure)))
        shapes = (whole, storeys, parts, parts, whole, storeys, storeys, whole)
        a, b, c, d, e, f, g, h = (np.full(shape, np.nan) for shape in shapes)
        steps, retries = np.zeros((2, count), dtype=np.int64)
        return cls(a, b, c, d, e, f, g, h, np.full(count, outcome, "<U13"), steps, retries, np.zeros(count))

    def including(self, earlier: "Responses") -> "Responses":
        """These rows, with peaks that also hold those of an earlier part of each, or an earlier attempt at it."""
        names = ("roof_displacement", "drift", "highest", "floor_acceleration", "base_shear")
        peaks = {name: np.fmax(getattr(self, name), getattr(earlier, name)) for name in names}
        return replace(self, lowest=np.fmin(self.lowest, earlier.lowest), **peaks)


@dataclass(frozen=True, eq=False)
class Histories(Rows, tag="Histories"):
    """Every converged step of one analysis, with signs."""

    time: Array  # in a pushover, in proportion to the load
    displacement: Array  # [step, floor, direction], relative to the ground
    drift: Array  # [step, storey, direction], at the gauge where it is largest
    acceleration: Array  # [step, floor, direction], absolute, in g
    base_shear: Array  # [step, direction], positive where the structure leans the positive way
    demands: Array  # [step, channel]

    def envelope(self) -> Demands:
        grow = np.maximum.accumulate
        return Demands(
            grow(np.abs(self.displacement[:, -1])),
            grow(np.abs(self.drift)),
            grow(self.demands),
            np.minimum.accumulate(self.demands),
        )


@dataclass(frozen=True, eq=False)
class Pushover(Plain, tag="Pushover"):
    """A capacity curve, positive in either sense, with the state of the structure at every point."""

    direction: Direction
    sense: float
    histories: Histories
    ended: Ending

    @property
    def name(self) -> str:
        return ("+" if self.sense > 0 else "-") + self.direction

    @property
    def displacement(self) -> Array:
        return self.sense * self.histories.displacement[:, -1, AXIS[self.direction]] + 0.0

    @property
    def base_shear(self) -> Array:
        return self.sense * self.histories.base_shear[:, AXIS[self.direction]] + 0.0

    @property
    def curve(self) -> CapacityCurve:
        return CapacityCurve(self.displacement, self.base_shear)

    def drift_at(self, displacement: float) -> float:
        """The largest storey drift so far, along the push, at a roof displacement."""
        drifts = np.fmax.reduce(self.histories.envelope().drift[..., AXIS[self.direction]], axis=1)
        return float(np.interp(displacement, self.displacement, drifts))

    def __repr__(self) -> str:
        return (
            f"Pushover {self.name}: peak {self.curve.peak:.4g} kN, "
            f"ended by {self.ended} at {self.displacement[-1]:.3g} m"
        )
