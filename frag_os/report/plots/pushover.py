"""Pushover curves and their fits."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from frag_os.core.capacity_curve import CapacityCurve
from frag_os.core.errors import InputError
from frag_os.core.public import public
from frag_os.esdof import Oscillator
from frag_os.report.plots.style import colour, line, literal, marker, panels
from frag_os.structure import Pushover

FIRST_CURVE = {"lw": 3.0, "color": "#c2c8d0"}  # broad and pale, so that one which coincides shows on it


@public
def plot_pushover(curves: Mapping[str, CapacityCurve | Pushover], oscillators: Sequence[Oscillator]) -> Figure:
    """A panel a backbone, with the curves whose names end in its direction, such as +x and -x.

    With oscillators of one direction, any name will do. Those that differ in their hysteresis alone share a panel.
    """
    directions = tuple({oscillator.direction for oscillator in oscillators})
    if not directions:
        raise InputError("there is no backbone to plot. Give one or more oscillators.")
    if directions[1:] and (strays := [name for name in curves if not name.endswith(directions)]):
        raise InputError(f"the curve {strays[0]!r} belongs to no panel. End its name in x or in y.")
    oscillators = list({(o.direction, o.law.positive.points): o for o in oscillators}.values())
    figure, every = panels(len(oscillators), size=(7.5 if len(oscillators) == 1 else 4.6, 3.7))
    states, legend = list(dict.fromkeys(name for oscillator in oscillators for name in oscillator.limits)), {}
    for axes, oscillator in zip(every, oscillators, strict=True):
        own = [name for name in curves if not directions[1:] or name.endswith(oscillator.direction)]
        for number, name in enumerate(own):
            # The panels share their line styles, so one entry serves both directions.
            label = literal(f"pushover {name[:-1] if directions[1:] else name}")
            look: dict[str, Any] = {"lw": 1.0, "color": "#56606e", "ls": line(number - 1)} if number else FIRST_CURVE
            (legend[label],) = axes.plot(curves[name].displacement, curves[name].base_shear, **look, label=label)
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
