"""This module fits curves to another program's table of results."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from frag_os.core.errors import InputError, located, require_choice, require_positive
from frag_os.core.limits import Limit
from frag_os.core.notices import Notice
from frag_os.core.units import ACCELERATION_IN_G, LENGTH_IN_M, Array, Mask, acceleration_unit
from frag_os.files.columns import NamedColumns, read_columns
from frag_os.fragility.curves.curve import UNNAMED
from frag_os.fragility.curves.curve_set import CurveSet
from frag_os.fragility.curves.measure_names import unit_of
from frag_os.fragility.fits.grades import MOST_GRADES, GradeFit, fit_grades
from frag_os.fragility.fits.limit_states import Fit, PlanName
from frag_os.fragility.fits.stripes import fit_stripes, stripe_counts
from frag_os.fragility.imported.collapse_columns import marked_collapses
from frag_os.fragility.imported.record_names import (
    require_no_comment_mark,
    require_no_split_record,
    require_no_stray_row,
    require_one_spelling,
)
from frag_os.fragility.results.fragility import fit_analyses

TABLE_ROWS = Limit(20_000, "rows in a table of results", "Count the failures at each stripe, and fit the counts.")
COLLAPSE_WORDS = re.compile(r"\+?inf(inity)?|∞|c|collapsed?", re.IGNORECASE)
PERCENT = re.compile(r"%|per ?cent|\bpct\b", re.IGNORECASE)


def read_counts(path: str | Path) -> tuple[Array, Array, Array, str | None]:
    """Read the columns im, n and failures, and the unit of im if one is stated."""
    table = _read(path, ("im", "n", "failures"))
    (im, unit), n, failures = _intensities(table), table.numbers("n"), table.numbers("failures")
    _require(table, "n", (n > 0) & (n % 1 == 0), "Give the number of analyses.")
    _require(table, "failures", (failures >= 0) & (failures <= n) & (failures % 1 == 0), "Give a count from 0 to n.")
    return im, n, failures, unit


def fit_counts_file(path: str | Path, *, im: str = UNNAMED) -> CurveSet:
    """Fit a curve to a table of the analyses and the failures at each stripe."""
    levels, n, failures, unit = read_counts(path)
    log_im, total, failed = stripe_counts(levels, n, failures)
    curves, shares = (
        {"failure": fit_stripes(levels, n, failures)},
        {"failure": np.array([np.exp(log_im), failed / total])},
    )
    return CurveSet(curves, im, unit or unit_of(im), Path(path).stem, counted=shares)


def fit_grades_file(path: str | Path, fit: GradeFit = "grouped", *, im: str = UNNAMED) -> CurveSet:
    """Fit curves to a table with the columns im and grade. Rows that share a `record` are resampled together."""
    table = _read(path, ("im", "grade"))
    (levels, unit), grade = _intensities(table), table.numbers("grade")
    _require(table, "grade", np.isin(grade, range(MOST_GRADES + 1)), f"Give a whole number from 0 to {MOST_GRADES}.")
    curves = fit_grades(levels, grade, fit, records=_records(table, levels)[1])
    return replace(curves, im=im, unit=unit or unit_of(im))


def fit_demands_file(
    path: str | Path,
    capacities: Mapping[str, float],
    plan: PlanName = "cloud",
    fit: Fit | None = None,
    *,
    collapse: float | None = None,
    im: str = UNNAMED,
) -> CurveSet:
    """Fit curves to a table with a row for each analysis: its im, its edp and, unless it is a cloud, its record.

    Collapse is marked by a column `collapsed`, by an edp of `inf` or `C`, or by a demand from `collapse` up.
    """
    require_choice("the plan", plan, ("stripes", "cloud", "ida", "few-stripes"))
    required = ("im", "edp") if plan == "cloud" else ("record", "im", "edp")
    # IDA resamples one number a record; the others resample every row.
    table = read_columns(Path(path), required) if plan == "ida" and fit in (None, plan) else _read(path, required)
    for name, value in {**capacities, **({} if collapse is None else {"collapse": collapse})}.items():
        require_positive(f"the capacity of {name!r}", value)
    levels, unit = _intensities(table, zero=plan == "ida")
    edp, is_collapsed = _demands(table, collapse)
    is_collapsed = marked_collapses(table, levels, is_collapsed)
    # The origin of an IDA curve is no analysis.
    origin = (levels == 0) & (edp == 0)
    _require(table, "im", origin | (levels > 0), "Give a number above zero.")
    _require(table, "edp", origin | is_collapsed | (edp > 0), "Give the peak demand without its sign, above zero.")
    records, groups = _records(table, levels)
    if plan == "ida":
        require_no_stray_row(table, levels, is_collapsed | (edp >= min(capacities.values(), default=0.0)))
        require_no_split_record(table, levels)
    notices = _unit_notices(table, edp, [*capacities.values(), collapse or 0.0])
    columns = {"record": records, "group": groups, "im": levels, "outcome": np.where(is_collapsed, "collapsed", "ok")}
    analyses = pd.DataFrame(columns)[~origin].reset_index(drop=True)
    ratios = pd.DataFrame({name: edp[~origin] / capacity for name, capacity in capacities.items()})
    with located(path):
        if origin.all():
            raise InputError("every intensity is zero. Give the analyses.")
        usual = "collapses" if plan == "cloud" and is_collapsed.any() else plan
        fragility = fit_analyses(analyses, ratios, fit or usual, plan=plan)  # type: ignore[arg-type]
    return replace(fragility, im=im, unit=unit or unit_of(im), model=Path(path).stem, model_notices=tuple(notices))


def _read(path: str | Path, required: tuple[str, ...]) -> NamedColumns:
    table = read_columns(Path(path), required)
    with located(path):
        TABLE_ROWS.check(len(table.lines))
    return table


def _require(table: NamedColumns, name: str, good: Mask, cure: str) -> None:
    """Refuse the first row that is not `good`, by its line and with this cure."""
    if len(bad := np.flatnonzero(~good)):
        cell = table.cells[name][bad[0]] or "empty"
        raise InputError(f"{table.path}, line {table.lines[bad[0]]}: {name} is {cell[:40]}. {cure}")


def _intensities(table: NamedColumns, *, zero: bool = False) -> tuple[Array, str | None]:
    """Return the intensities and their unit. Where the heading states one, they are converted to g, m or m/s."""
    im, stated = table.numbers("im"), table.units.get("im")
    _require(table, "im", im >= 0 if zero else im > 0, "Give a number above zero.")
    if known := acceleration_unit(stated):
        return im * ACCELERATION_IN_G[known], "g"
    if PERCENT.search(stated or "") and "damp" not in (stated or ""):
        raise InputError(f"{table.path}, line {table.header_line}: im is in {stated}, a multiple. Give it in g.")
    length, slash, time = (stated or "").partition("/")
    return (im * LENGTH_IN_M[length], f"m{slash}{time}") if length in LENGTH_IN_M else (im, stated)


def _demands(table: NamedColumns, collapse: float | None) -> tuple[Array, Mask]:
    """Return the demands, as ratios or in m where the heading states a unit, and which of them mean collapse."""
    is_collapsed = np.array([bool(COLLAPSE_WORDS.fullmatch(cell)) for cell in table.cells["edp"]])
    cells = ["" if word else cell for word, cell in zip(is_collapsed, table.cells["edp"], strict=True)]
    edp = replace(table, cells=table.cells | {"edp": cells}).numbers("edp", optional=True) * _demand_factor(table)
    return edp, is_collapsed | (edp >= (collapse or np.inf))


def _demand_factor(table: NamedColumns) -> float:
    stated = table.units.get("edp", "")
    return 0.01 if PERCENT.search(stated) else LENGTH_IN_M.get(stated, 1.0)


def _unit_notices(table: NamedColumns, edp: Array, capacities: list[float]) -> list[Notice]:
    """Warn of a capacity that seems to be in the table's own unit, since no converted demand reaches it."""
    if _demand_factor(table) == 1 or (edp >= max(capacities)).any():
        return []
    stated = table.units["edp"]
    message = (
        f"edp is in {stated}, and is turned into {'a ratio' if PERCENT.search(stated) else 'm'}. "
        f"No demand then reaches {max(capacities):g}. If that is in {stated}, give "
        f"{max(capacities) * _demand_factor(table):g}."
    )
    return [Notice("implausible_units", message)]


def _records(table: NamedColumns, levels: Array) -> tuple[list[str], list[str]]:
    """Return the records' names, and the groups that are resampled together, such as the two components of a pair."""
    names = table.texts("record") if "record" in table else [f"{n:06}" for n in range(len(table.lines))]
    for column in ("record", "group"):
        if column in table:
            require_one_spelling(table, column, levels)
    if "record" in table:
        require_no_comment_mark(table)
    return names, table.texts("group") if "group" in table else names
