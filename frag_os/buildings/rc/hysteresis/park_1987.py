"""This module gives the unloading and pinching rules of Park, Reinhorn and Kunnath (1987)."""

import math

from frag_os.buildings.rc.hysteresis.loops import MATCHED_DUCTILITY
from frag_os.core.published import Provenance, WorkedValue
from frag_os.structure import Hysteresis

PROVENANCE = Provenance(
    source="Park, Reinhorn and Kunnath (1987), matched on a flat backbone at one ductility.",
    units="Park's α and γ are shares of the yield moment.",
    unconfirmed="Both rules.",
)


def park(alpha: float, gamma: float) -> Hysteresis:
    """Unloading aims at -α My on the elastic line, and reloading at γ My on the last unloading line.

    Park, Reinhorn and Kunnath (1987); unchecked against it. Their loss of strength with energy has no counterpart.
    """
    flexibility = (MATCHED_DUCTILITY + alpha) / (1 + alpha)  # in unloading, over the elastic one
    gap = 2 * (MATCHED_DUCTILITY - flexibility)  # between the two points of zero force
    force = gap * gamma / (gap + gamma * flexibility)
    exponent = math.log(flexibility) / math.log(MATCHED_DUCTILITY)
    return Hysteresis("pinching", (gap / (gap + flexibility * force), force), unloading=exponent)


def worked_example() -> list[WorkedValue]:
    """Work α = 1.5 and γ = 0.6 by hand. Unloading is 2.2 times as flexible as loading, and leaves a gap of 3.6."""
    loops = park(1.5, 0.6)
    return [
        WorkedValue("pinching point", loops.pinch, (0.7885, 0.4390)),
        WorkedValue("exponent of unloading", loops.unloading or 0.0, 0.5688),
    ]
