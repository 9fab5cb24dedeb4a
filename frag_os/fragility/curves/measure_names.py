"""Do two names, as people and programs spell them, mean one intensity measure?"""

import re
from typing import NamedTuple

import numpy as np

from frag_os.core.errors import InputError
from frag_os.core.notices import Notice
from frag_os.motions.measures.averages import AVERAGE, BANDS, band_periods
from frag_os.motions.measures.spectral import spread

SYNONYMS = {"ag": "pga", "psa": "sa", "im": "", "iml": ""}
UNITS = {"pgv": "m/s", "arias": "m/s", "cav": "m/s", "housner": "m", "sd": "m", "duration": "s"}


class Named(NamedTuple):
    kind: str  # pga, sa, avgsa, housner and so on; empty if unnamed
    periods: tuple[float, ...]  # empty if unstated
    damping: float  # in percent
    rule: str  # for two components: larger, rotd100, or empty for those near the geometric mean
    #: How an average chooses its periods: "listed", "modes" (AvgSa3), "sa_avg2", "sa_avg3", or "around" where
    #: `periods` only anchor or bound them, as in OpenQuake's AvgSA(0.5). It is empty if the name does not say.
    averaging: str = ""


def named(text: str | None) -> Named:
    """Read the name of a curve's measure, such as `SA(0.5)`, `Sa(T=0,5 s)` or `Sa(0.5 s, 2%), larger component`."""
    # We print this for AvgSa over one period, as AvgSa3 is for an oscillator. That is Sa.
    return named_in_hazard(re.sub(r"^AvgSa(?=\([\d.]+ s\))", "Sa", text or ""))


def named_in_hazard(text: str | None) -> Named:
    """Read the name of a hazard's measure. There, an average with one period is an average around that period."""
    text = (text or "").lower().strip()[:200]
    average = re.match(AVERAGE, text)
    kind = "avgsa" if average else re.split(r"[^a-z]", text.replace("_", ""))[0]
    inside = re.sub(r"t\d|rotd\d+", "", "".join(re.findall(r"\((.*)\)", text))).replace("..", " to ")
    if "." not in inside and (kind in ("sa", "psa", "sd") or re.search(r"(?<!\d)0,\d", inside)):
        inside = re.sub(r"(?<=\d),(?=\d+(?![\d%]))", ".", inside)
    numbers = re.findall(r"(\d*\.?\d+)\s*(%?)", inside)
    periods = tuple(float(number) for number, percent in numbers if not percent)
    damping = next((float(number) for number, percent in numbers if percent), 5.0)
    rule = next((word for word in ("larger", "rotd100") if word in text), "")
    if average:
        periods, averaging = _averaged(average[0], text[average.end() :], periods)
        return Named(kind, periods, damping, rule, averaging)
    if kind == "sa" and periods == (0,):
        kind, periods = "pga", ()
    return Named(SYNONYMS.get(kind, kind), periods, damping, rule)


def _averaged(name: str, rest: str, numbers: tuple[float, ...]) -> tuple[tuple[float, ...], str]:
    """Return the periods of an average, and how it chooses them, from its name and the text that follows."""
    band = f"sa_avg{name[-1]}"
    if band in BANDS and name.startswith(("sa", "psa")) and len(numbers) < 2:
        return (band_periods(band, numbers[0]) if numbers else ()), band
    if re.search(r"[(\d ]t[1*]?(?![a-z]|\w? ?=)", rest):  # multiples of the building's period
        return (), "around"
    if not numbers:
        return (), "modes" if name.endswith("3") else ""
    if len(numbers) == 2 and re.search(r"to|\.\.", rest) and 0 < numbers[0] < numbers[1]:
        return spread(*numbers), "listed"
    return numbers, "around" if len(numbers) == 1 or re.search(r"\d ?s? ?[-–] ?\d", rest) else "listed"


def unit_of(im: str) -> str:
    """Ours, for that measure."""
    return UNITS.get(named(im).kind, "g")


def is_complete(name: Named) -> bool:
    """Say whether a name settles its measure."""
    if name.averaging == "around":
        return False
    return bool(name.kind) and (bool(name.periods) or name.kind not in ("sa", "sd", "avgsa"))


def differ(one: Named, other: Named) -> bool:
    """Whether they certainly do. Periods are taken for equal within the round-off of three digits."""
    if not (one.kind and other.kind):
        return False
    if (one.kind, one.damping) != (other.kind, other.damping):
        return True
    if one.averaging and other.averaging and one.averaging != other.averaging:
        listed, ruled = (one, other) if one.averaging == "listed" else (other, one)
        return listed.averaging != "listed" or not _may_follow(listed.periods, ruled)
    return bool(one.periods and other.periods) and not _same_periods(one.periods, other.periods)


def _same_periods(one: tuple[float, ...], other: tuple[float, ...]) -> bool:
    return len(one) == len(other) and np.allclose(sorted(one), sorted(other), rtol=0.005)


def _may_follow(periods: tuple[float, ...], rule: Named) -> bool:
    """Say whether an average that chooses its periods by a rule may have chosen these."""
    if rule.averaging == "modes":
        return len(periods) <= 3
    if rule.averaging in BANDS:
        anchor = min(periods) / BANDS[rule.averaging][0]
        return _same_periods(periods, rule.periods or band_periods(rule.averaging, anchor))
    if len(rule.periods) == 2:
        return _same_periods((min(periods), max(periods)), rule.periods)
    return all(min(periods) <= period <= max(periods) for period in rule.periods)


def misread_average(curve: str, hazard: str | None) -> tuple[Notice, ...]:
    """Return a warning if a curve in Sa stands beside a hazard in an average of Sa, and otherwise none."""
    if (named(curve).kind, named_in_hazard(hazard).kind) != ("sa", "avgsa"):
        return ()
    message = (
        f"these curves are in {curve}, but the hazard in {hazard}, so they get no rates. Run again in its measure."
    )
    return (Notice("measure_unchecked", message),)


def require_same_measure(curve: str, hazard: str | None, units: tuple[str, str | None] = ("", None)) -> list[Notice]:
    """Refuses a curve and a hazard that differ, and says what could not be checked."""
    own, site = named(curve), named_in_hazard(hazard)
    if differ(own, site):
        raise InputError(
            f"the curve is in {curve}, but the hazard in {hazard}. Give a hazard in the curve's measure, "
            "or fit or convert the curve to the hazard's."
        )
    if units[0] and units[1] not in (None, units[0]):
        raise InputError(f"the curve is in {units[0]}, but the hazard in {units[1]}. Give both in one measure.")
    if own.kind and units[0] not in ("", unit_of(curve)) and not units[1]:
        return [Notice("measure_unchecked", f"the curve is in {units[0]}, and the hazard states no unit. Check it.")]
    if own.kind and not (is_complete(own) and is_complete(site)):
        cure = "Check that they agree, and name each in full, with its periods."
        message = f"the curve is in {curve}, and the hazard in {hazard or 'no named measure'}. {cure}"
        return [Notice("measure_unchecked", message)]
    if own.rule != site.rule and own.kind:
        message = f"the curve is in {curve}, and the hazard in {hazard}. Check that both combine two components alike."
        return [Notice("measure_unchecked", message)]
    return []
