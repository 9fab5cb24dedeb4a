"""Members by allowable stresses: R.D. 2229/1939 before 1971, and D.M. 30/5/1972 with its revisions after.

Neither was read; docs/design.md lists what stays unconfirmed. Stresses are in MPa.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from frag_os.buildings.rc.design.bars import column_bars, face_bars, fewest_bars, stirrups
from frag_os.buildings.rc.design_keys import DesignSection
from frag_os.buildings.rc.members import Beam, Column
from frag_os.buildings.rc.reinforcement import bars
from frag_os.core.units import MPA

RCK = 25.0  # the cube strength of Masi's C20/25
WIDEST_BAR_GAP = 0.35  # m
BARS_AT_SUPPORTS = 0.5  # of a span's bottom bars; the others are bent up


@dataclass(frozen=True)
class AllowableStressRules:
    before_1971: bool
    axial_stress: float
    bending_stress: float
    steel_stress: float
    modular_ratio: float
    plain_shear: float  # τc0, which the concrete bears alone
    greatest_shear: float

    @classmethod
    def of(cls, design: DesignSection, *, smooth: bool) -> "AllowableStressRules":
        if design.code == "ante71":  # the concrete stresses of Miano et al. (2023)
            usual = cls(True, 5.0, 7.5, 140 if smooth else 200, 10, 0.6, 1.6)
        else:  # FeB32k or FeB38k
            bending = design.bending_stress or 6 + (RCK - 15) / 4
            shears = 0.4 + (RCK - 15) / 75, 1.4 + (RCK - 15) / 35
            usual = cls(False, 0.7 * bending, bending, 155 if smooth else 215, 15, *shears)
        keys = {"axial_stress", "bending_stress", "steel_stress", "modular_ratio"}
        return replace(usual, **design.model_dump(include=keys, exclude_none=True))


def column_area(load: float, rules: AllowableStressRules) -> float:
    """The concrete, in m², that bears an axial load with the least bars."""
    ratio = 0.008 if rules.before_1971 else 0.006
    return load / (rules.axial_stress * MPA * (1 + rules.modular_ratio * ratio))


def reinforced_column(column: Column, load: float, rules: AllowableStressRules) -> Column:
    """With the code's least bars and stirrups."""
    needed, side = column_area(load, rules), min(column.width, column.depth)
    if rules.before_1971:
        steel = needed * float(np.interp(needed, [0.2, 0.8], [0.008, 0.005]))
    else:
        steel = max(0.006 * needed, 0.003 * column.width * column.depth)
    fewest = fewest_bars(column, WIDEST_BAR_GAP)
    options = [option for number in range(fewest, 99, 2) for option in column_bars(number, number, 12)]
    chosen = next((text for provided, text in options if provided >= steel), options[-1][1])
    diameter = bars(chosen).diameter
    ties, spacing = stirrups(0.0, min(side / 2, 10 * diameter) if rules.before_1971 else min(15 * diameter, 0.25), 6)
    return replace(column, bars=chosen, stirrups=ties, spacing=spacing)


def needed_depth(moment: float, width: float, rules: AllowableStressRules) -> float:
    """The effective depth at which concrete and steel reach their stresses together."""
    k = 1 / (1 + rules.steel_stress / (rules.modular_ratio * rules.bending_stress))
    return math.sqrt(2 * moment / (width * rules.bending_stress * MPA * k * (1 - k / 3)))


def tension_steel(moment: float, effective_depth: float, rules: AllowableStressRules) -> float:
    return moment / (0.9 * effective_depth * rules.steel_stress * MPA)


def reinforced_beam(
    beam: Beam, hogging: float, sagging: float, shear: float, rules: AllowableStressRules
) -> tuple[Beam, bool]:
    """With the bars and stirrups of its ends; and whether its section suffices."""
    d = beam.depth - beam.cover
    top, top_fits = face_bars(tension_steel(hogging, d, rules), beam, 12)
    bottom, _ = face_bars(BARS_AT_SUPPORTS * tension_steel(sagging, d, rules), beam, 12)
    stress = shear / (0.9 * d * beam.width * MPA)
    share, least, widest = (0.5, 0.0, 0.25) if rules.before_1971 else (0.4, 3e-4, 0.33)
    needed = share * stress * beam.width / rules.steel_stress if stress > rules.plain_shear else 0.0
    ties, spacing = stirrups(max(needed, least), min(widest, 0.8 * d), 6)
    deep_enough = needed_depth(max(hogging, sagging), beam.width, rules) <= d
    suffices = deep_enough and top_fits and stress <= rules.greatest_shear
    return replace(beam, top=top, bottom=bottom, stirrups=ties, spacing=spacing), suffices
