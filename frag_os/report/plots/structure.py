"""Drawings of the model."""

from typing import Literal, get_args

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from frag_os.core.errors import InputError, require_choice
from frag_os.core.public import public
from frag_os.report.plots import drawing, walls
from frag_os.report.plots.drawing import Block
from frag_os.report.plots.frames import Frame, frames, in_wall
from frag_os.report.plots.plan import draw_plan, like_storeys
from frag_os.report.plots.style import colour
from frag_os.structure import Structure

View = Literal["all", "3d", "plan", "elevation"]
OVERVIEW_SCALE = 0.1  # inches a metre


@public
def plot_structure(structure: Structure, view: View = "all") -> Figure:
    """A 3D view, each distinct plan, and the elevation of each frame and wall; or one of these.

    A plane model has elevations only.
    """
    require_choice("the view", view, get_args(View))
    if structure.plane and view in ("3d", "plan"):
        raise InputError(f"a plane model keeps only its distinct frames, so it has no {view} view. Use the 3D model.")
    wanted = {"all": ("elevation",) if structure.plane else ("3d", "plan", "elevation")}.get(view, (view,))
    in_space, plans = "3d" in wanted, like_storeys(structure) if "plan" in wanted else []
    elevations = [f for f in frames(structure) if f.up == 2 or not plans] if "elevation" in wanted else []
    meshes, points = walls.walls(structure) if "elevation" in wanted else [], walls.outline(structure)
    blocks = (
        Block.of([points @ drawing.AXONOMETRIC] * in_space + [points[:, :2]] * len(plans), OVERVIEW_SCALE),
        Block.of([points[:, [frame.along, frame.up]] for frame in elevations]),
        Block.of([wall.page for wall in meshes], walls.LEAST_SCALE),
    )
    figure, every = drawing.sheet(*blocks)
    panels, widths = iter(every), [block.extent[0] for block in blocks]
    legend = walls.legend(structure, walls.walls(structure), rigid=view != "plan")
    if in_space:
        legend += _draw_in_space(next(panels), structure, widths[0])
    for storeys in plans:
        legend += draw_plan(next(panels), structure, storeys, widths[0])
    for frame in elevations:
        legend += _draw_elevation(next(panels), structure, frame, widths[1])
    for wall in meshes:
        walls.draw_elevation(next(panels), structure, wall, wall.shades(structure), widths[2])
    drawing.add_legend(figure, list({handle.get_label(): handle for handle in legend}.values()))
    return figure


def _draw_in_space(axes: Axes, structure: Structure, width: float) -> list[Line2D]:
    points = structure.positions @ drawing.AXONOMETRIC
    found, loose = walls.walls(structure), [part for part in structure.parts if not in_wall(part)]
    walls.draw_in_space(axes, structure, found, [wall.corners for wall in found])
    drawing.draw_members(axes, structure, points, loose, width=0.9)
    if not structure.parts:
        drawing.draw_floors(axes, structure, points, drawing.foot(structure) @ drawing.AXONOMETRIC, colour(0))
    outline = walls.outline(structure) @ drawing.AXONOMETRIC
    size = np.ptp(outline, axis=0).max() or 1.0
    origin = outline.min(axis=0) - (0.0, 0.1 * size)
    tips = origin + size * drawing.AXONOMETRIC[:2] * ((0.18,), (0.28,))
    for name, tip in zip("xy", tips, strict=True):
        arrow = {"arrowstyle": "<-", "color": drawing.INK, "shrinkB": 0, "linewidth": 0.7}
        axes.annotate(name, tuple(origin), tuple(tip), arrowprops=arrow, fontsize=8, ha="center", va="center")
    drawing.finish(axes, "3D view", np.vstack([outline, origin, tips]), width)
    axes.set(xticks=[], yticks=[])
    # Among walls, bars would show through the masonry. The plans have them.
    return [] if found else drawing.draw_struts(axes, structure, points, structure.parts, 0.7)


def _draw_elevation(axes: Axes, structure: Structure, frame: Frame, width: float) -> list[Line2D]:
    shown = [frame.along, frame.up]
    points = structure.positions[:, shown]
    drawing.draw_members(axes, structure, points, frame.parts)
    drawing.draw_rigid_zones(axes, structure, points, frame.parts)
    if not frame.parts:
        drawing.draw_floors(axes, structure, points, drawing.foot(structure)[shown], colour(0))
    drawing.name_lines(axes, structure, *shown)
    drawing.finish(axes, frame.title, points, width)
    return drawing.draw_struts(axes, structure, points, frame.parts, 1.0)
