"""This module gives the loss of a panel's strength with drift, after Cattari and Lagomarsino (2013)."""

from typing import NamedTuple

from frag_os.core.backbone import Backbone
from frag_os.core.published import Provenance, WorkedValue

PROVENANCE = Provenance(
    source="Cattari and Lagomarsino (2013), with typical values for the drifts and the residual strengths.",
    units="Drifts are ratios, and residual strengths are shares of the peak.",
    unconfirmed="The law, its drifts and its residual strengths.",
)

RESIDUAL = 0.05  # the share of its strength that a failed panel keeps
SPACING = 1.1  # the least ratio of two corners' deformations, for a panel that is still elastic at a drift limit


class StrengthDecay(NamedTuple):
    """A decay gives the drifts at which a panel loses strength, and how much is left after each."""

    drifts: tuple[float, ...]  # at damage levels 3, 4 and 5
    residuals: tuple[float, float]  # the shares of the strength that are left after 3 and after 4


#: A pier's decay in shear and in flexure, by the kind of its units.
DECAYS = {
    "solid": (StrengthDecay((0.003, 0.005, 0.007), (0.7, 0.4)), StrengthDecay((0.006, 0.010, 0.015), (1.0, 0.85))),
    "perforated": (
        StrengthDecay((0.0025, 0.005, 0.007), (0.6, 0.2)),
        StrengthDecay((0.006, 0.012, 0.016), (1.0, 0.85)),
    ),
}
SPANDREL_DECAY = StrengthDecay((0.002, 0.006, 0.020), (0.5, 0.5))


def decaying_backbone(
    rising: list[tuple[float, float]], decay: StrengthDecay, lever: float, series_flexibility: float = 0.0
) -> Backbone:
    """Continue a rising backbone with the law's steps, made into slopes that start where the steps do.

    A deformation is a drift times `lever`, less the force times the flexibility of what is in series with it.
    """
    points, peak = list(rising), rising[-1][1]
    for drift, residual in zip((*decay.drifts, 1.5 * decay.drifts[-1]), (1.0, *decay.residuals, RESIDUAL), strict=True):
        points.append(
            (max(drift * lever - series_flexibility * residual * peak, SPACING * points[-1][0]), residual * peak)
        )
    return Backbone(tuple(points))


def worked_example() -> list[WorkedValue]:
    """Work by hand the shear spring of a pier 2.4 m high, of solid units, whose bending takes 1 mm per 143.9 kN."""
    backbone = decaying_backbone([(0.00141, 144.3)], DECAYS["solid"][0], 2.4, 1 / 143_921)
    return [
        WorkedValue("slips in mm", 1000 * backbone.displacements[1:], [1.41, 6.20, 11.30, 16.40, 25.15]),
        WorkedValue("shears in kN", backbone.forces[1:], [144.3, 144.3, 101.0, 57.72, 7.215]),
    ]
