"""A seismic design enlarges its members in groups.

A storey's beams of one direction share a section, as do its perimeter columns, and its interior ones.
No column is smaller than the one above. Sides that the file gives never change.
"""

from collections.abc import Iterable
from dataclasses import replace

from frag_os.buildings.rc.design.bars import STEP, round_up
from frag_os.buildings.rc.design.outcome import label
from frag_os.buildings.rc.grid import Bay, Joint
from frag_os.buildings.rc.layout import MemberLayout
from frag_os.core.errors import located
from frag_os.core.units import Direction

STIFF_BEAMS = 4  # times the columns' stiffness, at which the beams cause only a fifth of a storey's drift


class SectionGrowth:
    """This collects the requests of one round, in which a side grows by one step however many members ask."""

    def __init__(self, layout: MemberLayout) -> None:
        self._layout = layout
        self._columns: dict[tuple[int, str, str], float] = {}
        self._beams: dict[tuple[int, str, str], float] = {}

    def enlarge_column(self, joint: Joint, sides: Iterable[str]) -> bool:
        """Ask for the first of these sides that is free to grow, and tell whether one is."""
        layout = self._layout
        if side := next((side for side in sides if side not in layout.given_columns[joint]), None):
            with located(label(joint)):
                self._columns[joint.level, layout.zone(joint), side] = _larger(getattr(layout.columns[joint], side))
        return side is not None

    def strengthen_column(self, joint: Joint) -> bool:
        """Ask for the shorter side. A square column grows along its main direction, or both ways if it has none."""
        column = self._layout.columns[joint]
        if column.depth != column.width:
            return self.enlarge_column(joint, ("depth", "width") if column.depth < column.width else ("width", "depth"))
        if column.main_direction:
            return self.enlarge_column(
                joint, ("depth", "width") if column.main_direction == "x" else ("width", "depth")
            )
        deeper, wider = self.enlarge_column(joint, ["depth"]), self.enlarge_column(joint, ["width"])
        return deeper or wider

    def enlarge_beam(self, bay: Bay, sides: Iterable[str] = ("depth", "width")) -> bool:
        """Ask for the first of a beam's sides that is free to grow, and tell whether one is."""
        layout = self._layout
        if side := next((side for side in sides if side not in layout.given_beams[bay]), None):
            with located(label(bay)):
                self._beams[bay.start.level, bay.direction, side] = _larger(getattr(layout.beams[bay], side))
        return side is not None

    def stiffen_storey(self, level: int, direction: Direction) -> None:
        """Stiffen its columns or its beams, whichever bend more. Beams cannot make up for slender given columns."""
        layout = self._layout
        joints = [joint for joint in layout.columns if joint.level == level]
        bays = [bay for bay in layout.beams if bay.direction == direction and level - 1 <= bay.start.level <= level]
        sides = [layout.column_sides(joint, direction) for joint in joints]
        of_columns = sum(across * along**3 for along, across in sides) / layout.height(joints[0])
        of_beams = sum(layout.beams[bay].width * layout.beams[bay].depth ** 3 / layout.span(bay) for bay in bays)
        # A floor's beams serve two storeys; the ground holds the first one's columns better than beams would.
        of_beams *= 2.0 if level == 1 else 0.5
        side = "depth" if direction == "x" else "width"
        joints = [joint for joint in joints if side not in layout.given_columns[joint]]
        bays = [bay for bay in bays if "depth" not in layout.given_beams[bay]]
        if joints and (of_columns <= of_beams or not bays):
            for joint in joints:
                self.enlarge_column(joint, [side])
        elif of_beams < STIFF_BEAMS * of_columns:
            for bay in bays:
                self.enlarge_beam(bay)

    def apply(self) -> bool:
        """Enlarge the members as was asked, and tell whether anything was."""
        layout = self._layout
        for joint in sorted(layout.columns, reverse=True):
            column, above = layout.columns[joint], joint._replace(level=joint.level + 1)
            sides = {}
            for side in ("depth", "width"):
                follows = above in layout.columns and side not in layout.given_columns[above]
                requested = self._columns.get((joint.level, layout.zone(joint), side), 0.0)
                sides[side] = max(
                    getattr(column, side), requested, getattr(layout.columns[above], side) if follows else 0
                )
            layout.set_column(joint, replace(column, depth=sides["depth"], width=sides["width"]))
        for bay, beam in layout.beams.items():
            sides = {
                side: max(getattr(beam, side), self._beams.get((bay.start.level, bay.direction, side), 0.0))
                for side in ("depth", "width")
            }
            layout.set_beam(bay, replace(beam, depth=sides["depth"], width=sides["width"]))
        return bool(self._columns or self._beams)


def _larger(side: float) -> float:
    return round_up(side + STEP)
