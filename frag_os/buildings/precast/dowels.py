"""Dowels join each column to the roof."""

import math

from frag_os.buildings.precast.cnr_10025 import dowel_shear_strength
from frag_os.buildings.precast.description import Dowels, PrecastMaterials
from frag_os.buildings.rc.reinforcement import bars
from frag_os.structure import Bending, Member, Role
from frag_os.structure.parts import ShearStrength

DOWELS = ("dowel",)
PAD = 0.01  # m, between a column's top and the roof
PAD_STIFFNESS = 1e-3  # of the column's EI: rigid at this length, without spoiling the equations


def dowel_strength(dowels: Dowels, materials: PrecastMaterials) -> float:
    """Return the strength in kN of one column's dowels: as given, or else from their bars."""
    if dowels.bars is None:
        return dowels.strength or 0.0
    steel = dowels.steel_strength or materials.steel_strength
    return dowel_shear_strength(bars(dowels.bars).area, materials.concrete_strength, steel, confined=dowels.confined)


def connection(column: Member, roof_node: int, place: str, strength: float) -> Member:
    """Make a stub with no P-Delta of its own, whose shear is the horizontal force between the roof and the column.

    The column's own shear is M / H, which overstates that force by the axial load times the drift.
    """
    check = ShearStrength(0.0, 0.0, strength, math.inf, (math.inf, math.inf))
    bending = Bending(PAD_STIFFNESS * column.along_depth.stiffness, shear_strength=check)
    role, ends = Role(*DOWELS, 1, f"dowels of column {place}"), (column.nodes[1], roof_node)
    return Member(role, ends, column.depth_axis, column.axial_stiffness, column.torsional_stiffness, bending, bending)
