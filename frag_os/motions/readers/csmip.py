"""CSMIP's volume 2 gives channel after channel, each with acceleration, velocity and displacement."""

import re
from pathlib import Path

from frag_os.core.units import acceleration_unit
from frag_os.files.numerals import NUMBER
from frag_os.motions.readers.trace import NotAcceleration, Trace, is_vertical
from frag_os.motions.readers.values import (
    channel_blocks,
    checked_count,
    counted_values,
    damage_error,
    find_line,
    require_line,
)

_FIRST = r"Corrected accelerogram"
_OTHER_VOLUME = r"Response and Fourier|Uncorrected accelerogram"
_DATA = rf"^\s*(\d+) points of acc\w* data equally spaced at\s*({NUMBER})\s*sec(.*)"


def recognises(lines: list[str]) -> bool:
    """Say whether these lines are in one of CSMIP's volumes."""
    return bool(
        find_line(lines, rf"^({_FIRST}|{_OTHER_VOLUME})", stop=3) and find_line(lines, r"\bChan\s*\d+:", stop=30)
    )


def read(path: Path, lines: list[str]) -> list[Trace]:
    """Read the corrected acceleration of every channel."""
    first = next(line for line in lines if line)
    if not re.match(_FIRST, first, re.IGNORECASE):
        raise NotAcceleration(f"{path}: it holds spectra or uncorrected data. Use the V2 file.")
    return [_channel(path, lines, start, stop) for start, stop in channel_blocks(lines, _FIRST)]


def _channel(path: Path, lines: list[str], start: int, stop: int) -> Trace:
    """Read the acceleration of the channel that stands between two lines."""
    _, title = require_line(path, lines, rf"^{_FIRST}\s+(\S+)", "the record's number", start, stop)
    _, label = require_line(path, lines, r"^Chan\s*\d+:\s*(\S+(?: +deg)?)", "its orientation", start, stop)
    at, data = require_line(path, lines, _DATA, "the line that opens its accelerations", start, stop)
    end, _ = require_line(path, lines, r"points of|^/&", "its end, so the file is cut short", at + 1, stop)
    if find_line(lines, _DATA, end, stop):
        raise damage_error(path, end, "the first line of the next channel is missing")
    unit, width = re.search(r"(?i)(?:cm|mm|m|in)/s[\w/]*", data[3]), re.search(r"(?i)\(\d+[fe]([1-9]\d?)\.", data[3])
    values = counted_values(
        path, lines, at + 1, end, int(width[1]) if width else 10, checked_count(path, int(data[1])), at
    )
    peak = find_line(lines, rf"^Peak acceleration =\s*({NUMBER})", start, at)
    name = " ".join(label[1].split())
    units = acceleration_unit(unit[0]) if unit else None
    return Trace(name, values, float(data[2]), units, title[1], is_vertical(name), float(peak[1][1]) if peak else None)
