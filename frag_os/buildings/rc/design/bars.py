"""Bars and stirrups are chosen in the sizes that builders use. Areas are in m², and diameters in mm."""

import math
from collections.abc import Iterator
from functools import lru_cache

from frag_os.buildings.rc.members import Beam, Column
from frag_os.core.errors import InputError
from frag_os.core.units import MM

DIAMETERS = (12, 14, 16, 18, 20, 22, 24)
STEP = 0.05  # m, between the sides that are tried
LARGEST_SIDE = 1.5  # m
CLOSEST_STIRRUPS = 0.06  # m
TOO_LARGE = f"no section up to {LARGEST_SIDE:g} m meets the design. Check the spans, the loads and any sides given."


def area(number: int, diameter: int) -> float:
    return number * math.pi * (diameter * MM) ** 2 / 4


def round_up(side: float) -> float:
    """Round a side up to the next size that is tried, and refuse one past the largest."""
    if side > LARGEST_SIDE + 1e-9:
        raise InputError(TOO_LARGE)
    return round(math.ceil(side / STEP - 1e-9) * STEP, 2)


def face_bars(needed: float, beam: Beam, smallest: int) -> tuple[str, bool]:
    """Choose the lightest bars for one face of a beam, and tell whether they fit in one layer, a diameter apart."""
    options = [(max(2, math.ceil(needed / area(1, d) - 1e-9)), d) for d in DIAMETERS if d >= smallest]
    fitting = [(n, d) for n, d in options if 2 * (n - 1) * d * MM <= beam.width - 2 * beam.cover + 1e-9]
    number, diameter = min(fitting, key=lambda bars: (bars[0] * bars[1] ** 2, bars[0])) if fitting else options[-1]
    return f"{min(number, 99)}d{diameter}", bool(fitting)


def fewest_bars(column: Column, widest_gap: float) -> int:
    """Count the bars that go round a column, with one in each corner and no gap wider than that given."""
    sides = (column.depth - 2 * column.cover, column.width - 2 * column.cover)
    return 2 * sum(max(1, math.ceil(side / widest_gap - 1e-9)) for side in sides)


@lru_cache(maxsize=1024)
def column_bars(fewest: int, most: int, smallest: int) -> tuple[tuple[float, str], ...]:
    """List every symmetric set of bars with its area, the lightest first."""
    sets = [(n, d) for n in range(fewest, max(fewest, most) + 1, 2) for d in DIAMETERS if d >= smallest]
    return tuple((area(n, d), f"{n}d{d}") for n, d in sorted(sets, key=lambda bars: (bars[0] * bars[1] ** 2, bars[0])))


def stirrups(needed: float, widest: float, smallest: int, legs: int = 2) -> tuple[str, float]:
    """Choose the thinnest stirrups that give an area in m² a metre without crowding, and their spacing in m.

    The spacing is a whole number of centimetres.
    """
    for number, diameter in _stirrup_sizes(smallest, legs):
        spacing = area(number, diameter) / needed if needed else widest
        if spacing >= min(CLOSEST_STIRRUPS, widest):
            break
    return f"{number}d{diameter}", max(math.floor(100 * min(spacing, widest) + 1e-9), 2) / 100


def _stirrup_sizes(smallest: int, legs: int) -> Iterator[tuple[int, int]]:
    """Yield numbers of legs and diameters: first thicker stirrups, and then more legs of 12 mm."""
    yield from ((legs, diameter) for diameter in range(smallest, 12, 2))
    yield from ((more, 12) for more in range(legs, 21))
