"""Walls as panels and rigid nodes, found from the members that name a wall."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch
from numpy.typing import NDArray

from frag_os.core.units import Array
from frag_os.report.plots.drawing import AXONOMETRIC, INK, finish, name_floors
from frag_os.report.plots.frames import in_wall, is_upright
from frag_os.report.plots.style import literal
from frag_os.structure import Member, Structure
from frag_os.structure.parts import axis_ends

UPRIGHT, LYING, RIGID = "#f3cf7f", "#9fd0ee", "#c9ced6"
LEAST_SCALE = 0.11  # inches a metre


class Wall(NamedTuple):
    """Its faces are its rigid nodes, and then its members."""

    name: str
    along: Array  # the unit vector that runs across the page
    members: list[Member]
    corners: Array  # [face, corner, axis]; a member's first two are at its first node
    nodes: NDArray[np.intp]  # [face, corner], with which each corner moves

    @property
    def rigid(self) -> int:
        return len(self.corners) - len(self.members)

    @property
    def page(self) -> Array:
        """The corners in elevation, in m from the wall's start."""
        across = self.corners @ self.along
        return np.stack([across - across.min(), self.corners[..., 2]], axis=-1)

    def moved(self, structure: Structure, shape: Array) -> Array:
        """The corners' motions, from the six of each node."""
        arms = self.corners - structure.positions[self.nodes]
        return shape[self.nodes, :3] + np.cross(shape[self.nodes, 3:], arms)

    def shades(self, structure: Structure) -> list[str]:
        return [RIGID] * self.rigid + [UPRIGHT if is_upright(structure, m) else LYING for m in self.members]


def walls(structure: Structure) -> list[Wall]:
    named = defaultdict(list)
    for member in filter(in_wall, structure.members):
        named[member.role.wall].append(member)
    return [_wall(structure, name, members) for name, members in named.items()]


def _wall(structure: Structure, name: str, members: list[Member]) -> Wall:
    """A rigid node is the rectangle that holds its own place and the edges of its panels."""
    first, up = members[0], np.array([0.0, 0.0, 1.0])
    along = np.multiply(first.depth_axis if is_upright(structure, first) else structure.span(first), (1.0, 1.0, 0.0))
    along /= np.linalg.norm(along)
    panels = np.array(
        [
            axis_ends(m, structure.nodes)[[0, 0, 1, 1]]
            + np.outer((-0.5, 0.5, 0.5, -0.5), m.depth_axis) * m.role.section[0]
            for m in members
        ]
    )
    ends = np.array([np.repeat(member.nodes, 2) for member in members])
    zones, basis = {}, np.array([along, up])
    for node in np.unique(ends):
        place = structure.positions[node]
        offsets = np.vstack([panels[ends == node] - place, np.zeros(3)]) @ basis.T
        (left, bottom), (right, top) = offsets.min(axis=0), offsets.max(axis=0)
        if top - bottom > 1e-6:
            zones[node] = place + np.array([(left, bottom), (right, bottom), (right, top), (left, top)]) @ basis
    corners = np.array([*zones.values(), *panels])
    return Wall(name, along, members, corners, np.array([*([node] * 4 for node in zones), *ends]))


def outline(structure: Structure) -> Array:
    """The points that a drawing must hold."""
    return np.vstack([structure.positions, *(wall.corners.reshape(-1, 3) for wall in walls(structure))])


def fill(axes: Axes, faces: Array, shades: Sequence[str] | str, edge: str = INK, width: float = 0.5) -> None:
    axes.add_collection(PolyCollection(list(faces), facecolors=shades, edgecolors=edge, linewidths=width, zorder=2))


def draw_elevation(axes: Axes, structure: Structure, wall: Wall, shades: Sequence[str], width: float) -> None:
    fill(axes, wall.page, shades)
    length, ground = float(wall.page[..., 0].max()), float(structure.positions[:, 2].min())
    axes.plot([0, length], [ground, ground], color=INK, linewidth=1.5)
    axes.set_xticks([0, length], ["0", f"{length:.4g}"])
    name_floors(axes, structure)
    points = np.vstack([wall.page.reshape(-1, 2), (0.0, ground)])
    finish(axes, literal(f"Wall {wall.name}"), points, width)


def draw_in_space(
    axes: Axes, structure: Structure, found: list[Wall], corners: Sequence[Array], edge: str = INK
) -> None:
    """The far faces first, and in each wall its rigid nodes beneath the panels that they touch."""
    if found:
        towards = np.cross(*AXONOMETRIC.T)
        # A rigid node reaches under its panels, so it counts as lying at its far corner.
        depths = [
            np.where(
                np.arange(len(w.corners)) < w.rigid,
                (w.corners @ towards).min(axis=1),
                (w.corners @ towards).mean(axis=1),
            )
            for w in found
        ]
        order, shades = np.argsort(np.concatenate(depths)), [shade for w in found for shade in w.shades(structure)]
        fill(axes, np.concatenate(corners)[order] @ AXONOMETRIC, [shades[n] for n in order], edge, 0.3)


def draw_in_plan(axes: Axes, structure: Structure, wall: Wall, storey: int) -> None:
    own = [n for n, member in enumerate(wall.members, wall.rigid) if member.role.storey == storey]
    if not own:
        return
    along, shades = wall.along[:2], wall.shades(structure)
    strips = []
    for face in own:
        points, thickness = wall.corners[face, :, :2], wall.members[face - wall.rigid].role.section[1]
        start, end = points[(points @ along).argmin()], points[(points @ along).argmax()]
        strips.append(
            np.array([start, end, end, start]) + np.outer((-0.5, -0.5, 0.5, 0.5), along[::-1] * (-1, 1)) * thickness
        )
    fill(axes, np.array(strips), [shades[face] for face in own])
    places = np.concatenate(strips)
    centre = (places.min(axis=0) + places.max(axis=0)) / 2
    angle = (np.degrees(np.arctan2(along[1], along[0])) + 89.9) % 180 - 89.9
    beside = np.array([-np.sin(np.radians(angle)), np.cos(np.radians(angle))])
    start = centre - 0.2 * np.ptp(places @ along) * along + beside * np.ptp(places @ beside) / 2
    style = {"fontsize": 7, "ha": "center", "va": "bottom", "rotation": angle, "rotation_mode": "anchor", "zorder": 6}
    axes.annotate(literal(wall.name), tuple(start), tuple(beside), textcoords="offset points", **style)


def legend(structure: Structure, found: list[Wall], *, rigid: bool = True) -> list[Artist]:
    kinds = {
        m.role.kind: shade for w in found for m, shade in zip(w.members, w.shades(structure)[w.rigid :], strict=True)
    }
    kinds |= {"rigid node": RIGID} if rigid and found else {}
    return [Patch(facecolor=shade, edgecolor=INK, linewidth=0.5, label=literal(kind)) for kind, shade in kinds.items()]
