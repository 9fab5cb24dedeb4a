"""The DYNA format of ESM, ITACA and AFAD has lines of `KEY: value`, then one value a line."""

import re
from itertools import takewhile
from pathlib import Path

from frag_os.core.units import acceleration_unit
from frag_os.motions.readers.trace import NotAcceleration, Trace, is_vertical
from frag_os.motions.readers.values import Header, checked_count, damage_error, find_line, free_values, number_or_none


def recognises(lines: list[str]) -> bool:
    """Say whether these lines are in the DYNA format."""
    return bool(find_line(lines, r"^(SAMPLING_INTERVAL_S|EVENT_DATE_YYYYMMDD|HEADER_FORMAT)\s*:", stop=140))


def read(path: Path, lines: list[str]) -> list[Trace]:
    """Read the file's one channel."""
    above = list(takewhile(lambda line: not re.fullmatch(r"\s*[-+.\d][-+.,\deE\s]*", line), lines[:300]))
    header = Header(path, (line.partition(":")[::2] for line in above))
    kind = header.text("DATA_TYPE").lower()
    if re.search("spectr|veloc|displ", kind):
        raise NotAcceleration(f"{path}: its data type is {kind[:60]}. Use the ACC file.")
    step, count = header.number("SAMPLING_INTERVAL_S"), checked_count(path, header.number("NDATA"))
    units = acceleration_unit(header.text("UNITS"))
    if header.text("UNITS") and not units:
        raise damage_error(path, header.line("UNITS"), f"{header.text('UNITS')[:40]!r} is no unit of acceleration")
    name = header.text("STREAM") or header.text("COMPONENT") or "1"
    keys = ("EVENT_ID", "EVENT_DATE", "EVENT_TIME", "NETWORK", "STATION_CODE", "LOCATION")
    processing, caveat = header.text("PROCESSING").lower(), None
    if (number_or_none(header.text("SENSOR_DEPTH_M")) or 0) > 10:
        caveat = "from a borehole"
    elif processing.startswith(("none", "unprocessed")) or re.search("unprocessed|uncorrected", kind):
        caveat = "unprocessed"
    peak = number_or_none(header.text("PGA_CM/S"))
    return [
        Trace(
            name,
            free_values(path, lines, len(above), count, header.line("NDATA")),
            step,
            units,
            " ".join(map(header.text, keys)) if header.text("STATION_CODE") else None,
            is_vertical(name) or name.upper().endswith("Z"),
            peak if units == "cm/s2" else None,
            caveat,
        )
    ]
