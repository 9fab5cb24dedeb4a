"""A damage scale is a published set of limit states, which a building file chooses by name."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from frag_os.damage import LimitState, Rule
from frag_os.structure import Pattern, Structure


class DamageScale(NamedTuple):
    """A scale holds the rules of some limit states, and what they need of the building that they judge."""

    rules: Callable[[Structure], Mapping[str, Rule]]  # by the name of each limit state, in rising order
    counts_shear: bool = False  # whether a member that reaches its shear strength brings a limit state
    patterns: tuple[Pattern, ...] = ()  # of the pushovers over which a threshold takes its least value

    def limit_states(self, structure: Structure) -> tuple[LimitState, ...]:
        return tuple(LimitState(name, rule) for name, rule in self.rules(structure).items())
