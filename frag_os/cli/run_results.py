"""What `run` prints."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from frag_os.cli.curve_io import state_keys
from frag_os.cli.output import print_json, print_table, say, warn

if TYPE_CHECKING:
    from frag_os.fragility import Comparison, CurveSet
    from frag_os.report.findings import Findings

KEYS = {"MDoF": "mdof", "ESDoF": "esdof", "corrected ESDoF": "corrected", "SPO2FRAG": "spo2frag"}


def show_findings(findings: "Findings", report: Path, json: bool) -> None:
    """Those of one method."""
    from frag_os.fragility.curves.curve_set import intervals_heading
    from frag_os.report import tables

    results = [result for _, result in findings.named_results()]
    comparison = next((both for _, both in findings.by_method().values()), None)
    plain = [r.beside for r in findings.results if r.plan == "corrected" and r.beside]
    if json:
        print_json(
            _summary(findings, [*results, *plain], comparison) | {"report": str(report.resolve())}, findings.notices
        )
        warn(findings.notices)
        return
    basis = f"{len(findings.spectra.ordinates)} records" if findings.results else "from the pushovers"
    say(f"{findings.building.name}: {results[0].im}, {basis}{intervals_heading(results)}")
    print_table(*tables.curves_table(results, comparison))
    for table in tables.rates_tables([*results, *plain], findings.hazard) if findings.hazard else ():
        print_table(*table)
    if findings.n2:
        print_table(*tables.targets_table(findings.n2[1], findings.esdof.oscillators))
    if findings.results:
        print_table(*tables.outcomes_table(findings.results))
    for assumption in results[0].assumptions:
        say(assumption)
    warn(findings.notices)
    say(f"Report and tables: {report}")


def _summary(findings: "Findings", results: "list[CurveSet]", comparison: "Comparison | None") -> dict[str, Any]:
    from frag_os.fragility.results.correction import correction_factor

    keys, campaigns = {KEYS[r.model]: state_keys(r, findings.hazard) for r in results}, findings.results
    states = []
    for name in results[0].curves:
        ratio, interval = comparison.median_ratio(name) if comparison else (None, None)
        entry: dict[str, Any] = {"name": name, "mdof": None, "esdof": None}
        entry |= {key: own[name] for key, own in keys.items()}
        if "corrected" in entry:
            del entry["corrected"]["beside"]
            entry["correction"], entry["correction_interval"] = correction_factor(campaigns[0], name)
        states.append(entry | {"median_ratio": ratio, "median_ratio_interval": interval})
    summary: dict[str, Any] = {
        "im": results[0].im,
        "limit_states": states,
        "outcomes": {o: sum(r.outcomes[o] for r in campaigns) for o in (campaigns[0].outcomes if campaigns else ())},
        "computed": sum(result.computed for result in campaigns),
        "reused": sum(result.reused for result in campaigns),
        "assumptions": results[0].assumptions,
        "warning_codes": [notice.code for notice in findings.notices],
    }
    for result in campaigns:
        if result.cross_check is not None:
            summary["cross_check"] = result.cross_check.to_dict("records")
    if findings.n2:
        fields = ("displacement", "period", "strength_ratio")
        summary["n2"] = {name: {key: getattr(own, key) for key in fields} for name, own in findings.n2[1].items()}
    return summary
