"""Curves from a pushover alone."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

from typer import Option

from frag_os.cli import curve_io, options, pushover_io
from frag_os.cli.output import print_json, print_table, save, say, warn
from frag_os.core.errors import located

if TYPE_CHECKING:
    from frag_os.structure.laws import HysteresisKind


def spo2ida(
    period: Annotated[float, Option(help="The elastic period in s.")],
    hardening: Annotated[float, Option(help="The slope up to the peak, over the elastic one.")],
    capping_ductility: Annotated[float, Option(help="At the peak.")],
    softening: Annotated[float, Option(help="The slope after the peak, over the elastic one, of either sign.")],
    fracture_ductility: Annotated[float, Option(help="Where the backbone ends.")],
    residual: Annotated[float, Option(help="The plateau over the yield force; 0 for none.")] = 0.0,
    pinching: Annotated[float, Option(help="The weight of the pinching model, against the modified Clough.")] = 1.0,
    plot: curve_io.Plot = None,
    json: options.Json = False,
) -> None:
    """The 16%, 50% and 84% IDA curves of a backbone, as Sa over Sa_y."""
    import numpy as np

    from frag_os.fragility.pushover.spo2ida import FRACTILES, Spo2Ida

    fitted = Spo2Ida(period, hardening, capping_ductility, softening, residual, fracture_ductility, pinching)
    if plot:
        from frag_os.report import plot_spo2ida

        save(plot_spo2ida(fitted), plot)
    corners = [0, 1, min(capping_ductility, fracture_ductility)]
    ductility = np.union1d(corners, np.linspace(1, fracture_ductility, 101 if json else 6))
    ratios = fitted.strength_ratios(ductility)
    if json:
        curve = {"ductility": ductility, **dict(zip(FRACTILES, ratios, strict=True))}
        print_json({"collapse": fitted.collapse, "curve": curve}, fitted.notices)
    else:
        rows = [[f"{value:.3g}" for value in row] for row in np.vstack([ductility, ratios]).T[1:]]
        print_table(["Ductility", *FRACTILES], [*rows[:-1], [f"{rows[-1][0]}, collapse", *rows[-1][1:]]])
    warn(fitted.notices)


def spo2frag(
    curve: pushover_io.PushoverFile,
    shears: pushover_io.Shears = None,
    masses: pushover_io.Masses = None,
    shape: pushover_io.Shape = None,
    gamma: pushover_io.Gamma = None,
    mass: pushover_io.Mass = None,
    limit_state: pushover_io.LimitStates = None,
    hysteresis: Annotated[str, Option(help="pinching or peak-oriented.")] = "pinching",
    beta_yield: Annotated[float, Option(help="The scatter that higher modes give while it is elastic.")] = 0.0,
    beta_modelling: curve_io.Modelling = 0.0,
    spectrum: curve_io.Spectrum = None,
    hazard: curve_io.Hazard = None,
    site: curve_io.Site = 0,
    investigation_time: curve_io.Time = None,
    records: Annotated[
        str, Option(help="The records whose mean spectrum converts the curves to another measure.")
    ] = "p695-far-field",
    im: Annotated[str | None, Option(help="That measure, as in Sa(0.5). [default: Sa(T*)]")] = None,
    columns: pushover_io.Columns = None,
    length_unit: pushover_io.LengthUnit = None,
    force_unit: pushover_io.ForceUnit = None,
    out: curve_io.CurvesOut = None,
    plot: curve_io.Plot = None,
    plot_ida: Annotated[
        Path | None, Option(help="Write a plot of the backbone and its IDA curves.", callback=curve_io.picture)
    ] = None,
    json: options.Json = False,
) -> None:
    """Fragility curves from any program's pushover, with no time history. --spectrum adds the N2 target."""
    import frag_os as fo
    from frag_os import fragility, report
    from frag_os.campaign.assessment.estimates import in_measure
    from frag_os.fragility.pushover.spo2frag import quadrilinear
    from frag_os.motions.measures.parser import parse_measure

    points = pushover_io.curve_of(curve, shears, columns, length_unit, force_unit)
    gamma, mass = pushover_io.participation_of(masses, shape, gamma, mass)
    limits = dict(sorted(map(pushover_io.limit_of, limit_state or ()), key=lambda limit: limit[1]))
    loops, damping = fo.Hysteresis(cast("HysteresisKind", hysteresis)), fo.Damping(0.05, "mass")
    site_hazard = curve_io.hazard_of(hazard, site, investigation_time)
    with located(curve):
        own = fo.equivalent_oscillator(points, gamma=gamma, mass=mass, damping=damping, hysteresis=loops, limits=limits)
    curves = fragility.spo2frag(own, beta_yield=beta_yield)
    if im:
        measure = parse_measure(im).bound(own.period)
        curves = in_measure(curves, own.period, fo.load_records(records).single_components(), measure)
    summary: dict[str, Any] = {"esdof": pushover_io.oscillator_keys(own), "backbone": asdict(quadrilinear(own))}
    if spectrum:
        target = fragility.n2_target(points, curve_io.spectrum_of(spectrum), gamma=gamma, mass=mass)
        summary["n2"] = {key: getattr(target, key) for key in ("displacement", "period", "strength_ratio")}
        curves = replace(curves, model_notices=(*curves.model_notices, *(n.about("N2") for n in target.notices)))
    curves = curves.with_uncertainty(beta_modelling)
    if plot:
        save(report.plot_fragility(curves), plot)
    if plot_ida:
        save(report.plot_spo2ida(own), plot_ida)
    curve_io.show_curves(curves, site_hazard, json, out=out, summary=summary)
    if not json:
        say(own)
        if spectrum:
            say(target)
