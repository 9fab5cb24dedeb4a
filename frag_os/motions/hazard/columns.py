"""This module says what a hazard table's columns mean. A probability taken for a rate is 50 times the risk."""

import re
from typing import Literal, NamedTuple

import numpy as np

from frag_os.core.errors import InputError
from frag_os.core.units import Array, acceleration_unit
from frag_os.files.headers import unit_in
from frag_os.files.multiples import require_no_multiple, require_no_multiple_in_prose, states_a_multiple
from frag_os.files.numerals import NUMBER
from frag_os.files.tables import Table
from frag_os.motions.measures.averages import AVERAGE

Quantity = Literal["rate", "probability", "return-period"]

_WORDS: dict[Quantity, str] = {
    "rate": r"\b(rates?|lambda|λ|freq\w*|tasso|maf|mafe|afe|afoe)\b",
    "probability": r"\b(prob\w*|a?poes?|pe|pvr|p)\b|\bpoe\d",
    "return-period": r"\b(return\w*|ritorno|recurrence|rp|tr|mri)\b",
}
_SINGLE = r"(?<![a-z])(?:pga|pgv|pgd|p?sa|sdi?|fiv3|housner|ag)(?![a-z])"
#: The periods after a measure's name, as in (0.5), (T = 0.5 s, 5%), (0.2 to 2 s), (T1) or _0.5.
_PERIODS = (
    r"\s*[(\[](?:T\w?\s*=\s*)?(?:T[1*]?|[\d.](?:[\d.,;\s%–-]|to|T1?|s(?:ec)?|damp\w+)*)[)\]]"
    r"|[ _-]?(?:T ?= ?)?\d+\.\d+(?![\d.]|\s*[%g])(?: ?s\b)?"
)
#: What may stand between Sa and its period and leaves the measure as it is, as in Sa_RotD50(0.5) or Sa (g), T = 0.5 s.
_BEFORE_PERIODS = re.compile(r"(?<=sa)(?:[ _]?(?:gm)?rot[di]50|\s*[(\[]g[)\]],?)+", re.IGNORECASE)
_LEVELS = rf"{AVERAGE}|{_SINGLE}|\b(iml?s?|intensit\w+|levels?|acc\w*|ground motion)\b"
_PERCENT = r"%|per ?cent(?!i)|\bpct\b|\bperc\b|pour ?cent|por ?ciento|prozent"
_OTHER_TIMES = r"\b(k(a|y|yrs?|years?)|m(a|yr)|centur\w+|decades?|millenni\w+|months?|weeks?|days?)\b"
_YEARS = rf"investigation.time\W{{1,4}}({NUMBER})|(?<![\d.,])(\d+(?:\.\d+)?)[ _-]*(?:y|yrs?|years?|anni)(?![a-z])"


class HazardColumns(NamedTuple):
    """What a hazard file holds, with None for whatever it leaves unsaid."""

    levels: Array
    values: Array
    quantity: Quantity | None
    years: float | None
    im: str | None
    unit: str | None


def find_columns(table: Table) -> HazardColumns:
    """Find the levels and their hazard among a table's columns, and what its headings say of them."""
    headings = table.headings or ("",) * len(table.rows[0])
    words = [heading_words(heading) for heading in headings]
    level_column, hazard_column, quantity = _choose_columns(words)
    levels, values = table.matrix(text=True)[:, [level_column, hazard_column]].T
    if np.isnan([levels, values]).any():
        raise InputError("a column holds text. Write bare numbers, and their unit in the heading.")
    if quantity is None and not re.search(_LEVELS, words[level_column]) and levels[0] > levels[-1]:
        raise InputError("its first column falls. Put the intensity first and let it rise, or name the columns.")
    steps = np.diff(values[np.argsort(levels)])
    if quantity is None and len(steps) > 2 and steps.max() > 0.01 * values.max() and steps[-1] < 0:
        raise InputError(
            "its second column rises and then falls, as a uniform hazard spectrum or a disaggregation does. "
            "Give a hazard curve: the annual rate or the probability of exceeding each level."
        )
    if quantity is None and (np.diff(values) * np.diff(levels) > 0).all():  # neither rates nor probabilities rise
        if values.max() < 10 * levels.max():
            raise InputError("both columns rise. Name them, as in `im,return_period`.")
        quantity = "return-period"
    years = stated_years(words[hazard_column])
    if quantity == "rate" and (years not in (None, 1) or re.search(_PERCENT, words[hazard_column])):
        raise InputError(
            f"{headings[hazard_column]!r} may be a rate or a probability, or a multiple of one. "
            "Give plain values, headed `annual_rate` or `poe`."
        )
    _require_plain_values(headings[hazard_column], quantity, table.preamble)
    if years is None and re.search(r"annu|yearly|per year|\bapoe\b", words[hazard_column]):
        years = 1.0
    if years is None and quantity == "probability" and "investigation" in table.preamble.lower():
        years = stated_years(table.preamble)
    scale = 0.01 if re.search(_PERCENT, words[hazard_column]) else 1.0
    return HazardColumns(
        levels, values * scale, quantity, years, measure_in(headings[level_column]), _level_unit(headings[level_column])
    )


def named_columns(headings: tuple[str, ...]) -> tuple[int, int] | None:
    """Return the places of the levels and of their hazard, if the headings name both."""
    words = [heading_words(heading) for heading in headings]
    try:
        first, second, quantity = _choose_columns(words)
    except InputError:
        return None
    return (first, second) if quantity and re.search(_LEVELS, words[first]) else None


def measure_in(text: str) -> str | None:
    """Return the intensity measure that a heading names, with its periods in brackets."""
    return average_in(text) or _measure_matching(_SINGLE, _BEFORE_PERIODS.sub("", text))


def average_in(text: str) -> str | None:
    """Return the average of Sa that a text names, such as `AvgSA(0.5)`."""
    return _measure_matching(AVERAGE, text)


def _measure_matching(pattern: str, text: str) -> str | None:
    """Return the measure that a pattern finds in a text, with its periods in round brackets."""
    match = re.search(rf"({pattern})({_PERIODS})?", text, re.IGNORECASE)
    if not match:
        return None
    if not match[2] or match[2].endswith(")"):
        return match[0]
    return f"{match[1]}({match[2].strip(' _-[]')})"


def _level_unit(heading: str) -> str | None:
    """Return the unit that the heading of the levels states, and refuse a multiple."""
    rest = re.sub(rf"(?:{AVERAGE}|{_SINGLE})(?:{_PERIODS})?", " ", heading, flags=re.IGNORECASE)
    # A damping ratio or a percentile has its own number before the sign.
    if states_a_multiple(rest) or re.search(rf"(?<!\d)(?<!\d )(?:{_PERCENT})", rest, re.IGNORECASE):
        raise InputError(f"the heading {heading!r} states a multiple or a logarithm. Give the levels in g, m or m/s.")
    for word in [unit_in(rest) or "", *re.split(r"[\s_,()\[\]]+", rest)]:
        if known := acceleration_unit(word):
            return known
        if re.fullmatch(r"[cm]?m(/s(ec)?)?|in/s(ec)?", word):
            return word.removesuffix("ec")
    return unit_in(rest)


def _require_plain_values(heading: str, quantity: Quantity | None, preamble: str) -> None:
    """Refuse a multiple of the hazard. A probability alone may be in per cent, and in any number of years."""
    words = heading.replace("_", " ")
    if quantity != "return-period":
        words = re.sub(_YEARS, "", words, flags=re.IGNORECASE)
    require_no_multiple(words)
    if re.search(_OTHER_TIMES, words, re.IGNORECASE):
        raise InputError(f"the heading {heading!r} states a multiple of a year. Give the values by the year.")
    if quantity == "return-period" and re.search(_PERCENT, words, re.IGNORECASE):
        raise InputError(f"the heading {heading!r} states a multiple. Give return periods in years.")
    require_no_multiple_in_prose(preamble)
    title = preamble.rpartition("\n")[0] if heading else preamble
    in_percent = re.search(rf"\b(?:in |as |(?:rates?|poe|prob\w*) ?[(\[])(?:{_PERCENT})", title, re.IGNORECASE)
    if in_percent and not re.search(_PERCENT, words, re.IGNORECASE):
        raise InputError(f"its title says {in_percent[0]!r}, a multiple. Give plain values, or head them `poe (%)`.")


def heading_words(heading: str) -> str:
    """Return a heading in lower case, with the words of `ReturnPeriod` or `return_period` set apart."""
    return re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|_", " ", heading).lower()


def stated_years(text: str) -> float | None:
    """Return the investigation time that a text states, or None unless it states exactly one."""
    matches = re.findall(_YEARS, text, re.IGNORECASE)
    years = {float(named) for named, _ in matches if named} or {float(bare) for _, bare in matches}
    return years.pop() if len(years) == 1 and min(years) > 0 else None


def _choose_columns(words: list[str]) -> tuple[int, int, Quantity | None]:
    """Return the places of the levels and of their hazard, and the quantity that the second column holds."""
    columns = {kind: [n for n, text in enumerate(words) if re.search(p, text)] for kind, p in _WORDS.items()}
    named = [n for candidates in columns.values() for n in candidates]
    if len(named) > len(set(named)):
        raise InputError("a heading speaks of two things. Head its column `annual_rate`, `poe` or `return_period`.")
    others = [n for n in range(len(words)) if n not in named]
    levels = [n for n in others if re.search(_LEVELS, words[n])] or others
    if len(words) == 2 and not named:
        return (1, 0, None) if levels == [1] else (0, 1, None)
    for kind, candidates in columns.items():
        if len(candidates) == len(levels) == 1:
            return levels[0], candidates[0], kind
    raise InputError(
        f"it has {len(words)} columns, which make no single hazard curve. Keep the intensity and one column "
        "headed `annual_rate`, `poe` or `return_period`."
    )
