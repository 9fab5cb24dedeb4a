"""This module reads hazard curves, from OpenQuake's CSV export or a table of rates, probabilities or return periods."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, get_args

import numpy as np

from frag_os.core.arguments import MeasureName
from frag_os.core.errors import InputError, located, require_choice, require_positive
from frag_os.core.notices import Notice
from frag_os.core.plain import Plain
from frag_os.core.public import public
from frag_os.core.units import ACCELERATION_IN_G, Array, acceleration_unit
from frag_os.files.numerals import NUMBER
from frag_os.files.sheets import read_lines
from frag_os.files.tables import Table, read_table
from frag_os.motions.hazard import columns as hazard_columns
from frag_os.motions.hazard.columns import Quantity
from frag_os.motions.hazard.kinds import require_hazard_curve

HIGHEST_LEVEL = 50.0  # in g, m or m/s; above it the levels are likely in cm
IMPOSSIBLE_LEVEL, IMPOSSIBLE_RATE = 20.0, 1e-4  # no site exceeds 20 g, m or m/s once in 10,000 years
YEARLY_LEVEL = 0.2  # g; no site exceeds it every year
_METRIC: dict[str, tuple[Literal["m", "m/s"], float]] = {
    "m": ("m", 1.0), "cm": ("m", 0.01), "mm": ("m", 0.001), "m/s": ("m/s", 1.0), "cm/s": ("m/s", 0.01),
    "mm/s": ("m/s", 0.001), "in": ("m", 0.0254), "in/s": ("m/s", 0.0254),
}  # fmt: skip


@public
@dataclass(frozen=True, eq=False)
class HazardCurve(Plain, tag="HazardCurve"):
    """This is a site's mean annual `rates` of exceeding rising `levels`. Both are empty at a site with no hazard.

    All values are above zero. `im` is spelled as in the file, such as `SA(0.5)`. Where `unit` is known, the levels are
    in g, m or m/s.
    """

    levels: Array
    rates: Array
    im: MeasureName | None = None
    unit: str | None = None
    notices: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        levels, rates = np.array(self.levels, dtype=float), np.array(self.rates, dtype=float)
        if levels.ndim != 1 or levels.shape != rates.shape or not np.isfinite([levels, rates]).all():
            raise InputError("a hazard curve is two equally long series of numbers.")
        if (levels <= 0).any() or (rates <= 0).any() or (np.diff(levels) <= 0).any():
            raise InputError("its levels must rise, and they and their rates must be above zero. Mend the curve.")
        if len(rising := np.flatnonzero(np.diff(rates) > 1e-4 * rates[1:])):  # less is round-off
            raise InputError(
                f"the level {levels[rising[0] + 1]:g} is exceeded more often than the one below it. "
                "Check that the curve is of exceedance, and what its second column holds."
            )
        object.__setattr__(self, "levels", levels)
        object.__setattr__(self, "rates", np.minimum.accumulate(rates))

    @classmethod
    @public
    def power_law(
        cls, levels: Mapping[float, float], im: MeasureName | None = None, *, span: tuple[float, float] = (10, 100_000)
    ) -> "HazardCurve":
        """Fit λ = k0 im^-k in logarithms to `levels` by return period, and tabulate it over a `span` of years.

        Real curves bend down, so beyond the given return periods this overstates the hazard.
        """
        for years, level in levels.items():
            if not years >= 1:
                raise InputError(f"a return period is {years:g} years. Give levels by years, as in {{475: 0.26}}.")
            require_positive(f"the level of {years:g} years", level)
        if len(levels) < 2 or (np.diff([levels[years] for years in sorted(levels)]) <= 0).any():
            raise InputError("a power law needs levels that rise with the return period. Give two or more.")
        if not 0 < span[0] < span[1] < math.inf:
            raise InputError(f"the span is {span[0]:g} to {span[1]:g} years. Give two rising return periods.")
        line, periods = np.polyfit(np.log(list(levels)), np.log(list(levels.values())), 1), np.geomspace(*span, 10)
        return cls(np.exp(np.polyval(line, np.log(periods))), 1 / periods, im)

    def __repr__(self) -> str:
        span = f" from {self.levels[0]:.3g} to {self.levels[-1]:.3g} {self.unit or ''}" if len(self.levels) else ""
        return f"HazardCurve({self.im or 'IM'}, {len(self.levels)} levels{span.rstrip()})"


@public
def read_hazard(
    path: str | Path, site: int = 0, investigation_time: float | None = None, *, quantity: Quantity | None = None
) -> HazardCurve:
    """Read the curve of one site, counting from 0. Levels that are never or certainly exceeded are left out.

    Where no heading says what the values are, `investigation_time` makes them probabilities in so many
    years, and `quantity` says "rate", "probability" or "return-period".
    """
    opening = "\n".join(text[:2000] for _, text in read_lines(Path(path))[0][:100])
    table = _read_hazard_table(Path(path), opening)
    is_openquake = any(heading.lower().startswith("poe-") for heading in table.headings[2:])
    with located(path):
        if investigation_time is not None:
            require_positive("the investigation time", investigation_time)
        if quantity is not None:
            require_choice("the quantity", quantity, get_args(Quantity))
        if not 0 <= site < (sites := len(table.rows) if is_openquake else 1):
            raise InputError(f"it has no site {site}. Give one from 0 to {sites - 1}.")
        columns = _openquake_site(table, site) if is_openquake else hazard_columns.find_columns(table)
        columns = columns._replace(im=_measure_name(columns.im, f"{opening}\n{Path(path).stem}"))
        rates, notices = _annual_rates(columns, quantity, investigation_time)
        if sites > 1:
            place = dict(zip((heading.lower() for heading in table.headings), table.rows[site], strict=True))
            where = f", at longitude {place['lon']:g}, latitude {place['lat']:g}" if {"lon", "lat"} <= {*place} else ""
            message = f"of its {sites} sites, number {site} is used{where}. If yours is another, give it with --site."
            notices.append(Notice("several_sites", message))
        curve = _checked_curve(columns, rates, notices)
    return replace(curve, notices=tuple(notice.about(Path(path).name) for notice in curve.notices))


def _read_hazard_table(path: Path, opening: str) -> Table:
    """Read the file's numbers. That it is of another kind is said before any fault of its layout."""
    table = None
    try:
        table = read_table(path, fewest_rows=1)
        table.matrix(text=True)
    finally:
        with located(path):
            require_hazard_curve(path.stem, opening, table)
    return table


def _measure_name(headed: str | None, elsewhere: str) -> str | None:
    """Return the measure's name. An average that a title, a cell or the file's name states is never taken for Sa."""
    average = hazard_columns.average_in(elsewhere)
    if headed is None:
        stated = re.search(r"\bimt\s*[=:](.*)", elsewhere, re.IGNORECASE)
        return average or hazard_columns.measure_in(stated[1] if stated else "")
    if not average or hazard_columns.average_in(headed) or not re.match(r"(?i)p?sa", headed):
        return headed
    if "(" in headed and not re.search(r"\bimt\s*=", elsewhere, re.IGNORECASE):
        raise InputError(
            f"it names both {headed} and {average}. Head its levels with their measure, and name no other."
        )
    return headed if "(" in headed else average


def _openquake_site(table: Table, site: int) -> hazard_columns.HazardColumns:
    """Return one site's row of an OpenQuake export, whose headings hold the levels."""
    named = {at: re.fullmatch(rf"poe-({NUMBER})", h.lower().replace(",", ".")) for at, h in enumerate(table.headings)}
    levels = {at: float(level[1]) for at, level in named.items() if level}
    if any(heading.lower().startswith("poe") and at not in levels for at, heading in enumerate(table.headings)):
        raise InputError("a heading is not of the form poe-0.005. Export the curve again.")
    imt = re.search(r"""imt\s*=\s*['"]*(\w+(?:\([^)]*\))?)""", table.preamble, re.IGNORECASE)
    im = imt[1] if imt else None
    units = {"PGA": "g", "SA": "g", "PGV": "cm/s", "PGD": "cm"}
    unit = "g" if hazard_columns.average_in(im or "") else units.get((im or "").upper().partition("(")[0])
    values = np.array(table.rows[site])[list(levels)]
    years = hazard_columns.stated_years(table.preamble)
    return hazard_columns.HazardColumns(np.array(list(levels.values())), values, "probability", years, im, unit)


def _annual_rates(
    columns: hazard_columns.HazardColumns, given: Quantity | None, years: float | None
) -> tuple[Array, list[Notice]]:
    """Return the annual rates that a file's values mean, with any warning on what had to be assumed."""
    values, quantity = columns.values, columns.quantity or given or ("probability" if years else None)
    if given and given != quantity:
        raise InputError(f"it holds a {quantity}, but {given!r} was given. Leave the quantity out.")
    if not (values >= 0).all():
        raise InputError("a value is negative or missing. Mend it.")
    if quantity is None:
        raise InputError(
            "its second column may hold annual rates or probabilities. For probabilities, give their years with "
            "--investigation-time; for rates, add a first row `im,annual_rate`."
        )
    if quantity != "probability":
        notices = []
        if quantity == "rate" and columns.years is None and years not in (None, 1):
            message = (
                f"its rates are taken to be annual. If they are probabilities in {years:g} years, head them `poe`."
            )
            notices.append(Notice("implausible_units", message))
        with np.errstate(divide="ignore", over="ignore"):
            return values if quantity == "rate" else 1 / values, notices
    if columns.years and years and not math.isclose(columns.years, years):
        raise InputError(f"its probabilities are in {columns.years:g} years, but {years:g} was given. Leave it out.")
    if not (years := columns.years or years):
        raise InputError("it holds probabilities, but not in how many years. Give them with --investigation-time.")
    if values.max() > 1:
        raise InputError(f"{values.max():g} is no probability. If it is in percent, head its column `poe (%)`.")
    with np.errstate(divide="ignore"):
        return -np.log1p(-values) / years, []


def _checked_curve(columns: hazard_columns.HazardColumns, rates: Array, notices: list[Notice]) -> HazardCurve:
    """Make the curve in our units and by rising level, and refuse one that no site can have."""
    unit, factor = _METRIC.get(columns.unit or "", (columns.unit, 1.0))
    if known := acceleration_unit(columns.unit):
        unit, factor = "g", ACCELERATION_IN_G[known]
    order = np.argsort(columns.levels, kind="stable")
    levels, rates = columns.levels[order] * factor, rates[order]
    kept = (rates > 0) & np.isfinite(rates) & (levels != 0)
    if not rates.any():
        notices.append(Notice("no_hazard", "no level is ever exceeded, so every rate is 0. Check the site."))
    elif kept.sum() < 2:
        raise InputError("fewer than two of its levels have a finite rate above zero. Give a curve with more.")
    elif (np.diff(np.select([rates == 0, np.isinf(rates)], [0, 2], 1)) > 0).any():
        raise InputError("a level that is never or always exceeded stands out of order. Mend the curve.")
    elif unit == "g" and (rates[kept & (levels >= YEARLY_LEVEL)] > 1).any():
        raise InputError(
            f"it has {YEARLY_LEVEL:g} g exceeded more than once a year, so its rates seem to be a multiple, as in "
            "percent or per thousand. Give plain annual rates."
        )
    elif unit is None and levels[kept][-1] > HIGHEST_LEVEL:
        message = f"its levels reach {levels[kept][-1]:g}. State their unit in the heading, as in `PGA (cm/s2)`."
        if (rates[levels > IMPOSSIBLE_LEVEL] > IMPOSSIBLE_RATE).any():
            raise InputError(f"no site is shaken so hard so often in g, m or m/s: {message}")
        notices.append(Notice("implausible_units", message))
    return HazardCurve(levels[kept], rates[kept], columns.im, unit, tuple(notices))
