"""This module reads a pushover curve that another program wrote."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from frag_os.core.capacity_curve import CapacityCurve
from frag_os.core.errors import InputError, located, require_choice
from frag_os.core.public import public
from frag_os.core.units import FORCE_IN_KN, LENGTH_IN_M
from frag_os.files.headers import unit_in
from frag_os.files.multiples import require_no_multiple_in_prose, states_a_multiple
from frag_os.files.numerals import is_numeral, number_reader
from frag_os.files.sheets import cells_of, read_lines
from frag_os.files.tables import Table, read_table, table_lines

_DISPLACEMENT = re.compile(r"disp|spost|^(d_?)?(roof|top|[du])\d*\b", re.IGNORECASE)
_SHEAR = re.compile(r"shear|force|taglio|reaction|^(v_?b?|f)\d*\b", re.IGNORECASE)
#: Beyond these, a curve without units is not taken to be in m and kN.
MOST_DISPLACEMENT, MOST_SHEAR = 3.0, 2e5
FEWEST_IN_A_ROW = 8  # points of a curve that runs along rows with no labels


@public
def read_pushover(
    path: str | Path,
    shears: str | Path | None = None,
    *,
    columns: tuple[int, int | Sequence[int]] | None = None,
    length_unit: str | None = None,
    force_unit: str | None = None,
) -> CapacityCurve:
    """Read roof displacement and base shear from the columns so headed, or those given (from 1), or the only two.

    The shear may stand in a second file, `shears`, and be the sum of several columns, as of a recorder's reactions.
    Units are m and kN, unless they are given or the headings state them, as in `Shear (N)`.
    """
    displacements = _table(Path(path))
    forces = displacements if shears is None else _table(Path(shears))
    displacement_headings, force_headings = _headings(displacements), _headings(forces)
    with located(path):
        first, summed = _columns(displacement_headings, None if shears is None else force_headings, columns)
        heading = displacement_headings[first]
        if re.search("drift|%", heading, re.IGNORECASE):
            raise InputError(f"{heading!r} is a drift. Give the roof displacement.")
        if len(displacements.rows) != len(forces.rows):
            raise InputError(
                f"it has {len(displacements.rows)} steps, but {shears} has {len(forces.rows)}. Give one run's."
            )
        length = _unit_factor(heading, displacements.preamble, length_unit, LENGTH_IN_M)
        force = [_unit_factor(force_headings[n], forces.preamble, force_unit, FORCE_IN_KN) for n in summed]
        require_no_multiple_in_prose(f"{displacements.preamble}\n{forces.preamble}")
    displacement = displacements.column(first) * (length or 1)
    shear = np.sum([forces.column(n) * (factor or 1) for n, factor in zip(summed, force, strict=True)], axis=0)
    with located(path):
        curve = CapacityCurve.from_points(displacement, shear)
        if length is None and curve.end > MOST_DISPLACEMENT:
            raise InputError(
                f"its displacement reaches {curve.end:.4g}, too much for m. Give its unit with --length-unit or, "
                "if the shear comes first, --columns 2,1."
            )
        if None in force and curve.peak > MOST_SHEAR:
            raise InputError(f"its shear reaches {curve.peak:.4g}, too much for kN. Give its unit with --force-unit.")
        return curve


def _table(path: Path) -> Table:
    return _table_along_rows(path) or read_table(path)


def _table_along_rows(path: Path) -> Table | None:
    """Turn a table on its side if each series is a row, perhaps after its label. Return None for any other."""
    lines, declared = read_lines(path)
    body, delimiter = table_lines(path, lines, declared)
    rows, others = [], []
    for n, text in body:
        cells = cells_of(text, delimiter)
        start = next((at for at, cell in enumerate(cells) if is_numeral(cell)), len(cells))
        if len(cells) - start > 2:
            rows.append((n, " ".join(cells[:start]), cells[start:]))
        else:
            others.append(text)
    labels = [label for _, label, _ in rows]
    is_labelled = any(map(_DISPLACEMENT.search, labels)) and any(map(_SHEAR.search, labels)) and all(labels)
    points = Counter(len(cells) for _, _, cells in rows).most_common(1)[0][0] if rows else 0
    if not (is_labelled or (points >= max(FEWEST_IN_A_ROW, 3 * len(rows)) and not any(labels))):
        return None
    if is_labelled:  # beside them may stand masses, mode shapes and so on
        rows = [row for row in rows if _DISPLACEMENT.search(row[1]) or _SHEAR.search(row[1])]
    for n, _, cells in rows:
        if odd := [cell for cell in cells if not is_numeral(cell)]:
            raise InputError(f"{path}, line {n}: {odd[0][:40]!r} is not a number. Mend the line.")
        if len(cells) != len(rows[0][2]):
            raise InputError(
                f"{path}, line {n}: it has {len(cells)} points, but line {rows[0][0]} has {len(rows[0][2])}. "
                "Keep one curve in the file, and whole."
            )
    read = number_reader(path, [(n, cells) for n, _, cells in rows], delimiter)
    values = np.array([[read(n, cell) for cell in cells] for n, _, cells in rows]).T
    headings = tuple(label for _, label, _ in rows)
    return Table(path, headings, values.tolist(), [rows[0][0]] * len(values), "\n".join(others))


def _headings(table: Table) -> tuple[str, ...]:
    return table.headings or ("",) * table.matrix(text=True).shape[1]


def _columns(
    displacements: tuple[str, ...], forces: tuple[str, ...] | None, given: tuple[int, int | Sequence[int]] | None
) -> tuple[int, list[int]]:
    """Return the column of the displacement and those that add up to the shear, counting from 0.

    `forces` are the headings of a second file, if the shear stands in one.
    """
    if given:
        first, summed = given[0] - 1, [int(n) - 1 for n in np.atleast_1d(given[1])]
    elif forces is None:
        first, second = _recognised_columns(displacements)
        summed = [second]
    else:
        first, summed = _only_match(displacements, _DISPLACEMENT), [_only_match(forces, _SHEAR)]
    is_twice = len(set(summed)) < len(summed) or (forces is None and first in summed)
    if is_twice or not (
        0 <= first < len(displacements) and summed and all(0 <= n < len(forces or displacements) for n in summed)
    ):
        other = "" if forces is None else f", and the file of shears {len(forces)}"
        raise InputError(f"it has {len(displacements)} columns{other}. Name two of them, counting from 1.")
    return first, summed


def _only_match(headings: tuple[str, ...], pattern: re.Pattern[str]) -> int:
    """Return the one column whose heading matches, or the only column."""
    matching = [n for n, text in enumerate(headings) if len(headings) == 1 or pattern.search(text)]
    if len(matching) != 1:
        raise InputError("say which column of each file holds displacement and base shear, as in --columns 2,2.")
    return matching[0]


def _recognised_columns(headings: tuple[str, ...]) -> tuple[int, int]:
    """Return the columns of the displacement and of the shear, by their headings or else by their order."""
    displacements = [n for n, text in enumerate(headings) if _DISPLACEMENT.search(text)]
    shears = [n for n, text in enumerate(headings) if _SHEAR.search(text)]
    if len(displacements) == len(shears) == 1 and displacements != shears:
        return displacements[0], shears[0]
    if len(headings) != 2:
        raise InputError(
            f"it has {len(headings)} columns or rows of numbers. Say which hold displacement and base shear, "
            "counting from 1, as in --columns 1,2."
        )
    return (1, 0) if shears == [0] or displacements == [1] else (0, 1)


def _unit_factor(heading: str, preamble: str, given: str | None, units: Mapping[str, float]) -> float | None:
    """Return the factor from a column's unit to ours, or None if nothing states the unit.

    The first of `units` is then meant, unless the text above the table speaks of another.
    """
    default, *_ = units
    if states_a_multiple(heading) or re.search(r"[x×*/] ?10|coeff|normali|/ ?w(eight)?\b", heading, re.IGNORECASE):
        raise InputError(f"{heading!r} is a multiple or a ratio. Give plain displacements and forces.")
    bracketed = unit_in(heading)
    if bracketed and not re.fullmatch(r"[a-zA-Z]+", bracketed := bracketed.replace(" ", "")):
        stated: str | None = bracketed
    else:
        stated = next(iter(_units_named(bracketed or heading, units)), bracketed)
    if given and stated in units and given != stated:
        raise InputError(f"{heading!r} is in {stated}, but {given} was given. Leave the unit out.")
    if not (given or stated) and (others := [u for u in _units_named(preamble, units) if u != default]):
        raise InputError(f"its header mentions {others[0]}. Give the units with --length-unit and --force-unit.")
    if not (unit := given or stated):
        return None
    require_choice("the unit", unit, units)
    return units[unit]


def _units_named(text: str, units: Mapping[str, float]) -> list[str]:
    """List the units that a text mentions."""
    words = re.findall(r"[a-z]+", text.lower())
    known = {unit.lower(): unit for unit in units} | ({"kips": "kip"} if "kip" in units else {})
    # Among other words, "in" is English.
    return [known[word] for word in words if word in known and (word != "in" or words[-1] == word)]
