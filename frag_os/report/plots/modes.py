"""Mode shapes."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from frag_os.core.errors import require_positive
from frag_os.core.public import public
from frag_os.core.units import AXIS, Array
from frag_os.report.plots import drawing, walls
from frag_os.report.plots.frames import frames, in_wall, is_joint, is_level
from frag_os.report.plots.style import Plot, colour
from frag_os.structure import Member, Modes, Structure, Strut

SWAY = 0.1  # the largest motion drawn, as a share of the drawing's size


@public
def plot_modes(structure: Structure, modes: Modes, count: int = 3) -> Figure:
    """The longest modes, with straight lines between the nodes. A 3D model has a plan beneath each."""
    require_positive("the number of modes", count)
    count = min(count, len(modes.periods))
    view = np.eye(3)[:, [AXIS[structure.plane], 2]] if structure.plane else drawing.AXONOMETRIC
    outline = walls.outline(structure)
    extents = [np.ptp(outline @ view, axis=0)]
    if not structure.plane:
        extents.append(np.ptp(outline[:, :2], axis=0))
    heights = [3.0 * float(np.clip(up / (across or 1.0), 0.5, 1.4)) + 0.5 for across, up in extents]
    columns = min(count, 3)
    heights *= math.ceil(count / columns)
    figure = Plot(figsize=(3.3 * columns, sum(heights)), layout="constrained")
    cells = figure.add_gridspec(len(heights), columns, height_ratios=heights)
    for mode in range(count):
        row, column = len(extents) * (mode // columns), mode % columns
        shares = [f"{name} {ratios[mode]:.0%}" for name, ratios in modes.mass_ratios.items()]
        mass = shares[AXIS[structure.plane]] if structure.plane else ", ".join(shares)
        title = f"Mode {mode + 1}, {modes.periods[mode]:.3g} s\nmass: {mass}"
        _draw_shape(figure.add_subplot(cells[row, column]), structure, modes.shapes[mode], view, title)
        if not structure.plane:
            _draw_floor(figure.add_subplot(cells[row + 1, column]), structure, modes.shapes[mode])
    for axes in figure.axes:
        axes.set(xticks=[], yticks=[])
    return figure


def _draw_shape(axes: Axes, structure: Structure, shape: Array, view: Array, title: str) -> None:
    rest, outline = structure.positions @ view, walls.outline(structure) @ view
    sway = SWAY * (np.ptp(outline, axis=0).max() or 1.0)
    found, parts = walls.walls(structure), list(structure.parts)
    if structure.plane:  # its frames sway alike, and would only hide each other
        parts = max((frame.parts for frame in frames(structure)), key=len, default=[])
        found = sorted(found, key=lambda wall: -len(wall.members))[:1]
    parts = [part for part in parts if not in_wall(part) and not is_joint(structure, part)]
    shape = shape * sway / (np.linalg.norm(shape[:, :3], axis=1).max() or 1.0)
    moved, corners = rest + shape[:, :3] @ view, [wall.corners + wall.moved(structure, shape) for wall in found]
    if not structure.plane:
        walls.draw_in_space(axes, structure, found, corners)
    elif found:
        walls.fill(axes, found[0].corners @ view, "none", drawing.FAINT)
        walls.fill(axes, corners[0] @ view, found[0].shades(structure))
    drawing.strokes(axes, rest, [part for part in parts if isinstance(part, Member)], drawing.FAINT, 1.0, 1)
    drawing.strokes(axes, moved, [part for part in parts if isinstance(part, Strut)], "#b5d5e8", 0.6)
    drawing.draw_members(axes, structure, moved, parts, colour(0), 1.0)
    if not structure.members:
        for points, shade in ((rest, drawing.FAINT), (moved, colour(0))):
            drawing.draw_floors(axes, structure, points, drawing.foot(structure) @ view, shade)
    held = [outline - (sway, 0), outline + np.array([sway, 0]), moved, *(c.reshape(-1, 3) @ view for c in corners)]
    drawing.finish(axes, title, np.vstack(held))


def _draw_floor(axes: Axes, structure: Structure, shape: Array) -> None:
    """The floor with the most kinetic energy."""
    energies = np.bincount(drawing.nearest_floors(structure), (shape**2 * structure.masses).sum(axis=1))
    storey = int(energies.argmax()) + 1
    centre = structure.floors[storey - 1].centre
    lines, motions = _floor_lines(structure, storey, shape)
    rest = np.vstack([lines.reshape(-1, 2), structure.positions[centre, :2]])
    motion = np.vstack([motions.reshape(-1, 2), shape[centre, :2]])
    sway = SWAY * np.ptp(rest, axis=0).max()
    moved = rest + sway * motion / (np.linalg.norm(motion, axis=1).max() or 1.0)
    for points, shade in ((rest, drawing.FAINT), (moved, colour(0))):
        axes.add_collection(LineCollection(list(points[:-1].reshape(-1, 2, 2)), colors=shade, linewidths=1.3))
        axes.plot(*points[-1], "o", color=shade, markersize=5)
    drawing.finish(axes, f"Floor {storey}, from above", np.vstack([rest - sway, rest + sway]))


def _floor_lines(structure: Structure, storey: int, shape: Array) -> tuple[Array, Array]:
    """As [line, end, x or y], and their motions: its beams and bars, or else its walls, or a square of its inertia."""
    own = [part for part in structure.parts if part.role.storey == storey and not in_wall(part)]
    flat = [p for p in own if is_level(structure, p) or (isinstance(p, Member) and structure.span(p)[:2].any())]
    if flat:
        pairs = np.array([part.nodes for part in flat])
        return structure.positions[pairs, :2], shape[pairs, :2]
    centre = structure.floors[storey - 1].centre
    heads = [
        corners[2:, :2]
        for wall in walls.walls(structure)
        for member, corners in zip(wall.members, wall.corners[wall.rigid :], strict=True)
        if member.role.storey == storey and not member.depth_axis[2]
    ]
    if heads:
        arms = np.array(heads) - structure.positions[centre, :2]
    else:
        half = math.sqrt(1.5 * structure.masses[centre, 5] / (structure.masses[centre, 0] or 1.0)) or 1.0
        arms = half * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])[[(0, 1), (1, 2), (2, 3), (3, 0)], :]
    return structure.positions[centre, :2] + arms, shape[centre, :2] + shape[centre, 5] * arms[..., ::-1] * (-1, 1)
