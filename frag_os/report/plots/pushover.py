"""Pushover curves and their fits."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from frag_os.core.capacity_curve import CapacityCurve
from frag_os.esdof import Oscillator
from frag_os.report.plots.style import colour, literal, marker, panels


def plot_pushover(curves: Mapping[str, CapacityCurve], oscillators: Sequence[Oscillator]) -> Figure:
    """A panel a backbone, with the curves whose names end in its direction, such as +x and -x.

    Oscillators that differ in their hysteresis alone share one.
    """
    oscillators = list({(o.direction, o.law.positive.points): o for o in oscillators}.values())
    figure, every = panels(len(oscillators), size=(7.5 if len(oscillators) == 1 else 4.6, 3.7))
    states, legend = list(dict.fromkeys(name for oscillator in oscillators for name in oscillator.limits)), {}
    for axes, oscillator in zip(every, oscillators, strict=True):
        own = [name for name in curves if name.endswith(oscillator.direction)]
        for name, width, shade in zip(own, (3.0, 1.0), ("#c2c8d0", "#56606e"), strict=False):
            # The panels share their line styles, so one entry serves both directions.
            label = literal(f"pushover {name[:-1] if len(every) > 1 else name}")
            curve = curves[name]
            (legend[label],) = axes.plot(curve.displacement, curve.base_shear, lw=width, color=shade, label=label)
        backbone = oscillator.law.positive.scaled(oscillator.gamma, oscillator.gamma)
        end = oscillator.gamma * oscillator.curve.end
        corners = np.append(backbone.displacements[backbone.displacements < end], end)
        (legend["fit"],) = axes.plot(corners, backbone.force(corners), "k--", linewidth=1.5, label="fitted backbone")
        for name, limit in oscillator.limits.items():
            at, n = (oscillator.gamma * limit, oscillator.gamma * oscillator.curve.at(limit)), states.index(name)
            (legend[f"state {n}"],) = axes.plot(*at, marker(n), color=colour(n), label=literal(name), clip_on=False)
        axes.set(xlabel=f"Roof displacement along {oscillator.direction} (m)", ylabel="Base shear (kN)")
        axes.set(xlim=0, ylim=0)
    figure.legend(handles=list(legend.values()), loc="outside right center", frameon=False)
    return figure
