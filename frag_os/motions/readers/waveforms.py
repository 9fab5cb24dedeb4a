"""miniSEED and binary SAC are read through ObsPy. Neither states units that can be trusted."""

import io
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from frag_os.core.errors import InputError
from frag_os.core.units import significant
from frag_os.motions.readers.trace import NotAcceleration, Trace, is_vertical

SAC_HEADER, SAC_VERSION = 632, slice(304, 308)  # bytes
SAC_DISPLACEMENT, SAC_VELOCITY, SAC_ACCELERATION = 6, 7, 8


def format_of(data: bytes) -> str | None:
    """Return ObsPy's name for the format of these bytes, or None if they are neither miniSEED nor SAC."""
    if re.match(rb"[\d \0]{6}[DRQM][ \0]", data) and b"\0" in data[20:64]:
        return "MSEED"
    versions = (b"\6\0\0\0", b"\0\0\0\6", b"\7\0\0\0", b"\0\0\0\7")
    return "SAC" if len(data) >= SAC_HEADER and data[SAC_VERSION] in versions else None


def read(path: Path, data: bytes, kind: str) -> list[Trace]:
    """Read the channels of acceleration, and refuse a file with damaged blocks or gaps."""
    try:
        with warnings.catch_warnings(action="ignore"):
            import obspy
    except ImportError:
        raise InputError(f"{path}: miniSEED and SAC need ObsPy. Install frag-os[obspy].") from None
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            stream = obspy.read(io.BytesIO(data), format=kind)
    except Exception:  # ObsPy passes on whatever its parsers raise
        raise InputError(f"{path}: it cannot be read as {kind}. Download it again.") from None
    if kind == "MSEED":
        blocks = sum(channel.stats.mseed.number_of_records * channel.stats.mseed.record_length for channel in stream)
        if blocks != len(data) or any("MSEED" in warning.category.__name__ for warning in caught):
            raise InputError(f"{path}: some of its blocks are damaged or cut short. Download it again.")
    if len({channel.id for channel in stream}) < len(stream):
        raise InputError(f"{path}: a channel has gaps or overlaps. Merge it, or cut it to the earthquake.")
    if not (traces := [_trace(path, channel) for channel in stream if _is_acceleration(channel.stats)]):
        raise NotAcceleration(f"{path}: it holds velocity or displacement. Give an accelerometer's channel, as HNE.")
    return traces


def _is_acceleration(stats: Any) -> bool:
    """Say whether a channel holds acceleration. The middle letter of its code is H for a seismometer."""
    kind = stats.get("sac", {}).get("idep")
    return kind == SAC_ACCELERATION or (kind not in (SAC_DISPLACEMENT, SAC_VELOCITY) and stats.channel[1:2] != "H")


def _trace(path: Path, channel: Any) -> Trace:
    """Turn one of ObsPy's traces into ours, and refuse one that is still in a recorder's counts."""
    stats = channel.stats
    if channel.data.dtype.kind != "f" or not (channel.data % 1).any():  # SAC keeps counts as floats
        raise InputError(f"{path}: it holds a recorder's counts. Remove the instrument's response first.")
    name = stats.channel or "1"
    recording = f"{stats.network}.{stats.station}.{stats.location} {stats.starttime.timestamp // 60}"
    return Trace(
        name,
        np.array(channel.data, dtype=float),
        significant(stats.delta, 7),
        None,
        recording if stats.station else None,
        is_vertical(name) or name.endswith("Z") or stats.get("sac", {}).get("cmpinc") in (0, 180),
    )
