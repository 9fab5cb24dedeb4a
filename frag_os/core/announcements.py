"""Notices become Python's warnings here: each once in a process, and one warning for all that share a code."""

import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from frag_os.core.notices import Notice
from frag_os.core.text import printable

MOST_LINES = 6  # in one warning


class FragOsWarning(UserWarning):
    """This is a warning on an input or a result.

    Its text begins with its notice's `code`, by which it can be filtered.
    """


class PendingNotice(NamedTuple):
    """This holds a notice that waits to be announced, with the building or the variant that it is about."""

    notice: Notice
    building: str = ""  # the same words on another building are another warning
    variant: str = ""
    variants: int = 0  # how many there are in all


class SeenNotices:
    """These are the notices that the user has seen.

    One stays the same notice when a result puts its own name in front.
    """

    def __init__(self) -> None:
        self._whole: dict[Notice, set[str]] = defaultdict(set)  # the buildings that each was about
        self._endings: dict[Notice, set[str]] = defaultdict(set)

    def add(self, entry: PendingNotice) -> None:
        """Remember that the user has seen a notice."""
        if entry in self:
            return
        self._whole[entry.notice].add(entry.building)
        for ending in _endings(entry.notice):
            self._endings[ending].add(entry.building)

    def __contains__(self, entry: PendingNotice) -> bool:
        seen = [self._endings.get(entry.notice), *map(self._whole.get, _endings(entry.notice))]
        buildings = {building for names in seen if names for building in names}
        # A notice that names no building is the same as one that names any.
        return bool(buildings) and (not entry.building or "" in buildings or entry.building in buildings)


def _endings(notice: Notice) -> list[Notice]:
    """Return a notice as it is, and then without each of the names that were put in front of it."""
    parts = notice.message.split(": ")
    return [Notice(notice.code, ": ".join(parts[start:])) for start in range(len(parts))]


# Python's own record of what it has shown is by line, and is wiped whenever any library changes a filter.
shown = SeenNotices()
_pending: ContextVar[list[PendingNotice] | None] = ContextVar("pending", default=None)


def note(notices: Iterable[Notice], building: str = "", variant: str = "", variants: int = 0) -> None:
    """Queue notices, to be announced when the user's call returns. On the command line there is no such call."""
    if (pending := _pending.get()) is not None:
        pending.extend(PendingNotice(notice, building, variant, variants) for notice in notices)


def pass_over(notices: Iterable[Notice]) -> None:
    """Mark notices as already seen, because they repeat others in other words."""
    for notice in notices:
        shown.add(PendingNotice(notice))


@contextmanager
def collecting() -> Iterator[list[PendingNotice]]:
    """Gather the notices that are given to `note` while the block runs."""
    pending: list[PendingNotice] = []
    token = _pending.set(pending)
    try:
        yield pending
    finally:
        _pending.reset(token)


def announce(pending: Iterable[PendingNotice], stacklevel: int) -> None:
    """Give one warning for each code among the notices that the user has not yet seen."""
    by_code = defaultdict(list)
    for entry in pending:
        by_code[entry.notice.code].append(entry)
    for code, group in by_code.items():
        if new := [entry for entry in group if entry not in shown]:
            text = _variants_summary(new, group) if any(entry.variant for entry in new) else _notice_lines(new)
            warnings.warn(f"{code}: {text}", FragOsWarning, stacklevel=stacklevel + 1)
        # Where a filter makes it an error, this is not reached, and the next call fails too.
        for entry in new:
            shown.add(entry)


def _variants_summary(new: list[PendingNotice], group: list[PendingNotice]) -> str:
    """Return one line that counts the variants that have a notice, and quotes the first."""
    first = next(entry for entry in new if entry.variant)
    count = len({entry.variant for entry in group if entry.variant})
    which = f"such as {first.variant}" if count > 1 else first.variant
    return printable(f"{count} of {first.variants} variants, {which}: {first.notice}")


def _notice_lines(new: list[PendingNotice]) -> str:
    """Return a line for each distinct notice, up to `MOST_LINES`."""
    lines, listed = [], SeenNotices()
    for entry in new:
        if entry not in listed:
            listed.add(entry)
            lines.append(printable(entry.notice.about(entry.building) if entry.building else entry.notice))
    if len(lines) > MOST_LINES:
        lines[MOST_LINES - 1 :] = [f"And {len(lines) - MOST_LINES + 1} more of this kind, which .notices holds."]
    return "\n  ".join(lines)
