"""Intensity measures as they are typed."""

import re
from typing import Literal, cast

from frag_os.core.errors import InputError
from frag_os.files.numerals import NUMBER
from frag_os.motions.measures.averages import BANDS, band_periods
from frag_os.motions.measures.ground import CAV, PGA, PGV, RULES, Arias, Duration, IntensityMeasure
from frag_os.motions.measures.spectra import PairRule
from frag_os.motions.measures.spectral import AvgSa, AvgSa3, Housner, Sa, Sd, spread

_BARE = {kind.__name__.lower(): kind for kind in (PGA, PGV, Arias, CAV, Duration, Housner, AvgSa, AvgSa3)}


def parse_measure(text: str) -> IntensityMeasure:
    """From `PGA`, `Sa(0.5)`, `Sa(T1)`, `AvgSa(0.2..2)` and the like, with a rule if wanted: `Sa(0.5, RotD50)`."""
    found = re.fullmatch(r"(\w+)(?:\((.*)\))?", re.sub(r"\s", "", text.lower()))
    name, words = (found[1], found[2].split(",") if found[2] else []) if found else ("", [])
    rule = cast("PairRule", words.pop() if words and words[-1] in RULES else "geomean")
    inside = ",".join(words)
    if name in _BARE and not words:
        return _BARE[name](components=rule)
    if name in ("sa", "sd") and (typed := re.fullmatch(rf"(t1|{NUMBER})s?(?:,({NUMBER})%)?", inside)):
        period: float | Literal["T1"] = "T1" if typed[1] == "t1" else float(typed[1])
        return (Sa if name == "sa" else Sd)(period, float(typed[2] or 5) / 100, components=rule)
    if name == "avgsa" and (typed := re.fullmatch(r"(\d*\.?\d+)(?:\.\.|to)(\d*\.?\d+)s?", inside)):
        return AvgSa(spread(float(typed[1]), float(typed[2])), components=rule)
    if re.fullmatch(rf"{NUMBER}(,{NUMBER})*s?", inside):
        numbers = [float(word.removesuffix("s")) for word in words]
        if name in BANDS and len(numbers) == 1:
            return AvgSa(band_periods(name, numbers[0]), components=rule)
        if name == "avgsa" and len(numbers) == 1 and "AvgSA" in text:
            raise InputError(
                f"{text!r} is OpenQuake's name for an average around a period, and does not say over which periods. "
                "List them, as in AvgSa(0.3,0.5,0.75)."
            )
        if name == "avgsa":
            return AvgSa(numbers, components=rule)
        if name == "duration" and len(numbers) == 2:
            return Duration(*numbers, components=rule)
    raise InputError(
        f"the intensity measure {text!r} is unknown. Use PGA, PGV, Sa(0.5), Sa(T1), Sd(0.5), AvgSa, AvgSa(0.2..2), "
        "AvgSa3, Sa_avg2(0.5), Sa_avg3(0.5), Housner, Arias, CAV or Duration. "
        "For a pair, add larger, RotD50 or RotD100, as in Sa(0.5,larger)."
    )
