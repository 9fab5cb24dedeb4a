"""Springs that remember their straight branch, so that most steps need no law."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from frag_os.core.units import Array
from frag_os.engines.compiled.kernel import inlined, kernel
from frag_os.engines.compiled.law import CONSTANTS, catch_up, is_passing, pack, respond, unyielded_range
from frag_os.structure.laws import FLAT, Law

LEAST_BRIDGE = 1e-9  # of the position; a shorter one is round-off, and would not move the walk on
#: The force is intercept + slope * x from `low` to `high`. With a `sense`, it holds only for motion that way.
BRANCH = np.dtype(
    [(name, float) for name in ("low", "high", "slope", "intercept", "sense", "accepted", "scale")]
    + [("law", np.uint32), ("passing", np.uint32)]
)


class Springs(NamedTuple):
    branches: Any
    position: Array
    states: Array  # brought up to date only when a spring leaves its branch
    tables: Array  # by law


def springs_at_rest(laws: Sequence[tuple[Law, float]]) -> Springs:
    """Each law comes with a factor on its forces."""
    numbers: dict[Law, int] = {}
    branches = np.zeros(len(laws), BRANCH)
    branches["law"] = [numbers.setdefault(law, len(numbers)) for law, _ in laws]
    branches["scale"], branches["low"] = [scale for _, scale in laws], np.inf
    tables, states = map(np.array, zip(*map(pack, numbers), strict=True))
    return Springs(branches, np.zeros(len(laws)), states[branches["law"]], tables)


@inlined
def holds(branch: Any, x: float) -> bool:
    return (branch.low <= x) & (x <= branch.high)


@kernel
def seek(springs: Springs, number: int, x: float) -> None:
    """Find the branch that holds `x`, on the way from the last accepted position."""
    branch = springs.branches[number]
    tables, state = springs.tables[branch.law], springs.states[number]
    catch_up(tables, state, branch.accepted)
    side = 1 if x < branch.accepted else 0
    sense = 1 - 2 * side
    start = sense * branch.accepted
    force, slope, end = respond(tables, state, side, start)
    elastic, bridging = tables[CONSTANTS, 0, 0], False
    while end <= sense * x and end < np.inf:
        start, reached = end, force + slope * (end - start)
        force, slope, end = respond(tables, state, side, start)
        # Reloading on a degraded slope can fall short of the peak, and jump to it. No equilibrium lies in a jump.
        bridge = (force - reached) / (elastic - slope) if slope < elastic and tables[CONSTANTS, 1, 2] > 0 else 0.0
        bridging = bridge > LEAST_BRIDGE * max(abs(start), tables[CONSTANTS, 1, side])
        if bridging:
            force, slope, end = reached, elastic, min(end, start + bridge)
    branch.passing = bridging or is_passing(tables, state, side, start, slope)
    slope = slope or FLAT * elastic
    branch.slope, branch.intercept = branch.scale * slope, branch.scale * sense * (force - slope * start)
    low, high = unyielded_range(tables, state)
    if low < x < high:
        branch.low, branch.high, branch.sense = low, high, 0.0
    else:
        branch.low, branch.high, branch.sense = (-end, -start, -1.0) if side else (start, end, 1.0)


@inlined
def accept(springs: Springs) -> None:
    for number in range(len(springs.position)):
        branch, x = springs.branches[number], springs.position[number]
        branch.accepted = x
        branch.low = x if branch.sense > 0 else branch.low
        branch.high = x if branch.sense < 0 else branch.high
        if branch.passing:
            branch.low = np.inf
