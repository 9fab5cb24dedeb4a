"""The published rules take an infill panel and its masonry in this form."""

import math
from dataclasses import dataclass

POISSON = 0.2


@dataclass(frozen=True)
class InfillMasonry:
    """These are the thickness and the properties of an infill wall."""

    thickness: float  # m
    horizontal_modulus: float  # MPa
    vertical_modulus: float
    shear_modulus: float
    shear_strength: float  # in the diagonal test
    unit_weight: float  # kN/m³
    compressive_strength: float  # across the bed joints


@dataclass(frozen=True)
class InfillPanel:
    """A panel is the solid masonry between two columns and two beams. Lengths are in m."""

    masonry: InfillMasonry
    length: float  # clear
    height: float  # clear
    storey_height: float
    column_stiffness: float  # Ec·Ic of the gross section, in MPa·m⁴

    @property
    def angle(self) -> float:
        """This is the slope of the panel's diagonal, in rad."""
        return math.atan2(self.height, self.length)

    @property
    def diagonal(self) -> float:
        return math.hypot(self.height, self.length)


def diagonal_modulus(panel: InfillPanel) -> float:
    """Return the modulus of the orthotropic masonry along the panel's diagonal, in MPa."""
    wall, cos2, sin2 = panel.masonry, math.cos(panel.angle) ** 2, math.sin(panel.angle) ** 2
    shear = 1 / wall.shear_modulus - 2 * POISSON / wall.vertical_modulus
    return 1 / (cos2**2 / wall.horizontal_modulus + sin2**2 / wall.vertical_modulus + sin2 * cos2 * shear)


#: The panel of the worked examples: 4.7 by 2.5 m of medium hollow clay, between 0.30 m columns with Ec = 27,085 MPa.
WORKED_PANEL = InfillPanel(InfillMasonry(0.24, 991, 1873, 1089, 0.31, 6.87, 1.50), 4.7, 2.5, 3.0, 27_085 * 0.3**4 / 12)
