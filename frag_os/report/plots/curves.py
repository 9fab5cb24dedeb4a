"""This module plots fragility curves, and lends its parts to other plots."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from frag_os.core.public import public
from frag_os.core.units import Array
from frag_os.fragility import Curve, CurveSet
from frag_os.report.plots.panels import GivenAxes, chart_panels
from frag_os.report.plots.style import (
    colour,
    label_text,
    line_style,
    marker,
    measure_label,
    require_alike,
)

FAINT = 0.3  # the opacity of a curve where it is extrapolated


@public
def plot_fragility(*results: CurveSet, ax: GivenAxes = None) -> Figure:
    """Plot fragility curves, with a colour and a marker for each limit state and a line style for each result.

    Curves are faint where they are extrapolated. Large markers are the medians, and small ones the shares that failed.
    A single result is drawn with the curves `beside` it.

    Args:
        ax: the axes to draw on.
    """
    require_alike(results)
    if len(results) == 1 and results[0].beside:
        results = (results[0], results[0].beside)
    panels = chart_panels(1, ax, "all the curves", size=(8.0, 4.4))
    (axes,) = panels.axes
    im, names = intensities(*results), state_names(results)
    legend = state_legend(names)
    for number, result in enumerate(results):
        for name, curve in result.curves.items():
            style = marker_style(names.index(name), number)
            draw_curve(axes, curve, im, color=style["color"], ls=line_style(number))
            if curve.median and curve.is_known:
                axes.plot(curve.median, 0.5, **style, ms=8, zorder=3)
            if name in result.counted and result is not results[0].beside:
                levels, shares = result.counted[name]
                shown = levels <= im[-1]
                size = 4 if shown.sum() <= 20 else 3
                axes.plot(levels[shown], shares[shown], **style, ms=size, mew=0.8, clip_on=False)
        legend.append(model_entry(result, number))
    if any(curve.analysed for result in results for curve in result.curves.values()):
        legend.append(Line2D([], [], color="k", alpha=FAINT, label="extrapolated"))
    axes.set(xlim=(0, im[-1]), ylim=(0, 1.005), ylabel="Probability of reaching the state")
    axes.set_xlabel(measure_label(results[0]))
    panels.add_legend("right", legend, handlelength=3)
    return panels.figure


def state_names(results: Sequence[CurveSet]) -> list[str]:
    """Return the limit states of all these results, each once. A state's place in this list gives its colour."""
    return list(dict.fromkeys(name for result in results for name in result.curves))


def marker_style(state: int, result: int = 0) -> dict[str, Any]:
    """Return the style of a state's markers, which are filled for the first result and hollow for the others."""
    return {"color": colour(state), "marker": marker(state), "mfc": "white" if result else colour(state), "ls": ""}


def state_legend(names: list[str]) -> list[Line2D]:
    """Return the legend's entries for these limit states."""
    return [Line2D([], [], color=colour(n), marker=marker(n), label=label_text(name)) for n, name in enumerate(names)]


def model_entry(result: CurveSet, number: int) -> Line2D:
    """Return the legend's entry for a result, given its place among those that are plotted."""
    face = "white" if number else "k"
    return Line2D([], [], color="k", ls=line_style(number), marker="o", ms=5, mfc=face, label=label_text(result.model))


def draw_curve(axes: Axes, curve: Curve, im: Array, *, color: str, ls: Any = "-", lw: float = 1.5) -> None:
    """Draw a curve over these intensities, faint where it is extrapolated. One that is unknown is left out."""
    if curve.is_known:
        im = np.union1d(im, np.clip(curve.analysed or (), 0, im[-1]))
        within = im[~curve.extrapolated(im)]
        axes.plot(im, curve.probability(im), color=color, ls=ls, lw=lw, alpha=FAINT)
        axes.plot(within, curve.probability(within), color=color, ls=ls, lw=lw)


def intensities(*results: CurveSet, only: str | None = None) -> Array:
    """Return intensities from 0 to where the last curve nears 1, but not far past the analyses.

    Args:
        only: the name of the one limit state whose curves count.
    """
    tops = []
    for result in results:
        for name in result.curves if only is None else [only]:
            curve = result[name]
            if curve.median and curve.total_beta is not None:
                top = curve.median * math.exp(min(2.3 * curve.total_beta, 2.0))
                tops.append(min(top, 2.5 * curve.analysed[1]) if curve.analysed else top)
            elif name in result.counted:
                tops.append(result.counted[name][0].max(initial=0.0))
    return np.linspace(0, 1.1 * (max(tops, default=0.0) or 1.0), 400)
