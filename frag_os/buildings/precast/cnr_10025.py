"""This module gives the shear strength of dowels, after CNR 10025/98."""

import math

from frag_os.core.published import Provenance, WorkedValue
from frag_os.core.units import MPA

PROVENANCE = Provenance(
    source="CNR 10025/98, but with mean strengths.",
    units="Areas are in m², strengths of materials in MPa, and forces in kN.",
    unconfirmed="The whole formula, which is from memory.",
)


def dowel_shear_strength(area: float, concrete_strength: float, steel_strength: float, *, confined: bool) -> float:
    """Return n c φ² √(fc fy) for dowels of a total area, where c is greater if bearing confines the concrete."""
    factor = 1.6 if confined else 1.2
    return factor * 4 / math.pi * area * math.sqrt(concrete_strength * steel_strength) * MPA


def worked_example() -> list[WorkedValue]:
    """Work by hand one dowel of 24 mm, for which φ² √(fc fy) = 576 √(25.5 * 391.3) N = 57.54 kN."""
    area = math.pi * 0.012**2
    return [
        WorkedValue("unconfined", dowel_shear_strength(area, 25.5, 391.3, confined=False), 69.04),
        WorkedValue("confined", dowel_shear_strength(area, 25.5, 391.3, confined=True), 92.06),
    ]
