"""The strokes that drawings of a structure share. `points` holds every node's place on the page, in m."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from frag_os.core.units import Array
from frag_os.report.plots.frames import grid, in_wall, is_joint
from frag_os.report.plots.style import Plot, colour, literal
from frag_os.structure import Member, Structure, Strut
from frag_os.structure.parts import Part

INK, FAINT = "#303844", "#d5dae0"
PAGE = 10.5  # inches across
#: A view from the south-south-east and above, in which no two lines of a usual grid coincide.
AXONOMETRIC = np.array([[0.9, -0.17], [0.44, 0.35], [0.0, 0.92]])


class Block(NamedTuple):
    """Panels of one size, for drawings of a width and height in m."""

    panels: int
    extent: Array
    least_scale: float = 0.17  # inches a metre, at which a storey's hinges stand apart

    @classmethod
    def of(cls, pages: Sequence[Array], least_scale: float = 0.17) -> "Block":
        """A panel for each set of points."""
        extents = [np.ptp(page.reshape(-1, 2), axis=0) for page in pages]
        return cls(len(pages), np.max(extents or [np.zeros(2)], axis=0), least_scale)

    def grid(self) -> tuple[int, int, float, float]:
        """Rows, columns, and the whole width and height in inches."""
        width, height = np.maximum(self.extent, 0.2 * self.extent.max() or 1.0)
        longest = max(width, height)
        scale = min(max((4.0 if self.panels < 3 else 2.9) / longest, self.least_scale), PAGE / longest)
        size = (max(scale * width + 0.6, 2.5), scale * height + 0.7)
        rows = math.ceil(self.panels / max(1, int(PAGE / size[0])))
        columns = math.ceil(self.panels / rows)
        return rows, columns, size[0] * columns, size[1] * rows


def sheet(*blocks: Block) -> tuple[Figure, list[Axes]]:
    """The blocks, one below the other."""
    blocks = tuple(block for block in blocks if block.panels)
    rows, columns, widths, heights = zip(*(block.grid() for block in blocks), strict=True)
    # Compressing panels of unlike shapes would shrink them all to the lowest.
    figure = Plot(figsize=(max(*widths, 6.0), sum(heights)), layout="constrained" if blocks[1:] else "compressed")
    if not blocks[1:]:
        return figure, [figure.add_subplot(rows[0], columns[0], n + 1) for n in range(blocks[0].panels)]
    bands = figure.add_gridspec(len(blocks), 1, height_ratios=heights)
    cells = [bands[n].subgridspec(*shape) for n, shape in enumerate(zip(rows, columns, strict=True))]
    return figure, [
        figure.add_subplot(own[n]) for block, own in zip(blocks, cells, strict=True) for n in range(block.panels)
    ]


def finish(axes: Axes, title: str, points: Array, width: float = 0.0) -> None:
    """With room for these points. Panels that are given one width are to one scale."""
    low, high = points.min(axis=0), points.max(axis=0)
    spare = np.array([max(width - (high - low)[0], 0.0) / 2, 0.0])
    low, high = low - spare, high + spare
    margin = 0.05 * (high - low).max() or 1.0
    axes.set(xlim=(low[0] - margin, high[0] + margin), ylim=(low[1] - margin, high[1] + margin), aspect="equal")
    axes.set_title(title, fontsize=10)
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0, labelsize=8, labelcolor="#56606e")


def name_lines(axes: Axes, structure: Structure, across: int, up: int, *, coordinates: bool = True) -> None:
    """Ticks at the grid lines and the floors."""
    for axis, shown in ((axes.xaxis, across), (axes.yaxis, up)):
        if shown == 2:
            name_floors(axes, structure)
        elif lines := grid(structure, shown):
            gap = "\n" if axis is axes.xaxis else "  "
            labels = [f"{name}{gap}{at:.4g}".strip() if coordinates or not name else name for at, name in lines.items()]
            axis.set_ticks(list(lines), labels)


def name_floors(axes: Axes, structure: Structure) -> None:
    levels = np.unique(structure.positions[[floor.centre for floor in structure.floors], 2])
    axes.set_yticks(levels, [f"{level:.4g}" for level in levels])


def add_legend(figure: Figure, handles: Sequence[Artist]) -> None:
    """Beside the panels, which keep their size."""
    if handles:
        width, height = figure.get_size_inches()
        longest = max(len(str(handle.get_label())) for handle in handles)
        figure.set_size_inches(width + 0.7 + 0.07 * longest, max(height, 0.22 * len(handles) + 0.8))
        figure.legend(handles=handles, loc="outside right center", frameon=False, fontsize=9)


def strokes(axes: Axes, points: Array, parts: Sequence[Part], shade: str, width: float, order: float = 2) -> None:
    """From node to node, whatever arms lie between."""
    segments = [points[list(part.nodes)] for part in parts]
    axes.add_collection(LineCollection(segments, colors=shade, linewidths=width, zorder=order, capstyle="round"))


def along_member(structure: Structure, points: Array, member: Part, distance: float) -> Array:
    """The place so many m from its first node."""
    start, end = points[list(member.nodes)]
    return start + (end - start) * distance / (math.hypot(*structure.span(member)) or 1.0)


def draw_members(
    axes: Axes, structure: Structure, points: Array, parts: Sequence[Part], shade: str = INK, width: float = 1.3
) -> None:
    """With their supports."""
    strokes(axes, points, [part for part in parts if isinstance(part, Member)], shade, width, 3)
    supports = sorted({index for part in parts for index in part.nodes if structure.nodes[index].fixed})
    axes.plot(*points[supports].T, "_", color=shade, markersize=7 * width, markeredgewidth=2 * width, zorder=3)


def draw_rigid_zones(axes: Axes, structure: Structure, points: Array, parts: Sequence[Part], shade: str = INK) -> None:
    zones = [
        [along_member(structure, points, member, distance) for distance in zone]
        for member in parts
        if isinstance(member, Member)
        for length in [math.hypot(*structure.span(member))]
        for zone in ((0.0, member.offsets[0]), (length - member.offsets[1], length))
        if zone[1] > zone[0]
    ]
    axes.add_collection(LineCollection(zones, colors=shade, linewidths=2.6, zorder=3))


def draw_floors(axes: Axes, structure: Structure, points: Array, ground: Array, shade: str) -> None:
    """The floors' centres on a stick, for a model whose parts are not known. `ground` is the stick's foot."""
    stick = np.vstack([ground, points[[floor.centre for floor in structure.floors]]])
    axes.plot(*stick.T, "o-", color=shade, markevery=slice(1, None), zorder=3)


def nearest_floors(structure: Structure) -> NDArray[np.intp]:
    """For each node, counted from 0."""
    levels = structure.heights[[floor.centre for floor in structure.floors]]
    return np.abs(structure.heights[:, None] - levels).argmin(axis=1)


def foot(structure: Structure) -> Array:
    """The ground beneath the lowest floor's centre."""
    return np.append(structure.positions[structure.floors[0].centre, :2], structure.positions[:, 2].min())


def strut_colours(structure: Structure) -> dict[str, str]:
    kinds = dict.fromkeys(strut.role.kind for strut in structure.struts)
    choices = (2, 4) if any(map(in_wall, structure.members)) else (1, 2, 4, 5)  # walls have the other two
    return {kind: colour(choices[n % len(choices)]) for n, kind in enumerate(kinds)}


def draw_struts(axes: Axes, structure: Structure, points: Array, parts: Sequence[Part], width: float) -> list[Line2D]:
    """In a colour for each kind. Returns the legend's entries."""
    struts = [part for part in parts if isinstance(part, Strut) and not is_joint(structure, part)]
    colours = {
        kind: shade for kind, shade in strut_colours(structure).items() if any(s.role.kind == kind for s in struts)
    }
    for kind, shade in colours.items():
        strokes(axes, points, [strut for strut in struts if strut.role.kind == kind], shade, width)
    return [Line2D([], [], color=shade, linewidth=2.5, label=literal(kind)) for kind, shade in colours.items()]


def grade_look(grade: int, count: int) -> tuple[str, float]:
    """A colour and a size. Worse is darker and larger, which needs no sense of hue."""
    share = grade / (count - 1) if count > 1 else 0.5
    return to_hex(matplotlib.colormaps["inferno"](0.87 - 0.82 * share)), 3.5 + 4.5 * share


def words(name: str) -> str:
    return literal(name.replace("_", " "))
