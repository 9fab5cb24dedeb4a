"""A steel building file becomes a building here."""

import pandas as pd

from frag_os.buildings.building import Building
from frag_os.buildings.steel.description import SteelDescription
from frag_os.buildings.steel.hall import SteelHall
from frag_os.buildings.steel.notices import CAUTIONS, fracture_assumptions, notices
from frag_os.buildings.steel.suzuki_iervolino_2019 import collapse_state, usual_esdof
from frag_os.structure import Role, Stop

ASSUMPTIONS = (
    "Bases are pinned, and joints are rigid and stronger than their members. Hinges harden and never soften: local "
    "and lateral-torsional buckling, the buckling of columns and the failure of connections are not modelled.",
    "A hinge's two strengths are uncoupled, and fixed at the gravity axial load. Haunches are left out.",
    "Braces and ties are pinned bars that yield and buckle. They do not decay with cycles, and go on carrying load "
    "past any limit state. Crossed diagonals buckle over half their length.",
    "The roof is not rigid: only its bracing ties the frames together, and cladding adds no stiffness. The roof's "
    "displacement is the mean of its joints, by mass. Vertical shaking is left out.",
)


class SteelFile(SteelDescription):
    """A steel building file builds a hall of portals and braces."""

    def build(self) -> Building:
        hall, geometry = SteelHall(self), self.geometry
        braces = [hall.bars[strut.role.label] for strut in hall.structure.struts if strut.role.kind == "brace"]
        longest = max(braces, key=lambda brace: brace.length)
        facts = {
            "Type": f"{len(hall.portals)} steel portals along x, braced along y, 3D model",
            "Span and bays (m)": f"{geometry.span:g}; {', '.join(f'{bay:g}' for bay in geometry.bays)}",
            "Height of the eaves (m)": f"{geometry.height:g}, with a roof slope of {geometry.slope:.0%}",
            "Mass (t)": f"{hall.structure.masses[:, 0].sum():.1f}",
            "Portals": f"{self.portals.column} columns, {self.portals.rafter} rafters, "
            f"fy = {self.materials.steel_strength:g} MPa",
            "Braces": f"{self.braces.section} in bays {', '.join(map(str, self.braces.bays))}; the longest has a "
            f"slenderness of {longest.slenderness:.2f}, buckles at {longest.buckling_force:.0f} kN and yields at "
            f"{longest.yield_force:.0f} kN",
        }
        states = self.own_limit_states()
        if all(state.name != "collapse" for state in states):
            states += (collapse_state(self.collapse),)
        return Building(
            self.name,
            hall.structure,
            states,
            Stop(drift=max(self.collapse.drift_across, self.collapse.drift_along)),
            self.esdof.build(usual_esdof(self.braces)),
            facts,
            (*ASSUMPTIONS, *fracture_assumptions(self, hall)),
            notices(self, hall),
            schedule=_schedule(self, hall),
            cautions=CAUTIONS,
        )


def _schedule(file: SteelDescription, hall: SteelHall) -> pd.DataFrame:
    """List each piece of a column or rafter, and each bar, with its strengths."""
    sections = {"column": file.portals.column, "beam": file.portals.rafter, "tie": file.ties.section}
    sections |= {"brace": file.braces.section, "roof brace": file.roof_braces.section}
    rows: list[tuple[Role, float, float | None, float | None, float | None]] = []
    for member in hall.structure.members:
        assert member.along_depth.hinges
        moment = member.along_depth.hinges[0].positive.points[0][1]
        rows.append((member.role, hall.structure.flexible_length(member), moment, None, None))
    for strut in hall.structure.struts:
        bar = hall.bars[strut.role.label]
        rows.append((strut.role, bar.length, None, bar.yield_force, bar.buckling_force))
    return pd.DataFrame(
        [(role.label, role.kind, sections[role.kind], *values) for role, *values in rows],
        columns=["label", "kind", "section", "length", "plastic_moment_knm", "yield_kn", "buckling_kn"],
    )
