"""What the commands on curves share: their options, where curves come from, and how they are shown."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from frag_os.cli import options
from frag_os.cli.output import print_json, print_table, say, warn
from frag_os.core.errors import InputError, located, require_choice

if TYPE_CHECKING:
    from frag_os.fragility import CurveSet, Risk
    from frag_os.motions.hazard.code_spectra import CodeSpectrum
    from frag_os.motions.hazard.curves import HazardCurve


def _ending(*endings: str) -> Callable[[Path | None], Path | None]:
    """Checked before any work. It also keeps a slip from writing over a table."""

    def check(path: Path | None) -> Path | None:
        if path is not None and path.suffix.lower() not in endings:
            raise InputError(f"{path}: it cannot be written under that name. End it in {' or '.join(endings)}.")
        return path

    return check


PICTURE_ENDINGS = (".png", ".svg", ".pdf")
picture = _ending(*PICTURE_ENDINGS)
Hazard = Annotated[Path | None, Option(help="A hazard curve: OpenQuake's CSV, or a table. It adds annual rates.")]
Site = Annotated[int, Option(help="The hazard file's site, counting from 0.")]
Time = Annotated[float | None, Option(help="The years of the hazard's probabilities, if its file does not say.")]
Measure = Annotated[str | None, Option(help="The name of the intensity measure, as in PGA or Sa(0.5).")]
Modelling = Annotated[float, Option(help="A modelling dispersion. It joins β in squares, in place of any stored one.")]
Plot = Annotated[Path | None, Option(help="Write a plot: .png, .svg or .pdf.", callback=picture)]
CurvesOut = Annotated[
    Path | None,
    Option(help="Write the curves as JSON, for `risk`, `export` and `fit class`.", callback=_ending(".json")),
]
On = Annotated[str | None, Option(help="Of a folder's results, only those of mdof or of esdof.")]
Method = Annotated[str | None, Option(help="Of a folder's results, only those of one method, as in stripes.")]
Study = Annotated[int | None, Option(help="Of a folder's studies, the number that `status` gives. [default: the last]")]
Spectrum = Annotated[
    str | None, Option(help="An elastic code spectrum: laquila,C or ntc,AG,F0,TC*,SOIL[,T2] or ec8,AG,SOIL[,2].")
]


def hazard_of(path: Path | None, site: int, investigation_time: float | None) -> "HazardCurve | None":
    from frag_os.motions.hazard.curves import read_hazard

    if path is None and (site or investigation_time is not None):
        raise InputError("--site and --investigation-time describe a hazard curve. Give one with --hazard.")
    return None if path is None else read_hazard(path, site, investigation_time)


def spectrum_of(text: str) -> "CodeSpectrum":
    from frag_os.motions.hazard.code_spectra import SITES, ec8_spectrum, ntc_spectrum, site_spectrum

    kind, *words = (word.strip().upper() for word in text.split(","))
    with located("--spectrum"):
        require_choice("its first word", kind := kind.lower(), ("ntc", "ec8", *SITES))
        if kind == "ntc" and len(words) in (4, 5):
            ag, f0, tc = options.numbers("ag, F0, Tc*", ",".join(words[:3]))
            return ntc_spectrum(ag, f0, tc, words[3], topography=(*words, "T1")[4])
        if kind == "ec8" and len(words) in (2, 3) and (shape := (*words, "1")[2]) in ("1", "2"):
            return ec8_spectrum(options.numbers("ag", words[0])[0], words[1], type=int(shape))
        if kind in SITES and len(words) == 1:
            return site_spectrum(kind, words[0])
        raise InputError(f"{text!r} is incomplete. Write it as laquila,C or ntc,0.26,2.36,0.35,C or ec8,0.25,C.")


def stored_curves(
    source: Path, on: str | None = None, method: str | None = None, study: int | None = None
) -> "dict[str, CurveSet]":
    """By ID, from the folder of a run or from a JSON export."""
    from frag_os.fragility import CurveSet
    from frag_os.report import read_curves
    from frag_os.study import load_results

    if not source.is_dir():
        if on or method or study is not None:
            raise InputError("--on, --method and --study choose among the results of a folder. Leave them out.")
        return read_curves(source)
    results = load_results(source, study=study)
    chosen, found = results.chosen(method, on), {}
    has_one_method = len({label.method for label in chosen}) == 1
    in_order = sorted(chosen, key=lambda own: (own.method == "spo2frag", own.method != "stripes", own.model != "mdof"))
    for label in in_order:
        result = chosen[label]
        buildings = {results.name: result} if isinstance(result, CurveSet) else result.each_and_pooled
        for building, curves in buildings.items():
            found[f"{building} {curves.model}" + ("" if has_one_method else f" {label.method}")] = curves
    return found


def one_model(source: Path, on: str | None, method: str | None, study: int | None = None) -> "CurveSet":
    first, *others = (models := stored_curves(source, on, method, study)).values()
    if others:
        cure = "Choose one with --on or --method. Of variants, first write one as JSON with Python's export()."
        raise InputError(f"{source}: it holds {' and '.join(list(models)[:4])}. {cure}")
    return first


def risk_keys(risk: "Risk", years: float = 50.0) -> dict[str, Any]:
    return {
        "annual_rate": risk.annual_rate,
        "annual_rate_interval": risk.interval,
        "upper_bound": risk.upper_bound,
        "years": years,
        "probability": risk.probability(years),
        "beyond_hazard": risk.beyond_hazard,
        "extrapolated": risk.extrapolated,
        "intensities": {f"{share:.0%}": risk.intensity(share) for share in (0.05, 0.5, 0.95)},
    }


def state_keys(curves: "CurveSet", hazard: "HazardCurve | None", years: float = 50.0) -> dict[str, dict[str, Any]]:
    """By limit state."""
    from frag_os.fragility import Fragility, margin_ratio
    from frag_os.fragility.risk.rates import annual_rates
    from frag_os.report.exports.tidy import curve_keys

    keys = {name: curve_keys(curve) for name, curve in curves.curves.items()}
    for name, (low, high) in curves.bounds.items() if isinstance(curves, Fragility) else ():
        keys[name] |= {"if_collapses": curve_keys(low), "if_survivals": curve_keys(high)}
    for name, risk in annual_rates(curves, hazard).items() if hazard else ():
        keys[name] |= risk_keys(risk, years) | {"margin_ratio": hazard and margin_ratio(curves[name], hazard)}
    for name, beside in state_keys(curves.beside, hazard, years).items() if curves.beside else ():
        keys[name]["beside"] = beside
    return keys


def show_curves(
    curves: "CurveSet",
    hazard: "HazardCurve | None",
    json: bool,
    *,
    out: Path | None = None,
    years: float = 50.0,
    more: Mapping[str, Mapping[str, Any]] | None = None,
    summary: Mapping[str, Any] | None = None,
) -> None:
    """In JSON, the last state's keys also stand at the top. `more` adds keys by state, and `summary` at the top."""
    from frag_os.fragility.curves.curve_set import intervals_heading
    from frag_os.fragility.risk.rates import rate_notices
    from frag_os.report import export
    from frag_os.report.tables import curves_table, rates_tables

    notices = [*curves.notices, *(rate_notices(curves, hazard) if hazard else ())]
    states = {name: keys | dict((more or {}).get(name, {})) for name, keys in state_keys(curves, hazard, years).items()}
    if out:
        export(curves, out, "json")
    if json:
        listed = [{"name": name, **keys} for name, keys in states.items()]
        whole = {"im": curves.im, "unit": curves.unit, "limit_states": listed, **(summary or {})}
        whole["assumptions"] = curves.assumptions
        print_json(list(states.values())[-1] | whole | {"warning_codes": [n.code for n in notices]}, notices)
    else:
        say(f"{curves.im} in {curves.unit}{intervals_heading([curves])}")
        print_table(*curves_table([curves]))
        for table in rates_tables([curves], hazard, years) if hazard else ():
            print_table(*table)
        for assumption in curves.assumptions:
            say(assumption)
    warn(notices)
