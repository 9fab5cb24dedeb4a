"""This module plots the curves of several buildings."""

from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from frag_os.core.public import public
from frag_os.fragility import CurveSet
from frag_os.fragility.results.pooling import POOLED, VariantFragility
from frag_os.report.plots.curves import draw_curve, intensities
from frag_os.report.plots.panels import GivenAxes, chart_panels
from frag_os.report.plots.style import (
    GREY,
    LINES,
    colour,
    label_text,
    line_style,
    measure_label,
    require_alike,
)


@public
def plot_variants(results: VariantFragility | Mapping[str, CurveSet], *, ax: GivenAxes = None) -> Figure:
    """Plot a curve for each building, such as with and without settlement. It is faint where it is extrapolated.

    Args:
        ax: the axes to draw on, one for each limit state.
    """
    buildings: dict[str, CurveSet] = dict(results.each if isinstance(results, VariantFragility) else results)
    require_alike(buildings.values(), states=True)
    styles: dict[str, dict[str, Any]] = {
        name: {"color": colour(n), "ls": line_style(n)} for n, name in enumerate(buildings)
    }
    legend = dict(styles)
    if len(buildings) > len(LINES):  # too many to tell apart
        styles = {name: {"color": GREY, "lw": 0.7} for name in buildings}
        legend = {f"{len(buildings)} variants": {"color": GREY, "lw": 0.7}}
    if isinstance(results, VariantFragility):
        buildings[POOLED] = results.pooled
        styles[POOLED] = legend[POOLED] = {"color": "k", "lw": 2.6}
    first = next(iter(buildings.values()))
    panels = chart_panels(len(first.curves), ax, size=(3.3 if len(first.curves) > 1 else 6.0, 3.1))
    for axes, state in zip(panels.axes, first.curves, strict=True):
        im = intensities(*buildings.values(), only=state)
        for name, result in buildings.items():
            draw_curve(axes, result[state], im, **styles[name])
        unfitted = sum(not result[state].is_known for result in buildings.values())
        axes.set_title(label_text(state) + (f" ({unfitted} not fitted)" if unfitted else ""), fontsize=11)
        axes.set(xlim=(0, im[-1]), ylim=(0, 1.005), xlabel=measure_label(first), ylabel="Probability")
    handles = [Line2D([], [], **style, label=label_text(name)) for name, style in legend.items()]
    columns = min(len(handles), 4 if max(map(len, legend)) < 12 else 2)
    panels.add_legend("above", handles, ncols=columns, handlelength=3)
    return panels.figure
