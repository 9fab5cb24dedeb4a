"""Annual rates from a hazard curve."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from frag_os.cli import curve_io, options
from frag_os.cli.output import print_json, print_table, save, warn
from frag_os.core.errors import InputError, require_positive

if TYPE_CHECKING:
    from frag_os.motions.hazard.curves import HazardCurve


def risk(
    hazard: Annotated[Path, Option(help="A hazard curve: OpenQuake's CSV, or a table.")],
    median: Annotated[float | None, Option(help="Of a lognormal curve, in g, m or m/s.")] = None,
    beta: Annotated[float | None, Option(help="Its dispersion.")] = None,
    curves: Annotated[Path | None, Option(help="In their place, the folder of a run or a file from --out.")] = None,
    stripes: Annotated[Path | None, Option(help="In their place, a table im,n,failures, taken with no fit.")] = None,
    site: curve_io.Site = 0,
    investigation_time: curve_io.Time = None,
    years: Annotated[float, Option(help="Give the probability in so many years.")] = 50.0,
    im: curve_io.Measure = None,
    beta_modelling: curve_io.Modelling = 0.0,
    on: curve_io.On = None,
    method: curve_io.Method = None,
    study: curve_io.Study = None,
    plot: curve_io.Plot = None,
    json: options.Json = False,
) -> None:
    """The annual rate of reaching a limit state."""
    from frag_os.fragility import Curve, CurveSet
    from frag_os.fragility.curves.curve import MOST_BETA
    from frag_os.motions.hazard.curves import read_hazard

    if (median is None) != (beta is None) or [median, curves, stripes].count(None) != 2:
        raise InputError("one curve is needed. Give --median and --beta, or --curves, or --stripes.")
    if (curves and im) or (not curves and (on or method or study is not None)):
        raise InputError("--on, --method and --study go with --curves, and --im without it. Leave the other out.")
    require_positive("--years", years)
    found = read_hazard(hazard, site, investigation_time)
    if stripes:
        if plot or beta_modelling:
            raise InputError("--plot and --beta-modelling need a curve. Use `fit stripes` with --hazard.")
        return _counted(stripes, found, im, years, json)
    if curves:
        chosen = curve_io.one_model(curves, on, method, study)
    else:
        require_positive("--median", median or 0.0)
        if not 0 <= (beta or 0.0) <= MOST_BETA:
            raise InputError(f"--beta is {beta:g}. Give the deviation of ln im, such as 0.4.")
        chosen = CurveSet({"failure": Curve(median, beta)}, im or "IM", found.unit or "g", "curve")
    chosen = chosen.with_uncertainty(beta_modelling) if beta_modelling else chosen
    if plot:
        from frag_os.report import plot_risk

        save(plot_risk(found, chosen), plot)
    return curve_io.show_curves(chosen, found, json, years=years)


def _counted(path: Path, hazard: "HazardCurve", im: str | None, years: float, json: bool) -> None:
    from frag_os.fragility import stripes_rate
    from frag_os.fragility.imported.result_files import read_counts
    from frag_os.report.tables import risk_cells

    levels, n, failures, unit = read_counts(path)
    if unit and hazard.unit and unit != hazard.unit:
        raise InputError(f"{path}: its levels are in {unit}, but the hazard's in {hazard.unit}. Give both one measure.")
    rate = stripes_rate(levels, n, failures, hazard, measure=im or "IM")
    if json:
        print_json(curve_io.risk_keys(rate, years) | {"warning_codes": [n.code for n in rate.notices]}, rate.notices)
    else:
        for cells in risk_cells(rate, years, unit or hazard.unit or ""):
            print_table(list(cells), [list(cells.values())])
    warn(rate.notices)
