"""Masonry descriptions and single piers that several tests use."""

import tomllib
from dataclasses import replace

from frag_os import make_building
from frag_os.buildings.masonry import panels
from frag_os.structure import Floor, Member, Node, Role, Structure
from tests.samples import EAST, ROOT, UNDAMPED, UP, described

STONE = {"compressive_strength": 4.09, "shear_strength": 0.084, "modulus": 1965, "unit_weight": 20}
WINDOW = {"width": 1.0, "height": 1.2, "sill": 1.0}
#: Two storeys of 8 m by 5 m, the same about both axes.
BOX = {
    "kind": "masonry",
    "storey_heights": [3.0, 3.0],
    "masonries": [STONE],
    "floors": [{"dead": 5.0, "span": "y", "stiffness": "rigid", "tie_strength": 200}],
    "walls": [
        {"name": "south", "start": [0, 0], "end": [8, 0], "thickness": 0.4, "openings": [WINDOW | {"at": [2, 6]}]},
        {"name": "north", "start": [0, 5], "end": [8, 5], "thickness": 0.4, "openings": [WINDOW | {"at": [2, 6]}]},
        {"name": "west", "start": [0, 0], "end": [0, 5], "thickness": 0.4},
        {"name": "east", "start": [8, 0], "end": [8, 5], "thickness": 0.4},
    ],
}


def box(**changes):
    return make_building(described(BOX, **changes))


def shipped(name, **changes):
    keys = tomllib.loads((ROOT / "models" / "masonry" / f"{name}.toml").read_text(encoding="utf-8"))
    return make_building(described(keys, **changes))


def member(structure, label):
    (found,) = [part for part in structure.parts if part.role.label == label]
    return found


def lone_pier(panel, axial_force, shear_span, *, following=False):
    """As in a laboratory: held against turning at its head, or pushed on a rigid arm at its shear span."""
    held = abs(shear_span / panel.span - 0.5) < 1e-9
    height = panel.span if held else shear_span
    arms = ((0.0, 0.0, 0.0), (0.0, 0.0, panel.span - height))
    placement = panels.PanelPlacement(Role("pier", 1, "pier", wall="wall"), (0, 1), EAST, arms)
    pier = panels.elastic_member(panel, placement)
    members = [panels.pier(pier, panel, panels.PierActions(axial_force, shear_span), following=following)]
    nodes = [Node((0, 0, 0), fixed=True), Node((0, 0, height), mass=1.0, weight=axial_force)]
    if held:  # by a long, stiff beam on a pin, which carries next to nothing
        stiff = replace(pier.along_depth, stiffness=1e9 * panel.bending_stiffness)
        nodes.append(Node((1e4, 0, height), fixed=True, pinned=True))
        members.append(Member(Role("beam", 1, "beam"), (1, 2), UP, 1e-6, 1.0, stiff, stiff))
    return Structure(tuple(nodes), (Floor(1, (), ((0, 1),)),), UNDAMPED, tuple(members), plane="x")
