"""A slip in the name of a table's record is refused here, since it would add a record that was never run."""

import re
import unicodedata
from collections import defaultdict
from statistics import median

from frag_os.core.errors import InputError
from frag_os.core.units import Array, Mask
from frag_os.files.columns import NamedColumns


def require_one_spelling(table: NamedColumns, column: str, levels: Array) -> None:
    """Refuse names that differ only in case, spacing, punctuation or leading zeros.

    They are taken for two records where both were run at mostly the same intensities.
    """
    rows = _rows_by_name(table.cells[column])
    first_spelling: dict[str, str] = {}
    for name in rows:
        other = first_spelling.setdefault(_essence(name), name)
        if other == name:
            continue
        these_levels, other_levels = set(levels[rows[name]]), set(levels[rows[other]])
        shared = len(these_levels & other_levels)
        if shared < 2 or 2 * shared < min(len(these_levels), len(other_levels)):
            raise InputError(
                f"{table.path}, line {table.lines[rows[name][0]]}: the {column} {name[:40]!r} is spelled "
                f"{other[:40]!r} on line {table.lines[rows[other][0]]}. Spell one {column}'s name in one way, "
                "and give different ones clearly different names."
            )


def require_no_stray_row(table: NamedColumns, levels: Array, failed: Mask) -> None:
    """Refuse an IDA's record of one analysis, unless it failed at an intensity as low as the others begin at."""
    rows = _rows_by_name(table.cells["record"])
    if median(map(len, rows.values())) < 3:
        return
    latest_start = max(
        levels[indices][levels[indices] > 0].min(initial=levels.max()) for indices in rows.values() if len(indices) > 1
    )
    for name, indices in rows.items():
        if len(indices) == 1 and (levels[indices[0]] > latest_start or not failed[indices[0]]):
            line = table.lines[indices[0]]
            raise InputError(
                f"{table.path}, line {line}: the record {name[:40]!r} has this row alone, which makes "
                "no IDA curve. Check the spelling of its name, or add its other analyses."
            )


def require_no_split_record(table: NamedColumns, levels: Array) -> None:
    """Refuse an IDA's record that begins where another ends, on the others' levels, and later than all of them."""
    levels_by_record = {
        name: set(levels[indices]) - {0.0} for name, indices in _rows_by_name(table.cells["record"]).items()
    }
    starts = {name: min(levels_run) for name, levels_run in levels_by_record.items() if levels_run}
    first_level = median(starts.values()) if starts else 0.0
    late = [name for name, start in starts.items() if start > first_level]
    if not 0 < 4 * len(late) < len(starts):
        return
    shared = sorted(set().union(*(levels_by_record[name] for name in starts if name not in late)))
    for name in (name for name in late if starts[name] in shared):
        level_before = shared[shared.index(starts[name]) - 1]
        # Rows that were mistyped stand next to the rest of their record.
        row = table.cells["record"].index(name)
        other = table.cells["record"][row - 1]
        if row and max(levels_by_record[other], default=0.0) == level_before:
            raise InputError(
                f"{table.path}, line {table.lines[row]}: the record {name[:40]!r} begins at {starts[name]:g}, where "
                f"{other[:40]!r} ends. If they are one record, give them one name. If not, add its lower analyses."
            )


def require_no_comment_mark(table: NamedColumns) -> None:
    """Refuse rows that seem commented out in the manner of another program, and would count as records."""
    marks = [re.match(r"(//|[%!])(?!\d)", name) for name in table.cells["record"]]
    if any(marks) and not all(marks):
        line, mark = next((line, mark) for line, mark in zip(table.lines, marks, strict=True) if mark)
        raise InputError(
            f"{table.path}, line {line}: {mark.string[:40]!r} may be a name, or begin a row that is commented out. "
            f"Remove the {mark[1]} to use the row. To leave it out, begin it with `# `."
        )


def _rows_by_name(names: list[str]) -> dict[str, list[int]]:
    rows = defaultdict(list)
    for row, name in enumerate(names):
        rows[name].append(row)
    return rows


def _essence(name: str) -> str:
    """Return a name's letters and numbers. Numbers stay apart, since `GM1_1` is not `GM11`."""
    text = re.sub(r"^(\d+)\.0$", r"\1", unicodedata.normalize("NFKD", name).casefold())
    text = re.sub(r"(?<!\d)(?<!\d\.)0+(?=\d)", "", text)  # GM07 is GM7, but 1.05 is not 1.5
    letters_and_numbers = re.sub(r"[^\w|+]|_", "", re.sub(r"(?<=\d)[\W_]+(?=\d)", "|", text))
    # A final sign tells the two senses of one direction apart, as in X+ and X-.
    return f"{letters_and_numbers}-" if text.endswith("-") else letters_and_numbers
