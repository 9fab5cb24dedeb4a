"""The worked examples of damage scales are judged on this storey.

It is 1 m high, and is pushed along x. Its base shear is 1000 kN at a drift of 0.004, peaks at 1200 kN at 0.01, and is
gone at 0.03. Every member deforms as much as the storey drifts, so each capacity is given as a drift.
"""

import math
from collections.abc import Sequence

import numpy as np

from frag_os.buildings.damage_scale import DamageScale
from frag_os.damage import LimitState
from frag_os.structure import Bending, Damping, Floor, Histories, Member, Node, Pushover, Role, Structure, channels

DRIFTS = np.array([0.0, 0.004, 0.01, 0.03, 0.12])
BASE_SHEARS = np.array([0.0, 1000.0, 1200.0, 0.0, 0.0])


def worked_member(kind: str, label: str, area: float = 1.0, **drifts: float) -> Member:
    """Make a member that reaches each named capacity at a drift. A pier is a wall by itself, of that area."""
    bending = Bending(1.0, capacities={name: (drift, drift) for name, drift in drifts.items()})
    role = Role(kind, 1, label, wall=label, section=(area, 1.0))
    return Member(role, (0, 1), (1.0, 0.0, 0.0), 1.0, 1.0, bending, Bending(1.0))


def drifts_reached(states: DamageScale | Sequence[LimitState], members: Sequence[Member]) -> list[float]:
    """Return the drift at which a storey of these members reaches each limit state, or NaN if it never does."""
    nodes = (Node((0.0, 0.0, 0.0), fixed=True), Node((0.0, 0.0, 1.0), mass=1.0))
    structure = Structure(nodes, (Floor(1, gauges=((0, 1),)),), Damping(0.05, "mass"), tuple(members), plane="x")
    sway = np.outer(DRIFTS, (1.0, 0.0))[:, None]
    demands = np.outer(DRIFTS, np.ones(len(channels(structure))))
    histories = Histories(BASE_SHEARS, sway, sway, np.zeros_like(sway), np.outer(BASE_SHEARS, (1.0, 0.0)), demands)
    pushover = Pushover("x", 1.0, histories, "drift_limit")
    if isinstance(states, DamageScale):
        states = states.limit_states(structure)
    return [state.reached_at(structure, pushover) or math.nan for state in states]
