"""This module says what a rule for the loops of hinges gives, and holds the two plain ones that no paper owns."""

from collections.abc import Callable
from typing import NamedTuple

from frag_os.structure import Hysteresis

MATCHED_DUCTILITY = 4.0  # a rule that OpenSees lacks can be matched at one ductility only


class HingeLoops(NamedTuple):
    """Such a rule gives the hinges of each beam and column their hysteresis."""

    of_member: Callable[[str, bool], Hysteresis]  # from "beam" or "column", and whether the member is exterior
    adjustable: tuple[str, ...] = ()  # the keys of [hinges] that may change it


PEAK_ORIENTED = HingeLoops(lambda kind, exterior: Hysteresis("peak-oriented"), ("unloading",))
PINCHING = HingeLoops(lambda kind, exterior: Hysteresis("pinching"), ("unloading", "pinch"))
