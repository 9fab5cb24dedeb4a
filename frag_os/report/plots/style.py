"""This module defines the colours, markers and labels that the plots share."""

import textwrap
from collections.abc import Collection
from typing import Any

from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from frag_os.core.errors import InputError
from frag_os.core.text import printable
from frag_os.fragility import CurveSet

#: Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#000000")
GREY = "#8a929c"
#: Colour is never the only difference. The lengths of these differ from the palette's, so pairs repeat late.
MARKERS = "osD^vPX*"
LINES = ("-", "--", ":", "-.", (0, (7, 2, 1, 2, 1, 2)), (0, (9, 3)))
LABEL_WIDTH, LABEL_LINES = 32, 3  # past which a name would crowd out its plot


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def marker(index: int) -> str:
    return MARKERS[index % len(MARKERS)]


def line_style(index: int) -> Any:
    return LINES[index % len(LINES)]


def label_text(text: str, width: int = LABEL_WIDTH) -> str:
    """Wrap a user's text, so that matplotlib neither reads it as mathematics nor hides it for a leading underscore."""
    wrapped = textwrap.fill(printable(text), width, max_lines=LABEL_LINES, placeholder="…").replace("$", r"\$")
    return f" {wrapped}" if wrapped.startswith("_") else wrapped


def require_alike(results: Collection[CurveSet], *, states: bool = False) -> None:
    """Refuse results that differ in their measure or, with `states`, in their limit states.

    Axes are labelled from the first result, so another measure would pass for its own.
    """
    if not results:
        raise InputError("there is nothing to plot. Give one or more results.")
    if len({(result.im, result.unit) for result in results}) > 1:
        raise InputError("one plot takes results in one intensity measure. Convert them, or plot them apart.")
    if states and len({tuple(result.curves) for result in results}) > 1:
        raise InputError("the results differ in their limit states. Give all the same ones, or plot them apart.")


def measure_label(curves: CurveSet) -> str:
    """Return the label of an axis of intensities, with its unit."""
    return label_text(f"{curves.im} ({curves.unit})", 2 * LABEL_WIDTH)


def label_logarithmic(axis: Axis) -> None:
    """Label a logarithmic axis with plain numbers."""
    low, high = axis.get_view_interval()
    if high > 5 * low:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 200 * low else (1,)))
    else:  # too narrow a range to hold several of those ticks
        axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())
