"""The command that fits an oscillator to another program's pushover."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

from typer import Option

from frag_os.cli import curve_io, options, pushover_io
from frag_os.cli.output import print_json, print_table, save, warn
from frag_os.core.errors import located
from frag_os.files.outputs import write_output

if TYPE_CHECKING:
    from frag_os.structure.laws import HysteresisKind


def esdof(
    curve: pushover_io.PushoverFile,
    shears: pushover_io.Shears = None,
    masses: pushover_io.Masses = None,
    shape: pushover_io.Shape = None,
    gamma: pushover_io.Gamma = None,
    mass: pushover_io.Mass = None,
    fit: Annotated[
        str, Option(help="bilinear, bilinear-flat, trilinear, quadrilinear, ntc, ec8 or points.")
    ] = "quadrilinear",
    hysteresis: Annotated[str, Option(help="bilinear, peak-oriented, pinching or flag.")] = "peak-oriented",
    damping: Annotated[float, Option(help="Of critical, at the elastic and at the damaged period.")] = 0.05,
    limit_state: pushover_io.LimitStates = None,
    columns: pushover_io.Columns = None,
    length_unit: pushover_io.LengthUnit = None,
    force_unit: pushover_io.ForceUnit = None,
    out: Annotated[Path | None, Option(help="Write the oscillator as a model file, for `run`.")] = None,
    plot: curve_io.Plot = None,
    json: options.Json = False,
) -> None:
    """The equivalent oscillator of a pushover curve from any program."""
    import frag_os as fo
    from frag_os.buildings import oscillator_file
    from frag_os.report import plot_pushover
    from frag_os.report.tables import oscillators_table

    points = pushover_io.curve_of(curve, shears, columns, length_unit, force_unit)
    gamma, mass = pushover_io.participation_of(masses, shape, gamma, mass)
    with located(curve):
        fitted = fo.equivalent_oscillator(
            points,
            gamma=gamma,
            mass=mass,
            damping=fo.Damping(damping, "rayleigh"),
            fit=fit,
            hysteresis=fo.Hysteresis(cast("HysteresisKind", hysteresis)),
            limits=dict(map(pushover_io.limit_of, limit_state or ())),
        )
    if out:
        write_output(out, oscillator_file(fitted, curve.stem))
    if plot:
        save(plot_pushover({"x": points}, [fitted]), plot)
    if json:
        facts = {"peak_base_shear": points.peak, "displacement_at_peak": points.peak_displacement}
        print_json(pushover_io.oscillator_keys(fitted) | facts, fitted.notices)
    else:
        print_table(*oscillators_table([fitted]))
    warn(fitted.notices)
