"""This module gives the collapse of a masonry building, after Suzuki and Iervolino (2019)."""

from frag_os.buildings.damage_scale import DamageScale
from frag_os.buildings.worked_storey import drifts_reached, worked_member
from frag_os.core.published import Provenance, WorkedValue
from frag_os.damage import (
    StrengthLoss,
)

PROVENANCE = Provenance(
    source="Suzuki and Iervolino (2019), section 2.3.",
    units="A loss is a share of the peak base shear.",
)


def _collapse_at(loss: float) -> DamageScale:
    """Put collapse at the least drift, over two patterns and both directions, at which that share is lost."""
    rules = {"collapse": StrengthLoss(loss, by_direction=False)}
    return DamageScale(lambda structure: rules, patterns=("uniform", "triangular"))


AT_50_PER_CENT = _collapse_at(0.5)
AT_35_PER_CENT = _collapse_at(0.35)


def worked_example() -> list[WorkedValue]:
    """Work by hand the storey whose strength falls in a straight line between drifts of 0.01 and 0.03."""
    piers = [worked_member("pier", "pier")]
    return [
        WorkedValue("a loss of 50%", drifts_reached(AT_50_PER_CENT, piers), [0.02]),
        WorkedValue("a loss of 35%", drifts_reached(AT_35_PER_CENT, piers), [0.017]),
    ]
