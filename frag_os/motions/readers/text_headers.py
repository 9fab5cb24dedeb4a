"""This module finds what the words of a plain text record say: its quantity, units and count."""

import re
from pathlib import Path

from frag_os.core.errors import InputError, located
from frag_os.core.units import acceleration_unit
from frag_os.files.headers import unit_in
from frag_os.files.multiples import require_no_multiple_in_prose
from frag_os.motions.readers.trace import NotAcceleration

_OTHER = r"(?<![a-z])(vel(oc\w*)?|displ?(ac\w*)?|spost\w*|spe[ct]tr\w*|fourier|psa|psv)(?![a-z])"
_OTHER_COLUMN = re.compile(rf"{_OTHER}|^(vel|dis)|period|freq|^per\b|^s[adv]\b", re.IGNORECASE)
_OTHER_NAME = re.compile(rf"{_OTHER}|\.(dis|vt2|dt2|rs|sa|sd)(\.|$)|_dis\.", re.IGNORECASE)
_ACCELERATION = re.compile(r"(?<![a-z])acc", re.IGNORECASE)
_UNIT = r"gals?|g|(?:[cm]?m|in|ft)/s(?:ec)?(?:\^?2|²|\*\*2|/s(?:ec)?)"
_UNITS = re.compile(
    rf"(?:\bunits?(?: of| are)?|\bacc\w*(?: in)?)[ :=(\[]{{1,4}}({_UNIT})(?![\w/*^]|\s*[*/x])", re.IGNORECASE
)


def names_another_quantity(heading: str) -> bool:
    """Say whether a heading is that of a velocity, a displacement or a spectrum."""
    return bool(_OTHER_COLUMN.search(heading))


def states_a_frequency(headings: tuple[str, ...]) -> bool:
    """Say whether a line that has a cell for each column is a remark, such as `Sampling frequency: 200 Hz`."""
    remark = r"(period|freq)\w*( ?[(\[]\w+[)\]])?([a-z ]*[:=])?[ \t]*\d"
    return bool(re.search(remark, " ".join(headings)[:500], re.IGNORECASE))


def is_label(heading: str) -> bool:
    """Say whether a heading is a name with its unit or a component's letters, as no word of a title would be."""
    return bool(re.fullmatch(r"(?i)\S.*[(\[_].+|acc\w?|a?[xyz]|h[12]|hn[enz]|u-?d|e-?w", heading[:100]))


def require_acceleration(path: Path, preamble: str) -> None:
    """Refuse a file that holds another quantity, by the text above its numbers or, failing that, by its name."""
    if _ACCELERATION.search(preamble) and not re.search(r"spectr|^\W*per", preamble, re.IGNORECASE | re.MULTILINE):
        return
    if match := re.search(_OTHER, preamble, re.IGNORECASE):
        raise NotAcceleration(
            f"{path}: its header says {match[0]!r}, so it is a spectrum or some other series, not acceleration. "
            "Give the accelerogram."
        )
    if (match := _OTHER_NAME.search(path.name)) and not _ACCELERATION.search(f"{path.name} {preamble}"):
        raise NotAcceleration(
            f"{path}: its name says {match[0].strip('._')!r}, not acceleration. Give the accelerogram, or rename it."
        )


def units_of(path: Path, heading: str, preamble: str) -> str | None:
    """Return the unit of a column, from its heading or the text above it, or None if neither states one."""
    with located(path):
        require_no_multiple_in_prose(re.sub(r"^[xX]\d+", "", heading))  # X100 names a component
        require_no_multiple_in_prose("\n".join(re.findall(r"(?im)^\W*(?:acc|units?\b|values?\b).*", preamble)))
    bracketed = unit_in(heading)
    if stated_unit := acceleration_unit(bracketed or re.split(r"[_ ]", heading)[-1]):
        return stated_unit
    if bracketed and re.fullmatch(r"[m%µu] ?g|g ?[/*x].*|.*[*x] ?g|.*/s.*[2²].*|counts?", bracketed, re.IGNORECASE):
        raise InputError(f"{path}: its values are in {bracketed!r}. Convert them to g, m/s2 or cm/s2.")
    stated = {acceleration_unit(unit) for unit in _UNITS.findall(preamble)}
    return stated.pop() if len(stated) == 1 and not bracketed else None


def has_other_units(heading: str, preamble: str) -> bool:
    """Say whether a column is in a unit of velocity or length. Some programs write cm/s for an acceleration."""
    is_other = re.fullmatch(r"([cm]?m|in|ft)(/s(ec)?)?", unit_in(heading) or "", re.IGNORECASE)
    return bool(is_other) and not _ACCELERATION.search(preamble)


def stated_count(preamble: str) -> int | None:
    """Return the number of points that a line such as `npts = 600` states, or None."""
    match = re.search(r"\bn(?:pts|data|umber of (?:points|data|samples)) *[=:] *(\d{1,9})\b(?![.,]\d)", preamble, re.I)
    return int(match[1]) if match else None
