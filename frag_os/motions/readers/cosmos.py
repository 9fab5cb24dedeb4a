"""The COSMOS format, version 1.20, gives each series after text, integer and real headers, and comments."""

from pathlib import Path

from frag_os.core.units import Array, acceleration_unit
from frag_os.motions.readers.trace import NotAcceleration, Trace, is_vertical
from frag_os.motions.readers.values import (
    channel_blocks,
    checked_count,
    counted_values,
    damage_error,
    find_line,
    require_last_value,
    require_line,
)

_FIRST = r".{0,40}\(Format v[\d.]+ with +\d+ text lines\)"
_FORMAT = r"Format *= *\(\d*[a-z]([1-9]\d?)"
_DATA = rf"^\s*(\d+) +([a-z][a-z. ]*?) +pts, *approx\.? *(\d+) secs?, *units *= *(.*?) *\( *\d+\), *{_FORMAT}"
#: Places in the headers, from 0.
AZIMUTH, RAW_STEP, STEP_IN_MS, PEAK = 53, 33, 61, 63
VERTICAL_AZIMUTHS = (400, 401, 402)


def recognises(lines: list[str]) -> bool:
    """Say whether these lines are in the COSMOS format."""
    return bool(find_line(lines, f"^{_FIRST}", stop=3))


def read(path: Path, lines: list[str]) -> list[Trace]:
    """Read every channel of acceleration."""
    # Spectra have no line of points.
    spans = [
        block
        for block in channel_blocks(lines, _FIRST)
        if find_line(lines, r"^\W*(un)?corrected acc", block[0], block[0] + 1)
    ]
    if not spans:
        raise NotAcceleration(f"{path}: it holds no acceleration in physical units. Use the V2 file of acceleration.")
    return [_channel(path, lines, start, stop) for start, stop in spans]


def _channel(path: Path, lines: list[str], start: int, stop: int) -> Trace:
    """Read the channel that stands between two lines."""
    integers, reals = _header(path, lines, "Integer", start, stop), _header(path, lines, "Real", start, stop)
    at, data = require_line(path, lines, _DATA, "the line that opens its values", start, stop)
    # The closing line may be absent, or itself cut short.
    closing = find_line(lines, r"^\s*(End\b|En?$)", at + 1, stop)
    end = closing[0] if closing else stop
    if following := find_line(lines, _DATA, at + 1, stop):
        raise damage_error(path, end + 1 if closing else following[0], "the first line of the next channel is missing")
    if not (data[2].lower().startswith("acc") and (units := acceleration_unit(data[4]))):
        raise NotAcceleration(f"{path}: it holds {data[2]} in {data[4]}. Use the V2 file of acceleration.")
    values = counted_values(path, lines, at + 1, end, int(data[5]), checked_count(path, int(data[1])), at)
    if not closing:
        require_last_value(path, lines, at + 1, end, int(data[5]))
    # The recorder's own step is wrong for a series that was resampled.
    step = float(reals[STEP_IN_MS] / 1000 if reals[STEP_IN_MS] > 0 else reals[RAW_STEP])
    if not abs(step * len(values) - int(data[3])) <= 1.5 + 0.01 * int(data[3]):
        raise damage_error(path, at, f"{len(values)} points at the header's step of {step:g} s do not last {data[3]} s")
    code = find_line(lines, r"<SCNL> *\w+\.(\w{3})\.", start, at)
    label = find_line(lines, r"^Sta Chan[ \d?]*: *(\S+(?: deg)?)", start, at)
    names = [hit[1][1] for hit in (code, label) if hit and hit[1][1].lower() != "other"]
    recording = [find_line(lines, rf"^{key}.*", start, at) for key in ("Record of", "Origin", "Statn No")]
    return Trace(
        names[0] if names else f"{integers[AZIMUTH]:g} deg",
        values,
        step,
        units,
        " ".join(hit[1][0] for hit in recording if hit) or None,
        integers[AZIMUTH] in VERTICAL_AZIMUTHS or any(map(is_vertical, names)),
        None if reals[PEAK] == -999 else float(reals[PEAK]),
        "unprocessed" if lines[start].lower().startswith("un") else None,
    )


def _header(path: Path, lines: list[str], kind: str, start: int, stop: int) -> Array:
    """Read a channel's header of integers or of reals, as `kind` says."""
    pattern = rf"^\s*(\d+) {kind}.header values follow.*{_FORMAT}"
    at, layout = require_line(path, lines, pattern, f"its {kind.lower()} header", start, stop)
    end, _ = require_line(path, lines, r"follow", "its comments", at + 1, stop)
    return counted_values(path, lines, at + 1, end, int(layout[2]), max(int(layout[1]), PEAK + 1), at)
