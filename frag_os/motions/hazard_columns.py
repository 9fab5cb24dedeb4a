"""What the columns of a hazard table mean. A probability taken for a rate is 50 times the risk."""

import re
from typing import Literal, NamedTuple

import numpy as np

from frag_os.core.errors import InputError
from frag_os.core.numerals import NUMBER
from frag_os.core.sheets import unit_in
from frag_os.core.tables import Table
from frag_os.core.units import Array, acceleration_unit

Quantity = Literal["rate", "probability", "return-period"]

_WORDS: dict[Quantity, str] = {
    "rate": r"\b(rates?|lambda|λ|freq\w*|tasso|maf|mafe|afe|afoe)\b",
    "probability": r"\b(prob\w*|a?poes?|pe|pvr|p)\b|\bpoe\d",
    "return-period": r"\b(return\w*|ritorno|recurrence|rp|tr|mri)\b",
}
_MEASURE = r"\b(pga|pgv|pgd|(avg)?s[ad]|housner|ag)\b(\s*\((T\s*=\s*)?[\d.,]+\s*s?\))?"
_LEVELS = rf"{_MEASURE}|\b(iml?s?|intensit\w+|levels?|acc\w*|ground motion)\b"
_YEARS = rf"investigation.time\W{{1,4}}({NUMBER})|(?<![\d.,])(\d+(?:\.\d+)?)[ _-]*(?:y|yrs?|years?|anni)(?![a-z])"


class Found(NamedTuple):
    """With None for whatever the file leaves unsaid."""

    levels: Array
    values: Array
    quantity: Quantity | None
    years: float | None
    im: str | None
    unit: str | None


def find(table: Table) -> Found:
    headings = table.headings or ("",) * len(table.rows[0])
    words = [re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|_", " ", heading).lower() for heading in headings]
    first, second, quantity = _chosen(words)
    levels, values = table.matrix(text=True)[:, [first, second]].T
    if np.isnan([levels, values]).any():
        raise InputError("a column holds text. Write bare numbers, and their unit in the heading.")
    if quantity is None and not re.search(_LEVELS, words[first]) and levels[0] > levels[-1]:
        raise InputError("its first column falls. Put the intensity first and let it rise, or name the columns.")
    if quantity is None and (np.diff(values) * np.diff(levels) > 0).all():  # neither rates nor probabilities rise
        if values.max() < 10 * levels.max():
            raise InputError("both columns rise. Name them, as in `im,return_period`.")
        quantity = "return-period"
    years = stated_years(words[second])
    if quantity == "rate" and (years not in (None, 1) or "%" in words[second]):
        raise InputError(f"{headings[second]!r} may be a rate or a probability. Head it `annual_rate` or `poe`.")
    if years is None and re.search(r"annu|yearly|per year|\bapoe\b", words[second]):
        years = 1.0
    if years is None and quantity == "probability" and "investigation" in table.preamble.lower():
        years = stated_years(table.preamble)
    measure = re.search(_MEASURE, headings[first].replace("_", " "), re.IGNORECASE)
    unit = unit_in(headings[first]) or acceleration_unit(re.split(r"[_ ]", headings[first])[-1])
    scale = 0.01 if re.search("%|percent", words[second]) else 1.0
    return Found(levels, values * scale, quantity, years, measure[0] if measure else None, unit)


def stated_years(text: str) -> float | None:
    found = re.findall(_YEARS, text, re.IGNORECASE)
    years = {float(named) for named, _ in found if named} or {float(bare) for _, bare in found}
    return years.pop() if len(years) == 1 and min(years) > 0 else None


def _chosen(words: list[str]) -> tuple[int, int, Quantity | None]:
    """The columns of the levels and of their hazard, and what the second holds."""
    columns = {kind: [n for n, text in enumerate(words) if re.search(p, text)] for kind, p in _WORDS.items()}
    named = [n for found in columns.values() for n in found]
    if len(named) > len(set(named)):
        raise InputError("a heading speaks of two things. Head its column `annual_rate`, `poe` or `return_period`.")
    others = [n for n in range(len(words)) if n not in named]
    levels = [n for n in others if re.search(_LEVELS, words[n])] or others
    if len(words) == 2 and not named:
        return (1, 0, None) if levels == [1] else (0, 1, None)
    for kind, found in columns.items():
        if len(found) == len(levels) == 1:
            return levels[0], found[0], kind
    raise InputError(
        f"it has {len(words)} columns, which make no single hazard curve. Keep the intensity and one column "
        "headed `annual_rate`, `poe` or `return_period`."
    )
