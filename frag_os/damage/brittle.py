"""A rule on a force, with a ratio that a regression can follow."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from frag_os.core.notices import Notice
from frag_os.core.units import Direction
from frag_os.damage.limit_states import LimitState
from frag_os.damage.rule import Rule, Verdict
from frag_os.damage.thresholds import Drift
from frag_os.structure import Demands, Pushover, Stop, Structure

NOT_YET = 0.999


@dataclass(frozen=True)
class Brittle(Rule, tag="Brittle"):
    """Met exactly where its rule is. A force levels off once hinges yield, and says little of how near that is.

    So the ratio is the drift over that at which a pushover meets the rule, moved to the rule's own side of 1. Where no
    pushover does, it is 0 until the rule is met, and leaves the regression to the rules beside it.
    """

    rule: Rule
    drift: Drift | None = None

    def judge(self, structure: Structure, demands: Demands) -> Verdict:
        force, governs = self.rule.judge(structure, demands)
        near = np.nan_to_num(self.drift.ratios(structure, demands)) if self.drift else 0.0
        return Verdict(np.where(force < 1, np.minimum(near, NOT_YET), np.maximum(near, force)), governs)

    def check(self, structure: Structure, stop: Stop) -> None:
        self.rule.check(structure, stop)

    def bound(self, structure: Structure, pushovers: Sequence[Pushover]) -> tuple[Rule, list[Notice]]:
        limits: dict[Direction, float] = {}
        for pushover in pushovers:
            if reached := LimitState("", self.rule).reached_at(structure, pushover):
                limits[pushover.direction] = min(pushover.drift_at(reached), limits.get(pushover.direction, np.inf))
        return Brittle(self.rule, Drift(limits) if limits else None), []

    def sparing(self, structure: Structure, at_rest: Demands) -> Rule:
        return Brittle(self.rule.sparing(structure, at_rest), self.drift)

    def __str__(self) -> str:
        return str(self.rule)
