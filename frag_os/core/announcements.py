"""Notices as Python's warnings: each once in a process, and one warning for all that share a code."""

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
    """A doubt on an input or a result. Its text begins with the `code` of its notice, by which it can be filtered."""


class Noted(NamedTuple):
    notice: Notice
    building: str = ""  # the same words on another building are another warning
    variant: str = ""
    variants: int = 0  # how many there are in all


class Shown:
    """The notices that the user has seen. One stays the same notice when a result puts its own name in front."""

    def __init__(self) -> None:
        self._whole: dict[Notice, set[str]] = defaultdict(set)  # the buildings that each was about
        self._endings: dict[Notice, set[str]] = defaultdict(set)

    def add(self, noted: Noted) -> None:
        if noted in self:
            return
        self._whole[noted.notice].add(noted.building)
        for ending in _endings(noted.notice):
            self._endings[ending].add(noted.building)

    def __contains__(self, noted: Noted) -> bool:
        seen = [self._endings.get(noted.notice), *map(self._whole.get, _endings(noted.notice))]
        return any(own and (not noted.building or "" in own or noted.building in own) for own in seen)


def _endings(notice: Notice) -> list[Notice]:
    parts = notice.message.split(": ")
    return [Notice(notice.code, ": ".join(parts[start:])) for start in range(len(parts))]


# Python's own record of what it has shown is by line, and is wiped whenever any library changes a filter.
shown = Shown()
_pending: ContextVar[list[Noted] | None] = ContextVar("pending", default=None)


def note(notices: Iterable[Notice], building: str = "", variant: str = "", variants: int = 0) -> None:
    """Have these announced when the user's call returns. On the command line there is no such call."""
    if (pending := _pending.get()) is not None:
        pending.extend(Noted(notice, building, variant, variants) for notice in notices)


def pass_over(notices: Iterable[Notice]) -> None:
    """Never announce these, which repeat others in other words."""
    for notice in notices:
        shown.add(Noted(notice))


@contextmanager
def collecting() -> Iterator[list[Noted]]:
    pending: list[Noted] = []
    token = _pending.set(pending)
    try:
        yield pending
    finally:
        _pending.reset(token)


def announce(pending: Iterable[Noted], stacklevel: int) -> None:
    by_code = defaultdict(list)
    for noted in pending:
        by_code[noted.notice.code].append(noted)
    for code, group in by_code.items():
        if new := [noted for noted in group if noted not in shown]:
            text = _summed(new, group) if any(noted.variant for noted in new) else _listed(new)
            warnings.warn(f"{code}: {text}", FragOsWarning, stacklevel=stacklevel + 1)
        # Where a filter makes it an error, this is not reached, and the next call fails too.
        for noted in new:
            shown.add(noted)


def _summed(new: list[Noted], group: list[Noted]) -> str:
    first = next(noted for noted in new if noted.variant)
    count = len({noted.variant for noted in group if noted.variant})
    which = f"such as {first.variant}" if count > 1 else first.variant
    return printable(f"{count} of {first.variants} variants, {which}: {first.notice}")


def _listed(new: list[Noted]) -> str:
    lines, listed = [], Shown()
    for noted in new:
        if noted not in listed:
            listed.add(noted)
            lines.append(printable(noted.notice.about(noted.building) if noted.building else noted.notice))
    if len(lines) > MOST_LINES:
        lines[MOST_LINES - 1 :] = [f"And {len(lines) - MOST_LINES + 1} more of this kind, which .notices holds."]
    return "\n  ".join(lines)
