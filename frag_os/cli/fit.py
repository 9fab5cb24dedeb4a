"""Curves from another program's results."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

from typer import Argument, Option

from frag_os.cli import curve_io, options
from frag_os.cli.output import save, say
from frag_os.core.errors import InputError, require_choice

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from frag_os.fragility import CurveSet
    from frag_os.fragility.fits.grades import GradeFit
    from frag_os.fragility.fits.limit_states import Fit, PlanName

GRADE_FITS = ("grouped", "mean-beta", "joint")
FITS = {
    "stripes": ("stripes", "cloud", "collapses", "ida", *GRADE_FITS),
    "cloud": ("cloud", "collapses", *GRADE_FITS),
    "ida": ("ida",),
    "fsa": ("few-stripes", "cloud", "collapses", "ida", "joint"),
    "grades": GRADE_FITS,
    "class": ("class",),
}


def fit(
    kind: Annotated[str, Argument(help="stripes, cloud, ida, fsa, grades or class.")],
    files: Annotated[list[Path], Argument(metavar="FILE", help="A table; for a class, each building's curves.")],
    capacity: Annotated[
        list[str] | None, Option(help="The demand at a limit state, as 0.02 or NAME=0.02; may be repeated.")
    ] = None,
    collapse: Annotated[float | None, Option(help="The demand from which an analysis has collapsed.")] = None,
    fit: Annotated[str | None, Option(help="Another: cloud, collapses, ida, joint, grouped or mean-beta.")] = None,
    weights: Annotated[str | None, Option(help="Of a class's buildings, in their order: 30,10.")] = None,
    on: curve_io.On = None,
    method: curve_io.Method = None,
    im: curve_io.Measure = None,
    beta_modelling: curve_io.Modelling = 0.0,
    hazard: curve_io.Hazard = None,
    site: curve_io.Site = 0,
    investigation_time: curve_io.Time = None,
    out: curve_io.CurvesOut = None,
    plot: curve_io.Plot = None,
    plot_analyses: Annotated[
        Path | None, Option(help="Write a plot of the demands, or of the IDA curves.", callback=curve_io.picture)
    ] = None,
    json: options.Json = False,
) -> None:
    """Fit curves to a table of results.

    \b
    stripes  im,n,failures; or with --capacity, record,im,edp
    cloud    im,edp, and --capacity
    ida      record,im,edp, and --capacity
    fsa      record,im,edp, and --capacity
    grades   im,grade
    class    folders of runs, or files from --out
    """
    from frag_os import report
    from frag_os.fragility import Fragility
    from frag_os.fragility.risk.classes import ClassCurves

    require_choice("the kind", kind := {"msa": "stripes"}.get(kind, kind), FITS)
    if fit is not None:
        require_choice(f"--fit for {kind}", fit, FITS[kind])
    capacities, site_hazard = _capacities(capacity or []), curve_io.hazard_of(hazard, site, investigation_time)
    given = {"--capacity": capacity, "--collapse": collapse, "--plot-analyses": plot_analyses}
    unused: dict[str, object] = {} if kind == "class" else {"--weights": weights, "--on": on, "--method": method}
    unused |= dict(given) if kind in ("grades", "class") or (kind == "stripes" and not capacities) else {}
    unused |= {"--im": im} if kind == "class" else {"--fit": fit} if kind == "stripes" and not capacities else {}
    if idle := [name for name, value in unused.items() if value is not None]:
        raise InputError(f"{idle[0]} has no meaning for this table. Leave it out, or see `frag-os fit --help`.")
    if out and out.resolve() in map(Path.resolve, files):
        raise InputError(f"{out}: that is a file being read. Choose another name with --out.")
    if kind == "class":
        curves = _class(files, weights, on, method)
    elif len(files) > 1:
        raise InputError(f"{len(files)} files were given. Fit one at a time.")
    else:
        curves = _table(kind, files[0], capacities, fit, collapse, im or "IM")
    curves = curves.with_uncertainty(beta_modelling) if beta_modelling else curves
    more = _regressions(curves, capacities) if kind in ("cloud", "fsa") or fit in ("cloud", "collapses") else {}
    if isinstance(curves, ClassCurves):
        more = {name: {"beta_intra": intra, "beta_inter": inter} for name, (intra, inter) in curves.parts.items()}
    if plot:
        figure: Figure = report.plot_class(curves) if isinstance(curves, ClassCurves) else report.plot_fragility(curves)
        save(figure, plot)
    if plot_analyses and isinstance(curves, Fragility):
        save(report.plot_analyses(curves), plot_analyses)
    if not json and (line := next((keys for keys in more.values() if keys.get("b1") is not None), None)):
        say("ln edp = {b0:.4g} {b1:+.4g} ln im, with σ = {sigma:.3g}".format(**line))
    if not json and kind == "stripes" and not capacities:
        say("If one set of records served every stripe, these intervals are too narrow: give a row an analysis.")
    curve_io.show_curves(curves, site_hazard, json, out=out, more=more)


def _table(
    kind: str, file: Path, capacities: dict[str, float], fit: str | None, collapse: float | None, im: str
) -> "CurveSet":
    from frag_os.fragility.imported.result_files import fit_counts_file, fit_demands_file, fit_grades_file

    if kind == "grades":
        return fit_grades_file(file, cast("GradeFit", fit or "grouped"), im=im)
    if kind == "stripes" and not capacities:
        return fit_counts_file(file, im=im)
    if not capacities:
        raise InputError("--capacity is missing. Give the demand at the limit state; for demand/capacity ratios, 1.")
    plan = cast("PlanName", "few-stripes" if kind == "fsa" else kind)
    return fit_demands_file(file, capacities, plan, cast("Fit | None", fit), collapse=collapse, im=im)


def _class(files: list[Path], weights: str | None, on: str | None, method: str | None) -> "CurveSet":
    from frag_os.fragility import class_curves

    buildings = {str(file): curve_io.one_model(file, on, method) for file in files}
    if len(buildings) < len(files):
        raise InputError("a building is given twice. Give it once, with a larger weight.")
    shares = weights and dict(zip(buildings, options.numbers("--weights", weights, len(files)), strict=True))
    return class_curves(buildings, shares or None)


def _capacities(texts: list[str]) -> dict[str, float]:
    """In rising order."""
    found = {}
    for text in texts:
        name, _, number = text.rpartition("=")
        found[name.strip() or f"edp {number.strip()}"] = options.numbers("--capacity", number, 1)[0]
    if len(found) < len(texts):
        raise InputError("two capacities have one name. Give each its own.")
    return dict(sorted(found.items(), key=lambda item: item[1]))


def _regressions(curves: "CurveSet", capacities: dict[str, float]) -> dict[str, dict[str, Any]]:
    """In terms of the demand itself; the curves hold them in terms of demand over capacity."""
    return {
        name: dict(zip(("b0", "b1", "sigma"), (line[0] + math.log(capacities[name]), *line[1:]), strict=True))
        if (line := curve.regression)
        else dict.fromkeys(("b0", "b1", "sigma"))
        for name, curve in curves.curves.items()
    }
