"""A portal's members yield in plastic hinges that harden."""

from frag_os.buildings.steel.description import SteelMaterials
from frag_os.buildings.steel.en1993_1_1 import moment_reduction
from frag_os.buildings.steel.profiles import MODULUS, Profile
from frag_os.core.backbone import Backbone
from frag_os.core.errors import InputError
from frag_os.core.units import MPA
from frag_os.structure import Bending, Hysteresis, Law

END_OF_HARDENING = 0.5  # rad, beyond any collapse


def plastic_moments(section: Profile, strength: float, axial_load: float) -> tuple[float, float]:
    """Return the plastic moments along the depth and the width, in kNm, under a compression in kN.

    The rule for hollow sections is used both ways, which errs low for an I section's weak axis.
    """
    ratio = axial_load / (section.area * strength * MPA)
    if ratio >= 1:
        raise InputError(
            f"the frame cannot carry its own weight: {axial_load:.0f} kN is {ratio:.2f} times the strength of "
            "its section. Check the loads, or enlarge the section."
        )
    factor = moment_reduction(ratio, section.web_share) * strength * MPA
    return factor * section.plastic_modulus[0], factor * section.plastic_modulus[1]


def hinged_bendings(
    section: Profile, materials: SteelMaterials, axial_load: float, length: float, whole_length: float
) -> tuple[Bending, Bending]:
    """Make the hinges of one piece of a column or rafter, along its depth and along its width.

    Hardening is a share of the whole member's 6 EI / L, however that is cut.
    """
    bendings = []
    moments = plastic_moments(section, materials.steel_strength, axial_load)
    for inertia, moment in zip(section.inertia, moments, strict=True):
        slope = 6 * MODULUS * inertia / length
        hardened = moment + materials.hardening * slope * length / whole_length * END_OF_HARDENING
        backbone = Backbone(((moment / slope, moment), (hardened / slope + END_OF_HARDENING, hardened)))
        law = Law.symmetric(backbone, Hysteresis("bilinear"))
        bendings.append(Bending(MODULUS * inertia, (law, law), {"yield_rotation": (moment / slope, moment / slope)}))
    return bendings[0], bendings[1]
