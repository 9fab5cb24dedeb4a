"""This module says what a rule for the loops of hinges gives, and holds the plain one that uses a law as it is."""

from collections.abc import Callable
from typing import NamedTuple

from frag_os.structure import Hysteresis
from frag_os.structure.laws import LAWS

MATCHED_DUCTILITY = 4.0  # a rule that OpenSees lacks can be matched at one ductility only


class HingeLoops(NamedTuple):
    """A hysteresis rule gives the hinges of each beam and column their hysteresis."""

    of_member: Callable[[str, bool], Hysteresis]  # from "beam" or "column", and whether the member is exterior
    adjustable: tuple[str, ...] = ()  # the keys of [hinges] that may change it


def unchanged_law(name: str) -> HingeLoops:
    """Make the rule that gives every hinge one registered law."""
    return HingeLoops(lambda kind, exterior: Hysteresis(name), LAWS[name].options)
