"""This module plots pushover curves and their fitted backbones."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from frag_os.core.capacity_curve import CapacityCurve
from frag_os.core.errors import InputError
from frag_os.core.public import public
from frag_os.esdof import Oscillator
from frag_os.report.plots.panels import GivenAxes, chart_panels
from frag_os.report.plots.style import (
    colour,
    label_text,
    line_style,
    marker,
)
from frag_os.structure import Pushover

FIRST_CURVE = {"lw": 3.0, "color": "#c2c8d0"}  # broad and pale, so that one which coincides shows on it


@public
def plot_pushover(
    curves: Mapping[str, CapacityCurve | Pushover], oscillators: Sequence[Oscillator], *, ax: GivenAxes = None
) -> Figure:
    """Plot each oscillator's backbone over the curves whose names end in its direction, such as +x and -x.

    With oscillators of one direction, any name will do. Those that differ in their hysteresis alone share a panel.

    Args:
        ax: the axes to draw on, one for each backbone.
    """
    directions = tuple({oscillator.direction for oscillator in oscillators})
    if not directions:
        raise InputError("there is no backbone to plot. Give one or more oscillators.")
    has_two_directions = len(directions) > 1
    if has_two_directions and (strays := [name for name in curves if not name.endswith(directions)]):
        raise InputError(f"the curve {strays[0]!r} belongs to no panel. End its name in x or in y.")
    distinct = list({(fitted.direction, fitted.law.positive.points): fitted for fitted in oscillators}.values())
    panels = chart_panels(len(distinct), ax, "the backbones", size=(7.5 if len(distinct) == 1 else 4.6, 3.7))
    states = list(dict.fromkeys(name for oscillator in distinct for name in oscillator.limits))
    legend = {}
    for axes, oscillator in zip(panels.axes, distinct, strict=True):
        names = [name for name in curves if not has_two_directions or name.endswith(oscillator.direction)]
        for number, name in enumerate(names):
            # The panels share their line styles, so one entry serves both directions.
            label = label_text(f"pushover {name[:-1] if has_two_directions else name}")
            style: dict[str, Any] = FIRST_CURVE
            if number:
                style = {"lw": 1.0, "color": "#56606e", "ls": line_style(number - 1)}
            (legend[label],) = axes.plot(curves[name].displacement, curves[name].base_shear, **style, label=label)
        gamma = oscillator.gamma
        backbone, end = oscillator.law.positive.scaled(gamma, gamma), gamma * oscillator.curve.end
        corners = np.append(backbone.displacements[backbone.displacements < end], end)
        (legend["fit"],) = axes.plot(corners, backbone.force(corners), "k--", linewidth=1.5, label="fitted backbone")
        for name, limit in oscillator.limits.items():
            index, roof, shear = states.index(name), gamma * limit, gamma * oscillator.curve.at(limit)
            (legend[f"state {index}"],) = axes.plot(
                roof, shear, marker(index), color=colour(index), label=label_text(name), clip_on=False
            )
        axes.set(xlabel=f"Roof displacement along {oscillator.direction} (m)", ylabel="Base shear (kN)")
        axes.set(xlim=0, ylim=0)
    panels.add_legend("right", list(legend.values()))
    return panels.figure
