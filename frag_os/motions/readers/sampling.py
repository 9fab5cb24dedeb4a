"""This module finds the time step or the sampling rate that the text above a record's numbers states."""

import math
import re

from frag_os.core.errors import InputError
from frag_os.motions.readers.leading_numbers import LONGEST_STEP

LOWEST_RATE = 40.0  # Hz; a lower frequency with no label is that of a filter or of the motion

_VALUE = r"(?<![\w.])(?P<value>(?:1 ?/ ?)?(?:\d+(?:[.,]\d+|\.)?|\.\d+)(?:[ed][-+]?\d+)?)(?![\d.])"
_PER_SECOND = r"sps|(?:samples?|points?|pts|values|campioni|muestras|sa?|1) ?(?:/|per|al|por) ?s(?:ec\w*|egundo)?"
_UNIT = rf"(?:{_PER_SECOND}|k?hz|hertz|m?s(?:ecs?)?|(?:milli)?second\w*)(?![a-z])"
_SAMPLING = r"(?:re)?sampl\w+|digiti[sz]\w+|acquisition"
_STEP_LABEL = (
    rf"dt|[δ∆] ?t|delta ?t|time ?(?:step|increment|interval)(?: size)?|(?:{_SAMPLING}) ?(?:interval|period|step|time)"
    r"|(?:passo|intervallo) (?:temporale|di \w+)|pas de temps|zeitschritt|(?:paso|intervalo) de (?:tiempo|muestreo)"
    r"|(?:delta|step(?: size)?|passo)(?= ?[=:(\[])"
)
_RATE_LABEL = (
    rf"(?:{_SAMPLING}|samp|data) ?(?:rate|freq\w*)|fs(?= ?[=:(\[]| [\d.]+ ?hz)|srate|{_PER_SECOND}"
    r"|abtast(?:rate|frequenz)|campionamento|[ée]chantillonnage|muestreo|amostragem"
)
_LINK = rf"\.? ?(?:[(\[]?(?:in )?(?P<before>{_UNIT})[)\]]?)?(?:[ =:,;\t\"]|\b(?:of|is|at|to)\b)*"
_AFTER = rf" ?[,;\t]?[(\[]?(?P<after>{_UNIT})?"
_STEPS = (
    re.compile(rf"(?<![a-z])(?:{_STEP_LABEL}){_LINK}{_VALUE}{_AFTER}"),
    re.compile(rf"^{_VALUE}{_AFTER}[ =:!#%/(\t]+(?:{_STEP_LABEL})\W*(?P<before>{_UNIT})?\W*$"),
)
_RATES = (
    re.compile(rf"(?<![a-z])(?:{_RATE_LABEL}){_LINK}{_VALUE}{_AFTER}"),
    re.compile(rf"{_VALUE} ?(?P<after>{_PER_SECOND})(?![a-z/^²\d])"),
    re.compile(rf"\b(?:{_SAMPLING}|points|pts)(?: at| to| every| ?[:=@]) ?{_VALUE} ?(?P<after>{_UNIT})"),
    re.compile(rf"{_VALUE} ?(?P<after>k?hz) (?:{_SAMPLING})"),
)
#: Frequencies and short times that may speak of the sampling, or of something else.
_HINTS = (
    re.compile(rf"{_VALUE} ?(?P<after>k?hz|hertz|m?s|m?secs?|(?:milli)?seconds?)(?![\w/^²-])"),
    re.compile(rf"(?:(?P<before>k?hz)|\b(?:rate|sampling|freq\w*|fs|sr))[)\] =:,;\t]+{_VALUE}"),
)
_OF_THE_PAST = re.compile(r"\b(?:original\w*|raw|before|from)\b[^,;]*?\d[\d.]*")
#: From its clause to the end of the line.
_OF_OTHER_THINGS = re.compile(
    r"(?:^|[,;])[^,;]*(?:filt|pass\b|corner|cut|band|natural|sensor|instr|nyquist|alias|domina|\bf ?(?:max|c)"
    r"|notch|mains|butterw|usable|\b[lh]p\b|\bf ?[lh][cp]\b|trigger"
    r"|period|peak|\bpg[avd]|\bsa\b|start|origin\b|delay|offset|shift).*"
)


#: Short labels have other meanings too, such as a factor of scale, a stage of a test or an epicentral distance.
_SHORT_LABEL = re.compile(r"(?:fs|sps|step|passo|delta(?! ?t))(?![a-z]| size)")
_ANGLE = re.compile(r" ?(?:deg|°)")


def stated_step(preamble: str) -> float | None:
    """Return the step in seconds, from lines such as `dt = 0.005`, `Sampling rate: 200 Hz` or `200 sps`."""
    steps: list[float] = []
    for line in _lines(preamble):
        for pattern in (*_STEPS, *_RATES):
            for match in pattern.finditer(line):
                step = _step(match, is_rate=pattern in _RATES)
                if not _means_something_else(match, step):
                    steps.append(step)
    steps = [step for step in steps if 0 < step < math.inf]
    for step in steps:
        if not math.isclose(step, steps[0], rel_tol=0.01):
            raise InputError(
                f"its header gives a time step of {steps[0]:g} s, and a step or sampling rate that means {step:g} s. "
                "Remove the wrong one."
            )
    return steps[0] if steps else None


def possible_steps(preamble: str) -> tuple[float, ...]:
    """Return the steps that unexplained frequencies and times would mean. They set none, but may contradict one."""
    lines = [_OF_OTHER_THINGS.sub("", line) for line in _lines(preamble)]
    steps = [_step(match, is_rate=True) for line in lines for hint in _HINTS for match in hint.finditer(line)]
    return tuple(step for step in steps if 0 < step <= 1 / LOWEST_RATE)


def _means_something_else(match: re.Match[str], step: float) -> bool:
    """Say whether a short label, as in `FS = 1.35`, has a value with no unit of time that could be no record's step."""
    if match.groupdict().get("before") or match["after"]:
        return False
    # `Station DT 12` is a name, whereas `dt = 12` is a step in the wrong unit, which must not be passed over.
    is_name_in_title = re.fullmatch(r"dt[ .,]*\d+\W*", match[0]) and match[0] != match.string
    if not (_SHORT_LABEL.match(match[0]) or is_name_in_title):
        return False
    return step > LONGEST_STEP or bool(_ANGLE.match(match.string, match.end("value")))


def _lines(preamble: str) -> list[str]:
    """Return the lines in lower case, without what they say of the record before it was resampled."""
    lines = [line[:500].lower().strip() for line in preamble.split("\n")[:500]]
    lines = [re.sub(r"[_ ]+|(?<=[a-z])-(?=[a-z])", " ", line) for line in lines]
    return [_OF_THE_PAST.sub(_without_past_sampling, line) for line in lines]


def _without_past_sampling(match: re.Match[str]) -> str:
    """Return nothing for a phrase about the record before it was resampled, and any other phrase as it is."""
    is_past = re.match(r"(?:original\w*|raw|from) (?:\d|dt|time|sampl|rate)|before", match[0])
    return "" if is_past else match[0]


def _step(match: re.Match[str], *, is_rate: bool) -> float:
    """Return the seconds between samples. A stated unit outweighs the label, as in `sampling rate: 0.005 s`."""
    parts = match.groupdict()
    text, unit = parts["value"], parts.get("after") or parts.get("before") or ""
    if re.fullmatch(r"[1-9]\d?,000", text):
        text = text.replace(",", "")
    value = float(text.rpartition("/")[2].replace(",", ".").replace("d", "e"))
    if value == 0:
        return 0.0
    if "/" in text:
        value = 1 / value
    if unit == "khz":
        return 0.001 / value
    if re.fullmatch(rf"hz|hertz|{_PER_SECOND}", unit) or (is_rate and not unit and value > 1):
        return 1 / value
    return value * 0.001 if unit.startswith("m") else value
