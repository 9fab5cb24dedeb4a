"""This module finds which lines that begin with `#` are comments, and which are rows with a name such as `#7`."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from frag_os.core.errors import InputError
from frag_os.files.numerals import is_numeral
from frag_os.files.sheets import Line, cells_of, is_comment


def without_comments(
    path: Path, lines: list[Line], delimiter: str | None, fits_table: Callable[[list[str]], bool]
) -> list[Line]:
    """Return the lines that are no comments. A line that may be a row or a comment is refused.

    `fits_table` says whether the cells of a line that begins with `#` would make a row of this table.
    """
    marked = {number: cells_of(text, delimiter) for number, text in lines if is_comment(text)}
    candidates = {number: cells[0] for number, cells in marked.items() if fits_table(cells)}
    plain = [text for number, text in lines if number not in marked] if candidates else []
    names = {cell for text in plain for cell in cells_of(text, delimiter)[:1]}
    is_measured = any(is_numeral(name) and not name.isdigit() for name in names)
    is_numbered = any(name.isdigit() for name in names)
    begins_with_digits = any(name[:1].isdigit() for name in names)

    rows = set()
    for number, first in candidates.items():
        name = first.lstrip("# \t")
        is_spaced = bool(re.match(r"#+\s", first))
        is_quantity = is_numeral(name) and (is_measured or not name.isdigit())
        # Without its mark, the line would be one more of the plain rows.
        is_like_others = is_numbered if name.isdigit() else begins_with_digits or not name[:1].isdigit()
        if not name or name in names or is_quantity or (is_spaced and (is_like_others or not name.isdigit())):
            continue
        if is_spaced or (names and is_like_others):
            raise InputError(
                f"{path}, line {number}: {first[:40]!r} may be a name, or begin a row that is commented out. "
                "Remove the # to use the row. To leave it out, remove the row, or begin it with `# unused: `."
            )
        rows.add(number)
    return [line for line in lines if line[0] not in marked or line[0] in rows]


def numeric_columns(rows: Sequence[Sequence[str]]) -> set[int]:
    """Return the places, after the first, at which most rows hold a number."""
    places = range(1, max(map(len, rows), default=0))
    return {at for at in places if 2 * sum(at < len(row) and is_numeral(row[at]) for row in rows) > len(rows)}
