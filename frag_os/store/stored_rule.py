"""A folder keeps a stand-in for a user's own rule, so that it reopens where the rule's code is absent."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from frag_os.core.errors import InputError
from frag_os.core.plain import Plain
from frag_os.damage.rule import Rule, Verdict
from frag_os.store.codec import as_own_class, build_own_class
from frag_os.structure import Demands, Structure

RULE_FIELDS = ("rule", "rules", "esdof_rule")


@dataclass(frozen=True)
class StoredRule(Rule, tag="StoredRule"):
    """This is a user's own rule, of which only the description is kept."""

    words: str

    def judge(self, structure: Structure, demands: Demands) -> Verdict:
        raise InputError(f"the rule {self.words!r} was stored without its code. Give the rule itself.")

    def __str__(self) -> str:
        return self.words


def stand_in(value: Plain) -> Plain:
    """Return what is stored in place of an object of a user's class."""
    return StoredRule(str(value)) if isinstance(value, Rule) else as_own_class(value)


def build_stored(field: str, kind: str, values: dict[str, Any]) -> object:
    """Build a stored object. Stores may also hold a user's rule as the name of its class and its fields."""
    if field not in RULE_FIELDS:
        return build_own_class(field, kind, values)
    # A user's class may have the name of one of ours. Our own Drift has always been stored with `srss`.
    if kind != "Drift" or "srss" in values:
        with suppress(InputError, TypeError, AttributeError):
            if isinstance(rule := build_own_class(field, kind, values), Rule):
                return rule
    arguments = ", ".join(f"{name}={value}" for name, value in values.items())
    return StoredRule(f"the user's rule {kind}({arguments})")
