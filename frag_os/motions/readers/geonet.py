"""GeoNet's V2A gives each channel 16 lines of text and 10 of numbers, then acceleration, velocity and displacement."""

import math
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
NUMERIC_HEADER, PER_LINE, WIDTH = 10, 10, 8


def recognises(lines: list[str]) -> bool:
    """Say whether these lines are in one of GeoNet's volumes."""
    return bool(
        find_line(lines, r"^(Un)?corrected accelerogram", stop=3) and find_line(lines, r"^Site |^Component ", stop=30)
    )


def read(path: Path, lines: list[str]) -> list[Trace]:
    """Read the corrected acceleration of every channel."""
    if not find_line(lines, f"^{_FIRST}", stop=3):
        raise NotAcceleration(f"{path}: it holds uncorrected data. Use the V2A file.")
    return [_channel(path, lines, start, stop) for start, stop in channel_blocks(lines, _FIRST)]


def _channel(path: Path, lines: list[str], start: int, stop: int) -> Trace:
    """Read the acceleration of the channel that stands between two lines."""
    at, size = require_line(path, lines, rf"^Number of points +(\d+) +Duration +({NUMBER})", "its count", start, stop)
    _, step = require_line(path, lines, rf"data at +({NUMBER}) sec intervals", "its time step", start, stop)
    _, label = require_line(path, lines, r"^Component +(\S+)(.*)", "its orientation", start, stop)
    _, peak = require_line(path, lines, rf"^Acceleration: +peak *({NUMBER}) +(\S+)", "its units", start, stop)
    last, _ = require_line(path, lines, r"^Displacement:", "the end of its header", start, stop)
    count, dt = checked_count(path, int(size[1])), float(step[1])
    if not abs(dt * (count - 1) - float(size[2])) <= 2 * dt + 0.01:
        raise damage_error(path, at, f"{count} points at {dt:g} s do not last {size[2]} s")
    # Nothing parts the three series, so a lost line would let velocities in.
    filled, rows = [n for n in range(last + 1, stop) if lines[n]][NUMERIC_HEADER:], math.ceil(count / PER_LINE)
    if not rows or len(filled) not in (rows, 3 * rows):
        raise damage_error(
            path, at, f"three series of {count} values need {3 * rows} lines, but there are {len(filled)}"
        )
    values = counted_values(path, lines, filled[0], filled[rows - 1] + 1, WIDTH, count, at)
    vertical = is_vertical(label[1]) or "vertical" in label[2].lower()
    return Trace(label[1], values, dt, acceleration_unit(peak[2]), lines[start], vertical, float(peak[1]))
