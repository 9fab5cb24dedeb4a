"""This module defines what a reader finds in a file."""

import re
from dataclasses import dataclass
from typing import Literal

from frag_os.core.errors import InputError
from frag_os.core.units import Array

#: In what a first value is unlike the others. One that is odd in its decimals is a usual time step too.
Oddity = Literal["size", "decimals"]


@dataclass(frozen=True)
class Trace:
    """This is one channel of a file, with None for whatever the file leaves unsaid."""

    name: str
    values: Array
    dt: float | None
    units: str | None
    recording: str | None = None  # the event and station, which its other components share
    vertical: bool = False
    stated_peak: float | None = None  # in its own units
    caveat: str | None = None  # why a set prefers other channels of the recording, as in "from a borehole"
    possible_steps: tuple[float, ...] = ()  # that numbers in its header would mean, if they are of the sampling
    odd_first_value: Oddity | None = None  # if that value may be the time step, which the file does not state


class NotAcceleration(InputError):
    """The file holds velocities, displacements or spectra. A folder may hold such files beside its records."""


def is_vertical(label: str) -> bool:
    """Say whether a component's label, such as UP, U-D, V1 or HNZ, is that of a vertical."""
    pattern = r"(acc\w*?|a)?[-_ ]?(UP?|DO?W?N|U-?D|UP-DOWN|V|VER\w*|VRT|Z|[BCEHS][HLNG][ZU])\d?"
    return bool(re.fullmatch(pattern, label, re.IGNORECASE))


def is_eastward(label: str) -> bool:
    """Say whether a component's label, such as EW or HNE, is that of the east-west direction."""
    return bool(re.fullmatch(r"E|E-?W\d?|W-?E|EAST|[BCEHS][HLNG]E", label, re.IGNORECASE))


def names_a_vertical(stem: str) -> bool:
    """Say whether a file's name, such as station_HNZ or ABC-UP, is a vertical's. A lone letter says too little."""
    last = re.split(r"[-_. ]", stem)[1:]
    return any(re.fullmatch(r"UP|DO?WN|UD\d?|VERT(ICALE?)?|VRT|[BEH][HLNG]Z", word, re.IGNORECASE) for word in last)
