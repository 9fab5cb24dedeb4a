"""Damage on the deformed frames, and on the walls."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from frag_os.campaign.running.history import History
from frag_os.core.errors import InputError
from frag_os.core.public import public
from frag_os.core.units import AXIS, Array
from frag_os.report.plots import drawing, wall_damage, walls
from frag_os.report.plots.drawing import Block
from frag_os.report.plots.frames import Frame, frames
from frag_os.report.plots.grades import Grades, Mark, grades
from frag_os.report.plots.style import GREY, colour, literal
from frag_os.report.snapshot import Snapshot
from frag_os.structure import Member, Pushover, Structure, Strut

LEAN = 0.2  # the largest storey drift that magnification may draw
INSET = 0.09  # of the flexible length: hinges are drawn this far in, so that those of one joint stand apart
FAILURE_MARKERS = "XP*"


@public
def plot_damage(structure: Structure, result: Pushover | History | Snapshot, at: float | None = None) -> Figure:
    """The furthest capacity that each hinge, strut and panel has reached, frame by frame and wall by wall.

    A pushover is shown at the roof displacement `at`, or at its end; a time history, at its peaks. Nodes move with
    the centres of the floors, so the picture shows neither twist nor the bending of members. Walls are drawn at rest.
    """
    if isinstance(result, Pushover):
        result = Snapshot.of_pushover(result, at)
    elif at is not None:
        raise InputError("only a pushover can be shown at a roof displacement. Leave it out.")
    elif isinstance(result, History):
        result = Snapshot.of_history(result)
    found, first = grades(structure, result), AXIS[result.direction]
    views = sorted(frames(structure), key=lambda frame: (frame.up != 2, frame.along != first))
    meshes = sorted(walls.walls(structure), key=lambda wall: -round(abs(wall.along[first]), 6))
    factor, moved = _deformed(structure, result.displacement)
    both = np.vstack([structure.positions, moved])
    groups = [[frame for frame in views if (frame.up == 2) == standing] for standing in (True, False)]
    blocks = [Block.of([both[:, [frame.along, frame.up]] for frame in group]) for group in groups]
    blocks.append(Block.of([wall.page for wall in meshes], walls.LEAST_SCALE))
    figure, every = drawing.sheet(*blocks)
    for axes, frame in zip(every, views, strict=False):
        _draw_frame(axes, structure, moved, frame, found)
        drawing.finish(axes, frame.title, both[:, [frame.along, frame.up]], blocks[frame.up != 2].extent[0])
    for axes, wall in zip(every[len(views) :], meshes, strict=True):
        wall_damage.draw_damage(axes, structure, wall, found, blocks[2].extent[0])
    sway = f"\nSway of the floors' centres × {factor:g}{'' if structure.plane else ', without twist'}"
    figure.suptitle(result.title + sway * bool(views), fontsize=10)
    figure.set_figheight(figure.get_figheight() + 0.5)
    drawing.add_legend(figure, _legend(found, {member.role.kind for wall in meshes for member in wall.members}))
    return figure


def _draw_frame(axes: Axes, structure: Structure, moved: Array, frame: Frame, found: Grades) -> None:
    shown = [frame.along, frame.up]
    members = [part for part in frame.parts if isinstance(part, Member)]
    drawing.strokes(axes, structure.positions[:, shown], members, "#e8ebef", 1.0, 1)
    drawing.strokes(axes, moved[:, shown], [p for p in frame.parts if isinstance(p, Strut)], drawing.FAINT, 0.7)
    drawing.draw_members(axes, structure, moved[:, shown], frame.parts, GREY, 1.1)
    drawing.draw_rigid_zones(axes, structure, moved[:, shown], frame.parts, GREY)
    if not frame.parts:
        drawing.draw_floors(axes, structure, moved[:, shown], drawing.foot(structure)[shown], colour(0))
    _draw_grades(axes, structure, moved[:, shown], frame, found)
    drawing.name_lines(axes, structure, *shown, coordinates=False)


def _deformed(structure: Structure, displacement: Array) -> tuple[float, Array]:
    """A round magnification, and the nodes' places. Sway is linear between floors, and that of the roof above it."""
    levels = np.append(0.0, structure.heights[[floor.centre for floor in structure.floors]])
    sway = np.vstack([np.zeros(2), displacement])
    rises = np.diff(levels)
    drift = np.abs(np.diff(sway, axis=0)[rises > 0] / rises[rises > 0, None]).max(initial=0.0)
    factor = max(f for f in (1, 2, 5, 10, 20, 50, 100) if f == 1 or f * drift <= LEAN)
    moved = structure.positions.copy()
    for axis in (0, 1):
        moved[:, axis] += factor * np.interp(structure.heights, levels, sway[:, axis])
    return factor, moved


def _draw_grades(axes: Axes, structure: Structure, points: Array, frame: Frame, found: Grades) -> None:
    own = {id(part) for part in frame.parts}
    for scale in found.scales:
        for grade, name in enumerate(scale.names):
            marks = [mark for mark in scale.marks if mark.grade == grade and id(mark.part) in own]
            shade, size = drawing.grade_look(grade, len(scale.names))
            if marks and isinstance(marks[0].part, Strut):
                drawing.strokes(axes, points, [mark.part for mark in marks], shade, size / 3, 2.1 + grade / 100)
            elif marks:
                places = np.array([_place(structure, points, mark) for mark in marks])
                axes.plot(*places.T, "o", color=shade, ms=size, mec=drawing.INK, mew=0.4, zorder=4 + grade, gid=name)
    for number, (name, parts) in enumerate(found.failures.items()):
        if middles := [points[list(part.nodes)].mean(axis=0) for part in parts if id(part) in own]:
            marker = FAILURE_MARKERS[number % len(FAILURE_MARKERS)]
            axes.plot(*np.array(middles).T, marker, color=colour(0), ms=9, mec="white", mew=0.5, zorder=20, gid=name)


def _place(structure: Structure, points: Array, mark: Mark) -> Array:
    if not isinstance(mark.part, Member):
        return points[mark.part.nodes[1]]
    share = {"i": INSET, "j": 1 - INSET}.get(mark.end, 0.5)
    distance = mark.part.offsets[0] + share * structure.flexible_length(mark.part)
    return drawing.along_member(structure, points, mark.part, distance)


def _legend(found: Grades, panels: set[str]) -> list[Artist]:
    """`panels` are the kinds of the members in walls."""
    entries: list[Artist] = []
    for scale in found.scales:
        entries.append(Line2D([], [], ls="", label=literal(f"{' or '.join(scale.kinds).capitalize()}, past its:", 60)))
        if panels.issuperset(scale.kinds):
            entries += wall_damage.legend(scale)
            continue
        for grade, name in enumerate(scale.names):
            shade, size = drawing.grade_look(grade, len(scale.names))
            entry = Line2D([], [], color=shade, lw=size / 3, label=drawing.words(name))
            if scale.part_type is not Strut:
                entry.set(linestyle="", marker="o", markersize=size, markeredgecolor=drawing.INK, markeredgewidth=0.4)
            entries.append(entry)
    if found.failures:
        entries.append(Line2D([], [], ls="", label="Whole member, past its:"))
    for number, name in enumerate(found.failures):
        marker = FAILURE_MARKERS[number % len(FAILURE_MARKERS)]
        entries.append(
            Line2D([], [], ls="", marker=marker, color=colour(0), ms=9, mec="white", label=drawing.words(name))
        )
    return entries
