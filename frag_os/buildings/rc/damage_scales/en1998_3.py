"""This module gives the limit states of EN 1998-3, followed by collapse."""

from functools import partial

from frag_os.buildings.damage_scale import DamageScale
from frag_os.buildings.rc.failure_modes import FIRST_SHEAR_FAILURE, FRAME_MEMBERS
from frag_os.buildings.worked_storey import drifts_reached, worked_member
from frag_os.core.published import Provenance, WorkedValue
from frag_os.damage import (
    Brittle,
    Rule,
    StrengthLoss,
    any_of,
    first,
)
from frag_os.structure import Structure

PROVENANCE = Provenance(
    source="EN 1998-3, A.3.2 and A.3.3. Collapse is that of Suzuki and Iervolino (2019), section 2.3.",
    units="Drifts are ratios, and a fraction is a share of a member's own capacity.",
)


def rules(structure: Structure, *, shear: bool) -> dict[str, Rule]:
    """Judge the first member's chord rotation. A shear failure is near collapse, and so past the earlier states too."""
    states = {
        "damage limitation": first(FRAME_MEMBERS, reaches="yield_rotation"),
        "significant damage": first(FRAME_MEMBERS, reaches="ultimate_rotation", fraction=0.75),
        "near collapse": first(FRAME_MEMBERS, reaches="ultimate_rotation"),
    }
    if shear:
        states = {name: any_of(rule, Brittle(FIRST_SHEAR_FAILURE)) for name, rule in states.items()}
    return states | {"collapse": StrengthLoss()}


WITH_SHEAR = DamageScale(partial(rules, shear=True), counts_shear=True)
DUCTILE = DamageScale(partial(rules, shear=False))


def worked_example() -> list[WorkedValue]:
    """Work by hand a storey whose beam yields first, and whose column fails first. Half its strength goes at 0.02."""
    members = [
        worked_member("column", "column", yield_rotation=0.009, ultimate_rotation=0.016, shear_strength=0.014),
        worked_member("beam", "beam", yield_rotation=0.006, ultimate_rotation=0.04, shear_strength=0.05),
    ]
    return [
        WorkedValue("without shear", drifts_reached(DUCTILE, members), [0.006, 0.012, 0.016, 0.02]),
        WorkedValue("with shear", drifts_reached(WITH_SHEAR, members), [0.006, 0.012, 0.014, 0.02]),
    ]
