"""Tables for people, as rows of text that the terminal and the report share."""

import math
from collections.abc import Mapping, Sequence

from frag_os.campaign.assessment.assessed_pushover import AssessedPushover
from frag_os.campaign.running.history import History
from frag_os.core.display import TextTable, estimate_text
from frag_os.esdof import Oscillator
from frag_os.fragility import Comparison, CurveSet, Fragility, Risk, margin_ratio
from frag_os.fragility.curves.curve_set import side_by_side
from frag_os.fragility.pushover.n2 import Target
from frag_os.fragility.results.correction import correction_factor
from frag_os.fragility.risk.classes import ClassCurves
from frag_os.fragility.risk.rates import annual_rates
from frag_os.motions.hazard.curves import HazardCurve
from frag_os.structure import Modes


def curves_table(results: Sequence[CurveSet], comparison: Comparison | None = None) -> TextTable:
    columns = side_by_side(results)
    for result in results:
        if isinstance(result, ClassCurves):
            columns.append(("β intra, inter", [f"{intra:.2f}, {inter:.2f}" for intra, inter in result.parts.values()]))
    if isinstance(first := results[0], Fragility) and first.plan == "corrected":
        columns.append(("Corrected / plain", [estimate_text(*correction_factor(first, name)) for name in first.curves]))
    if comparison:
        columns.append(comparison.ratio_column())
    return TextTable.of(columns)


def checks_table(results: Sequence[CurveSet]) -> TextTable:
    rows = [
        [
            name,
            result.model,
            estimate_text(curve.beta, curve.beta_interval),
            "{:.3g} to {:.3g}".format(*curve.analysed) if curve.analysed else "",
            _number(curve.p_value, ".3f", "not checked"),
        ]
        for name in results[0].curves
        for result in results
        if (curve := result[name]).beta is not None
    ]
    analysed = f"Intensities analysed ({results[0].unit})"
    return TextTable(["Limit state", "Model", "β", analysed, "Check of the fit, p"], rows)


def rates_tables(results: Sequence[CurveSet], hazard: HazardCurve, years: float = 50.0) -> list[TextTable]:
    """The rates, and where they come from."""
    rates, rows = [annual_rates(result, hazard) for result in results], []
    for name in results[0].curves:
        for result, own in zip(results, rates, strict=True):
            label = {"Limit state": name} | ({"Model": result.model} if len(results) > 1 else {})
            sizes, sources = risk_cells(own[name], years, result.unit)
            margin = _number(margin_ratio(result[name], hazard), ".2f", "")
            rows.append((label | sizes, label | sources | {"Margin ratio": margin}))
    return [TextTable(list(part[0]), [list(row.values()) for row in part]) for part in zip(*rows, strict=True)]


def targets_table(targets: Mapping[str, Target], oscillators: Sequence[Oscillator]) -> TextTable:
    rows = []
    for name, target in targets.items():
        limits = [(s, o.gamma * at) for o in oscillators if o.direction == name[-1] for s, at in o.limits.items()]
        passed = dict.fromkeys(state for state, at in limits if at <= target.displacement)
        numbers = f"{target.period:.3f}", f"{target.strength_ratio:.2f}", f"{target.displacement:.3g}"
        rows.append([name, *numbers, ", ".join(passed) or "none"])
    return TextTable(["Pushover", "T* (s)", "q*", "N2 target at the roof (m)", "States reached"], rows)


def risk_cells(risk: Risk, years: float, unit: str = "") -> tuple[dict[str, str], dict[str, str]]:
    rate, chance = _number(risk.annual_rate, ".2e"), risk.probability(years)
    if any(risk.interval):
        rate += " ({} to {})".format(*(_number(end, ".1e", "?") for end in risk.interval))
    sizes = {
        "Annual rate": "certain" if risk.annual_rate == math.inf else rate,
        "Upper bound": _number(risk.upper_bound, ".2e", ""),
        f"In {years:g} years": "" if chance is None else f"{100 * chance:.3g}%",
    }
    return sizes, {
        "Half arises below" + f" ({unit})" * bool(unit): _number(risk.intensity(0.5), ".3g", ""),
        "Past the hazard": _number(risk.beyond_hazard, ".0%", ""),
        "Extrapolated": _number(risk.extrapolated, ".0%", ""),
    }


def _campaign(result: Fragility) -> str:
    return "MDoF, for the correction" if result.plan == "corrected" else f"{result.model} {result.method}"


def _number(value: float | None, style: str, missing: str = "unknown") -> str:
    return missing if value is None else format(value, style)


def outcomes_table(results: Sequence[Fragility]) -> TextTable:
    headings = ["Campaign", *(outcome.replace("_", " ") for outcome in results[0].outcomes), "computed", "reused"]
    rows = [[_campaign(r), *map(str, (*r.outcomes.values(), r.computed, r.reused))] for r in results]
    return TextTable(headings, rows)


def cross_check_table(results: Sequence[Fragility]) -> TextTable:
    rows = [
        [
            _campaign(result),
            row.record,
            f"{row.scale:.3g}",
            *(outcome.replace("_", " ") for outcome in (row.compiled, row.opensees)),
            *("" if math.isnan(value) else f"{value:+.1e}" for value in (row.drift_difference, row.ratio_difference)),
        ]
        for result in results
        for row in (() if result.cross_check is None else result.cross_check.itertuples())
    ]
    return TextTable(["Campaign", "Record", "Scale", "Compiled", "OpenSees", "Peak drift", "Demand / capacity"], rows)


def modes_table(modes: Modes) -> TextTable:
    rows = [
        [str(number), f"{period:.4f}", *(f"{ratio:.1%}" for ratio in ratios)]
        for number, (period, *ratios) in enumerate(zip(modes.periods, *modes.mass_ratios.values(), strict=True), 1)
    ]
    return TextTable(["Mode", "Period (s)", "Mass x", "Mass y", "Mass rz"], rows)


def reached_states_table(assessed: AssessedPushover) -> TextTable:
    """Tabulate where a pushover reaches each limit state, and what governs it."""
    rows = []
    for state in assessed.limit_states:
        displacement = _number(assessed.reached_at[state.name], ".4g", "not reached")
        rows.append([state.name, str(state.rule), displacement, assessed.governed_by[state.name] or ""])
    return TextTable(["Limit state", "Rule", "Roof displacement (m)", "Governed by"], rows)


def storeys_table(history: History) -> TextTable:
    """Tabulate each storey's drifts and floor acceleration in a time history."""
    rows = []
    for direction, storey, peak, residual, acceleration in history.storeys().itertuples(index=False):
        cells = ["-" if math.isnan(value) else f"{value:.3f}" for value in (100 * peak, 100 * residual, acceleration)]
        rows.append([direction, str(storey), *cells])
    return TextTable(["Along", "Storey", "Peak drift (%)", "Residual drift (%)", "Floor acceleration (g)"], rows)


def oscillators_table(oscillators: Sequence[Oscillator]) -> TextTable:
    def column(o: Oscillator) -> dict[str, str]:
        return {
            "Γ": f"{o.gamma:.3f}",
            "m* (t)": f"{o.mass:.1f}",
            "T* (s)": f"{o.period:.3f}",
            "Fy* (kN)": f"{o.yield_force:.1f}",
            "Sa_y (g)": f"{o.yield_acceleration:.3f}",
            "Backbone (m, kN)": " ".join(f"({d:.3g}, {f:.4g})" for d, f in o.law.positive.points),
            "Fit": f"{o.fit}, off by {o.misfit:.1%} of the area",
            "Hysteresis": o.law.hysteresis.kind,
        } | {f"d* at {name} (m)": f"{limit:.4g}" for name, limit in o.limits.items()}

    columns = [column(oscillator) for oscillator in oscillators]
    keys = dict.fromkeys(key for values in columns for key in values)
    rows = [[key, *(values.get(key, "not reached") for values in columns)] for key in keys]
    several = len({o.direction for o in oscillators}) < len(oscillators)
    headings = (f"along {o.direction}" + f", {o.law.hysteresis.kind}" * several for o in oscillators)
    return TextTable(["Oscillator", *headings], rows)
