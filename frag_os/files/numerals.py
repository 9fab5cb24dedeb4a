"""People write numbers with a decimal point or comma, and perhaps marks between thousands."""

import math
import re
from collections.abc import Callable, Sequence
from pathlib import Path

from frag_os.core.errors import InputError

NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
LARGEST = 1e100  # products of larger numbers overflow
_SPACES = " \xa0\u202f'’"
_GROUPED = {mark: rf"[-+]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+" for mark in (".", ",", _SPACES)}
_NUMERAL = re.compile(
    r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eEdD][-+]?\d+)?|[-+]?(?i:nan|inf|infinity)"
    rf"|{_GROUPED['.']}(?:,\d*)?|{_GROUPED[',']}(?:\.\d*)?|{_GROUPED[_SPACES]}(?:[.,]\d*)?"
)


def is_numeral(cell: str) -> bool:
    """Say whether a cell is a number under any of the usual decimal marks and marks between thousands."""
    return _NUMERAL.fullmatch(cell) is not None


def number_reader(
    path: Path, rows: Sequence[tuple[int, Sequence[str]]], delimiter: str | None
) -> Callable[[int, str], float]:
    """Return a function of a line's number and a numeral that gives its value.

    All the `rows` of numerals settle the decimal mark together.
    """
    mark = _decimal_mark(path, rows, delimiter)
    other = "," if mark == "." else "."
    plain = str.maketrans({other: None, mark: ".", "d": "e", "D": "e"} | dict.fromkeys(_SPACES))

    def read(line: int, cell: str) -> float:
        if not abs(value := float(cell.translate(plain))) < LARGEST:
            fault = "far too large" if math.isfinite(value) else "not finite"
            raise InputError(f"{path}, line {line}: {cell[:40]!r} is {fault}. Mend the line.")
        return value

    return read


def _decimal_mark(path: Path, rows: Sequence[tuple[int, Sequence[str]]], delimiter: str | None) -> str:
    """Return the decimal mark that the numerals show, and refuse one that can be read in two ways."""
    if delimiter != ";" and not any("," in cell for _, cells in rows for cell in cells):
        marked = [(line, cell) for line, cells in rows for cell in cells if cell.count(".") > 1]
        if not marked:
            return "."
    marked = [(line, cell) for line, cells in rows for cell in cells if "," in cell or "." in cell]
    # 1,250 and 1.250 can be read in two ways; 0,25 and 1.250,5 cannot.
    ambiguous = [(line, cell) for line, cell in marked if re.fullmatch(f"{_GROUPED['.']}|{_GROUPED[',']}", cell)]
    certain = {cell for _, cell in marked} - {cell for _, cell in ambiguous}
    marks = {max(".,", key=cell.rfind) for cell in certain}
    if len(marks) == 1:
        (mark,) = marks
        shows_grouping = any("," in cell and "." in cell for cell in certain)
        ambiguous = [(n, c) for n, c in ambiguous if c.count(mark) > 1 or not (mark in c or shows_grouping)]
    elif marks:
        ambiguous = [next((line, cell) for line, cell in marked if "," in cell)]  # both marks are in use
    if ambiguous:
        line, cell = ambiguous[0]
        raise InputError(
            f"{path}, line {line}: the {'comma' if ',' in cell else 'point'} in {cell[:40]!r} may or may not be a "
            "decimal mark. Save the file with commas between columns, decimal points, and no marks between thousands."
        )
    return marks.pop() if marks else "."
