"""The curves of several buildings in one plot."""

from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from frag_os.core.public import public
from frag_os.fragility import CurveSet
from frag_os.fragility.results.pooling import POOLED, VariantFragility
from frag_os.report.plots.curves import draw_curve, intensities
from frag_os.report.plots.style import GREY, LINES, colour, line, literal, measure_label, panels, require_alike


@public
def plot_variants(results: VariantFragility | Mapping[str, CurveSet]) -> Figure:
    """A panel a limit state, and a curve a building: with and without settlement, say. Extrapolation is faint."""
    each: dict[str, CurveSet] = dict(results.each if isinstance(results, VariantFragility) else results)
    require_alike(each.values(), states=True)
    looks: dict[str, dict[str, Any]] = {name: {"color": colour(n), "ls": line(n)} for n, name in enumerate(each)}
    legend = dict(looks)
    if len(each) > len(LINES):
        looks = {name: {"color": GREY, "lw": 0.7} for name in each}
        legend = {f"{len(each)} variants": {"color": GREY, "lw": 0.7}}
    if isinstance(results, VariantFragility):
        each[POOLED] = results.pooled
        looks[POOLED] = legend[POOLED] = {"color": "k", "lw": 2.6}
    first = next(iter(each.values()))
    figure, every = panels(len(first.curves), size=(3.3 if len(first.curves) > 1 else 6.0, 3.1))
    for axes, state in zip(every, first.curves, strict=True):
        im = intensities(*each.values(), only=state)
        for name, result in each.items():
            draw_curve(axes, result[state], im, **looks[name])
        unfitted = sum(not result[state].is_known for result in each.values())
        axes.set_title(literal(state) + (f" ({unfitted} not fitted)" if unfitted else ""), fontsize=11)
        axes.set(xlim=(0, im[-1]), ylim=(0, 1.005), xlabel=measure_label(first), ylabel="Probability")
    handles = [Line2D([], [], **look, label=literal(name)) for name, look in legend.items()]
    columns = min(len(handles), 4 if max(map(len, legend)) < 12 else 2)
    figure.legend(handles=handles, loc="outside upper center", ncols=columns, frameon=False, handlelength=3)
    return figure
