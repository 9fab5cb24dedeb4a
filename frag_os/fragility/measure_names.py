"""Do two names, as people and programs spell them, mean one intensity measure?"""

import re
from typing import NamedTuple

import numpy as np

from frag_os.core.errors import InputError
from frag_os.core.notices import Notice

SYNONYMS = {"ag": "pga", "psa": "sa", "saavg": "avgsa", "im": "", "iml": ""}
UNITS = {"pgv": "m/s", "arias": "m/s", "cav": "m/s", "housner": "m", "sd": "m", "duration": "s"}


class Named(NamedTuple):
    kind: str  # pga, sa, avgsa, housner and so on; empty if unnamed
    periods: tuple[float, ...]  # empty if unstated
    damping: float  # in percent
    rule: str  # for two components: larger, rotd100, or empty for those near the geometric mean


def named(text: str | None) -> Named:
    """From `SA(0.5)`, `Sa(T=0,5 s)` or `Sa(0.5 s, 2%), larger component`."""
    text = (text or "").lower()[:200]
    kind = re.split(r"[^a-z]", text.replace("_", "").strip())[0]
    inside = re.sub(r"t\d|rotd\d+", "", "".join(re.findall(r"\((.*)\)", text)))
    if kind in ("sa", "psa", "sd") and "." not in inside:
        inside = re.sub(r"(?<=\d),(?=\d+(?![\d%]))", ".", inside)
    numbers = re.findall(r"(\d*\.?\d+)\s*(%?)", inside)
    periods = tuple(float(number) for number, percent in numbers if not percent)
    damping = next((float(number) for number, percent in numbers if percent), 5.0)
    if kind == "sa" and periods == (0,):
        kind, periods = "pga", ()
    kind = SYNONYMS.get(kind, kind)
    rule = next((word for word in ("larger", "rotd100") if word in text), "")
    return Named("sa" if kind == "avgsa" and len(periods) == 1 else kind, periods, damping, rule)


def unit_of(im: str) -> str:
    """Ours, for that measure."""
    return UNITS.get(named(im).kind, "g")


def is_complete(name: Named) -> bool:
    return bool(name.kind) and (bool(name.periods) or name.kind not in ("sa", "sd", "avgsa"))


def differ(one: Named, other: Named) -> bool:
    """Whether they certainly do. Periods are taken for equal within the round-off of three digits."""
    if not (one.kind and other.kind):
        return False
    a, b = sorted(one.periods), sorted(other.periods)
    periods = bool(a and b) and (len(a) != len(b) or not np.allclose(a, b, rtol=0.005))
    return periods or (one.kind, one.damping) != (other.kind, other.damping)


def require_same_measure(curve: str, hazard: str | None, units: tuple[str, str | None] = ("", None)) -> list[Notice]:
    """Refuses a curve and a hazard that differ, and says what could not be checked."""
    own, site = named(curve), named(hazard)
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
        message = f"the curve is in {curve}, and the hazard in {hazard or 'no named measure'}. Check that they agree."
        return [Notice("measure_unchecked", message)]
    if own.rule != site.rule and own.kind:
        message = f"the curve is in {curve}, and the hazard in {hazard}. Check that both combine two components alike."
        return [Notice("measure_unchecked", message)]
    return []
