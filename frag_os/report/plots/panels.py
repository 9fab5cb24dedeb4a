"""This module provides the axes that a plot draws on: those of a new figure, or those that the user gives."""

import io
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from frag_os.core.errors import InputError

GivenAxes = Annotated[
    Axes | Sequence[Axes] | Sequence[Sequence[Axes]] | None,
    "matplotlib axes, one for each panel, as in figure, ax = plt.subplots()",
]
LEGEND_PLACES: dict[str, Any] = {"above": "outside upper center", "right": "outside right center"}


class DetachedFigure(Figure):
    """This is a figure that pyplot does not know of, so that no window opens and no memory is held."""

    def _repr_png_(self) -> bytes:
        """Give the picture to a notebook, which draws plain figures only once pyplot has made one."""
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


@dataclass(frozen=True)
class Panels:
    """This is the axes of one plot, and their figure.

    A user's figure may hold more, so nothing but these axes is touched.
    """

    figure: Figure
    axes: list[Axes]
    are_given: bool = False  # by the user

    @classmethod
    def given(cls, ax: GivenAxes, count: int, contents: str) -> "Panels":
        """Take the user's axes, row by row, and refuse any number but `count`. `contents` says what they will show."""
        axes = _flattened(ax)
        if len(axes) != count:
            needed = f"one panel, for {contents}" if count == 1 else f"{count} panels, for {contents}"
            made_by = "plt.subplots()" if count == 1 else f"plt.subplots(1, {count})"
            raise InputError(f"ax holds {len(axes)}, but this plot has {needed}. Give the axes of {made_by}.")
        # Axes in a subfigure have that as their figure, and the whole is its figure in turn.
        return cls(axes[0].figure.figure, axes, are_given=True)

    def add_legend(
        self, place: Literal["above", "right"], handles: Sequence[Artist] | None = None, *, ncols: int = 1, **style: Any
    ) -> None:
        """Add a legend, by default of the first panel's labels: outside our own panels, or in the user's first."""
        if handles is None:
            handles, _ = self.axes[0].get_legend_handles_labels()
        if self.are_given:
            self.axes[0].legend(handles=handles, loc="best", fontsize="small", edgecolor="none", **style)
        else:
            self.figure.legend(handles=handles, loc=LEGEND_PLACES[place], ncols=ncols, frameon=False, **style)


def chart_panels(
    count: int,
    ax: GivenAxes = None,
    contents: str = "the limit states",
    *,
    across: int = 3,
    size: tuple[float, float] = (3.3, 3.1),
) -> Panels:
    """Return the user's axes in their own style, or else lay out a new figure in ours.

    Args:
        contents: what the panels will show, for the message to a user who gives too few or too many.
        across: the most panels in a row of a new figure.
        size: the width and the height of each of its panels, in inches.
    """
    if not count:
        raise InputError("there is nothing to plot. Give one or more results.")
    if ax is not None:
        return Panels.given(ax, count, contents)
    columns = 2 if count == 4 else min(count, across)
    rows = math.ceil(count / columns)
    figure = DetachedFigure(figsize=(size[0] * columns, size[1] * rows), layout="constrained")
    panels = Panels(figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)])
    for axes in panels.axes:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="#e8ebef", linewidth=0.6)
        axes.set_axisbelow(True)
    return panels


def _flattened(ax: Any) -> list[Axes]:
    if isinstance(ax, Axes):
        return [ax]
    return [axes for row in ax for axes in _flattened(row)]
