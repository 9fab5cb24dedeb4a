"""These rules judge the drift and the displacement of the whole building."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from frag_os.core.errors import InputError, require_choice, require_positive
from frag_os.core.public import public
from frag_os.core.units import AXIS, Direction
from frag_os.damage.rule import Rule, Verdict
from frag_os.structure import Demands, Stop, Structure


def furthest_sway(structure: Structure, stop: Stop) -> float:
    """Return the roof displacement in m by which an analysis must have stopped, even if its storeys drift alike."""
    if not any(floor.gauges for floor in structure.floors):
        return stop.displacement
    return min(stop.displacement, round(stop.drift * float(structure.heights.max()), 9))


@dataclass(frozen=True)
class _Threshold(Rule, tag="_Threshold"):
    """A threshold is one limit for both directions, or a limit for each."""

    limit: float | Mapping[Direction, float]

    def __post_init__(self) -> None:
        for direction, limit in self.limits.items():
            require_choice("a direction", direction, AXIS)
            require_positive("the threshold", limit)

    @property
    def limits(self) -> Mapping[Direction, float]:
        return self.limit if isinstance(self.limit, Mapping) else dict.fromkeys(AXIS, self.limit)

    @property
    def counts_from_rest(self) -> bool:
        return True

    def _text(self, factor: float, unit: str) -> str:
        if not isinstance(self.limit, Mapping):
            return f"{factor * self.limit:.3g}{unit}"
        return " or ".join(f"{factor * limit:.3g}{unit} along {d}" for d, limit in self.limit.items())

    def _check_within(self, structure: Structure, stop: float, units: str) -> None:
        """Refuse a limit that lies outside the model's plane, or beyond the point where analyses stop."""
        if not set(self.limits) & set(structure.directions):
            raise InputError(f"{self} is outside the model's plane. Give it along {structure.plane}.")
        if max(self.limits.values()) > stop:
            raise InputError(f"{self} lies beyond collapse, where analyses stop ({stop:.3g}). Lower it: {units}.")


@public
@dataclass(frozen=True)
class Drift(_Threshold, tag="Drift"):
    """The peak drift ratio of any storey reaches a limit, which may differ by direction.

    With `srss`, the two directions' peaks combine as the root of their squares, whenever and wherever each came.
    """

    srss: bool = False

    def judge(self, structure: Structure, demands: Demands) -> Verdict:
        storeys = range(1, len(structure.floors) + 1)
        by_direction = [
            Verdict.ranked(demands.drift[..., AXIS[d]] / limit, [f"storey {n} along {d}" for n in storeys])
            for d, limit in self.limits.items()
        ]
        worst = Verdict.among(by_direction)
        if self.srss:
            combined = np.sqrt(np.nansum([verdict.ratio**2 for verdict in by_direction], axis=0))
            return worst._replace(ratio=np.maximum(combined, worst.ratio))  # which keeps what is unknown so
        return worst

    def check(self, structure: Structure, stop: Stop) -> None:
        if not any(floor.gauges for floor in structure.floors):
            raise InputError("this model has no storeys, and so no drift. Use a displacement.")
        self._check_within(structure, stop.drift, "it is a ratio, 0.005 for 0.5%")

    def __str__(self) -> str:
        return f"{'an SRSS' if self.srss else 'a'} storey drift of {self._text(100, '%')}"


@public
@dataclass(frozen=True)
class RoofDisplacement(_Threshold, tag="RoofDisplacement"):
    """The peak displacement of the roof's centre, or of an oscillator, reaches a limit in m."""

    def judge(self, structure: Structure, demands: Demands) -> Verdict:
        ratios = [demands.roof_displacement[:, AXIS[d]] / limit for d, limit in self.limits.items()]
        return Verdict.ranked(np.column_stack(ratios), [f"displacement along {d}" for d in self.limits])

    def check(self, structure: Structure, stop: Stop) -> None:
        self._check_within(structure, furthest_sway(structure, stop), "it is in m, 0.05 for 50 mm or 5 cm")

    def __str__(self) -> str:
        return f"a displacement of {self._text(1, ' m')}"
