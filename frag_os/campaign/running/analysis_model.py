"""A model as a campaign sees it: the full one, or a set of oscillators of which the worst governs."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from frag_os.buildings.building import Caution
from frag_os.core.errors import InputError
from frag_os.core.notices import Notice
from frag_os.core.units import Direction
from frag_os.damage import LimitState
from frag_os.engines import EngineName
from frag_os.motions import Record
from frag_os.structure import Responses, Stepping, Stop, Structure, TimeHistory


class PushoverPeak(NamedTuple):
    """Where a pushover carries its greatest base shear."""

    direction: Direction
    roof_displacement: float
    drift: float = math.inf  # the largest of any storey


@dataclass(frozen=True)
class AnalysisCase:
    """One structure of a model, and how it is run and judged."""

    structure: Structure
    stepping: Stepping
    stop: Stop
    limit_states: tuple[LimitState, ...] = ()
    gamma: float = 1.0  # turns its displacement into the building's roof displacement
    #: A function, since the pushovers may not have been run, and only an unfinished analysis needs their peaks.
    peaks: Callable[[], Sequence[PushoverPeak]] = tuple


@dataclass(frozen=True)
class AnalysisModel:
    name: str
    engine: EngineName
    directions: tuple[Direction, ...]  # along which a record's components act, in order
    cases: tuple[AnalysisCase, ...]
    limit_states: tuple[str, ...] = ()
    already_reached: tuple[str, ...] = ()  # under gravity alone
    notices: tuple[Notice, ...] = ()
    at_rest: dict[str, float] = field(default_factory=dict)  # the demand/capacity ratios under gravity
    failing_storeys: dict[Direction, int] = field(default_factory=dict)
    cautions: tuple[Caution, ...] = ()  # on its first case

    def raised(self, responses: Sequence[Responses]) -> list[Notice]:
        """The cautions that time histories have met, given each case's responses to the whole campaign."""
        structure = self.cases[0].structure
        return [n for each in self.cautions for n in each.raised(structure, responses[0], "{count} of the analyses")]

    def analyses(self, record: Record) -> list[TimeHistory]:
        """One for each case."""
        require_components(record, self.directions)
        motion = dict(zip(self.directions, record.components, strict=True))
        return [
            TimeHistory(c.structure, {d: motion[d] for d in motion if d in c.structure.directions}, c.stepping, c.stop)
            for c in self.cases
        ]


def require_components(record: Record, directions: Sequence[Direction]) -> None:
    if record.vertical:
        raise InputError(f"{record.name}: it is a vertical component. Give a horizontal one.")
    if len(record.components) < len(directions):
        raise InputError(
            f"{record.name}: it has one component, and the model is shaken along x and y. "
            "Remove it, pair it in a manifest, or choose one direction (--direction x)."
        )
    if len(record.components) > len(directions):
        raise InputError(
            f"{record.name}: it has two components, and the model is shaken along {directions[0]} only. Give one."
        )


def worst_outcome(outcomes: Sequence[str]) -> str:
    """Of a model's cases. One that collapsed settles the matter, whatever became of the others."""
    return min(outcomes, key=("collapsed", "crashed", "timed_out", "not_converged", "ok").index)
