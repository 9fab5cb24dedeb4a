"""This module parses the names of intensity measures, as users type them and as curves and hazard files spell them."""

import re
from typing import Literal, NamedTuple

from frag_os.core.errors import InputError, require_positive
from frag_os.files.numerals import NUMBER
from frag_os.motions.measures.averages import AVERAGE, BANDS, band_periods
from frag_os.motions.measures.ground import CAV, PGA, PGV, RULES, Arias, Duration, IntensityMeasure
from frag_os.motions.measures.spectra import PairRule
from frag_os.motions.measures.spectral import AvgSa, AvgSa3, Housner, Sa, Sd, log_spaced_periods

SYNONYMS = {"ag": "pga", "psa": "sa", "im": "", "iml": ""}
_WITHOUT_ARGUMENTS = {"pga": PGA, "pgv": PGV, "arias": Arias, "cav": CAV, "housner": Housner}
_NUMBER = rf"(?!-){NUMBER}"
#: The spellings from which a measure is computed, in lower case and without spaces or a rule for two components.
#: A label may hold any other words, but a word that a user types must never be passed over.
_TYPED = re.compile(
    rf"(?:{'|'.join(_WITHOUT_ARGUMENTS)}|duration|avgsa3?)(?:\(\))?"
    rf"|s[ad]\((?:t1|{_NUMBER})s?(?:,{_NUMBER}%)?\)"
    rf"|avgsa\((?:(?P<range>\d*\.?\d+(?:\.\.|to)\d*\.?\d+)|{_NUMBER}(?:,{_NUMBER})*)s?\)"
    rf"|(?:{'|'.join(BANDS)})\({_NUMBER}s?\)"
    rf"|duration\({_NUMBER},{_NUMBER}s?\)"
)


class ParsedMeasure(NamedTuple):
    """What a name says of an intensity measure, which may be too little to compute it."""

    kind: str  # pga, sa, avgsa, housner and so on; empty if unnamed
    periods: tuple[float, ...]  # empty if unstated; for a duration, its shares of the Arias intensity
    damping: float  # in percent
    components: PairRule
    #: How an average chooses its periods: "listed", "modes" (AvgSa3), "sa_avg2", "sa_avg3", or "around" where
    #: `periods` only anchor or bound them, as in OpenQuake's AvgSA(0.5). It is empty if the name does not say.
    averaging: str = ""

    @property
    def rule(self) -> str:
        """The rule for two components, or nothing for those that are near the geometric mean."""
        return self.components if self.components in ("larger", "rotd100") else ""


def parse_measure_name(text: str | None) -> ParsedMeasure:
    """Read any name of a measure, such as `SA(0.5)`, `Sa(T=0,5 s)` or `Sa(0.5 s, 2%), larger component`."""
    text = (text or "").lower().strip()
    average = re.match(AVERAGE, text)
    kind = "avgsa" if average else re.split(r"[^a-z]", text.replace("_", ""))[0]
    periods, damping = _periods_and_damping(kind, text)
    rules: tuple[PairRule, ...] = ("larger", "rotd100", "rotd50")
    components: PairRule = next((rule for rule in rules if rule in text), "geomean")
    if average:
        periods, averaging = _averaged(average[0], text[average.end() :], periods)
        return ParsedMeasure(kind, periods, damping, components, averaging)
    if kind == "sa" and periods == (0,):
        kind, periods = "pga", ()
    return ParsedMeasure(SYNONYMS.get(kind, kind), periods, damping, components)


def parse_curve_measure(text: str | None) -> ParsedMeasure:
    """Read the name of a curve's measure. There `AvgSa(0.5 s)`, which we print for an oscillator's AvgSa3, is Sa."""
    return parse_measure_name(re.sub(r"^AvgSa(?=\([\d.]+ s\))", "Sa", text or ""))


def parse_measure(text: str) -> IntensityMeasure:
    """Make the measure that a user has typed, such as `PGA`, `Sa(T1)`, `AvgSa(0.2..2)` or `Sa(0.5, RotD50)`."""
    compact = re.sub(r"\s", "", text.lower())
    for number in re.findall(rf"[(,]({NUMBER})(?=s?[,)])", compact):
        require_positive(f"a number in the intensity measure {text!r}", float(number))
    typed = _TYPED.fullmatch(re.sub(rf"(?:(?<!\(),|(?<=\())(?:{'|'.join(RULES)})(?=\)$)", "", compact))
    if not typed:
        raise InputError(
            f"the intensity measure {text!r} is unknown. Use PGA, PGV, Sa(0.5), Sa(T1), Sd(0.5), AvgSa, AvgSa(0.2..2), "
            "AvgSa3, Sa_avg2(0.5), Sa_avg3(0.5), Housner, Arias, CAV or Duration. "
            "For a pair, add larger, RotD50 or RotD100, as in Sa(0.5,larger)."
        )
    kind, periods, damping, components, averaging = parse_measure_name(compact)
    if kind in _WITHOUT_ARGUMENTS:
        return _WITHOUT_ARGUMENTS[kind](components=components)
    if kind == "duration":
        return Duration(*periods, components=components)
    if kind in ("sa", "sd"):
        period: float | Literal["T1"] = periods[0] if periods else "T1"
        return (Sa if kind == "sa" else Sd)(period, damping / 100, components=components)
    if averaging == "modes":
        return AvgSa3(components=components)
    if averaging == "around" and "AvgSA" in text:
        raise InputError(
            f"{text!r} is OpenQuake's name for an average around a period, and does not say over which periods. "
            "List them, as in AvgSa(0.3,0.5,0.75)."
        )
    if typed["range"] and len(periods) == 2:
        periods = log_spaced_periods(*periods)  # which says why these two make no range
    return AvgSa(periods, components=components)


def _periods_and_damping(kind: str, text: str) -> tuple[tuple[float, ...], float]:
    """Return the plain numbers within a name's brackets, and the damping in percent, which is 5 unless stated."""
    inside = text.partition("(")[2].rpartition(")")[0]
    inside = re.sub(r"t\d|rotd\d+", "", inside).replace("..", " to ")
    if "." not in inside and (kind in ("sa", "psa", "sd") or re.search(r"(?<!\d)0,\d", inside)):
        inside = re.sub(r"(?<=\d),(?=\d+(?![\d%e]))", ".", inside)  # a decimal comma
    numbers = re.findall(r"((?:\d+\.(?=[e%])|\d*\.?\d+)(?:e[-+]?\d+)?)\s*(%?)", inside)
    periods = tuple(float(number) for number, percent in numbers if not percent)
    return periods, next((float(number) for number, percent in numbers if percent), 5.0)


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
        return log_spaced_periods(*numbers), "listed"
    return numbers, "around" if len(numbers) == 1 or re.search(r"\d ?s? ?[-–] ?\d", rest) else "listed"
