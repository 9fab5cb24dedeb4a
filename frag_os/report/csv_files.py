"""Tables for programs and spreadsheets."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from frag_os.core.text import no_formula, printable_lines
from frag_os.files.outputs import write_output
from frag_os.fragility import Fragility
from frag_os.fragility.fits.ida import fractiles
from frag_os.fragility.risk.rates import risk_table
from frag_os.report.findings import Findings, VariantFindings

#: The tables of a report, and how each begins.
TABLES = {
    "curves": "model,method",
    "rates": "model,method",
    "analyses": "model,method",
    "fractiles": "model,method",
    "comparison": "method,limit_state",
    "pairs": "method,limit_state",
    "pushovers": "direction,sense",
}
Tables = dict[str, list[pd.DataFrame]]  # the pieces of each


def write_csv(table: pd.DataFrame, path: Path) -> Path:
    return write_output(path, csv_text(table))


def csv_text(table: pd.DataFrame) -> str:
    safe = table.copy()
    for name in table.select_dtypes(exclude="number"):
        safe[name] = table[name].map(_as_text)
    return safe.rename(columns=_as_text).to_csv(index=False, lineterminator="\n")


def _as_text(value: object) -> object:
    """Line breaks become line feeds: before Python 3.11.8, a cell is not quoted for a carriage return alone."""
    if not isinstance(value, str):
        return value
    return no_formula(printable_lines(*re.split(r"\r\n?|\n", value)))


def table_files(findings: Findings | VariantFindings) -> dict[str, str]:
    """The text of each table that these findings have, by the name of its file."""
    tables: Tables = {name: [] for name in TABLES}
    if isinstance(findings, VariantFindings):
        _add_variants(tables, findings)
    else:
        _add_building(tables, findings)
    return {f"{name}.csv": csv_text(pd.concat(pieces)) for name, pieces in tables.items() if pieces}


def _add_building(tables: Tables, findings: Findings) -> None:
    for method, main in findings.named_results():
        for curves, model in [(main, main.model)] + ([(main.beside, main.beside.model)] if main.beside else []):
            model = model if curves is main or method == "corrected" else f"{main.model}, {model}"
            tables["curves"].append(_labelled(curves.table(), model=model, method=method, im=main.im, unit=main.unit))
            if findings.hazard:
                tables["rates"].append(_labelled(risk_table(curves, findings.hazard), model=model, method=method))
    for method, (results, comparison) in findings.by_method().items():
        for result in results:
            labels = {"model": result.model, "method": method}
            for name in (n for n, curve in result.curves.items() if result.fit == "ida" and curve.median != 0):
                table = fractiles(result.ida_curves(name), np.arange(1, 41) / 20).rename(columns={"edp": "dcr"})
                tables["fractiles"].append(_labelled(table, **labels, limit_state=name))
            tables["analyses"].append(_labelled(_analyses(result), **labels))
        if comparison:
            tables["comparison"].append(_labelled(comparison.table(), method=method))
            tables["pairs"].append(_labelled(comparison.pairs(), method=method))
    for name, (curve, _) in findings.pushovers.items():
        points = pd.DataFrame({"displacement": curve.displacement, "base_shear": curve.base_shear})
        tables["pushovers"].append(_labelled(points, direction=name[1], sense=int(name[0] + "1")))


def _add_variants(tables: Tables, findings: VariantFindings) -> None:
    for result in findings.results:
        pooled, labels = result.pooled, {"model": result.pooled.model, "method": result.pooled.method}
        tables["curves"].append(_labelled(result.table().assign(im=pooled.im, unit=pooled.unit), **labels))
        analyses = _analyses(pooled)
        tables["analyses"].append(_labelled(analyses, **labels, variant=analyses.pop("variant")))
        for name, curves in result.each_and_pooled.items():
            if findings.hazard:
                tables["rates"].append(_labelled(risk_table(curves, findings.hazard), **labels, variant=name))


def _analyses(result: Fragility) -> pd.DataFrame:
    return result.analyses.join(result.ratios.add_prefix("dcr_"))


def _labelled(table: pd.DataFrame, **labels: object) -> pd.DataFrame:
    """A column that has the name of a label is a variant's parameter, such as a building file's `model`."""
    table = table.rename(columns={name: f"variant_{name}" for name in labels})
    return table.assign(**labels)[[*labels, *table.columns]]
