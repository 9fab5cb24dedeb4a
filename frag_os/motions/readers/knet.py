"""NIED's K-NET and KiK-net files have 17 lines of header, then counts, eight a line, about a mean that is not zero."""

import re
from pathlib import Path

from frag_os.motions.readers.trace import Trace
from frag_os.motions.readers.values import (
    Header,
    checked_count,
    damage_error,
    find_line,
    free_values,
    number_or_none,
    require_line,
)

_KEYS = r"Origin Time|Station Code|Sampling Freq\(Hz\)|Duration Time\(s\)|Dir\.|Scale Factor|Max\. Acc\. \(gal\)"
_KEY = re.compile(rf"({_KEYS}|)(.*)", re.IGNORECASE)
#: KiK-net numbers its channels: the borehole's three, then the surface's.
KIK_NET = {"1": "NS1", "2": "EW1", "3": "UD1", "4": "NS2", "5": "EW2", "6": "UD2"}


def recognises(lines: list[str]) -> bool:
    """Say whether these lines are in the format of K-NET or KiK-net."""
    return bool(find_line(lines, r"^(Sampling Freq\(Hz\)|Station Height\(m\))", stop=40))


def read(path: Path, lines: list[str]) -> list[Trace]:
    """Read the file's one channel, in cm/s² and without its mean."""
    last, _ = require_line(path, lines, r"^Memo", "the end of its header", 0, 40)
    header = Header(path, (_KEY.findall(line)[0] for line in lines[:last]))
    rate = header.number("Sampling Freq(Hz)", "hz")
    count = checked_count(path, rate * header.number("Duration Time(s)"))
    above, _, below = header.text("Scale Factor").lower().partition("(gal)/")
    gal, counts = number_or_none(above), number_or_none(below)
    if not (gal and counts):
        raise damage_error(path, max(header.line("Scale Factor"), 0), "the scale factor is not as in 3920(gal)/6182761")
    name = KIK_NET.get(header.text("Dir."), header.text("Dir.").upper())
    if name not in ("N-S", "E-W", "U-D", *KIK_NET.values()):
        raise damage_error(path, max(header.line("Dir."), 0), f"the direction {name[:20]!r} is unknown")
    values = free_values(path, lines, last + 1, count, header.line("Duration Time")) * (gal / counts)
    return [
        Trace(
            name,
            values - values.sum() / max(count, 1),
            1 / rate,
            "cm/s2",
            f"{header.text('Origin Time')} {header.text('Station Code')}",
            name.startswith("U"),
            number_or_none(header.text("Max. Acc.")),
            "from a borehole" if name.endswith("1") else None,
        )
    ]
