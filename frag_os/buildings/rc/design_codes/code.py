"""These classes hold what a simulated design needs to know of a code. Units are MPa, m and m²."""

from collections.abc import Callable
from typing import NamedTuple


class AllowableStresses(NamedTuple):
    """These are the stresses that a code allows under service loads."""

    axial_stress: float
    bending_stress: float
    steel_stress: float
    modular_ratio: float
    plain_shear: float  # τc0, which the concrete bears alone
    greatest_shear: float


class GravityCode(NamedTuple):
    """A gravity code sizes members for gravity loads by allowable stresses, and implies the materials of its age."""

    #: From whether the bars are smooth, and the stress in bending if the file gives one.
    stresses: Callable[[bool, float | None], AllowableStresses]
    column_steel_ratio: float  # that is assumed in sizing a column
    least_column_steel: Callable[[float, float], float]  # from the area of concrete that is needed, and the real one
    widest_column_stirrups: Callable[[float, float], float]  # from the shorter side, and the diameter of the bars
    shear_on_stirrups: float  # the share of a beam's shear that its bent bars do not take
    least_beam_stirrups: float  # m² a metre
    widest_beam_stirrups: float
    usual_bars: str
    concrete_strength: float  # the usual mean
    steel_strengths: tuple[float, float]  # the usual means of smooth bars and of ribbed ones


class SeismicCode(NamedTuple):
    """These are the overstrength factors γRd with which a code makes its capacity design."""

    column_bending: float
    column_shear: float
    beam_shear: float
