"""Which channels of a folder's files make one record."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from frag_os.core.accelerogram import Accelerogram
from frag_os.core.errors import InputError
from frag_os.core.notices import Notice
from frag_os.motions.readers.trace import is_eastward
from frag_os.motions.record import Record
from frag_os.motions.sets.copies import copy_ratio, is_unscaled

#: The words of two horizontals in the names of files, the one along x first, and of their vertical.
TRIADS = (
    ("x", "y", "z"), ("e", "n", "z u v"), ("ew", "ns", "ud z v"), ("we", "ns", "up z v"), ("h1", "h2", "h3 v z"),
    ("fn", "fp", "v z"), ("l", "t", "v z"), *((f"{c}e", f"{c}n", f"{c}z") for c in ("hn", "hg", "hl", "bn", "en")),
)  # fmt: skip


class Channel(NamedTuple):
    """A horizontal one. `recording` is the event and station, if its file names them."""

    path: Path
    label: str
    motion: Accelerogram
    recording: Hashable | None
    caveat: str | None
    remarks: tuple[Notice, ...]


#: The files that are left out, by the reason.
LeftOut = dict[str, list[Path]]
NAMED_VERTICAL = "their names say that they are vertical"


def paired(channels: Sequence[Channel], left_out: LeftOut) -> tuple[list[Record], list[Notice]]:
    """Records in the order of their files. Those of one recording share a group."""
    channels = _recordings_by_name(_without_copies(channels, left_out), left_out)
    found: list[tuple[list[Channel], int]] = []
    notices = []
    for own in _split(channels, lambda channel: channel.recording or channel.path):
        if any(channel.caveat is None for channel in own):
            for channel in own:
                if channel.caveat:
                    left_out.setdefault(f"they are {channel.caveat}", []).append(channel.path)
            own = [channel for channel in own if channel.caveat is None]
        parts = _pairs(own)
        if len(parts) > 1:
            message = (
                f"{listed(part[0].path for part in parts)} name one event and station, so they count once in the "
                "intervals, but each in the curves. Remove those that you do not mean to use."
            )
            notices.append(Notice("same_motion", message))
        found += [(part, len(found)) for part in parts]
    if twins := _twins([channel for part, _ in found for channel in part]):
        message = f"{listed(twins)} hold the motion of another file, rounded or scaled. Remove them, unless meant."
        notices.append(Notice("same_motion", message))
    names, records = _names([part[0].path for part, _ in found]), []
    for name, (part, first) in zip(names, found, strict=True):
        part.sort(key=lambda channel: not is_eastward(channel.label) and channel.label not in [t[0] for t in TRIADS])
        _require_two_motions(part)
        record = Record(name, tuple(channel.motion for channel in part), names[first])
        records.append(replace(record, remarks=tuple(remark for channel in part for remark in channel.remarks)))
    return records, notices


def listed(paths: Iterable[Path], most: int = 6) -> str:
    names = [path.name for path in dict.fromkeys(paths)]
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def _require_two_motions(pair: list[Channel]) -> None:
    if len(pair) == 2 and is_unscaled(copy_ratio(pair[0].motion, pair[1].motion)):
        raise InputError(
            f"{pair[0].path}: both horizontal components, in {listed(channel.path for channel in pair)}, hold the "
            "same motion. Replace the copy. If you mean it, list them in a manifest with same_components set to yes."
        )


def _split(channels: Iterable[Channel], key: Callable[[Channel], Hashable]) -> list[list[Channel]]:
    parts: dict[Hashable, list[Channel]] = {}
    for channel in channels:
        parts.setdefault(key(channel), []).append(channel)
    return list(parts.values())


def _without_copies(channels: Sequence[Channel], left_out: LeftOut) -> list[Channel]:
    """As of a zip beside its unpacked files. The shortest name stays: `a.AT2`, not `a - Copy.AT2`."""
    kept = []
    for same in _split(channels, lambda channel: (channel.motion.digest, channel.label)):
        kept.append(min(same, key=lambda channel: (len(channel.path.name), len(channel.path.parts))))
        if copies := [channel.path for channel in same if channel is not kept[-1]]:
            left_out.setdefault("they repeat other files", []).extend(copies)
    return sorted(kept, key=lambda channel: channel.path.parts)


def _twins(channels: list[Channel]) -> list[Path]:
    def landmarks(channel: Channel) -> Hashable:
        return len(values := channel.motion.values), values.argmax(), values.argmin()

    return [
        other.path
        for first, *others in _split(channels, landmarks)
        for other in others
        if other.path != first.path
        and np.allclose(first.motion.values / first.motion.pga, other.motion.values / other.motion.pga, atol=1e-3)
    ]


def _pairs(channels: list[Channel]) -> list[list[Channel]]:
    """Of one recording. Its instruments, as HN and HG, and its versions in several folders stay apart."""
    labels = {channel.label for channel in channels}
    if len(channels) == len(labels) <= 2:
        return [channels]
    for parts in (_split(channels, _instrument), _split(channels, lambda channel: channel.path.parent)):
        if len(parts) > 1 and any(len(part) > 1 for part in parts):
            return [pair for part in parts for pair in _pairs(part)]
    if len(labels) > 2 or len({channel.path for channel in channels}) < len(channels):
        raise InputError(
            f"{channels[0].path}: its recording has the components {', '.join(sorted(labels)[:8])}, and none is known "
            "as vertical. Remove the vertical one, or list those to use in a manifest."
        )
    return [[channel] for channel in channels]


def _instrument(channel: Channel) -> str:
    return channel.label[:2] if re.fullmatch(r"[BCEHS][HLNG][EN123]", channel.label) else ""


def _recordings_by_name(channels: list[Channel], left_out: LeftOut) -> list[Channel]:
    """For files that name no recording: those whose names differ in a component's word alone: a_x and a_y."""
    siblings: dict[Hashable, dict[str, int]] = {}
    for n, channel in enumerate(channels):
        name = f"{channel.path.parent.name}/{channel.path.name}".lower()
        for found in re.finditer(r"(?<![a-z])(h\d|[a-z]{1,3})(?![a-z])|(?<!\d)\d{3}(?!\d)", name):
            if channel.recording is None:
                rest = (channel.path.parent.parent, name[: found.start()], name[found.end() :])
                siblings.setdefault(rest, {})[found[0]] = n
    result: list[Channel | None] = list(channels)
    for key, own in siblings.items():
        words = _triad(set(own))
        if words and all(result[n] is channels[n] for n in own.values()):
            for word, n in own.items():
                result[n] = channels[n]._replace(recording=key, label=word) if word in words else None
                if word not in words:
                    left_out.setdefault(NAMED_VERTICAL, []).append(channels[n].path)
    return [channel for channel in result if channel]


def _triad(words: set[str]) -> tuple[str, ...]:
    """The two horizontals, if these words are nothing but the components of one record."""
    if len(words) == 2 and all(word.isdigit() and int(word) <= 360 for word in words):
        first, second = sorted(words)
        return (first, second) if (int(second) - int(first)) % 180 == 90 else ()
    return next(((x, y) for x, y, z in TRIADS if {x, y} <= words <= {x, y, *z.split()}), ())


def _names(paths: list[Path]) -> list[str]:
    """The shortest that tells each from the others: its file's stem, its name, or its path."""
    names = [path.stem for path in paths]
    for longer in (lambda p: p.name, lambda p: f"{p.parent.name}/{p.stem}", lambda p: p.as_posix()):
        counts = Counter(names)
        names = [longer(path) if counts[name] > 1 else name for name, path in zip(names, paths, strict=True)]
    seen = Counter[str]()
    for n, name in enumerate(list(names)):
        seen[name] += 1
        names[n] += f" {seen[name]}" if seen[name] > 1 else ""
    return names
