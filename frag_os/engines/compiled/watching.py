"""What is read from a frame after each step, and how its channels follow from that."""

from dataclasses import astuple
from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable

from frag_os.core.units import AXIS, Array
from frag_os.engines.compiled.assembly import Frame
from frag_os.engines.compiled.equilibrium import Ground
from frag_os.engines.compiled.kernel import inlined
from frag_os.engines.compiled.matrices import Indices, Scattered, multiply
from frag_os.engines.compiled.rows import Rows
from frag_os.structure import Member, channels
from frag_os.structure.parts import ShearStrength
from frag_os.structure.tracking import checks, over, shear_capacity

register_jitable(over)
register_jitable(shear_capacity)

#: A `Check`, on places in `Watch.seen`. One without a shear strength has its capacity in `yield_rotation`.
CHECK = np.dtype(
    [(name, np.uint32) for name in ("square", "rotation", "shear", "axial_force")]
    + [(name, float) for name in ("shear_factor", "shear_offset", "axial_factor")]
    + [(name, float) for name in ("arching", "most_compression", "degrading", "crushing")]
    + [("yield_rotation", float, (2,)), ("ductility", float)]  # the greatest so far
)


class Sections(NamedTuple):
    """Where each starts in `Watch.seen`. Floors' displacements come first, and a zero comes last."""

    drifts: int
    accelerations: int
    base_shears: int
    forces: int  # by row
    positions: int  # by spring
    shears: int  # by plane, times its length
    ratios: int


class Watch(NamedTuple):
    sections: Sections
    axes: Indices  # of the floors' rows
    gauged: Indices
    base: Scattered  # base shears, from the rows' forces
    checks: Any
    squares: Array  # by ratio, then end
    seen: Array


class Reading(NamedTuple):
    """Values as a factor on a place in `Watch.seen`, plus an offset."""

    place: Any
    factor: Array
    offset: Array

    def of(self, seen: Array) -> Array:
        return seen[..., self.place] * self.factor + self.offset


def watch_over(rows: Rows, frame: Frame) -> tuple[Watch, Reading, Reading]:
    """With the readings of the channels and of the base shears."""
    structure, layout = rows.structure, rows.layout
    axes, floors, tracked = [AXIS[d] for d in structure.directions], layout.floors - layout.masses, checks(structure)
    forces, ratios = layout.bars + len(structure.members), len({check.ratio for check in tracked})
    sizes = floors, floors, floors, len(axes), forces, len(frame.springs.position), layout.planes
    sections = Sections(*np.cumsum(sizes).tolist())
    reading = _channels(rows, frame, sections, sections.ratios + ratios)
    table = np.zeros(len(tracked), CHECK)
    for number, (ratio, end, rotation, shear, axial, capacity) in enumerate(tracked):
        strength = capacity if isinstance(capacity, ShearStrength) else ShearStrength(0, 0, 0, 0, capacity)
        factors = reading.factor[shear], reading.offset[shear], reading.factor[axial]
        square = 2 * (reading.place[ratio] - sections.ratios) + end
        table[number] = (square, *reading.place[[rotation, shear, axial]], *factors, *astuple(strength), 0.0)
    supports = np.kron(np.array([[node.fixed] for node in structure.nodes]), np.eye(6)[:, axes])
    base = -(rows.matrix[: layout.sways] @ supports).T
    watch = Watch(
        sections,
        np.array(axes * len(structure.floors), np.uint32),
        rows.gauged.astype(np.uint32),
        Scattered.of(np.where(np.abs(base) > 1e-12, base, 0.0)),
        table,
        np.zeros(2 * ratios),
        np.zeros(sections.ratios + ratios + 1),
    )
    return watch, reading, Reading(sections.base_shears + np.arange(len(axes)), np.ones(1), rows.gravity() @ supports)


def _channels(rows: Rows, frame: Frame, sections: Sections, zero: int) -> Reading:
    planes = {(id(member), plane.name): number for number, (member, plane) in enumerate(rows.planes)}
    bars = {id(bar): number for number, bar in enumerate(rows.bars, -len(rows.bars))}
    found, ratios = [], iter(range(sections.ratios, zero))
    for part, quantity, name, end, _ in channels(rows.structure):
        each, second = 1 / getattr(part, "copies", 1), end == "j"
        if not isinstance(part, Member):
            force = sections.forces + rows.layout.bars + bars[id(part)], each, 0.0
            found.append(force if quantity == "force" else (sections.shears + bars[id(part)], 1.0, 0.0))
        elif quantity == "ratio":
            found.append((next(ratios), 1.0, 0.0))
        elif quantity == "axial_force":
            found.append((sections.forces + rows.axial[id(part)], each, 0.0))
        elif (plane := planes.get((id(part), name))) is None:
            found.append((zero, 0.0, 0.0))
        else:
            spring, length = sections.positions + frame.planes[plane]["first"], rows.structure.flexible_length(part)
            sense, load = (1 if second else -1), part.load * (name == "depth")
            own = {
                "rotation": (spring + second, 1.0, 0.0),
                "slip": (spring + 2, length, 0.0),
                "moment": (sections.forces + plane + second * len(planes), sense * each, 0.0),
                "shear": (sections.shears + plane, each / length, -sense * load * length / 2),
            }
            found.append(own[quantity])
    place, factor, offset = np.array(found).T
    return Reading(place.astype(int), factor, offset)


@inlined
def observe(watch: Watch, frame: Frame, ground: Ground) -> None:
    seen, at, layout = watch.seen, watch.sections, frame.layout
    for n in range(len(watch.axes)):
        seen[n], seen[at.drifts + n] = frame.deformation[layout.masses + n], 0.0
        seen[at.accelerations + n] = frame.acceleration[layout.masses + n] + ground[watch.axes[n]]
    for gauge, floor in enumerate(watch.gauged):
        drift = frame.deformation[layout.floors + gauge]
        if abs(drift) > abs(seen[at.drifts + floor]):
            seen[at.drifts + floor] = drift
    multiply(watch.base, frame.force, seen[at.base_shears : at.forces])
    forces, positions, shears, ratios = seen[at.forces :], seen[at.positions :], seen[at.shears :], seen[at.ratios :]
    for n in range(at.positions - at.forces):
        forces[n] = frame.force[n]
    for n in range(len(frame.springs.position)):
        positions[n] = frame.springs.position[n]
    second = frame.force[layout.planes :]
    for n in range(layout.planes):
        shears[n] = frame.force[n] + second[n]
    watch.squares.fill(0.0)
    for n in range(len(watch.checks)):
        check = watch.checks[n]
        used = over(seen[check.rotation], check.yield_rotation)
        if check.crushing:
            check.ductility = max(check.ductility, used)
            strength = shear_capacity(check, check.ductility, -check.axial_factor * seen[check.axial_force])
            used = (check.shear_factor * seen[check.shear] + check.shear_offset) / strength
        watch.squares[check.square] += used * used
    for n in range(len(watch.squares) // 2):
        ratios[n] = np.sqrt(max(watch.squares[2 * n], watch.squares[2 * n + 1]))
