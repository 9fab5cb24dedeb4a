"""A member's hinges follow from its section and its axial load under gravity."""

from functools import lru_cache

from frag_os.buildings.rc.capacities.elwood_moehle_2005 import failure_drifts
from frag_os.buildings.rc.capacities.en1992_1_1 import cracking_moment
from frag_os.buildings.rc.capacities.en1998_3_rotations import ultimate_rotation, yield_rotation
from frag_os.buildings.rc.capacities.en1998_3_shear import shear_strength
from frag_os.buildings.rc.capacities.haselton_2008 import MOST_AXIAL_RATIO, is_like_the_tests, post_capping_rotation
from frag_os.buildings.rc.capacities.panagiotakos_fardis_2001 import yield_point
from frag_os.buildings.rc.failure_modes import failure_mode
from frag_os.buildings.rc.flexure import flexural_strength, gross_stiffness, squash_load
from frag_os.buildings.rc.hysteresis.cracking import counted_from_cracking
from frag_os.buildings.rc.section import RcSection
from frag_os.core.backbone import Backbone
from frag_os.core.errors import InputError
from frag_os.structure import Bending, Hysteresis, Law

RESIDUAL = 0.2  # of the peak moment
LEAST_HARDENING = 1.01  # the peak moment over the yield moment
LATEST_CRACKING = 0.9  # of the yield moment, which a lightly reinforced section's cracking moment can exceed
CYCLIC_SOFTENING = 0.5  # on the monotonic post-capping rotation, for a law that does not decay with cycles


@lru_cache(maxsize=4096)
def hinged_bending(
    section: RcSection,
    axial_load: float,
    length: float,
    hysteresis: Hysteresis,
    *,
    uncracked: bool = False,
    load: float = 0.0,
) -> Bending:
    """Make hinges that yield, peak at the stress block's strength, and lose 20% at the ultimate rotation.

    The stiffness is the secant to yield, as the mean of the two senses (EN 1998-3, A.3.2.4). If `uncracked`,
    it is that of the gross section up to a cracking point, and yield stays where it was.
    A beam's `load`, in kN/m, adds to the shear that decides its mode of failure.
    """
    if axial_load >= squash_load(section) or yield_point(section, axial_load).neutral_axis >= 1:
        raise InputError(
            f"the frame cannot carry its own weight: {axial_load:.0f} kN is {section.axial_ratio(axial_load):.2f} "
            "times the strength of this concrete section. Check the loads, or enlarge the section."
        )
    senses, shear_span = (section, section.reversed()), length / 2
    # Where the concrete governs, the closed form is no strength, and may exceed the stress block.
    moments = [min(yield_point(sense, axial_load).moment, flexural_strength(sense, axial_load)) for sense in senses]
    slope = sum(m / yield_rotation(sense, axial_load, shear_span) for sense, m in zip(senses, moments, strict=True)) / 2
    ultimate = [ultimate_rotation(sense, axial_load, shear_span) for sense in senses]
    backbones = [
        _backbone(sense, axial_load, moment, slope, rotation)
        for sense, moment, rotation in zip(senses, moments, ultimate, strict=True)
    ]
    law, cracking = Law(backbones[0], backbones[1], hysteresis), cracking_moment(section, axial_load)
    if uncracked:
        law = _with_cracking_point(law, cracking, 6 * gross_stiffness(section) / length)
    yielding = (moments[0] / slope, moments[1] / slope)
    strength = shear_strength(section, axial_load, shear_span, yielding)
    plastic_shear = sum(moments) / length
    peak_shear = sum(float(backbone.forces.max()) for backbone in backbones) / length
    gravity_shear = load * length / 2
    mode = failure_mode(strength, axial_load, peak_shear + gravity_shear, plastic_shear + gravity_shear)
    # A column that does not fail in flexure has its last two states where it fails in shear, and axially.
    brittle = failure_drifts(section, axial_load, plastic_shear) if axial_load and mode != "flexure" else None
    positive, negative = (
        _capacities(backbone, cracking / law.stiffness, rotation, brittle)
        for backbone, rotation in zip(backbones, ultimate, strict=True)
    )
    capacities = {name: (positive[name], negative[name]) for name in positive}
    return Bending(law.stiffness * length / 6, (law, law), capacities, strength, mode)


def _backbone(section: RcSection, axial_load: float, yield_moment: float, slope: float, ultimate: float) -> Backbone:
    """Return the yield point, the peak and the residual of one sense, which has lost 20% at the ultimate rotation."""
    peak = max(flexural_strength(section, axial_load), LEAST_HARDENING * yield_moment)
    softening = CYCLIC_SOFTENING * post_capping_rotation(section, axial_load)
    cap = max(ultimate - 0.2 * softening, 1.1 * peak / slope)
    residual = (cap + (1 - RESIDUAL) * softening, RESIDUAL * peak)
    return Backbone(((yield_moment / slope, yield_moment), (cap, peak), residual))


def _with_cracking_point(law: Law, cracking: float, slope: float) -> Law:
    """Start a law along the uncracked slope, up to the cracking moment, unless it is as stiff already."""
    if slope <= law.stiffness:
        return law
    sides = []
    for side in (law.positive, law.negative):
        moment = min(cracking, LATEST_CRACKING * side.points[0][1])
        sides.append(Backbone(((moment / slope, moment), *side.points)))
    return Law(sides[0], sides[1], counted_from_cracking(law.hysteresis, sides))


def _capacities(
    backbone: Backbone, cracking: float, ultimate: float, brittle: tuple[float, float] | None
) -> dict[str, float]:
    """Return the named chord rotations of one sense, from its backbone without a cracking point."""
    (yielding, _), (cap, peak), _ = backbone.points
    failure, collapse = brittle or (ultimate, cap - peak / float(backbone.slopes[-1]))
    return {
        "cracking_rotation": min(cracking, yielding),
        "yield_rotation": yielding,
        "peak_rotation": min(cap, failure),
        "ultimate_rotation": ultimate,
        "failure_rotation": failure,
        "collapse_rotation": collapse,
    }


def approximations(section: RcSection, axial_load: float) -> list[str]:
    """List the ways in which a member lies outside the range of its formulas, each as a clause."""
    caveats = []
    if yield_point(section, axial_load).by_concrete:
        caveats.append("the concrete governs yield, where the closed-form yield moment is rough")
    if not is_like_the_tests(section) or section.axial_ratio(axial_load) > MOST_AXIAL_RATIO:
        caveats.append(
            "the softening slope is extrapolated beyond Haselton's tests (ribbed bars, fc from 20 MPa, "
            "stirrups of 0.2% to 2%, axial ratio up to 0.7)"
        )
    return caveats
