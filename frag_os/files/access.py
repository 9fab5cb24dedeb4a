"""Reading and writing users' files, with errors that name them."""

import codecs
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from frag_os.core.errors import InputError, located
from frag_os.core.limits import FILE_BYTES

NO_ROOM = "Check the disk's space and the folder's permissions, or choose another place."


class NotText(InputError):
    """The file is binary. A folder may hold such files beside its data."""


def read_bytes(path: Path) -> bytes:
    """Return the bytes of a file that is within the limit of size."""
    try:
        with located(path):
            FILE_BYTES.check(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from None


def read_text(path: Path, data: bytes | None = None) -> str:
    """Return the text of a file in UTF-8, UTF-16 or Windows-1252, with plain line feeds.

    `data` is the file's bytes, if they are already at hand.
    """
    text = _decoded(read_bytes(path) if data is None else data)
    text = text.rstrip("\0\x1a")  # the padding of old disks, and DOS's end of file
    if "\0" in text:
        raise NotText(f"{path}: this is not a text file. Save it as plain text or CSV.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _decoded(data: bytes) -> str:
    """Decode by fixed rules, under which valid UTF-8 is always read as UTF-8.

    A statistical detector will not do, even among these three encodings. Tables hold too few words for it:
    charset-normalizer reads the UTF-8 headings `λ` and `Δt` as Windows-1252, and some short tables as Chinese.
    """
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    # In UTF-16, every digit and plain letter has a zero byte, and always on the same side.
    zeros_before, zeros_after = data[0:16:2].count(0), data[1:16:2].count(0)
    if abs(zeros_after - zeros_before) >= 4:
        return data.decode("utf-16-le" if zeros_after > zeros_before else "utf-16-be", errors="replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")


@contextmanager
def writing(path: Path) -> Iterator[Path]:
    """Make the folder of a file that is about to be written, and explain a failure."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield path
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}). {NO_ROOM}") from None


def write_bytes(path: Path, data: bytes) -> Path:
    """Write a file whole or not at all: a table that a full disk has cut short would pass for a shorter one.

    This replaces whatever is there. Only `files.outputs`, which holds the rule for overwriting, calls it.
    """
    with writing(path):
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            path.write_bytes(data)  # a pipe takes it, and the rest give the system's own error
            return path
        target = path.resolve()
        partial = target.with_name(f".{uuid.uuid4().hex}.part")
        try:
            partial.write_bytes(data)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    return path
