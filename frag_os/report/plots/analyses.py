"""The analyses behind the curves."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from frag_os.core.errors import InputError
from frag_os.core.public import public
from frag_os.core.units import Array, Mask
from frag_os.fragility import Comparison, Fragility
from frag_os.fragility.fits.ida import fractiles
from frag_os.fragility.results.correction import correction_factor
from frag_os.report.plots.style import (
    GREY,
    colour,
    line,
    literal,
    measure_label,
    panels,
    plain_logarithmic,
    require_alike,
)

IDA_REACH = 2.0  # of the capacity


@public
def plot_analyses(*results: Fragility) -> Figure:
    """The stripes, the cloud or the IDA curves: demand over capacity and intensity, a panel a limit state.

    Curves that have no analyses, as those of SPO2FRAG, are for `plot_fragility`.
    """
    require_alike(results, states=True)
    if results[1:] and (len({r.fit == "ida" for r in results}) > 1 or any(r.plan == "corrected" for r in results)):
        raise InputError("IDA curves and a corrected ESDoF have axes of their own. Plot these results apart.")
    if results[0].fit == "ida":
        return _plot_ida(results)
    if results[0].plan == "corrected":
        return _plot_correction(results[0])
    names = list(results[0].curves)
    figure, every = panels(len(names))
    for axes, name in zip(every, names, strict=True):
        for number, result in enumerate(results):
            im, ratios = result.analyses.im.to_numpy(), result.ratios[name].to_numpy()
            # The two models' stripes stand a little apart, so that neither hides the other.
            shift = 1.06 ** (number - (len(results) - 1) / 2) if result.plan in ("stripes", "few-stripes") else 1.0
            _scatter(axes, im * shift, ratios, _stopped(result), number, result.model)
            if regression := result[name].regression:
                ends = np.array(result[name].analysed or (im.min(), im.max()))
                axes.plot(ends, np.exp(regression[0]) * ends ** regression[1], color=colour(number), ls=line(number))
        axes.axhline(1, color="k", linewidth=0.8)
        _finish(axes, name, measure_label(results[0]), "Demand / capacity")
    figure.legend(
        *every[0].get_legend_handles_labels(), loc="outside upper center", ncols=2, frameon=False, markerscale=2
    )
    return figure


@public
def plot_pairs(comparison: Comparison) -> Figure:
    """The ESDoF's demand over capacity against the full model's, in the analyses that they share."""
    pairs, names = comparison.pairs(), list(comparison.mdof.curves)
    figure, every = panels(len(names))
    for axes, name in zip(every, names, strict=True):
        rows = pairs[pairs.limit_state == name]
        stopped = (rows.mdof_outcome != "ok") | (rows.esdof_outcome != "ok")
        both = np.append(rows[["mdof", "esdof"]].to_numpy(float), 1.0)
        ends = (np.nanmin(both[both > 0]) / 1.3, np.nanmax(both) * 1.3)
        axes.fill_between([ends[0], 1], 1, ends[1], color="#f3f4f6", zorder=0)
        axes.fill_between([1, ends[1]], ends[0], 1, color="#f3f4f6", zorder=0)
        axes.plot(ends, ends, color=GREY, linewidth=0.8)
        _scatter(axes, rows.mdof.to_numpy(), rows.esdof.to_numpy(), stopped.to_numpy())
        axes.set(xlim=ends, ylim=ends)
        _finish(axes, name, "MDoF demand / capacity", "ESDoF demand / capacity")
    return figure


def _plot_ida(results: Sequence[Fragility]) -> Figure:
    """Each record's curve, flat past its collapse, under the 16%, 50% and 84% curves."""
    names, demands = list(results[0].curves), np.linspace(0, IDA_REACH, 41)[1:]
    figure, every = panels(len(names), size=(3.3 if len(names) > 1 else 6.5, 3.4))
    for axes, name in zip(every, names, strict=True):
        tops = []
        for number, result in ((n, r) for n, r in enumerate(results) if r[name].median != 0):
            traces, shade = result.ida_curves(name), colour(number)
            for trace in traces:
                flat = [max(IDA_REACH, trace.edp[-1])] if np.isfinite(trace.collapse) else []
                im = np.r_[trace.im, trace.im[-1:][: len(flat)]]
                axes.plot(np.r_[trace.edp, flat], im, color=shade, lw=0.5, alpha=0.25)
            tops.append(np.quantile([trace.capacity(IDA_REACH).im for trace in traces], 0.9))
            for width, (_, im) in zip((1.1, 2.4, 1.1), fractiles(traces, demands).iloc[:, 1:].items(), strict=True):
                axes.plot(demands, im, ls=line(number), color=shade, lw=width)
        axes.axvline(1, color="k", linewidth=0.8)
        axes.set(xlim=(0, IDA_REACH), ylim=(0, 1.2 * max(tops, default=1.0)))
        axes.set(xlabel="Demand / capacity", ylabel=measure_label(results[0]))
        axes.set_title(literal(name), fontsize=11)
    legend = [
        Line2D([], [], color=colour(n), ls=line(n), lw=2.4, label=literal(f"{result.model}, median"))
        for n, result in enumerate(results)
    ]
    legend.append(Line2D([], [], color="k", lw=1.1, label="16% and 84%"))
    figure.legend(handles=legend, loc="outside upper center", ncols=3, frameon=False)
    return figure


def _plot_correction(result: Fragility) -> Figure:
    """Were the oscillator right, the full model's demands would pass through the crossing of the black lines."""
    names = [name for name, curve in result.curves.items() if curve.median != 0]
    figure, every = panels(max(len(names), 1), size=(3.3 if len(names) > 1 else 6.0, 3.1))
    for axes, name in zip(every, names, strict=False):
        margin = (result.analyses.im / result.analyses[f"esdof_capacity_{name}"]).to_numpy()
        _scatter(axes, margin, result.ratios[name].to_numpy(), _stopped(result))
        axes.axhline(1, color="k", linewidth=0.8)
        axes.axvline(1, color="k", linewidth=0.8)
        factor, (low, high) = correction_factor(result, name)
        if factor:
            axes.axvline(factor, color=colour(3), ls="--")
            axes.axvspan(low or factor, high or factor, color=colour(3), alpha=0.15, lw=0)
        _finish(axes, name, "Intensity / ESDoF's capacity", "MDoF demand / capacity")
    legend = [Line2D([], [], color=colour(3), ls="--", label="corrected median / plain median, and its 95% interval")]
    figure.legend(handles=legend, loc="outside upper center", frameon=False)
    return figure


def _stopped(result: Fragility) -> Mask:
    return (result.analyses.outcome != "ok").to_numpy()


def _scatter(axes: Axes, x: Array, y: Array, stopped: Mask, number: int = 0, label: str = "") -> None:
    """The first result's markers are filled, and the others' hollow."""
    known, shade = (x > 0) & (y > 0), colour(number)
    face, edge = ("none", 0.8) if number else (shade, 0.0)
    for rows, marker, name in ((known & ~stopped, "o", literal(label)), (known & stopped, "^", None)):
        axes.plot(x[rows], y[rows], marker, color=shade, mfc=face, ms=3.8, mew=edge, alpha=0.75, label=name)


def _finish(axes: Axes, title: str, xlabel: str, ylabel: str) -> None:
    if not any(np.size(own.get_xydata()) for own in axes.lines if own.get_linestyle() == "None"):
        axes.set(xlim=(0.1, 10), ylim=(0.1, 10))  # with nothing to show, a logarithmic axis has no range
    axes.set(xscale="log", yscale="log", xlabel=xlabel, ylabel=ylabel)
    axes.set_title(literal(title), fontsize=11)
    plain_logarithmic(axes.xaxis)
    plain_logarithmic(axes.yaxis)
