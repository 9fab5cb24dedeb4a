"""This module splits a text file or a workbook into lines and cells, before they have any meaning."""

import csv
import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import Any

from frag_os.core.errors import InputError, located
from frag_os.core.limits import FILE_BYTES
from frag_os.files.access import read_bytes, read_text

Line = tuple[int, str]  # its number in the file, and its text
#: What a spreadsheet or a program writes in place of a number.
MISSING = re.compile(r"#[A-Z/0]+[!?]|#N/[ADV]|#{3,}$|(?i:n/?a|n\.a\.|null|none)$")
_ZIP_SIGNATURE = b"PK\x03\x04"  # an xlsx workbook is a zip archive
_MOST_LINES_IN_CELL = 4
_ASCII = str.maketrans("\u2212－（）．０１２３４５６７８９", "--().0123456789")


def read_lines(path: Path, data: bytes | None = None) -> tuple[list[Line], str | None]:
    """Return the lines that hold anything, and the delimiter if the file declares it. A workbook comes as CSV."""
    data = read_bytes(path) if data is None else data
    is_workbook = data.startswith(_ZIP_SIGNATURE)
    texts = _workbook_rows(path, data) if is_workbook else _with_ascii_numerals(read_text(path, data)).split("\n")
    _join_broken_cells(texts)
    lines = [(number, text.strip(" ")) for number, text in enumerate(texts, 1) if text.strip(',; \t"\xa0\f')]
    lines = [(number, text) for number, text in lines if not text.startswith("```")]  # Markdown's code fences
    # Excel takes a first line such as `sep=;` to name the delimiter.
    if lines and (declared := re.fullmatch(r'"?sep=([,;\t|])"?[,;\t]*', lines[0][1], re.IGNORECASE)):
        return lines[1:], declared[1]
    return lines, "," if is_workbook else None


def _join_broken_cells(texts: list[str]) -> None:
    """Join the lines of a quoted cell that holds line breaks. Empty lines take their place, so later numbers stay.

    `csv` cannot do this, since the delimiter is not yet known and a stray quote in a title must not swallow the table.
    """
    for start in range(len(texts)):
        if texts[start].count('"') % 2 and re.search(r'(^|[,;\t])"[^"]*$', texts[start]):
            following = range(start + 1, min(start + _MOST_LINES_IN_CELL, len(texts)))
            last = next((index for index in following if texts[index].count('"') % 2), start)
            texts[start : last + 1] = [" ".join(texts[start : last + 1])] + [""] * (last - start)


def _with_ascii_numerals(text: str) -> str:
    """Return the text with ASCII's digits, minus and brackets for those of typesetters and East Asian keyboards."""
    return text if text.isascii() else text.translate(_ASCII)


def is_comment(text: str) -> bool:
    """Say whether a line begins with a `#` that is not a spreadsheet's error, such as `#N/A`."""
    return text.startswith("#") and not MISSING.match(re.split(r"[,;\t ]", text, maxsplit=1)[0])


def cells_of(text: str, delimiter: str | None) -> list[str]:
    """Split a line into its cells, without the empty ones at its end. A delimiter of None is white space."""
    if delimiter is None:
        cells = re.findall(r'"[^"]*"|[^ \t]+', text) if '"' in text or "\t" in text else text.split()
    else:
        try:
            cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:  # the line is one enormous cell, so this is not its delimiter
            cells = [text]
    cells = [cell.strip(' \t"\xa0') for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _workbook_rows(path: Path, data: bytes) -> list[str]:
    """Return the rows of the one sheet of a workbook that holds a table, as lines of CSV."""
    try:
        import openpyxl
    except ImportError:
        raise InputError(f"{path}: a workbook needs openpyxl. Install frag-os[xlsx], or save it as CSV.") from None
    try:
        with located(path), warnings.catch_warnings(action="ignore"):
            FILE_BYTES.check(sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist()))
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {sheet.title: _sheet_rows(sheet) for sheet in book.worksheets if sheet.sheet_state == "visible"}
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML parsers raise
        raise InputError(f"{path}: it cannot be read as an xlsx workbook. Save it again, or as CSV.") from None
    filled = [name for name, rows in sheets.items() if any(rows)]
    chosen = [name for name in filled if _holds_table(sheets[name])] or filled
    if len(chosen) > 1:
        raise InputError(f"{path}: the sheets {', '.join(chosen)} all hold tables. Save the one you mean alone.")
    return sheets[chosen[0]] if chosen else []


def _holds_table(rows: list[str]) -> bool:
    """Say whether at least two rows have both a digit and several cells, which a sheet of notes has not."""
    return sum(1 for row in rows if re.search(r"\d", row) and "," in row) > 1


def _sheet_rows(sheet: Any) -> list[str]:
    """Return every row of a sheet as a line of CSV."""
    sheet.reset_dimensions()  # some programs state them wrongly, and rows would be lost
    return [",".join(map(_cell_text, row)).rstrip(",") for row in sheet.iter_rows()]


def _cell_text(cell: Any) -> str:
    """Return a workbook's cell as it would stand in a CSV file."""
    if isinstance(cell.value, int | float) and "%" in (cell.number_format or ""):
        return f"{100 * cell.value:g}%"  # as it is shown, since its heading may say % too
    text = "" if cell.value is None else " ".join(_with_ascii_numerals(str(cell.value)).split())
    return '"' + text.replace('"', '""') + '"' if re.search(r'[,"]', text) else text
