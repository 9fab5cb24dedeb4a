"""This module defines the two errors that users meet, and checks that raise them."""

import difflib
import math
from collections.abc import Collection, Hashable, Iterator
from contextlib import contextmanager

from frag_os.core.text import printable


class _Printable(Exception):
    """This is an error whose message cannot act on a terminal."""

    def __str__(self) -> str:
        return printable(super().__str__())  # it may quote a user's name


class InputError(_Printable, ValueError):
    """The input is bad. The message says where, what, and what to do."""


class AnalysisError(_Printable, RuntimeError):
    """The input is valid, but its analysis could not be completed."""


@contextmanager
def located(where: object) -> Iterator[None]:
    """Put the place in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def require_positive(name: str, value: float) -> None:
    """Refuse a value that is not a finite number above zero."""
    if not (math.isfinite(value) and value > 0):
        raise InputError(f"{name} is {value:g}. Give a number above zero.")


def require_choice(name: str, value: object, choices: Collection[str]) -> None:
    """Refuse a value that is none of the choices, and suggest one."""
    if not isinstance(value, Hashable) or value not in choices:
        raise InputError(f"{name} is {value!r}, which is unknown. {suggestion(str(value), choices)}")


def suggestion(word: str, choices: Collection[str]) -> str:
    """Return the advice for an unknown word, which names the nearest known one or lists them all."""
    same = [choice for choice in choices if choice.lower() == word.lower()]
    if close := same or difflib.get_close_matches(word, list(choices), n=1):
        return f"Did you mean {close[0]!r}?"
    return f"Use one of: {', '.join(choices)}."
