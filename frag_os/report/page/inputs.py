"""The report's tables of what went in."""

from collections.abc import Sequence

import pandas as pd

from frag_os.core.display import TextTable, estimate_text
from frag_os.fragility import Fragility
from frag_os.fragility.risk.integration import hazard_level
from frag_os.motions import HazardCurve
from frag_os.report.findings import Findings, VariantFindings

RETURN_PERIODS = (50, 475, 975, 2475)  # years
MOST_RECORDS = 100  # that are listed
MOST_RULES = 4


def rules_table(findings: Findings | VariantFindings) -> TextTable:
    if isinstance(findings, VariantFindings):
        rules = {
            name: "; or, in other variants, ".join(own) if len(own) <= MOST_RULES else f"{own[0]}, in the first variant"
            for name, own in findings.rules.items()
        }
    else:
        rules = {
            given.name: ", which is ".join(dict.fromkeys([str(given.rule), str(bound.rule)]))
            for given, bound in zip(findings.building.limit_states, findings.limit_states, strict=True)
        }
    return TextTable(["Limit state", "Reached at"], list(rules.items()))


def records_table(campaigns: Sequence[Fragility]) -> TextTable:
    """Empty where there are too many to list."""
    rows = []
    if campaigns:
        scales = pd.concat(result.analyses[["record", "scale"]] for result in campaigns).groupby("record", sort=False)
        for name, own in scales.scale if len(scales) <= MOST_RECORDS else ():
            rows.append([name, " to ".join(dict.fromkeys([f"{own.min():.3g}", f"{own.max():.3g}"]))])
    return TextTable(["Record", "Scale factors"], rows)


def hazard_table(hazard: HazardCurve, unit: str | None) -> TextTable:
    """`unit` is that of the results, which a hazard without one is taken to have."""
    levels = (hazard_level(hazard, years) for years in RETURN_PERIODS)
    cells = ["off the curve" if level is None else estimate_text(level) for level in levels]
    label = (hazard.im or "Intensity") + (f" ({unit})" if (unit := hazard.unit or unit) else "")
    return TextTable(["Return period (years)", *map(str, RETURN_PERIODS)], [[label, *cells]])


def variants_table(findings: VariantFindings) -> TextTable:
    parameters = findings.results[0].parameters if findings.results else pd.DataFrame()
    rows = [[f"{v:.4g}" if isinstance(v, float) else str(v) for v in row] for row in parameters.itertuples(index=False)]
    return TextTable(list(parameters), rows)
