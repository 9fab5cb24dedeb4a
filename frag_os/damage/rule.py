"""Rules are data. Each gives a continuous demand/capacity ratio, which reaches 1 where it is met."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from frag_os.core.notices import Notice
from frag_os.core.plain import Plain
from frag_os.core.public import public
from frag_os.core.units import Array
from frag_os.structure import Demands, Pushover, Stop, Structure


class Verdict(NamedTuple):
    """For each row of some demands: the ratio, NaN if it is unknown, and the member or storey that gives it."""

    ratio: Array
    governs: NDArray[np.object_]

    @classmethod
    def ranked(cls, ratios: Array, names: ArrayLike, rank: int = 0) -> "Verdict":
        """The largest of [row, candidate] or, with `rank`, the one that so many others exceed."""
        chosen = np.argsort(-ratios, axis=1, kind="stable")[:, [rank]]  # NaN sorts last
        ratio = np.take_along_axis(ratios, chosen, axis=1)[:, 0]
        named = np.take_along_axis(np.broadcast_to(np.asarray(names, dtype=object), ratios.shape), chosen, axis=1)
        return cls(ratio, np.where(np.isnan(ratio), "", named[:, 0]))

    @classmethod
    def among(cls, verdicts: Sequence["Verdict"], rank: int = 0) -> "Verdict":
        ratios, names = zip(*verdicts, strict=True)
        return cls.ranked(np.column_stack(ratios), np.column_stack(names), rank)


class Rule(Plain, tag="Rule"):
    def judge(self, structure: Structure, demands: Demands) -> Verdict:
        raise NotImplementedError

    def ratios(self, structure: Structure, demands: Demands) -> Array:
        return self.judge(structure, demands).ratio

    def check(self, structure: Structure, stop: Stop) -> None:
        """Refuse, before any analysis, a rule that this structure's analyses could not decide."""

    def bound(self, structure: Structure, pushovers: Sequence[Pushover]) -> tuple["Rule", list[Notice]]:
        """This rule with whatever it takes from the pushovers filled in."""
        return self, []

    @property
    def needs_pushovers(self) -> bool:
        return False

    @property
    def counts_from_rest(self) -> bool:
        """Whether its demand is zero under gravity, and its capacity is given."""
        return False

    @property
    def levels_off(self) -> bool:
        """Whether its demand is a force, which stops growing once hinges yield."""
        return False

    @property
    def cause(self) -> "Rule":
        """The rule that this one stands for, which can name a member where this one names a storey."""
        return self

    def sparing(self, structure: Structure, at_rest: Demands) -> "Rule":
        """This rule without the members that meet it at rest."""
        return self


@dataclass(frozen=True)
class Combination(Rule, tag="Combination"):
    rules: tuple[Rule, ...]
    needs_all: bool

    def judge(self, structure: Structure, demands: Demands) -> Verdict:
        return Verdict.among([rule.judge(structure, demands) for rule in self.rules], -1 if self.needs_all else 0)

    def check(self, structure: Structure, stop: Stop) -> None:
        for rule in self.rules:
            rule.check(structure, stop)

    def bound(self, structure: Structure, pushovers: Sequence[Pushover]) -> tuple[Rule, list[Notice]]:
        rules, notices = zip(*(rule.bound(structure, pushovers) for rule in self.rules), strict=True)
        return Combination(rules, self.needs_all), [notice for some in notices for notice in some]

    @property
    def needs_pushovers(self) -> bool:
        return any(rule.needs_pushovers for rule in self.rules)

    @property
    def counts_from_rest(self) -> bool:
        return all(rule.counts_from_rest for rule in self.rules)

    @property
    def levels_off(self) -> bool:
        return any(rule.levels_off for rule in self.rules)

    def sparing(self, structure: Structure, at_rest: Demands) -> Rule:
        return Combination(tuple(rule.sparing(structure, at_rest) for rule in self.rules), self.needs_all)

    def __str__(self) -> str:
        texts = [f"({rule})" if isinstance(rule, Combination) else str(rule) for rule in self.rules]
        return (", and " if self.needs_all else ", or ").join(texts)


@public
def any_of(rule: Rule, *others: Rule) -> Rule:
    """The largest of the ratios."""
    return Combination((rule, *others), needs_all=False) if others else rule


@public
def all_of(rule: Rule, *others: Rule) -> Rule:
    """The least of the ratios: each rule is met at some time, and not necessarily at one."""
    return Combination((rule, *others), needs_all=True) if others else rule
