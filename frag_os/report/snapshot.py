"""This module finds the state of a structure that a damage picture shows."""

from dataclasses import dataclass

import numpy as np

from frag_os.campaign.running.history import History
from frag_os.core.errors import InputError
from frag_os.core.plain import Plain
from frag_os.core.units import Array, Direction
from frag_os.structure import Pushover


@dataclass(frozen=True, eq=False)
class Snapshot(Plain, tag="Snapshot"):
    """This holds the floors' displacements and the parts' extreme demands at one stage of an analysis."""

    title: str
    direction: Direction  # whose frames come first
    displacement: Array  # [floor, direction]
    highest: Array  # [channel], so far
    lowest: Array

    @classmethod
    def of_pushover(cls, pushover: Pushover, at: float | None = None) -> "Snapshot":
        """Take the state at the end, or at a roof displacement, interpolated between steps as limit states are."""
        roof = pushover.displacement
        at = float(roof[-1]) if at is None else at
        if not 0 <= at <= roof[-1]:
            raise InputError(
                f"the {pushover.name} pushover never has a roof displacement of {at:g} m. "
                f"Give one from 0 to {np.floor(1e4 * roof[-1]) / 1e4:g}."
            )
        step = max(int(np.argmax(roof >= at)), 1)
        share = (at - roof[step - 1]) / (roof[step] - roof[step - 1])

        def interpolated(values: Array) -> Array:
            return (1 - share) * values[step - 1] + share * values[step]

        demands = pushover.histories.envelope()
        title = f"Pushover {pushover.name} at {at:.3g} m, under {interpolated(pushover.base_shear):.0f} kN"
        moved = np.nan_to_num(interpolated(pushover.histories.displacement))
        return cls(title, pushover.direction, moved, interpolated(demands.highest), interpolated(demands.lowest))

    @classmethod
    def of_history(cls, history: History) -> "Snapshot":
        """Take the peaks of a time history.

        Every storey leans by its own peak drift, all one way. With no drifts, the roof's peak sets the lean.
        """
        structure, peaks = history.structure, history.response
        heights = structure.heights[[floor.centre for floor in structure.floors]]
        moved = np.cumsum(peaks.drift[0] * np.diff(heights, prepend=0.0)[:, None], axis=0)
        straight = np.outer(heights / (heights[-1] or 1.0), peaks.roof_displacement[0])
        moved = np.nan_to_num(np.where(np.isnan(moved).any(axis=0), straight, moved))
        title = "Peaks of the time history, which did not all come at once"
        if history.outcome != "ok":
            title += f" ({history.outcome.replace('_', ' ')})"
        direction: Direction = "x" if moved[-1, 0] >= moved[-1, 1] else "y"
        return cls(title, structure.plane or direction, moved, peaks.highest[0], peaks.lowest[0])
