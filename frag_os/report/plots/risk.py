"""A hazard curve, and the intensities from which the rates arise."""

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from frag_os.core.public import public
from frag_os.fragility import CurveSet
from frag_os.fragility.risk.rates import annual_rates
from frag_os.motions.hazard.curves import HazardCurve
from frag_os.report.plots.curves import marker_look, model_entry, state_legend
from frag_os.report.plots.style import GREY, colour, line, measure_label, panels, plain_logarithmic, require_alike


@public
def plot_risk(hazard: HazardCurve, *results: CurveSet) -> Figure:
    """Left, each rate and its interval at the curve's median. Right, the share of it from up to each intensity."""
    require_alike(results)
    figure, (left, right) = panels(2, size=(4.3, 3.9))
    left.plot(hazard.levels, hazard.rates, color=GREY, lw=2)
    names, spans = list(dict.fromkeys(name for result in results for name in result.curves)), []
    legend = state_legend(names)
    for number, result in enumerate(results):
        for name, risk in annual_rates(result, hazard).items():
            if len(risk.levels):
                index, median, rate = names.index(name), result[name].median or 0.0, risk.annual_rate or 0.0
                left.plot([median] * 2, [end or rate for end in risk.interval], color=colour(index), lw=1)
                left.plot(median, rate, **marker_look(index, number))
                right.plot(risk.levels, risk.cumulative, ls=line(number), color=colour(index))
                if half := risk.intensity(0.5):
                    right.plot(half, 0.5, **marker_look(index, number), zorder=3)
                spans += [risk.intensity(share) or risk.levels[-1] for share in (0.002, 0.998)]
        legend.append(model_entry(result, number))
    legend.append(Line2D([], [], color=GREY, lw=2, label="hazard curve"))
    left.set(ylabel="Rate (1/year)")
    right.set(ylabel="Share of the rate from weaker shaking", ylim=(0, 1.005))
    if spans:
        right.set(xlim=(min(spans) / 1.2, max(spans) * 1.2))
    for axes in (left, right):
        axes.set_xlabel(measure_label(results[0]))
        if len(hazard.levels):
            axes.set(xscale="log", yscale="log" if axes is left else "linear")
            plain_logarithmic(axes.xaxis)
    figure.legend(handles=legend, loc="outside upper center", ncols=min(len(legend), 4), frameon=False, handlelength=3)
    return figure
