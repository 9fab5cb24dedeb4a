"""This module gives the grades of EMS-98 by storey drift, after Masi et al. (2015)."""

from functools import partial

from frag_os.buildings.damage_scale import DamageScale
from frag_os.buildings.worked_storey import drifts_reached, worked_member
from frag_os.core.published import Provenance, WorkedValue
from frag_os.damage import (
    Drift,
    Rule,
)
from frag_os.structure import Structure

PROVENANCE = Provenance(
    source="Masi et al. (2015), figure 2.",
    units="Drifts are ratios.",
)


def rules(structure: Structure, *, destruction: float) -> dict[str, Rule]:
    """Give each grade its drift. Only the last, that of destruction, depends on the building's age."""
    return {f"ds{grade}": Drift(drift) for grade, drift in enumerate((0.001, 0.0025, 0.005, 0.01, destruction), 1)}


BEFORE_1971 = DamageScale(partial(rules, destruction=0.015))
AFTER_1971 = DamageScale(partial(rules, destruction=0.025))


def worked_example() -> list[WorkedValue]:
    """Push a storey through the drifts of the figure, which gives them in per cent."""
    members = [worked_member("column", "column")]
    before, after = ([100 * drift for drift in drifts_reached(age, members)] for age in (BEFORE_1971, AFTER_1971))
    return [
        WorkedValue("before 1971", before, [0.1, 0.25, 0.5, 1.0, 1.5]),
        WorkedValue("after 1971", after, [0.1, 0.25, 0.5, 1.0, 2.5]),
    ]
