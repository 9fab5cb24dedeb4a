"""This module plots a class of buildings, and of the shares of them in each damage state."""

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from frag_os.core.public import public
from frag_os.fragility import mean_damage_index
from frag_os.fragility.risk.classes import ClassCurves
from frag_os.report.plots.curves import draw_curve, intensities
from frag_os.report.plots.panels import GivenAxes, chart_panels
from frag_os.report.plots.style import (
    GREY,
    colour,
    label_text,
    measure_label,
)


@public
def plot_class(curves: ClassCurves, *, ax: GivenAxes = None) -> Figure:
    """Plot the curves of a class over those of its buildings.

    Args:
        ax: the axes to draw on, one for each limit state.
    """
    panels = chart_panels(len(curves.curves), ax, size=(3.6 if len(curves.curves) > 1 else 6.0, 3.1))
    for axes, (name, curve) in zip(panels.axes, curves.curves.items(), strict=True):
        im = intensities(curves, only=name)
        for building in curves.buildings.values():
            draw_curve(axes, building[name], im, color=GREY, lw=0.8)
        draw_curve(axes, curve, im, color=colour(0), lw=2.4)
        axes.set(xlim=(0, im[-1]), ylim=(0, 1.005), xlabel=measure_label(curves), ylabel="Probability")
        axes.set_title(label_text(name), fontsize=11)
    legend = [Line2D([], [], color=colour(0), lw=2.4, label="class"), Line2D([], [], color=GREY, label="buildings")]
    panels.add_legend("above", legend, ncols=2)
    return panels.figure


@public
def plot_distribution(distribution: pd.DataFrame, label: str = "Intensity", *, ax: GivenAxes = None) -> Figure:
    """Plot the table of `damage_distribution` as stacked shares, the worst state lowest, with the mean damage index.

    Args:
        label: the name of the intensities' axis.
        ax: the axes to draw on.
    """
    index = mean_damage_index(distribution.sort_index())
    panels = chart_panels(1, ax, "the shares of all the states", size=(8.0, 4.2))
    (axes,) = panels.axes
    table = distribution.sort_index().iloc[:, ::-1]
    shades = matplotlib.colormaps["YlOrRd"](np.linspace(0.85, 0.02, table.shape[1]))
    axes.stackplot(table.index, table.to_numpy().T, labels=list(map(label_text, table.columns)), colors=shades)
    axes.plot(index, "k", label="mean damage index")
    axes.set(xlabel=label_text(label, 80), ylabel="Share of buildings", ylim=(0, 1))
    axes.margins(x=0)
    panels.add_legend("right", reverse=True)
    return panels.figure
