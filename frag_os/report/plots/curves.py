"""Fragility curves."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from frag_os.core.public import public
from frag_os.core.units import Array
from frag_os.fragility import Curve, CurveSet
from frag_os.report.plots.style import colour, line, literal, marker, measure_label, panels, require_alike

FAINT = 0.3


@public
def plot_fragility(*results: CurveSet) -> Figure:
    """A colour and a marker a limit state, and a line style a result. Curves are faint where they are extrapolated.

    Large markers are the medians, and small ones the shares that failed. A single result is drawn with the curves
    `beside` it.
    """
    require_alike(results)
    if len(results) == 1 and results[0].beside:
        results = (results[0], results[0].beside)
    figure, (axes,) = panels(1, size=(8.0, 4.4))
    im, names = intensities(*results), list(dict.fromkeys(name for result in results for name in result.curves))
    legend = state_legend(names)
    for number, result in enumerate(results):
        for name, curve in result.curves.items():
            look = marker_look(names.index(name), number)
            draw_curve(axes, curve, im, color=look["color"], ls=line(number))
            if curve.median and curve.is_known:
                axes.plot(curve.median, 0.5, **look, ms=8, zorder=3)
            if name in result.counted and result is not results[0].beside:
                x, shares = result.counted[name][:, result.counted[name][0] <= im[-1]]
                axes.plot(x, shares, **look, ms=4 if len(x) <= 20 else 3, mew=0.8, clip_on=False)
        legend.append(model_entry(result, number))
    if any(curve.analysed for result in results for curve in result.curves.values()):
        legend.append(Line2D([], [], color="k", alpha=FAINT, label="extrapolated"))
    axes.set(xlim=(0, im[-1]), ylim=(0, 1.005), ylabel="Probability of reaching the state")
    axes.set_xlabel(measure_label(results[0]))
    figure.legend(handles=legend, loc="outside right center", frameon=False, handlelength=3)
    return figure


def marker_look(state: int, result: int = 0) -> dict[str, Any]:
    """The first result's markers are filled, and the others' hollow."""
    return {"color": colour(state), "marker": marker(state), "mfc": "white" if result else colour(state), "ls": ""}


def state_legend(names: list[str]) -> list[Line2D]:
    return [Line2D([], [], color=colour(n), marker=marker(n), label=literal(name)) for n, name in enumerate(names)]


def model_entry(result: CurveSet, number: int) -> Line2D:
    face = "white" if number else "k"
    return Line2D([], [], color="k", ls=line(number), marker="o", ms=5, mfc=face, label=literal(result.model))


def draw_curve(axes: Axes, curve: Curve, im: Array, *, color: str, ls: Any = "-", lw: float = 1.5) -> None:
    if curve.is_known:
        im = np.union1d(im, np.clip(curve.analysed or (), 0, im[-1]))
        within = im[~curve.extrapolated(im)]
        axes.plot(im, curve.probability(im), color=color, ls=ls, lw=lw, alpha=FAINT)
        axes.plot(within, curve.probability(within), color=color, ls=ls, lw=lw)


def intensities(*results: CurveSet, only: str | None = None) -> Array:
    """From 0 to where the last curve nears 1, but not far past the analyses. `only` names one limit state."""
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
