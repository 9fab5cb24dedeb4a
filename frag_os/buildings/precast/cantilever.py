"""A cantilever column yields at its base, in a hinge that follows Haselton et al. (2008)."""

from frag_os.buildings.rc.capacities.haselton_2008 import (
    HARDENING,
    MOST_AXIAL_RATIO,
    capping_rotation,
    post_capping_rotation,
    secant_stiffness,
)
from frag_os.buildings.rc.flexure import flexural_strength
from frag_os.buildings.rc.section import RcSection
from frag_os.core.backbone import Backbone
from frag_os.core.errors import InputError
from frag_os.structure import Bending, Hysteresis, Law


def cantilever_backbone(section: RcSection, axial_load: float, height: float) -> Backbone:
    """Return the base moment against the drift, at yield, at the cap, and where no strength is left."""
    if (ratio := section.axial_ratio(axial_load)) > MOST_AXIAL_RATIO:
        raise InputError(
            f"{axial_load:.0f} kN is {ratio:.2f} times the strength of its concrete, and the hinge is known only up "
            f"to {MOST_AXIAL_RATIO:g}. Check the loads, or enlarge the section."
        )
    moment = flexural_strength(section, axial_load)
    yielding = moment * height / (3 * secant_stiffness(section, axial_load))
    # Very slender columns would otherwise harden more steeply than they load.
    cap = yielding + max(capping_rotation(section, axial_load), 2 * (HARDENING - 1) * yielding)
    return Backbone(
        ((yielding, moment), (cap, HARDENING * moment), (cap + post_capping_rotation(section, axial_load), 0))
    )


def cantilever_bending(backbone: Backbone, height: float) -> Bending:
    """Turn a cantilever's backbone into the bending of a member with hinges.

    A hinge's law holds M L / 6 EI of elastic rotation, and the rest of the member adds as much again.
    """
    stiffness = backbone.stiffness * height / 3
    hinge_backbone = Backbone(
        tuple((drift - moment * height / (6 * stiffness), moment) for drift, moment in backbone.points)
    )
    law = Law.symmetric(hinge_backbone, Hysteresis("peak-oriented"))
    names = ("yield_rotation", "peak_rotation", "collapse_rotation")
    return Bending(
        stiffness, (law, law), {name: (at, at) for name, (at, _) in zip(names, hinge_backbone.points, strict=True)}
    )
