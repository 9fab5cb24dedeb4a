"""AFAD's older format has lines of `KEY : value`, then three channels side by side, without the time."""

import re
from pathlib import Path

from frag_os.core.units import acceleration_unit
from frag_os.files.numerals import NUMBER
from frag_os.motions.readers.trace import Trace, is_vertical
from frag_os.motions.readers.values import Header, checked_count, find_line, free_values, require_line

_CHANNEL = r"([NSEWUD]-[NSEWUD])"


def recognises(lines: list[str]) -> bool:
    """Say whether these lines are in AFAD's older format."""
    return bool(find_line(lines, r"^(STRONG GROUND MOTION RECORDS OF T|RAW PGA VALUES)", stop=40))


def read(path: Path, lines: list[str]) -> list[Trace]:
    """Read the three channels."""
    last, names = require_line(
        path, lines, rf"^\s*{_CHANNEL}\W+{_CHANNEL}\W+{_CHANNEL}$", "the names of its columns", 0, 50
    )
    header = Header(path, (line.partition(":")[::2] for line in lines[:last]))
    count, step = checked_count(path, header.number("NUMBER OF DATA")), header.number("SAMPLING INTERVAL (sec)")
    columns = free_values(path, lines, last + 1, 3 * count, header.line("NUMBER OF DATA")).reshape(-1, 3).T
    stated = find_line(lines, r"PGA VALUES \((.*?)\)", stop=last)
    units = acceleration_unit(stated[1][1]) if stated else None
    peaks = {name: float(p) for name, p in re.findall(rf"{_CHANNEL}\) *({NUMBER})", lines[stated[0]] if stated else "")}
    recording = f"{header.text('EARTHQUAKE DATE')} {header.text('STATION ID')}".strip() or None
    return [
        Trace(name, values, step, units, recording, is_vertical(name), peaks.get(name))
        for name, values in zip(names.groups(), columns, strict=True)
    ]
