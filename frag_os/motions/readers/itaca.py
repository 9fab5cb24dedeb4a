"""ITACA's older format has lines of `Key : value`, a line that names the series, then five values a line."""

from pathlib import Path

from frag_os.core.units import acceleration_unit
from frag_os.motions.readers.trace import NotAcceleration, Trace, is_vertical
from frag_os.motions.readers.values import Header, checked_count, find_line, free_values, number_or_none, require_line


def recognises(lines: list[str]) -> bool:
    """Say whether these lines are in ITACA's older format."""
    return bool(find_line(lines, r"^(Time Increment \(s\)|Station Code / Name)\s*:", stop=30))


def read(path: Path, lines: list[str]) -> list[Trace]:
    """Read the file's one channel."""
    last, series = require_line(path, lines, r"^(\w+) time series in (\S+)", "the line that gives its units", 0, 30)
    if not series[1].lower().startswith("acc"):
        raise NotAcceleration(f"{path}: it holds {series[1].lower()}, not acceleration. Use the acc file.")
    header = Header(path, (line.partition(":")[::2] for line in lines[:last]))
    count, name = checked_count(path, header.number("Number of Data")), header.text("Orientation") or "1"
    return [
        Trace(
            name,
            free_values(path, lines, last + 1, count, header.line("Number of Data")),
            header.number("Time Increment (s)"),
            acceleration_unit(series[2]),
            f"{header.text('Event Date')} {header.text('Station Code')}".strip() or None,
            is_vertical(name),
            number_or_none(header.text(f"PGA ({series[2]})")),
        )
    ]
