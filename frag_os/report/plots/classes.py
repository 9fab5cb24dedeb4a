"""A class of buildings, and the shares of them in each damage state."""

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from frag_os.core.public import public
from frag_os.fragility import mean_damage_index
from frag_os.fragility.risk.classes import ClassCurves
from frag_os.report.plots.curves import draw_curve, intensities
from frag_os.report.plots.style import GREY, colour, literal, measure_label, panels


@public
def plot_class(curves: ClassCurves) -> Figure:
    """A panel a limit state, with the class over its buildings."""
    figure, every = panels(len(curves.curves), size=(3.6 if len(curves.curves) > 1 else 6.0, 3.1))
    for axes, (name, curve) in zip(every, curves.curves.items(), strict=True):
        im = intensities(curves, only=name)
        for building in curves.buildings.values():
            draw_curve(axes, building[name], im, color=GREY, lw=0.8)
        draw_curve(axes, curve, im, color=colour(0), lw=2.4)
        axes.set(xlim=(0, im[-1]), ylim=(0, 1.005), xlabel=measure_label(curves), ylabel="Probability")
        axes.set_title(literal(name), fontsize=11)
    legend = [Line2D([], [], color=colour(0), lw=2.4, label="class"), Line2D([], [], color=GREY, label="buildings")]
    figure.legend(handles=legend, loc="outside upper center", ncols=2, frameon=False)
    return figure


@public
def plot_distribution(distribution: pd.DataFrame, label: str = "Intensity") -> Figure:
    """The table of `damage_distribution` as stacked shares, the worst state lowest, with the mean damage index."""
    index = mean_damage_index(distribution.sort_index())
    figure, (axes,) = panels(1, size=(8.0, 4.2))
    table = distribution.sort_index().iloc[:, ::-1]
    shades = matplotlib.colormaps["YlOrRd"](np.linspace(0.85, 0.02, table.shape[1]))
    axes.stackplot(table.index, table.to_numpy().T, labels=list(map(literal, table.columns)), colors=shades)
    axes.plot(index, "k", label="mean damage index")
    axes.set(xlabel=literal(label, 80), ylabel="Share of buildings", ylim=(0, 1))
    axes.margins(x=0)
    figure.legend(loc="outside right center", frameon=False, reverse=True)
    return figure
