"""PEER's AT2 format has lines of text, a line with the count and the step, then several values a line."""

import re
from pathlib import Path

from frag_os.core.units import acceleration_unit
from frag_os.files.numerals import NUMBER
from frag_os.motions.readers.trace import NotAcceleration, Trace, is_vertical, names_a_vertical
from frag_os.motions.readers.values import checked_count, damage_error, find_line, free_values

_COUNT_AND_STEP = rf"NPTS\s*=\s*(\d+)[\s,;]*DT\s*=\s*({NUMBER})(?![\w.]*,\d)|^\s*(\d+)[\s,]+({NUMBER})\s+NPTS\s*,?\s*DT"
_OTHER_UNIT = re.compile(r"\b(gal\b|(?:[cm]?m|in|ft)/s[\w/^*²]*)", re.IGNORECASE)
HEADER_LINES = 20


def recognises(lines: list[str]) -> bool:
    """Say whether these lines are in PEER's format."""
    return bool(find_line(lines, rf"{_COUNT_AND_STEP}|^(PEER|PACIFIC ENG).* STRONG.MOTION DATA", stop=HEADER_LINES))


def read(path: Path, lines: list[str]) -> list[Trace]:
    """Read the file's one channel."""
    if not (hit := find_line(lines, _COUNT_AND_STEP, stop=HEADER_LINES)):
        raise damage_error(path, 3, "the count and the step, NPTS and DT, cannot be read")
    index, count_and_step = hit
    above = [line for line in lines[:index] if line]
    header = "\n".join(above)
    other = re.search(r"(VELOCITY|DISPLACEMENT) (TIME|IN)\b", header, re.IGNORECASE)
    if kind := other[1].lower() if other else {".vt2": "velocity", ".dt2": "displacement"}.get(path.suffix.lower()):
        raise NotAcceleration(f"{path}: it holds {kind}, not acceleration. Use the AT2 file.")
    values = free_values(
        path, lines, index + 1, checked_count(path, int(count_and_step[1] or count_and_step[3])), index, padded=True
    )
    # Older headers quote the peak velocity in cm/s after saying that the values are in g.
    stated = re.search(r"UNITS OF (\S+?)[.,;]?(?:\s|$)", header, re.IGNORECASE) or _OTHER_UNIT.search(header)
    title, _, component = (above[-2] if len(above) == 3 else "").rpartition(",")
    name = (component.split() or ["1"])[0] if title else "1"
    units = acceleration_unit(stated[1]) if stated else "g"
    vertical = is_vertical(name) or names_a_vertical(path.stem)
    # Two recordings of one station may share a title, but not PEER's sequence number.
    recording = "".join([title.strip(), *re.findall(r"^RSN\d+_", path.name)]) if title.strip() else None
    return [Trace(name, values, float(count_and_step[2] or count_and_step[4]), units, recording, vertical)]
