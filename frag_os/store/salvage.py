"""A new store from what can be read of a damaged one."""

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
from frag_os.store.database import FILE_NAME, Store, address, is_damage, require_known_format

SHORTEST_ROW = 100  # bytes
DAMAGE = (sqlite3.DatabaseError, zlib.error, ValueError, TypeError, MemoryError)


class Salvage(NamedTuple):
    analyses: int  # that the store holds now
    damaged: Path | None  # where the old file is kept; None if it was whole, and is untouched


def salvage(folder: Path) -> Salvage:
    """Every value carries a checksum, so none that is damaged is copied."""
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
    with (
        closing(sqlite3.connect(address(path), timeout=60, uri=True)) as old,
        closing(sqlite3.connect(address(copy), uri=True)) as new,
        new,
    ):
        is_whole = _answer(old, "PRAGMA integrity_check") == ("ok",)
        old.execute("PRAGMA writable_schema = ON")  # without which a file that was cut short does not open
        require_known_format(path, (_answer(old, "PRAGMA user_version") or (0,))[0])
        analyses, most = 0, path.stat().st_size // SHORTEST_ROW
        for table, marks in (("batches", "?, ?, ?, ?"), ("documents", "?, ?, ?")):
            kept = 0
            for row, scales in _sound_rows(old, table, most):
                new.execute(f"INSERT OR REPLACE INTO {table} VALUES ({marks})", row)
                analyses, kept = analyses + scales, kept + 1
            is_whole &= _answer(old, f"SELECT count(*) FROM {table}") == (kept,)
    return analyses, is_whole


def _sound_rows(old: sqlite3.Connection, table: str, most: int) -> Iterator[tuple[Any, int]]:
    """Each with its number of analyses. They are asked for one by one, since a scan ends at the first bad page."""
    last = (_answer(old, f"SELECT max(rowid) FROM {table}") or (most,))[0] or 0
    for number in range(1, min(last, 100 * most) + 1):
        row = _answer(old, f"SELECT * FROM {table} WHERE rowid = {number}")
        try:
            zlib.decompress(row[-1])
            scales = list(zip(*map(json.loads, row[1:3]), strict=True)) if table == "batches" else []
        except DAMAGE:
            continue
        yield row, len(scales)


def _answer(connection: sqlite3.Connection, query: str) -> Any:
    """Its first row, or None where the damage hides it."""
    try:
        return connection.execute(query).fetchone()
    except DAMAGE as error:
        if is_damage(error):
            return None
        raise InputError(f"the store cannot be read ({error}). Nothing was changed. {NO_ROOM}") from None
