"""These rules judge masonry walls."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from frag_os.core.errors import InputError, require_choice
from frag_os.core.notices import Notice
from frag_os.core.public import public
from frag_os.core.units import AXIS, Array, Direction
from frag_os.damage.members import PIERS, Members
from frag_os.damage.rule import Rule, Verdict
from frag_os.structure import Demands, Pushover, Stop, Structure, channels

LEAST_DRIFT = 1e-3  # below which gravity or a settlement may be what deforms a panel


@public
@dataclass(frozen=True)
class Walls(Rule, tag="Walls"):
    """A share of the walls reach a capacity, each weighted by the area of its lowest piers (Giusto et al., figure 3).

    A wall has reached it when all its piers of some storey have (DLmin; Marino et al. 2019). Under one component of
    the motion, and on a pushover, only the walls `along` it count.
    """

    reaches: str
    share: float
    along: Direction | None = None

    def __post_init__(self) -> None:
        if not 0 < self.share <= 1:
            raise InputError(f"the share of walls is {self.share:g}. Give one up to 1: 0.5 for half.")
        if self.along is not None:
            require_choice("the direction of the walls", self.along, AXIS)

    def judge(self, structure: Structure, demands: Demands) -> Verdict:
        ratios_by_wall, areas = self._ratios_and_areas(structure, demands)
        if not areas:
            raise InputError(f"no wall runs within 45° of {self.along}. Shake the building both ways.")
        ratios, weights = np.column_stack(list(ratios_by_wall.values())), np.array(list(areas.values()))
        # In each row, walls are counted from the most damaged until their areas complete the share.
        order = np.argsort(-ratios, axis=1, kind="stable")
        rank = (weights[order].cumsum(axis=1) >= self.share * weights.sum() * (1 - 1e-9)).argmax(axis=1)
        rows = np.arange(len(ratios))
        governing = order[rows, rank]
        ratio, names = ratios[rows, governing], np.array([f"wall {name}" for name in areas], dtype=object)
        return Verdict(ratio, np.where(np.isnan(ratio), "", names[governing]))

    def _ratios_and_areas(self, structure: Structure, demands: Demands) -> tuple[dict[str, Array], dict[str, float]]:
        """Return the ratios of each wall that counts, and the area of its lowest piers."""
        pier_ratios: dict[str, dict[int, list[Array]]] = defaultdict(lambda: defaultdict(list))  # by wall and storey
        areas: dict[str, float] = defaultdict(float)
        for _, part, ratio in Members(PIERS, self.reaches).member_ratios(structure, demands):
            (pier,) = part.elements.members
            if self.along is None or pier.depth_axis[AXIS[self.along]] ** 2 >= 0.5 - 1e-9:
                pier_ratios[pier.role.wall][pier.role.storey].append(ratio)
                breadth, thickness = pier.role.section
                areas[pier.role.wall] += breadth * thickness if pier.role.storey == 1 else 0.0
        wall_ratios = {
            wall: np.max([np.min(piers, axis=0) for piers in storeys.values()], axis=0)
            for wall, storeys in pier_ratios.items()
        }
        return wall_ratios, areas

    def check(self, structure: Structure, stop: Stop) -> None:
        Members(PIERS, self.reaches).check(structure, stop)

    def bound(self, structure: Structure, pushovers: Sequence[Pushover]) -> tuple[Rule, list[Notice]]:
        directions = {pushover.direction for pushover in pushovers}
        return replace(self, along=directions.pop() if len(directions) == 1 else None), []

    def __str__(self) -> str:
        return f"{self.share:.0%} of the walls{f' along {self.along}' if self.along else ''} at {self.reaches}"


@dataclass(frozen=True)
class AxialChange(Rule, tag="AxialChange"):
    """A pier's axial force leaves the range from none to twice that under gravity, for which its strength was set.

    Masonry buildings in stores of format 1 hold this rule among their cautions.
    """

    def judge(self, structure: Structure, demands: Demands) -> Verdict:
        piers = {
            column: channel.member
            for column, channel in enumerate(channels(structure))
            if channel.quantity == "axial_force" and channel.member and channel.part.role.kind in PIERS
        }
        columns, loads = list(piers), np.array([pier.axial_load for pier in piers.values()])
        change = np.maximum(demands.highest[:, columns] + loads, -demands.lowest[:, columns] - loads)
        return Verdict.ranked(change / loads, [pier.role.label for pier in piers.values()])

    def __str__(self) -> str:
        return "a pier in tension, or with over twice its gravity load"


@dataclass(frozen=True)
class Runaway(Rule, tag="Runaway"):
    """A panel deforms far more than the storeys' drift can explain: a node has spun, which no building does."""

    times: float = 30.0  # the spandrel of a narrow opening between long piers can take 15

    def judge(self, structure: Structure, demands: Demands) -> Verdict:
        panels = {
            column: (
                channel.part.role.label,
                structure.flexible_length(channel.member) if channel.quantity == "slip" else 1.0,
            )
            for column, channel in enumerate(channels(structure))
            if channel.capacities and channel.member and channel.part.role.wall
        }
        labels, spans = zip(*panels.values(), strict=True)
        drifts = np.maximum(demands.highest, -demands.lowest)[:, list(panels)] / spans
        storeys = np.fmax.reduce(demands.drift, axis=(1, 2))[:, None]
        return Verdict.ranked(drifts / (self.times * np.maximum(storeys, LEAST_DRIFT)), labels)

    def __str__(self) -> str:
        return f"a panel deformed by over {self.times:g} times the largest storey drift"
