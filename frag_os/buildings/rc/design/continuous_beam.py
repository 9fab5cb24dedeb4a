"""A continuous beam runs on over simple supports, with every span loaded."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

END_FIXITY = 1 / 24  # of wL², at the end supports
LEAST_SAGGING = 1 / 16  # of wL², in any span


class SpanActions(NamedTuple):
    """These are the moments and the shear for which one span is designed."""

    hogging: float  # at the worse end
    sagging: float
    shear: float


def support_moments(spans: Sequence[float], loads: Sequence[float]) -> list[float]:
    """Return the hogging moment at each support, by Clapeyron's equation of three moments."""
    lengths = np.array(spans)
    terms, inner = np.array(loads) * lengths**3 / 4, lengths[1:-1]
    if len(spans) == 1:
        return [0.0, 0.0]
    matrix = np.diag(2 * (lengths[:-1] + lengths[1:])) + np.diag(inner, 1) + np.diag(inner, -1)
    return [0.0, *np.linalg.solve(matrix, terms[:-1] + terms[1:]).tolist(), 0.0]


def span_moment(length: float, load: float, left: float, right: float) -> float:
    """Return the largest sagging moment of a span, between two hogging ones."""
    reaction = load * length / 2 + (left - right) / length
    if not load:
        return max(reaction, 0.0) * length - left
    at = min(max(reaction / load, 0.0), length)  # where the shear is zero
    return reaction * at - load * at**2 / 2 - left


def span_actions(spans: Sequence[float], loads: Sequence[float]) -> list[SpanActions]:
    """Return the design actions of each span, from the lengths in m and the loads in kN/m."""
    moments = support_moments(spans, loads)
    return [
        SpanActions(
            max(left, right, END_FIXITY * load * length**2),
            max(span_moment(length, load, left, right), LEAST_SAGGING * load * length**2),
            load * length / 2 + abs(left - right) / length,
        )
        for length, load, left, right in zip(spans, loads, moments[:-1], moments[1:], strict=True)
    ]
