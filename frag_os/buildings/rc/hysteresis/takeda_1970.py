"""This module gives the unloading rule of Takeda, Sozen and Nielsen (1970)."""

from frag_os.buildings.rc.hysteresis.loops import HingeLoops
from frag_os.core.published import Provenance, WorkedValue
from frag_os.structure import Hysteresis

PROVENANCE = Provenance(
    source="Takeda, Sozen and Nielsen (1970), without their inner loops.",
    units="The exponent acts on the ductility, and has no unit.",
)

EXPONENT = 0.4
LOOPS = HingeLoops(lambda kind, exterior: Hysteresis("peak-oriented", unloading=EXPONENT), ("unloading",))


def worked_example() -> list[WorkedValue]:
    """Work by hand a hinge at a ductility of 32, which unloads at a quarter of its elastic stiffness."""
    exponent = LOOPS.of_member("column", False).unloading or 0.0
    return [WorkedValue("unloading over elastic stiffness", 32**-exponent, 0.25)]
