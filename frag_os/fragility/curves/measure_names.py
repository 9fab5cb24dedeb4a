"""This module says whether two names, as people and programs spell them, mean one intensity measure."""

import numpy as np

from frag_os.core.errors import InputError
from frag_os.core.notices import Notice
from frag_os.motions.measures.averages import BANDS, band_periods
from frag_os.motions.measures.parser import ParsedMeasure, parse_curve_measure, parse_measure_name

UNITS = {"pgv": "m/s", "arias": "m/s", "cav": "m/s", "housner": "m", "sd": "m", "duration": "s"}


def unit_of(im: str) -> str:
    """Return the unit in which frag-os gives the measure of this name."""
    return UNITS.get(parse_curve_measure(im).kind, "g")


def is_complete(name: ParsedMeasure) -> bool:
    """Say whether a name settles its measure."""
    if name.averaging == "around":
        return False
    return bool(name.kind) and (bool(name.periods) or name.kind not in ("sa", "sd", "avgsa"))


def differ(one: ParsedMeasure, other: ParsedMeasure) -> bool:
    """Say whether two measures certainly differ. Periods count as equal within the round-off of three digits."""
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


def _may_follow(periods: tuple[float, ...], rule: ParsedMeasure) -> bool:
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
    if (parse_curve_measure(curve).kind, parse_measure_name(hazard).kind) != ("sa", "avgsa"):
        return ()
    message = (
        f"these curves are in {curve}, but the hazard in {hazard}, so they get no rates. Run again in its measure."
    )
    return (Notice("measure_unchecked", message),)


def require_same_measure(curve: str, hazard: str | None, units: tuple[str, str | None] = ("", None)) -> list[Notice]:
    """Refuse a curve and a hazard in different measures, and return warnings on what could not be checked."""
    measure, site = parse_curve_measure(curve), parse_measure_name(hazard)
    if differ(measure, site):
        raise InputError(
            f"the curve is in {curve}, but the hazard in {hazard}. Give a hazard in the curve's measure, "
            "or fit or convert the curve to the hazard's."
        )
    if units[0] and units[1] not in (None, units[0]):
        raise InputError(f"the curve is in {units[0]}, but the hazard in {units[1]}. Give both in one measure.")
    if measure.kind and units[0] not in ("", unit_of(curve)) and not units[1]:
        return [Notice("measure_unchecked", f"the curve is in {units[0]}, and the hazard states no unit. Check it.")]
    if measure.kind and not (is_complete(measure) and is_complete(site)):
        cure = "Check that they agree, and name each in full, with its periods."
        message = f"the curve is in {curve}, and the hazard in {hazard or 'no named measure'}. {cure}"
        return [Notice("measure_unchecked", message)]
    if measure.rule != site.rule and measure.kind:
        message = f"the curve is in {curve}, and the hazard in {hazard}. Check that both combine two components alike."
        return [Notice("measure_unchecked", message)]
    return []
