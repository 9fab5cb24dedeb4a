"""A pushover curve from another program."""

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
    """Roof displacement and base shear: the columns so headed, or those given (from 1), or the only two.

    The shear may stand in a second file, `shears`, and be the sum of several columns, as of a recorder's reactions.
    Units are m and kN, unless they are given or the headings state them, as in `Shear (N)`.
    """
    moves = _table(Path(path))
    forces = moves if shears is None else _table(Path(shears))
    of_moves, of_forces = _headings(moves), _headings(forces)
    with located(path):
        first, summed = _columns(of_moves, None if shears is None else of_forces, columns)
        heading = of_moves[first]
        if re.search("drift|%", heading, re.IGNORECASE):
            raise InputError(f"{heading!r} is a drift. Give the roof displacement.")
        if len(moves.rows) != len(forces.rows):
            raise InputError(f"it has {len(moves.rows)} steps, but {shears} has {len(forces.rows)}. Give one run's.")
        length = _factor(heading, moves.preamble, length_unit, LENGTH_IN_M)
        force = [_factor(of_forces[n], forces.preamble, force_unit, FORCE_IN_KN) for n in summed]
        require_no_multiple_in_prose(f"{moves.preamble}\n{forces.preamble}")
    displacement = moves.column(first) * (length or 1)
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
    return _along_rows(path) or read_table(path)


def _along_rows(path: Path) -> Table | None:
    """Where each series is a row, perhaps after its label, the table turned on its side."""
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
    moves: tuple[str, ...], forces: tuple[str, ...] | None, given: tuple[int, int | Sequence[int]] | None
) -> tuple[int, list[int]]:
    """From 0: that of the displacement, and those that add up to the shear. `forces` are a second file's."""
    if given:
        first, summed = given[0] - 1, [int(n) - 1 for n in np.atleast_1d(given[1])]
    elif forces is None:
        first, second = _chosen(moves)
        summed = [second]
    else:
        first, summed = _only(moves, _DISPLACEMENT), [_only(forces, _SHEAR)]
    is_twice = len(set(summed)) < len(summed) or (forces is None and first in summed)
    if is_twice or not (0 <= first < len(moves) and summed and all(0 <= n < len(forces or moves) for n in summed)):
        other = "" if forces is None else f", and the file of shears {len(forces)}"
        raise InputError(f"it has {len(moves)} columns{other}. Name two of them, counting from 1.")
    return first, summed


def _only(headings: tuple[str, ...], pattern: re.Pattern[str]) -> int:
    found = [n for n, text in enumerate(headings) if len(headings) == 1 or pattern.search(text)]
    if len(found) != 1:
        raise InputError("say which column of each file holds displacement and base shear, as in --columns 2,2.")
    return found[0]


def _chosen(headings: tuple[str, ...]) -> tuple[int, int]:
    moves, shears = ([n for n, text in enumerate(headings) if p.search(text)] for p in (_DISPLACEMENT, _SHEAR))
    if len(moves) == len(shears) == 1 and moves != shears:
        return moves[0], shears[0]
    if len(headings) != 2:
        raise InputError(
            f"it has {len(headings)} columns or rows of numbers. Say which hold displacement and base shear, "
            "counting from 1, as in --columns 1,2."
        )
    return (1, 0) if shears == [0] or moves == [1] else (0, 1)


def _factor(heading: str, preamble: str, given: str | None, units: Mapping[str, float]) -> float | None:
    """None if nothing says. The first of `units` is then meant, unless the text above the table speaks of another."""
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
    words = re.findall(r"[a-z]+", text.lower())
    known = {unit.lower(): unit for unit in units} | ({"kips": "kip"} if "kip" in units else {})
    # Among other words, "in" is English.
    return [known[word] for word in words if word in known and (word != "in" or words[-1] == word)]
