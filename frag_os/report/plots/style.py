"""What the plots share."""

import io
import math
import textwrap
from collections.abc import Collection
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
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


class Plot(Figure):
    """A figure that pyplot does not know of, so that no window opens and no memory is held."""

    def _repr_png_(self) -> bytes:
        """A notebook draws plain figures only once pyplot has made one."""
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def marker(index: int) -> str:
    return MARKERS[index % len(MARKERS)]


def line(index: int) -> Any:
    return LINES[index % len(LINES)]


def panels(count: int, *, across: int = 3, size: tuple[float, float] = (3.3, 3.1)) -> tuple[Figure, list[Axes]]:
    if not count:
        raise InputError("there is nothing to plot. Give one or more results.")
    columns = 2 if count == 4 else min(count, across)
    rows = math.ceil(count / columns)
    figure = Plot(figsize=(size[0] * columns, size[1] * rows), layout="constrained")
    axes = [figure.add_subplot(rows, columns, index + 1) for index in range(count)]
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(color="#e8ebef", linewidth=0.6)
        panel.set_axisbelow(True)
    return figure, axes


def literal(text: str, width: int = LABEL_WIDTH) -> str:
    """Users' text, wrapped. Matplotlib must not read it as mathematics, or hide it for a leading underscore."""
    wrapped = textwrap.fill(printable(text), width, max_lines=LABEL_LINES, placeholder="…").replace("$", r"\$")
    return " " * wrapped.startswith("_") + wrapped


def require_alike(results: Collection[CurveSet], *, states: bool = False) -> None:
    """Axes are labelled from the first result, so another measure would pass for its own."""
    if not results:
        raise InputError("there is nothing to plot. Give one or more results.")
    if len({(result.im, result.unit) for result in results}) > 1:
        raise InputError("one plot takes results in one intensity measure. Convert them, or plot them apart.")
    if states and len({tuple(result.curves) for result in results}) > 1:
        raise InputError("the results differ in their limit states. Give all the same ones, or plot them apart.")


def measure_label(curves: CurveSet) -> str:
    return literal(f"{curves.im} ({curves.unit})", 2 * LABEL_WIDTH)


def plain_logarithmic(axis: Axis) -> None:
    """Label a logarithmic axis with plain numbers."""
    low, high = axis.get_view_interval()
    wide = LogLocator(subs=(1, 2, 5) if high < 200 * low else (1,))
    axis.set_major_locator(wide if high > 5 * low else MaxNLocator(4, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())
