"""Users' text is made safe here for terminals, pages and spreadsheets."""

import re

#: Controls, which a terminal obeys; breaks of a line; what reverses the text that follows; and what XML cannot hold.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
#: What a spreadsheet would take for a formula.
_FORMULA = re.compile(r"^(?=\s*[=+\-@]|[\t\n])")


def printable(text: object) -> str:
    """Return a text on one line, with a space for each character that would act and not show."""
    return _UNPRINTABLE.sub(" ", str(text))


def printable_lines(*lines: object) -> str:
    """Return each text made printable, on a line of its own."""
    return "\n".join(map(printable, lines))


def no_formula(cell: str) -> str:
    """Return a cell with an apostrophe in front, if a spreadsheet would otherwise take it for a formula."""
    return _FORMULA.sub("'", cell)
