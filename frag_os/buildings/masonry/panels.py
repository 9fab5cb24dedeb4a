"""Panels as members: hinges that rock, in series with a shear spring, so that the weaker fails first."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from frag_os.buildings.masonry import strength
from frag_os.buildings.masonry.capacities.cattari_lagomarsino_2013 import (
    RESIDUAL,
    SPANDREL_DECAY,
    StrengthDecay,
    decaying_backbone,
)
from frag_os.buildings.masonry.capacities.ntc_2018 import crushing_load, rocking_moment
from frag_os.buildings.masonry.capacities.panel import MasonryPanel
from frag_os.core.backbone import Backbone
from frag_os.core.errors import InputError
from frag_os.core.units import MPA
from frag_os.structure import Bending, Hysteresis, Law, Member, Role
from frag_os.structure.parts import Arms, Capacities, Following, ShearSpring, Vector

CRACKING = 0.6  # of the strength
CRACKED = 0.5  # the secant at the strength, over the elastic stiffness (NTC 2018, 7.8.1.5.2)
# A wall works in its plane alone, and the floor keeps a spandrel's length. These shares only hold the nodes in place.
OUT_OF_PLANE, SPANDREL_AXIAL = 1e-3, 1e-4
ROCKING, SHEARING = Hysteresis("rocking"), Hysteresis("pinching")
FOLLOWED = (0.05, 0.1, 0.2, 0.35, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 2.5, 3.0)  # compressions, over that under gravity


class PanelPlacement(NamedTuple):
    role: Role
    nodes: tuple[int, int]
    depth_axis: Vector
    arms: Arms


class PierActions(NamedTuple):
    axial_force: float
    shear_span: float
    flange_load: float = 0.0  # by the walls across it


def elastic_member(panel: MasonryPanel, placement: PanelPlacement) -> Member:
    masonry, thin = panel.masonry, panel.area * min(panel.thickness, panel.breadth) ** 2
    return Member(
        replace(placement.role, section=(panel.breadth, panel.thickness)),
        placement.nodes,
        placement.depth_axis,
        masonry.modulus * MPA * panel.area * (1.0 if placement.role.kind == "pier" else SPANDREL_AXIAL),
        OUT_OF_PLANE * masonry.shear_modulus * MPA * thin / 3,
        Bending(panel.bending_stiffness),
        Bending(OUT_OF_PLANE * masonry.modulus * MPA * thin / 12),
        arms=placement.arms,
        shear=ShearSpring(Law.elastic(panel.shear_stiffness)),
    )


def pier(elastic: Member, panel: MasonryPanel, actions: PierActions, *, following: bool = False) -> Member:
    axial_force, *sliding = actions
    if axial_force >= crushing_load(panel):
        raise InputError(
            f"the building cannot carry its own weight: {elastic.role.label} bears "
            f"{axial_force / panel.area / MPA:.3g} MPa, and crushes. Check the loads, or the masonry's strength."
        )

    def strengths(force: float) -> tuple[float, float]:
        return rocking_moment(panel, force), min(strength.shear_strengths(panel, force, *sliding).values())

    own, modes = strengths(axial_force), strength.shear_strengths(panel, axial_force, *sliding)
    decays = (panel.masonry.flexure_decay, panel.masonry.shear_decay)
    member = _yielding(elastic, panel, own, decays, ("rocking", min(modes, key=modes.__getitem__)))
    if following:
        forces = [share * axial_force for share in FOLLOWED]
        moment, shear = np.maximum(np.array([strengths(force) for force in forces]) / own, RESIDUAL).T.tolist()
        member = replace(member, following=Following(tuple(forces), tuple(moment), tuple(shear)))
    return replace(member, axial_load=axial_force)


def spandrel(elastic: Member, panel: MasonryPanel, tie_strength: float, pier_stress: float) -> Member:
    mode, shear = strength.spandrel_shear(panel, tie_strength)
    strengths = (strength.spandrel_moment(panel, tie_strength, pier_stress), shear)
    return _yielding(elastic, panel, strengths, (SPANDREL_DECAY, SPANDREL_DECAY), ("flexure", mode))


def _yielding(
    elastic: Member,
    panel: MasonryPanel,
    strengths: tuple[float, float],
    decays: tuple[StrengthDecay, StrengthDecay],
    modes: tuple[str, str],
) -> Member:
    """A drift is the whole panel's, so each spring takes it less the other's elastic share, in double curvature."""
    span, slope = panel.span, 6 * panel.bending_stiffness / panel.span
    hinge, rotations = _backbone(strengths[0], slope, 2 / (panel.shear_stiffness * span**2), 1.0, decays[0])
    spring, slips = _backbone(strengths[1], panel.shear_stiffness, span**2 / (2 * slope), span, decays[1])
    law = Law.symmetric(hinge, ROCKING)
    return replace(
        elastic,
        along_depth=Bending(panel.bending_stiffness, (law, law), rotations, failure_mode=modes[0]),
        shear=ShearSpring(Law.symmetric(spring, SHEARING), slips, modes[1]),
    )


def _backbone(
    peak: float, slope: float, others: float, lever: float, decay: StrengthDecay
) -> tuple[Backbone, Capacities]:
    rising = [(CRACKING * peak / slope, CRACKING * peak), (peak / (CRACKED * slope), peak)]
    backbone = decaying_backbone(rising, decay, lever, others)
    return backbone, {f"DL{level}": (d, d) for level, (d, _) in enumerate(backbone.points[:5], 1)}
