"""This module gives the parameters of Park's rules that Masi et al. (2015) give to Italian frames of two ages."""

from frag_os.buildings.rc.hysteresis.loops import HingeLoops
from frag_os.buildings.rc.hysteresis.park_1987 import park
from frag_os.core.published import Provenance, WorkedValue
from frag_os.structure import Hysteresis

PROVENANCE = Provenance(
    source="Masi et al. (2015), tables 1 and 2.",
    units="Park's α and γ are shares of the yield moment.",
)

#: Park's α and γ, for an interior member and for an exterior one.
ParkParameters = tuple[tuple[float, float], tuple[float, float]]


def _loops(*, beams: ParkParameters, columns: ParkParameters) -> HingeLoops:
    def of_member(kind: str, exterior: bool) -> Hysteresis:
        inside, outside = beams if kind == "beam" else columns
        return park(*(outside if exterior else inside))

    return HingeLoops(of_member)


BEFORE_1971 = _loops(beams=((1.5, 0.6), (1.5, 0.7)), columns=((1.0, 0.6), (1.0, 0.4)))
AFTER_1971 = _loops(beams=((2.0, 0.7), (2.0, 0.7)), columns=((1.5, 0.7), (1.5, 0.7)))


def worked_example() -> list[WorkedValue]:
    """Work by hand the force at the pinching point of interior and exterior beams, and then of such columns."""
    members = [(kind, exterior) for kind in ("beam", "column") for exterior in (False, True)]
    before, after = ([age.of_member(*member).pinch[1] for member in members] for age in (BEFORE_1971, AFTER_1971))
    return [
        WorkedValue("before 1971", before, [0.4390, 0.4903, 0.4, 0.3]),
        WorkedValue("after 1971", after, [0.5185, 0.5185, 0.4903, 0.4903]),
    ]
