"""A study's folder. One study at a time works in it, and it keeps the findings of the last."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from frag_os.campaign.store import Store
from frag_os.core.errors import InputError
from frag_os.core.files import writing
from frag_os.core.notices import Notice
from frag_os.core.text import printable
from frag_os.report.csv_files import require_own_tables
from frag_os.report.figure_files import FigureFormat
from frag_os.report.findings import Findings, VariantFindings
from frag_os.report.html import write_report

LOCK = ".lock"
STALE = Notice("stale_results", "a later run in this folder has not finished, so these results are of the one before.")


@contextmanager
def held(path: Path) -> Iterator[None]:
    """The system frees the lock when its process ends, however that comes."""
    lock = FileLock(path / LOCK)
    with writing(path / LOCK), suppress(NotImplementedError):  # some network disks have no locks
        try:
            lock.acquire(blocking=False)
        except Timeout:
            _tell(f"Another study is at work in {path}. Waiting for it; studies in folders of their own run together.")
            lock.acquire()
    try:
        yield
    finally:
        lock.release()


class Folder:
    def __init__(self, path: Path, *, create: bool = True) -> None:
        self.path, self.store = path, Store(path, create=create)
        if create:  # before any analysis
            require_own_tables(path)

    @contextmanager
    def running(self) -> Iterator[None]:
        """Until findings are kept again, those that the folder holds are marked as stale."""
        with held(self.path):
            self.store.put("findings", "stale", True)
            yield

    def keep(self, findings: Findings | VariantFindings) -> None:
        self.store.put("findings", "latest", findings)
        self.store.put("findings", "stale", False)

    def latest(self) -> tuple[Findings | VariantFindings, tuple[Notice, ...]]:
        """With a warning if they are stale."""
        if (findings := self.store.get("findings", "latest")) is None:
            raise InputError(f"{self.path}: no campaign has finished here. Run it again; it resumes where it stopped.")
        return findings, (STALE,) * bool(self.store.get("findings", "stale"))

    def report(self, findings: Findings | VariantFindings, figures: FigureFormat | None) -> Path:
        """`frag-os report` and `export` then give these findings too, whatever another study has kept meanwhile."""
        with held(self.path):
            path, before = write_report(findings, self.path, figures=figures), self.store.get("report", "title")
            self.store.put("findings", "latest", findings)
            self.store.put("report", "title", findings.title)
        if before not in (None, findings.title):
            _tell(f"Warning: {path} replaces the report of {before}, whose analyses are kept. Give each a folder.")
        return path


def _tell(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)
