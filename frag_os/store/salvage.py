"""A damaged store is repaired by copying what can still be read into a new one."""

import json
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from frag_os.core.errors import InputError
from frag_os.files.access import NO_ROOM, writing
from frag_os.store.database import FILE_NAME, Store, is_damage, require_known_format, sqlite_uri

SHORTEST_ROW = 100  # bytes
DAMAGE_ERRORS = (sqlite3.DatabaseError, zlib.error, ValueError, TypeError, MemoryError)


class Salvage(NamedTuple):
    """This says what a repair has kept, and where it has put the damaged file."""

    analyses: int  # that the store holds now
    damaged: Path | None  # where the old file is kept; None if it was whole, and is untouched


def salvage(folder: Path) -> Salvage:
    """Replace a damaged store by a copy of its sound rows. Every value has a checksum, so no damage is copied."""
    path = folder / FILE_NAME
    with writing(path), TemporaryDirectory(dir=folder, prefix=".") as scratch:
        copy = Store(Path(scratch)).path
        try:
            analyses, is_whole = _copy(path, copy)
        except sqlite3.DatabaseError as error:
            raise InputError(f"{path}: {error}. Nothing was changed. {NO_ROOM}") from None
        if is_whole:
            return Salvage(analyses, None)
        aside = next(free for n in count(1) if not (free := folder / f"results-damaged-{n}.sqlite").exists())
        path.rename(aside)
        with suppress(FileNotFoundError):  # or SQLite would play it back into the new store
            Path(f"{path}-journal").rename(f"{aside}-journal")
        copy.rename(path)
    return Salvage(analyses, aside)


def _copy(path: Path, copy: Path) -> tuple[int, bool]:
    """Copy the sound rows. Return the number of analyses among them, and whether the old store was whole."""
    with (
        closing(sqlite3.connect(sqlite_uri(path), timeout=60, uri=True)) as old,
        closing(sqlite3.connect(sqlite_uri(copy), uri=True)) as new,
        new,
    ):
        is_whole = _first_row(old, "PRAGMA integrity_check") == ("ok",)
        old.execute("PRAGMA writable_schema = ON")  # without which a file that was cut short does not open
        require_known_format(path, (_first_row(old, "PRAGMA user_version") or (0,))[0])
        analyses = 0
        most_rows = path.stat().st_size // SHORTEST_ROW  # that a file of this size can hold
        for table, placeholders in (("batches", "?, ?, ?, ?"), ("documents", "?, ?, ?")):
            kept = 0
            for row, row_analyses in _sound_rows(old, table, most_rows):
                new.execute(f"INSERT OR REPLACE INTO {table} VALUES ({placeholders})", row)
                analyses += row_analyses
                kept += 1
            is_whole &= _first_row(old, f"SELECT count(*) FROM {table}") == (kept,)
    return analyses, is_whole


def _sound_rows(old: sqlite3.Connection, table: str, most_rows: int) -> Iterator[tuple[Any, int]]:
    """Yield each row that passes its checksum, with its number of analyses.

    Rows are asked for one by one, since a scan ends at the first bad page.
    """
    last = (_first_row(old, f"SELECT max(rowid) FROM {table}") or (most_rows,))[0] or 0
    # Replaced rows leave gaps in the numbering, so it may pass the count of rows. A damaged number may be any size.
    for number in range(1, min(last, 100 * most_rows) + 1):
        row = _first_row(old, f"SELECT * FROM {table} WHERE rowid = {number}")
        try:
            zlib.decompress(row[-1])
            scales = list(zip(*map(json.loads, row[1:3]), strict=True)) if table == "batches" else []
        except DAMAGE_ERRORS:
            continue
        yield row, len(scales)


def _first_row(connection: sqlite3.Connection, query: str) -> Any:
    """Return the first row of a query, or None where the damage hides it."""
    try:
        return connection.execute(query).fetchone()
    except DAMAGE_ERRORS as error:
        if is_damage(error):
            return None
        raise InputError(f"the store cannot be read ({error}). Nothing was changed. {NO_ROOM}") from None
