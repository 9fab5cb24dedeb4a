"""This module says whether a disk has file locks, which some network disks lack."""

import errno
import sys
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Literal

NO_LOCKS = (errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOTSUP, errno.ENOSYS)


def has_locks(path: Path, kind: Literal["flock", "lockf"]) -> bool:
    """Say whether the disk of this file grants a kind of lock. A folder takes an `flock`, and SQLite a `lockf`."""
    if sys.platform == "win32":
        return True
    import fcntl

    try:
        with _file_to_try(path) as file:
            getattr(fcntl, kind)(file.fileno(), fcntl.LOCK_SH | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno not in NO_LOCKS
    return True


def _file_to_try(path: Path) -> IO[bytes]:
    """Open another file where the folder allows one, since closing a file frees this process's locks on it."""
    try:
        return TemporaryFile(dir=path.parent)
    except OSError:
        return path.open("rb")
