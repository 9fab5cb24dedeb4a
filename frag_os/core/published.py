"""A published rule says where it is from, works an example, and may be found by name.

A published rule is one module, named after its authors or its code. Beside its formulas it holds a `PROVENANCE` and a
function `worked_example`, which `tests/test_published_rules.py` finds and checks.
"""

from collections.abc import Mapping
from pkgutil import resolve_name
from typing import Any, NamedTuple

from numpy.typing import ArrayLike


class Provenance(NamedTuple):
    """This says where a rule was published, the units of its functions, and what in it has not been confirmed."""

    source: str
    units: str
    unconfirmed: str = ""


class WorkedValue(NamedTuple):
    """One result of a worked example stands beside the value that the source or a calculation by hand gives."""

    quantity: str
    computed: ArrayLike
    expected: ArrayLike
    tolerance: float = 1e-3  # relative; it allows for the rounding of the expected value, and for no more


def registry(package: str, places: Mapping[str, str]) -> dict[str, Any]:
    """Load the rules that users choose among, from each one's name and its place in a package as "module:attribute"."""
    return {name: resolve_name(f"{package}.{place}") for name, place in places.items()}
