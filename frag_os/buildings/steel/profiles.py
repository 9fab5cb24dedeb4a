"""This module finds the properties of a steel section from its name. Lengths are in m."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache

from frag_os.buildings.steel.rolled import ROLLED
from frag_os.core.units import MM, MPA

MODULUS = 210_000.0 * MPA
SHEAR_MODULUS = MODULUS / 2.6
UNIT_WEIGHT = 77.0  # kN/m³
FORMS = '"HEA400", "HEB300", "IPE500", "SHS80x4", "CHS76.1x3.2", or "I600x250x10x18" for welded plates, in mm'


@dataclass(frozen=True)
class Profile:
    """A profile holds a section's properties. Pairs are for bending along the depth, and along the width."""

    area: float
    inertia: tuple[float, float]
    plastic_modulus: tuple[float, float]
    torsion_constant: float
    width: float
    web_share: float  # of the area: a in EN 1993-1-1, 6.2.9.1
    #: The worst plate's slenderness over the limit of class 1 in bending, at fy = 235 MPa (EN 1993-1-1, table 5.2).
    plate_ratio: float
    is_round: bool = False

    @property
    def weight(self) -> float:
        """This is the weight of a metre of it, in kN."""
        return UNIT_WEIGHT * self.area

    def is_compact(self, strength: float) -> bool:
        """Tell whether it is of class 1, so that a hinge can turn before its plates buckle."""
        return self.plate_ratio <= (235 / strength) ** (1.0 if self.is_round else 0.5)


@lru_cache(maxsize=256)
def profile(name: str) -> Profile:
    """Read the name of a rolled section, a tube or a welded I section."""
    text = re.sub(r"\s", "", name).upper().replace("×", "X")
    if text in ROLLED:
        return _i_section(*(size * MM for size in ROLLED[text]))
    match = re.fullmatch(r"(SHS|CHS|I)(\d{1,4}(?:\.\d+)?(?:X\d{1,4}(?:\.\d+)?)+)", text)
    sizes = [float(size) * MM for size in match[2].split("X")] if match else []
    if not match or len(sizes) != (4 if match[1] == "I" else 2):
        raise ValueError(f"{name[:40]!r} is no section that is known. Write it as {FORMS}.")
    outer, walls = sizes[: len(sizes) // 2], sizes[len(sizes) // 2 :]
    if min(walls) < MM or 2 * max(walls) >= min(outer):
        raise ValueError(f"{name[:40]!r} has walls under 1 mm, or too thick for it. Give the outer sizes first, in mm.")
    if match[1] != "I":
        return (_square_tube if match[1] == "SHS" else _round_tube)(*sizes)
    return _i_section(outer[0], outer[1], walls[0], walls[1], 0.0)


def _i_section(depth: float, width: float, web: float, flange: float, radius: float) -> Profile:
    clear = depth - 2 * flange
    fillets, centroid = (4 - math.pi) * radius**2, 0.2234 * radius  # all four, and from their corners
    up, out = clear / 2 - centroid, web / 2 + centroid
    area = 2 * width * flange + clear * web + fillets
    strong = (width * depth**3 - (width - web) * clear**3) / 12 + fillets * up**2
    weak = (2 * flange * width**3 + clear * web**3) / 12 + fillets * out**2
    plastic = (
        width * flange * (depth - flange) + web * clear**2 / 4 + fillets * up,
        flange * width**2 / 2 + clear * web**2 / 4 + fillets * out,
    )
    torsion = (2 * width * flange**3 + clear * web**3) / 3
    plates = max((clear - 2 * radius) / web / 72, ((width - web) / 2 - radius) / flange / 9)
    return Profile(area, (strong, weak), plastic, torsion, width, 1 - 2 * width * flange / area, plates)


def _square_tube(side: float, wall: float) -> Profile:
    """Take the corners as sharp, which gives a few per cent more area than a catalogue."""
    inner = side - 2 * wall
    area, inertia, plastic = side**2 - inner**2, (side**4 - inner**4) / 12, (side**3 - inner**3) / 4
    torsion, plates = wall * (side - wall) ** 3, (side - 3 * wall) / wall / 33
    return Profile(area, (inertia, inertia), (plastic, plastic), torsion, side, 1 - 2 * side * wall / area, plates)


def _round_tube(diameter: float, wall: float) -> Profile:
    inner = diameter - 2 * wall
    area, inertia = math.pi * (diameter**2 - inner**2) / 4, math.pi * (diameter**4 - inner**4) / 64
    plastic, plates = (diameter**3 - inner**3) / 6, diameter / wall / 50
    return Profile(area, (inertia, inertia), (plastic, plastic), 2 * inertia, diameter, 0.0, plates, is_round=True)
