"""The periods at which a user sets the damping are checked here: they must be the structure's own, in seconds."""

import math
from collections.abc import Callable, Sequence

from frag_os.core.errors import InputError
from frag_os.structure.damping import Damping

#: How a value in each unit becomes a period in seconds.
OTHER_UNITS: dict[str, Callable[[float], float]] = {
    "Hz": lambda value: 1 / value,
    "rad/s": lambda value: 2 * math.pi / value,
    "ms": lambda value: value / 1000,
}
# Each of these is a ratio of two periods, or of two damping ratios.
SAME, NEAR, FAR = 1.1, 1.5, 3.0
#: A period may be so many times the damaged one if its partner is near a mode: it may be that of the bare frame.
LONGEST_PARTNER = 10.0


def require_plausible_periods(
    damping: Damping, modes: Sequence[float], dominant: Sequence[float], damaged_period: Callable[[], float]
) -> None:
    """Refuse periods that lie far from the structure's, both intact and damaged.

    Args:
        modes: the periods of all the modes.
        dominant: the period of the dominant mode along each direction.
        damaged_period: gives the longest that the structure reaches. It costs a pushover, so it is seldom called.
    """
    stated = damping.periods
    if not stated or damping.ratio == 0:
        return
    longest, nearest_mode = max(stated), _gap(stated, modes)
    is_near_a_mode = nearest_mode <= NEAR
    is_overdamped = all(damping.ratio_at(period) > FAR * damping.ratio for period in dominant)
    is_too_short = longest < min(modes) / FAR
    if not (is_overdamped or is_too_short) and is_near_a_mode and longest <= FAR * max(modes):
        return

    damaged = damaged_period()
    unit, converted = _likeliest_unit(stated, dominant, (min(dominant) / 5, damaged))
    is_too_long = longest > damaged * (LONGEST_PARTNER if is_near_a_mode else FAR)
    fits_another_unit = _gap(converted, dominant) < min(SAME, nearest_mode)
    is_in_another_unit = fits_another_unit and (not is_near_a_mode or longest > NEAR * damaged)
    if not (is_overdamped or is_too_short or is_too_long or is_in_another_unit):
        return

    message = (
        f"the damping's periods are {_listed(stated)} s, far from the modes of the structure, whose period is "
        f"{_listed(dominant)} s and grows to {damaged:.2g} s as it is damaged. "
    )
    if _gap(converted, dominant) <= FAR:
        message += f"They look like values in {unit}, which would be {_listed(converted)} s. "
    raise InputError(message + "Give periods in seconds, or leave them out to have them found.")


def _likeliest_unit(
    stated: Sequence[float], dominant: Sequence[float], usual: tuple[float, float]
) -> tuple[str, list[float]]:
    """Return the unit that puts one value nearest a dominant mode and all in the usual range, and their periods."""
    readings = {unit: [to_seconds(value) for value in stated] for unit, to_seconds in OTHER_UNITS.items()}

    def misfit(unit: str) -> float:
        periods = readings[unit]
        outside = max(1.0, usual[0] / min(periods), max(periods) / usual[1])
        return _gap(periods, dominant) * outside

    unit = min(readings, key=misfit)
    return unit, readings[unit]


def _gap(periods: Sequence[float], others: Sequence[float]) -> float:
    """Return the least ratio, the longer over the shorter, between one of these periods and one of the others."""
    return min(max(one / other, other / one) for one in periods for other in others)


def _listed(periods: Sequence[float]) -> str:
    return " and ".join(f"{period:.3g}" for period in periods)
