"""The members and infills of an RC building become a structure in space here."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from frag_os.buildings.rc.capacities.en1992_1_1 import concrete_modulus
from frag_os.buildings.rc.description import RcDescription
from frag_os.buildings.rc.gravity import GravityLoads
from frag_os.buildings.rc.grid import Bay, Joint, bays_at
from frag_os.buildings.rc.hinges import approximations, hinged_bending
from frag_os.buildings.rc.infills import STRUTS
from frag_os.buildings.rc.infills.al_chaar_2002 import opening_factor
from frag_os.buildings.rc.infills.diagonals import PINCH, strut_law
from frag_os.buildings.rc.infills.panel import InfillPanel
from frag_os.buildings.rc.layout import MemberLayout
from frag_os.buildings.rc.reinforcement import require_room_for_bars, require_room_for_legs
from frag_os.buildings.rc.section import (
    RcSection,
    beam_section,
    column_section,
)
from frag_os.buildings.rc.skeleton import FrameSkeleton
from frag_os.buildings.schema import as_pair
from frag_os.core.errors import InputError, located
from frag_os.core.units import MPA, significant
from frag_os.structure import Bending, Member, Role, Structure, Strut


class RcFrame:
    """The frame gives each column and beam its hinges, and each infill its two struts."""

    def __init__(self, file: RcDescription, layout: MemberLayout) -> None:
        self._file, self._layout = file, layout
        self._gravity = GravityLoads(self._layout, file.loads)
        self._modulus = concrete_modulus(file.materials.concrete_strength)
        self._approximated: dict[str, dict[str, None]] = defaultdict(dict)
        self._skeleton = FrameSkeleton(layout, self._gravity, self._modulus)
        nodes, floors = self._skeleton.nodes, self._skeleton.floors
        members = [*map(self._column, self._layout.columns), *map(self._beam, self._layout.beams)]
        struts = [strut for bay in self._layout.panels for strut in self._struts(bay)]
        self.structure = Structure(nodes, floors, file.damping.build(), tuple(members), tuple(struts))

    @property
    def assumptions(self) -> tuple[str, ...]:
        """There is a sentence for each way in which some members lie outside the range of their formulas."""
        return tuple(
            f"In {len(labels)} members, such as {next(iter(labels))}, {approximation}."
            for approximation, labels in self._approximated.items()
        )

    def _column(self, joint: Joint) -> Member:
        """Make the column beneath a joint, with hinges both ways at its axial load under gravity."""
        label, entry = f"column {joint}", self._layout.columns[joint]
        load, length = self._gravity.axial_loads[joint], self._layout.clear_height(joint)
        exterior = self._layout.zone(joint) == "perimeter"
        with located(label):
            along_x, along_y = (
                self._bending(
                    "column", label, column_section(entry, self._file.materials, direction), load, length, exterior
                )
                for direction in ("x", "y")
            )
            require_room_for_bars(entry)
            if "stirrups" in self._layout.given_columns[joint]:
                require_room_for_legs(entry)
        return replace(
            self._skeleton.column(joint, along_x, along_y),
            p_delta=True,
            axial_load=load,
            biaxial={name: (capacity, along_y.capacities[name]) for name, capacity in along_x.capacities.items()},
        )

    def _beam(self, bay: Bay) -> Member:
        """Make the beam of a bay, with hinges in its upright plane alone."""
        label, entry = f"beam {bay}", self._layout.beams[bay]
        load, length = significant(self._gravity.beam_loads[bay], 8), self._layout.clear_span(bay)
        in_line = {b for joint in (bay.start, bay.end) for b in bays_at(joint) if b.direction == bay.direction}
        exterior = not in_line <= self._layout.beams.keys()
        with located(label):
            bending = self._bending(
                "beam", label, beam_section(entry, self._file.materials), 0.0, length, exterior, load
            )
            _require_span_strength(bending, load, length)
            if "stirrups" in self._layout.given_beams[bay]:
                require_room_for_legs(entry)
        sideways = Bending(self._modulus * MPA * entry.depth * entry.width**3 / 12)  # the floor holds it straight
        return replace(self._skeleton.beam(bay, bending, sideways), load=load)

    def _bending(
        self,
        kind: str,
        label: str,
        section: RcSection,
        axial_load: float,
        length: float,
        exterior: bool,
        load: float = 0.0,
    ) -> Bending:
        """Make a member's hinges in one plane, and note where it lies outside the range of their formulas."""
        hinges = self._file.hinges
        hysteresis = hinges.build(kind, exterior=exterior)
        bending = hinged_bending(section, axial_load, length, hysteresis, uncracked=hinges.cracking, load=load)
        for approximation in approximations(section, axial_load):
            self._approximated[approximation][label] = None
        return bending

    def _struts(self, bay: Bay) -> Iterator[Strut]:
        """Make the two diagonals of a bay's infill, unless it is only a weight."""
        layout, entry = self._layout, self._layout.panels[bay]
        if entry.strut == "none" or not (factor := opening_factor(entry.opening)):
            return
        sides = [layout.column_sides(joint, bay.direction) for joint in (bay.start, bay.end)]
        inertia = sum(across * along**3 / 12 for along, across in sides) / 2
        height, span = layout.height(bay.start), layout.span(bay)
        panel = InfillPanel(
            entry.build_masonry(), layout.clear_span(bay), layout.panel_height(bay), height, self._modulus * inertia
        )
        horizontal = STRUTS[entry.strut](panel, entry.softening, entry.residual).scaled(force=factor)
        law = strut_law(horizontal, span / math.hypot(span, height), as_pair(entry.pinch or PINCH))
        points = {"cracking": 0, "peak_strength": -2, "residual_strength": -1}
        capacities = {name: (law.positive.points[point][0],) * 2 for name, point in points.items()}
        for way, (foot, head) in (("rising", (bay.start, bay.end)), ("falling", (bay.end, bay.start))):
            role = Role("infill", bay.start.level, f"infill {bay}, {way} strut", whole=f"infill {bay}")
            yield Strut(
                role, (self._skeleton.index[foot.below], self._skeleton.index[head]), law, capacities=capacities
            )


def _require_span_strength(bending: Bending, load: float, length: float) -> None:
    """Refuse a beam that fails in its span. Its middle is elastic, so no analysis would find that."""
    assert bending.hinges
    law = bending.hinges[0]
    strength = 8 * (law.positive.forces.max() + law.negative.forces.max()) / length**2
    if load >= strength:
        raise InputError(
            f"the frame cannot carry its own weight: the beam bears {load:.1f} kN/m and fails at {strength:.1f}. "
            "Check the loads, or strengthen the beam."
        )
