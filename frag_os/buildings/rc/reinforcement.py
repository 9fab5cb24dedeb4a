"""This module reads bars and stirrups as a file writes them, and catches the slips that are made in writing them."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from frag_os.buildings.rc.members import Beam, Column
from frag_os.core.errors import InputError
from frag_os.core.units import MM

CLOSEST_LEGS = 0.05  # m, between the legs of stirrups that have many
CLOSEST_THIN_BARS = 0.10  # m, between a column's bars where they are thinner than the 12 mm that codes ask


class Bars(NamedTuple):
    """A set of bars is known by their number and their whole area."""

    number: int
    area: float  # m², of all

    @property
    def diameter(self) -> float:
        """This is the diameter in m of as many equal bars with the same area."""
        return math.sqrt(4 * self.area / self.number / math.pi)


class Diameters(NamedTuple):
    """These bound one kind of reinforcement, in mm. Diameters under `usual` occur, but not in large numbers."""

    kind: str
    least: float
    usual: float
    greatest: float


#: From the wires of lattice joists and of test specimens, to the thickest bars that are rolled or bent into hoops.
MAIN_BARS, STIRRUPS = Diameters("bars", 5, 10, 60), Diameters("legs", 2.5, 8, 20)


def _groups(text: str) -> list[tuple[int, float]]:
    """Return the number and the diameter in mm of each group of equal bars."""
    groups = [re.fullmatch(r"\s*([1-9]\d?)\s*[dDØøφΦϕ]\s*([1-9]\d?(?:\.\d+)?)\s*", part) for part in text.split("+")]
    if not all(groups):
        raise ValueError(f'{text!r} is no set of bars. Write the number, d and the diameter in mm, as in "4d16".')
    return [(int(group[1]), float(group[2])) for group in groups if group]


@lru_cache(maxsize=1024)
def bars(text: str) -> Bars:
    """Read bars such as `4d16` or `2d16+2d12`, which give the number and then the diameter in mm."""
    groups = [(number, diameter * MM) for number, diameter in _groups(text)]
    return Bars(sum(n for n, _ in groups), sum(n * math.pi * d**2 / 4 for n, d in groups))


def plausible_bars(text: str) -> str:
    """Return the text of some main bars or dowels, and refuse it if nobody builds with such."""
    return _plausible(text, MAIN_BARS)


def plausible_stirrups(text: str) -> str:
    """Return the text of a stirrup's legs, and refuse it if nobody builds with such."""
    return _plausible(text, STIRRUPS)


def _plausible(text: str, sizes: Diameters) -> str:
    for number, diameter in _groups(text):
        read = f"{text!r} has {number} {sizes.kind} of {diameter:g} mm"
        is_rolled = sizes.least <= diameter <= sizes.greatest
        if diameter.is_integer() and diameter < min(number, sizes.usual) and number >= 6:
            raise ValueError(f"{read}{_swapped(number, diameter, may_be_meant=is_rolled)}")
        if not is_rolled:
            raise ValueError(
                f"{read}. Write their number, d, and then a diameter of {sizes.least:g} to {sizes.greatest:g} mm."
            )
    return text


def _swapped(number: int, diameter: float, *, may_be_meant: bool) -> str:
    """Write the end of a message, which follows the words that say how the bars were read."""
    cure = f', so the number and the diameter seem swapped. Write the number first: "{diameter:g}d{number}".'
    if may_be_meant:
        cure += " If it is right as it is, write it as a sum of smaller groups, joined by +."
    return cure


def require_thinner_stirrups(stirrups: str | None, *main_bars: str | None) -> None:
    """Refuse stirrups that are thicker than every bar that they hold, where one entry gives them all."""
    if stirrups and all(main_bars):
        thickest = max(diameter for text in main_bars if text for _, diameter in _groups(text))
        if min(diameter for _, diameter in _groups(stirrups)) > thickest:
            raise ValueError(
                f"the stirrups, {stirrups!r}, are thicker than the bars of {thickest:g} mm that they hold. "
                "Check that the two keys are not swapped."
            )


def require_room_for_legs(member: Column | Beam) -> None:
    """Refuse more legs than a section can hold. Drawings write 8 mm stirrups at 15 cm much like "8d15"."""
    side = max(member.width, member.depth) if isinstance(member, Column) else member.width
    legs = bars(member.stirrups).number
    if legs >= 6 and (side - 2 * member.cover) / (legs - 1) < CLOSEST_LEGS - 1e-9:
        raise InputError(
            f"its stirrups, {member.stirrups!r}, have {legs} legs in a side of {side:g} m. Write the number of legs "
            'and then their diameter, as in "2d8", and give their spacing apart.'
        )


def require_room_for_bars(column: Column) -> None:
    """Refuse thin bars that crowd a column, such as "16d10" for "10d16". A long wall may well have as many."""
    gap = 2 * (column.depth + column.width - 4 * column.cover) / bars(column.bars).number
    for number, diameter in _groups(column.bars):
        if diameter < 12 and number >= 14 and gap < CLOSEST_THIN_BARS:
            read = f"{column.bars!r} has {number} bars of {diameter:g} mm, only {gap:.2g} m apart"
            raise InputError(f"{read}{_swapped(number, diameter, may_be_meant=True)}")
