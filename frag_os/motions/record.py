"""A record is one recorded ground motion."""

import re
from dataclasses import dataclass, replace

import numpy as np

from frag_os.core.accelerogram import Accelerogram
from frag_os.core.arguments import Name
from frag_os.core.errors import InputError, require_positive
from frag_os.core.notices import Notice
from frag_os.core.plain import Plain
from frag_os.core.public import public

PLAUSIBLE_PGA = (1e-4, 4.0)  # g; the largest horizontal PGA on record is near 2.7 g
MOST_UNEQUAL = 6  # the ratio of a pair's peaks; g taken for m/s² makes it about 10


@public
@dataclass(frozen=True, eq=False)
class Record(Plain, tag="Record"):
    """This is a ground motion of one horizontal component or two, the first along x.

    Records of one `group`, such as the halves of a pair, are resampled together for intervals.
    """

    name: Name
    components: tuple[Accelerogram, ...]
    group: Name = ""
    vertical: bool = False  # it can be looked at, but no analysis takes it
    scale: float = 1.0  # that its components already carry
    level: float | None = None  # of the one stripe that it was selected for
    remarks: tuple[Notice, ...] = ()  # on its files

    def __post_init__(self) -> None:
        if len(self.components) not in (1, 2):
            raise InputError(f"{self.name}: it has {len(self.components)} components. Give one or two.")
        object.__setattr__(self, "components", tuple(self.components))
        object.__setattr__(self, "group", self.group or self.name)

    @property
    def notices(self) -> list[Notice]:
        """The warnings on its files, and on peaks that suggest wrong units."""
        peaks = [component.pga / self.scale for component in self.components]
        notices = list(self.remarks)
        if odd := [pga for pga in peaks if not PLAUSIBLE_PGA[0] <= pga <= PLAUSIBLE_PGA[1]]:
            notices.append(Notice("implausible_pga", f"{self.name}: its PGA is {odd[0]:.3g} g. Check its units."))
        elif max(peaks) > MOST_UNEQUAL * min(peaks):
            message = f"{self.name}: its components' PGA are {peaks[0]:.3g} and {peaks[1]:.3g} g. Check their units."
            notices.append(Notice("implausible_pga", message))
        return notices

    @public
    def scaled(self, factor: float) -> "Record":
        """Return the record with its accelerations multiplied by a factor."""
        require_positive("the scale factor", factor)
        components = tuple(Accelerogram(c.dt, c.values * factor) for c in self.components)
        return replace(self, components=components, scale=self.scale * factor)

    def at_level(self, level: float) -> "Record":
        """Return the record as one chosen for a single stripe. Its group stays, since it may serve others too."""
        require_positive("the level", level)
        is_named = re.search(rf" at {re.escape(f'{level:g}')}(?![\d.])", self.name)
        return replace(self, name=self.name if is_named else f"{self.name} at {level:g}", level=float(level))

    @public
    def trimmed(self, start: float = 0.0001, end: float = 0.99) -> "Record":
        """Return the part between two shares of the Arias intensity, wide enough for both components."""
        if not 0 <= start < end <= 1:
            raise InputError(f"cannot trim from {start:g} to {end:g}. Give two rising shares from 0 to 1.")
        windows = [_strong_part(component, start, end) for component in self.components]
        first = min(motion.dt * begin for motion, (begin, _) in zip(self.components, windows, strict=True))
        last = max(motion.dt * stop for motion, (_, stop) in zip(self.components, windows, strict=True))
        kept = []
        for motion, (begin, _) in zip(self.components, windows, strict=True):
            values = np.where(np.arange(len(motion.values)) < begin, 0.0, motion.values)
            kept.append(Accelerogram(motion.dt, values[round(first / motion.dt) : round(last / motion.dt) + 2]))
        return replace(self, components=tuple(kept))


def _strong_part(motion: Accelerogram, start: float, end: float) -> tuple[int, int]:
    """Return the first and the last sample of the part between two shares of the Arias intensity.

    The part begins where the ground is still, or the cut itself would be a blow.
    """
    energy = np.cumsum(motion.values**2)
    begin, stop = np.searchsorted(energy, (start * energy[-1], end * energy[-1]))
    velocity = np.cumsum(motion.values[: begin + 1])
    still = np.flatnonzero(velocity[:-1] * velocity[1:] <= 0)
    return int(still[-1]) + 1 if len(still) else 0, int(stop)
