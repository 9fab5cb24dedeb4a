"""Yield and strength of a section. Axial loads are in kN of compression, and moments in kNm."""

import math
from typing import NamedTuple

import numpy as np
from scipy import optimize

from frag_os.buildings.rc.section import STEEL_MODULUS, RcSection, concrete_modulus
from frag_os.core.units import MPA

CRUSHING_STRAIN = 0.0035


class YieldPoint(NamedTuple):
    moment: float
    curvature: float
    neutral_axis: float  # ξ, its depth over d
    by_concrete: bool


def gross_stiffness(section: RcSection) -> float:
    """Ec·Ig, in kNm²."""
    return concrete_modulus(section.materials.concrete_strength) * MPA * section.width * section.depth**3 / 12


def cracking_moment(section: RcSection, axial_load: float) -> float:
    """Of the gross section, with the tensile strength of EN 1992-1-1, table 3.1.

    That takes fck as fc - 8 MPa, which for a very weak concrete is kept from falling under fc / 2.
    """
    fc = section.materials.concrete_strength
    tensile = 0.3 * max(fc - 8, fc / 2) ** (2 / 3) * MPA
    return (tensile * section.width * section.depth + axial_load) * section.depth / 6


def yield_point(section: RcSection, axial_load: float) -> YieldPoint:
    """The tension steel yields or the concrete turns nonlinear (Panagiotakos and Fardis 2001)."""
    b, d, load = section.width, section.effective_depth, axial_load / MPA
    fc, fy = section.materials.concrete_strength, section.materials.steel_strength
    ec, es = concrete_modulus(fc), STEEL_MODULUS
    n, delta = es / ec, section.cover / d
    tension, compression, web = section.ratios
    first, second = tension + compression + web, tension + compression * delta + web * (1 + delta) / 2

    def neutral_axis(a: float, b: float) -> float:
        return math.sqrt(n**2 * a**2 + 2 * n * b) - n * a

    by_steel = neutral_axis(first + load / (b * d * fy), second + load / (b * d * fy))
    by_concrete = neutral_axis(first - load / (1.8 * n * b * d * fc), second)
    of_steel, of_concrete = fy / (es * (1 - by_steel) * d), 1.8 * fc / (ec * by_concrete * d)
    curvature, xi = min((of_steel, by_steel), (of_concrete, by_concrete))
    concrete = ec * xi**2 / 2 * ((1 + delta) / 2 - xi / 3)
    steel = es * (1 - delta) / 2 * ((1 - xi) * tension + (xi - delta) * compression + web * (1 - delta) / 6)
    return YieldPoint(b * d**3 * curvature * (concrete + steel) * MPA, curvature, xi, of_concrete < of_steel)


def squash_load(section: RcSection) -> float:
    materials = section.materials
    steel = min(materials.steel_strength, STEEL_MODULUS * 0.002)  # at the concrete's peak strain
    return (section.width * section.depth * materials.concrete_strength + section.steel_area * steel) * MPA


def flexural_strength(section: RcSection, axial_load: float) -> float:
    """By the stress block: fc over 0.8 of the compressed depth, with steel that does not harden."""
    fc, fy = section.materials.concrete_strength, section.materials.steel_strength
    layers = section.web_layers
    depths = np.linspace(section.cover, section.effective_depth, layers + 2)
    areas = np.array([section.compression_area, *[section.web_area / max(layers, 1)] * layers, section.tension_area])

    def resultants(x: float) -> tuple[float, float]:
        block = min(0.8 * x, section.depth)
        concrete = fc * section.width * block
        steel = areas * np.clip(STEEL_MODULUS * CRUSHING_STRAIN * (1 - depths / x), -fy, fy)
        moment = concrete * (section.depth - block) / 2 + steel @ (section.depth / 2 - depths)
        return (concrete + steel.sum()) * MPA, float(moment) * MPA

    x = optimize.brentq(lambda x: resultants(x)[0] - axial_load, 1e-6 * section.depth, 100 * section.depth)
    return resultants(x)[1]
