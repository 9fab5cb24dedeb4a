"""Published sets of limit states for RC frames."""

from typing import Literal

from frag_os.damage import (
    BEAMS,
    COLUMNS,
    INFILLS,
    Brittle,
    Drift,
    LimitState,
    PushoverDrift,
    Rule,
    StrengthLoss,
    any_of,
    first,
    share,
)

DamageScale = Literal["ec8", "ec8-ductile", "ruggieri", "ruggieri-ductile", "masi-ante71", "masi-post71", "miano"]
SCALES_WITH_SHEAR = ("ec8", "ruggieri")
FRAME = COLUMNS + BEAMS
SHEAR = first(FRAME, reaches="shear_strength")


def limit_states(scale: DamageScale, *, infilled: bool) -> tuple[LimitState, ...]:
    match scale:
        case "ec8" | "ec8-ductile":
            rules = _eurocode(shear=scale == "ec8")
        case "ruggieri" | "ruggieri-ductile":
            rules = _ruggieri(shear=scale == "ruggieri")
        case "masi-ante71" | "masi-post71":
            rules = _masi(0.015 if scale == "masi-ante71" else 0.025)
        case "miano":
            rules = _miano(infilled=infilled)
    return tuple(LimitState(name, rule) for name, rule in rules.items())


def _eurocode(*, shear: bool) -> dict[str, Rule]:
    """The chord rotations and the shear of EN 1998-3, A.3.2 and A.3.3, and Suzuki and Iervolino's (2019) collapse.

    A shear failure is near collapse, and so past the states before it too.
    """
    rotations = {
        "damage limitation": first(FRAME, reaches="yield_rotation"),
        "significant damage": first(FRAME, reaches="ultimate_rotation", fraction=0.75),
        "near collapse": first(FRAME, reaches="ultimate_rotation"),
    }
    return {name: any_of(rule, *[Brittle(SHEAR)] * shear) for name, rule in rotations.items()} | {
        "collapse": StrengthLoss()
    }


def _ruggieri(*, shear: bool) -> dict[str, Rule]:
    """Ruggieri et al. (2021): the rules of section 4.2, as drifts from the pushover, against the SRSS of eq. 9."""
    life_safety = [
        share(0.5, FRAME, reaches="ultimate_rotation", fraction=0.75),
        share(0.5, COLUMNS, reaches="ultimate_rotation", fraction=0.75, storey=1),
    ]
    near_collapse = [first(COLUMNS, reaches="ultimate_rotation")]
    if shear:
        life_safety.append(SHEAR)
        near_collapse.append(first(COLUMNS, reaches="shear_strength"))
    # A building at near collapse is past life safety too, even where one column fails before half are near it.
    return {
        "life safety": PushoverDrift(any_of(*life_safety, near_collapse[0]), srss=True),
        "near collapse": PushoverDrift(any_of(*near_collapse), srss=True),
    }


def _masi(destruction: float) -> dict[str, Rule]:
    """EMS-98 grades by drift (Masi et al. 2015, figure 2)."""
    return {f"ds{n}": Drift(drift) for n, drift in enumerate((0.001, 0.0025, 0.005, 0.01, destruction), 1)}


def _miano(*, infilled: bool) -> dict[str, Rule]:
    """Miano et al. (2023), section 2.2: the first member or panel to reach each state."""
    capacities = ("cracking_rotation", "yield_rotation", "peak_rotation", "failure_rotation", "collapse_rotation")
    rules = [first(FRAME, reaches=capacity) for capacity in capacities]
    for n, fraction in enumerate((0.3, 1.0, 2.5) if infilled else ()):
        rules[n] = any_of(rules[n], first(INFILLS, reaches="peak_strength", fraction=fraction))
    return {f"DS{n}": rule for n, rule in enumerate(rules, 1)}
