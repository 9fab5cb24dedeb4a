"""One time history."""

import numpy as np
from matplotlib.figure import Figure

from frag_os.campaign.running.history import History
from frag_os.core.errors import require_choice
from frag_os.core.public import public
from frag_os.report.plots.style import colour, line, literal, panels
from frag_os.structure import Channel, Member, channels

#: For each deformation, its force and the two axes' labels.
LOOPS = {
    "rotation": ("moment", "Chord rotation (rad)", "Moment (kNm)"),
    "slip": ("shear", "Shear deformation (m)", "Shear (kN)"),
    "deformation": ("force", "Deformation (m)", "Force (kN)"),
}


@public
def plot_history(history: History, part: str | None = None) -> Figure:
    """The roof in time, the building's loops, the peak drifts, and the loops of a part.

    By default that part is the member whose hinge rotates most, or whose slip is the larger drift.
    """
    floors, storeys, shown = history.floors(), history.storeys(), _most_deformed(history, part)
    figure, axes = panels(4 if shown else 2, across=2, size=(4.8, 3.2))
    for index, direction in enumerate(history.structure.directions):
        roof = floors[f"displacement_{direction}{len(history.structure.floors)}"]
        look = {"color": colour(index), "ls": line(index)}
        axes[0].plot(floors.time, roof, **look, linewidth=0.9, label=f"along {direction}")
        axes[1].plot(roof, floors[f"base_shear_{direction}"], **look, linewidth=0.7)
        if shown:
            own = storeys[storeys.direction == direction]
            axes[2].plot(100 * own.peak_drift, own.storey, marker="o", **look)
            axes[2].set(xlabel="Peak drift (%)", ylabel="Storey", yticks=own.storey)
    axes[0].set(xlabel="Time (s)", ylabel="Roof displacement (m)")
    for panel in axes[1::2]:
        panel.locator_params("x", nbins=5)
    axes[0].legend(frameon=False)
    axes[1].set(xlabel="Roof displacement (m)", ylabel="Base shear (kN)")
    if shown:
        axes[2].set_xlim(left=0)
        force, across, up = LOOPS[shown.quantity]
        loops = history.loops(shown.part.role.label)
        columns = ((shown.quantity, shown.plane, shown.end), (force, shown.plane, shown.end or "i" * bool(shown.plane)))
        axes[3].plot(*(loops["_".join(filter(None, each))] for each in columns), color=colour(3), linewidth=0.7)
        axes[3].set(xlabel=across, ylabel=up)
        axes[3].set_title(literal(shown.part.role.label + f", end {shown.end}" * bool(shown.end)), fontsize=11)
    return figure


def _most_deformed(history: History, label: str | None) -> Channel | None:
    """Of the part with that label, or else of the members. What can yield comes before what cannot."""
    structure, peaks = history.structure, np.fmax(history.response.highest[0], -history.response.lowest[0])
    every = list(zip(channels(structure), peaks, strict=True))
    if label is not None:
        require_choice("the part", label, dict.fromkeys(channel.part.role.label for channel, _ in every))

    def size(channel: Channel, peak: float) -> tuple[bool, float]:
        part = channel.part
        span = structure.flexible_length(part) if isinstance(part, Member) and channel.quantity == "slip" else 1.0
        return bool(channel.capacities), peak / span

    own = [(c, peak) for c, peak in every if (c.part.role.label == label if label else isinstance(c.part, Member))]
    return max((pair for pair in own if pair[0].quantity in LOOPS), key=lambda pair: size(*pair), default=(None,))[0]
