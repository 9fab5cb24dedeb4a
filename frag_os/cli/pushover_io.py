"""What the commands on another program's pushover share: their options, and the keys of an oscillator."""

import re
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from frag_os.cli import options
from frag_os.core.errors import InputError

if TYPE_CHECKING:
    from frag_os.core.capacity_curve import CapacityCurve
    from frag_os.esdof import Oscillator

PushoverFile = Annotated[Path, Argument(help="A table of roof displacement and base shear.")]
Shears = Annotated[Path | None, Argument(help="The file of the shears, if they have their own.")]
Masses = Annotated[str | None, Option(help="The floor masses in t, from the lowest floor.")]
Shape = Annotated[str | None, Option(help="The first mode at those floors.")]
Gamma = Annotated[float | None, Option(help="The participation factor, in place of those two.")]
Mass = Annotated[float | None, Option(help="The equivalent mass m* in t, beside --gamma.")]
LimitStates = Annotated[
    list[str] | None, Option(help="NAME=ROOF_DISPLACEMENT in m; may be repeated. Collapse is added.")
]
Columns = Annotated[str | None, Option(help="Those of displacement and shear, from 1: 2,3 or 2,2+5+8.")]
LengthUnit = Annotated[str | None, Option(help="m, cm, mm, in or ft.")]
ForceUnit = Annotated[str | None, Option(help="kN, N, daN, MN, kip, tonf (metric) or kgf.")]


def curve_of(
    curve: Path, shears: Path | None, columns: str | None, length_unit: str | None, force_unit: str | None
) -> "CapacityCurve":
    from frag_os import read_pushover

    return read_pushover(curve, shears, columns=_columns(columns), length_unit=length_unit, force_unit=force_unit)


def _columns(text: str | None) -> tuple[int, list[int]] | None:
    if text is None:
        return None
    if not re.fullmatch(r"\d{1,6},\d{1,6}(\+\d{1,6})*", text.replace(" ", "")):
        raise InputError(f"--columns is {text!r}. Give that of the displacement, then of the shear: 2,3 or 2,2+5+8.")
    first, *others = map(int, re.findall(r"\d+", text))
    return first, others


def participation_of(
    masses: str | None, shape: str | None, gamma: float | None, mass: float | None
) -> tuple[float, float]:
    from frag_os.esdof import participation

    if gamma is not None and mass is not None and not (masses or shape):
        return gamma, mass
    if masses and shape and gamma is None and mass is None:
        values = options.numbers("--shape", shape)
        if abs(values[-1]) < 0.5 * max(map(abs, values)) or not values[-1]:
            raise InputError("--shape should end at the roof, where the first mode is largest. List it from below.")
        return participation(options.numbers("--masses", masses), [value / values[-1] for value in values])
    raise InputError("a curve alone has no period. Give --masses and --shape, or else --gamma and --mass.")


def limit_of(text: str) -> tuple[str, float]:
    name, _, displacement = text.rpartition("=")
    if name.strip():
        with suppress(ValueError):
            return name.strip(), float(displacement)
    raise InputError(
        f"--limit-state is {text!r}. Give a name and a roof displacement in m, with a decimal point and no unit: "
        "yield=0.03 for 30 mm. Multiply a roof drift by the height."
    )


def oscillator_keys(fitted: "Oscillator") -> dict[str, Any]:
    keys = ("gamma", "mass", "period", "yield_force", "yield_displacement", "yield_acceleration", "fit", "misfit")
    return {key: getattr(fitted, key) for key in keys} | {
        "backbone": fitted.law.positive.points,
        "limit_states": fitted.limits,
    }
