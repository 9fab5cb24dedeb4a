"""Where walls meet, each lends the other its weight as it lifts."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import NamedTuple

import numpy as np

from frag_os.buildings.masonry.capacities.cattari_lagomarsino_2013 import decaying_backbone
from frag_os.buildings.masonry.lines import GAP, NEAR, joint_reach
from frag_os.buildings.masonry.mesh import Pier, RigidNode, WallMesh
from frag_os.buildings.masonry.panels import ROCKING
from frag_os.buildings.masonry.walls import Wall, WallStorey
from frag_os.core.units import MPA, Array, significant
from frag_os.structure import Law, Node, Role, Strut

NEAR_MISS = 0.75  # m; a wider gap may be a door
Side = tuple[Wall, Pier]


class CornerBonds(NamedTuple):
    struts: list[Strut]
    flange_load: Mapping[Pier, Array]  # kN that hold each pier down as its left end lifts, and as its right end does


def corners(meshes: list[WallMesh], index: Mapping[RigidNode, int], nodes: list[Node], bond: float) -> CornerBonds:
    """A vertical bar at each floor, on arms from the two piers' heads.

    It is as stiff as the masonry between their centres is in shear. It gives way when the lighter head lifts, since
    piers do not; or when the junction shears through. A pier that has failed lifts no flange, so the bar decays as
    the pier with the longer lever does in rocking.
    """
    joints = [joint for pair in combinations(meshes, 2) for joint in _joints(*pair) if bond]
    shared = Counter(pier.head for _, sides in joints for _, pier in sides)
    struts, flange_load = [], {pier: np.zeros(2) for each in meshes for pier in each.piers}
    for point, sides in joints:
        wall_storey = sides[0][1].wall_storey
        height, flexibility, strengths, levers = wall_storey.bounds.top - wall_storey.bounds.bottom, 0.0, [], []
        for wall, pier in sides:
            masonry, face = pier.panel.masonry, pier.panel.thickness * height
            reach = max(abs(wall.place(point)[0] - pier.at), pier.bounds.width / 4)
            flexibility += reach / (masonry.shear_modulus * MPA * face)
            levers.append((round(reach, 6), masonry.flexure_decay))
            cohesion = masonry.shear_strength or masonry.sliding_strength or 0.0
            strengths += [pier.head.weight / shared[pier.head], cohesion * MPA * face]
        strength = significant(bond * min(strengths), 6)
        for wall, pier in sides:
            share = np.clip((wall.place(point)[0] - pier.bounds.left) / pier.bounds.width, 0.0, 1.0)
            flange_load[pier] += strength * np.array([1 - share, share])
        (lever, decay), lifting = max(levers), significant(min(strengths) * flexibility, 6)
        law = Law.symmetric(decaying_backbone([(lifting, strength)], decay, lever), ROCKING)
        i, j = (index[pier.head] for _, pier in sides)
        lower, upper = (
            tuple(np.subtract((*point, wall_storey.bounds.top + rise), nodes[n].position).round(9).tolist())
            for n, rise in ((i, -0.5), (j, 0.5))
        )
        label = f"corner of {sides[0][0].name} and {sides[1][0].name}, floor {wall_storey.storey}"
        struts.append(Strut(Role("corner", wall_storey.storey, label), (i, j), law, arms=(lower, upper)))
    bearers = Counter(pier.head for pier in flange_load)
    for pier in reversed(flange_load):  # from the top
        flange_load[pier] += (
            sum(flange_load[upper] for upper in flange_load if upper.foot is pier.head) / bearers[pier.head]
        )
    return CornerBonds(struts, flange_load)


def near_misses(meshes: list[WallMesh]) -> Iterator[tuple[str, str, float]]:
    """Pairs of walls of which one stops a little short of the other or beside its end, and by how far in m."""
    for first, second in combinations(meshes, 2):
        if (miss := _near_miss(first.wall, second.wall)) and not any(_joints(first, second)):
            yield first.wall.name, second.wall.name, miss


def _near_miss(a: Wall, b: Wall) -> float | None:
    own, other = a.storey(1)[0], b.storey(1)[0]
    if (point := a.crossing(b)) is not None:
        short = max(_beyond(a.place(point)[0], own), _beyond(b.place(point)[0], other))
        return short if GAP < short <= NEAR_MISS else None
    for end in other.bounds[:2]:
        at, off = a.place(b.point(end, 0.0)[:2])
        short, faces_overlap = _beyond(at, own), abs(off) < (own.greatest_thickness + other.greatest_thickness) / 2
        if faces_overlap and -NEAR <= short <= NEAR_MISS:
            return math.hypot(short, off)
    return None


def _beyond(at: float, wall_storey: WallStorey) -> float:
    return max(wall_storey.bounds.left - at, at - wall_storey.bounds.right)


def _joints(first: WallMesh, second: WallMesh) -> Iterator[tuple[Array, tuple[Side, Side]]]:
    """A wall that meets another in an opening has no joint there."""
    a, b = first.wall, second.wall
    crossing = a.crossing(b)
    ends = [b.origin + b.along * end for end in b.storey(1)[0].bounds[:2]]
    # A survey may end a wall at the face of a thick one, and not at its centre line, however that thins above.
    thicknesses = [max(wall_storey.greatest_thickness for wall_storey in wall.wall_storeys) for wall in (b, a)]
    gaps = [GAP if crossing is None else joint_reach(thickness) for thickness in thicknesses]
    for point in ends if crossing is None else [crossing]:
        for storey in sorted({wall_storey.storey for wall_storey in a.wall_storeys}):
            one, other = (_touched(mesh, storey, point, gap) for mesh, gap in zip((first, second), gaps, strict=True))
            if one and other:
                yield point, (one, other)


def _touched(mesh: WallMesh, storey: int, point: Array, reach: float) -> Side | None:
    at, off = mesh.wall.place(point)
    piers = [pier for pier in mesh.storey(storey) if abs(off) <= pier.wall_storey.greatest_thickness / 2]
    near = [(gap, n) for n, p in enumerate(piers) if (gap := abs(at - p.at) - p.bounds.width / 2) <= reach]
    return (mesh.wall, piers[min(near)[1]]) if near else None
