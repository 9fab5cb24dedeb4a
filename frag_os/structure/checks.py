"""Checks for the input that crashes OpenSees or, worse, that it accepts."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from frag_os.core.errors import InputError, located, require_choice, require_positive
from frag_os.core.units import AXIS, Array, Direction
from frag_os.structure.parts import Floor, Member, Node, Part, Spring, axis_ends

TOLERANCE = 1e-6


def check_structure(
    nodes: Sequence[Node], floors: Sequence[Floor], parts: Sequence[Part], plane: Direction | None, *, scripted: bool
) -> None:
    if plane is not None:
        require_choice("plane", plane, AXIS)
    for index, node in enumerate(nodes):
        numbers = (*node.position, node.mass, *node.inertia, node.weight, node.vertical_mass or 0, node.settlement or 0)
        if not np.isfinite(numbers).all() or min(node.mass, *node.inertia) < 0:
            raise InputError(f"node {index}: its numbers must be finite, and its masses not negative.")
        if (node.settlement or node.pinned) and not node.fixed:
            raise InputError(f"node {index} is no support, so it cannot settle or be pinned.")
    if not any(node.fixed for node in nodes):
        raise InputError("the structure has no support. Fix at least one node.")
    if not any(node.mass > 0 and not node.fixed for node in nodes):
        raise InputError("the structure has no mass that can move. Give its floors a mass.")
    for part in parts:
        with located(part.role.label):
            _require_nodes(part.nodes, len(nodes))
            start, end = axis_ends(part, nodes)
            _check_part(part, end - start, plane)
    _check_floors(nodes, floors)
    held = {index for part in parts for index in part.nodes}
    held |= {index for floor in floors if floor.tied or floor.mean_of for index in (floor.centre, *floor.tied)}
    for index, node in enumerate(nodes):
        if index not in held and not node.fixed and not scripted:
            raise InputError(f"node {index} belongs to no part. Connect it or remove it.")


def _require_nodes(indices: Sequence[int], count: int) -> None:
    for index in indices:
        if not 0 <= index < count:
            raise InputError(f"node {index} does not exist. Nodes count from 0 to {count - 1}.")


def _check_part(part: Part, span: Array, plane: Direction | None) -> None:
    length = math.hypot(*span)
    if isinstance(part, Spring):
        if length > TOLERANCE or part.nodes[0] == part.nodes[1]:
            raise InputError("a spring joins two nodes at one place; apart, its moment would be lost.")
        if plane not in (None, part.direction):
            raise InputError(f"it acts along {part.direction}, outside the model's plane.")
        return
    require_positive("its number of copies", part.copies)
    if not TOLERANCE <= length < math.inf:
        raise InputError("it has no length. Join two nodes that are apart.")
    if plane and abs(span[1 - AXIS[plane]]) > TOLERANCE:
        raise InputError(f"it does not lie in the model's plane, which runs along {plane}.")
    if isinstance(part, Member):
        _check_member(part, span / length, length - sum(part.offsets), plane)


def _check_member(member: Member, along: Array, length: float, plane: Direction | None) -> None:
    if not (min(member.offsets) >= 0 and length > TOLERANCE):
        raise InputError("its rigid offsets must not be negative, and must leave a flexible length.")
    width = np.cross(along, member.depth_axis)
    if not math.hypot(*width) > TOLERANCE:
        raise InputError("its depth axis runs along it. Give a direction across the member.")
    if plane:
        across = abs(width[1 - AXIS[plane]]) / math.hypot(*width)
        if TOLERANCE < across < 1 - TOLERANCE:
            raise InputError("its section is askew to the model's plane. Use a 3D model.")
    require_positive("its axial stiffness", member.axial_stiffness)
    require_positive("its torsional stiffness", member.torsional_stiffness)
    if not np.isfinite((member.load, member.axial_load)).all():
        raise InputError("its loads must be finite.")
    if member.shear and member.shear.law.positive != member.shear.law.negative:
        raise InputError("its shear spring differs between the two senses. Give it one backbone.")
    if member.following:
        table = member.following
        if not (member.shear and member.along_depth.hinges and min(*table.moment, *table.shear) > 0):
            raise InputError("to follow its axial force it needs hinges, a shear spring, and factors above zero.")
    for bending in (member.along_depth, member.along_width):
        require_positive("its bending stiffness", bending.stiffness)
        slope = 6 * bending.stiffness / length
        for law in bending.hinges or ():
            if abs(law.stiffness / slope - 1) > TOLERANCE:
                raise InputError(f"a hinge starts at {law.stiffness:g} kNm/rad. Give it 6 EI/L = {slope:g}.")


def _check_floors(nodes: Sequence[Node], floors: Sequence[Floor]) -> None:
    if not floors:
        raise InputError("the structure has no floor. Give at least the roof.")
    uses = Counter(index for floor in floors for index in (floor.centre, *floor.tied))
    for number, floor in enumerate(floors, 1):
        with located(f"floor {number}"):
            _require_nodes((floor.centre, *floor.tied, *floor.mean_of, *sum(floor.gauges, ())), len(nodes))
            if floor.mean_of and (
                floor.tied or nodes[floor.centre].mass or not all(nodes[index].mass for index in floor.mean_of)
            ):
                raise InputError("a centre that is a mean has no mass and no tied nodes, and follows nodes with mass.")
            for index in (floor.centre, *floor.tied):
                if uses[index] > 1 or nodes[index].fixed:
                    raise InputError(f"node {index} is fixed or tied twice. Constraints cannot be chained.")
                if abs(nodes[index].position[2] - nodes[floor.centre].position[2]) > TOLERANCE:
                    raise InputError(f"node {index} is not level with the floor's centre.")
            for lower, upper in floor.gauges:
                if nodes[upper].position[2] - nodes[lower].position[2] < TOLERANCE:
                    raise InputError(f"the drift gauge from node {lower} to {upper} does not rise.")


def overloaded(symptom: str) -> InputError:
    return InputError(
        f"the structure cannot carry its own weight: {symptom}. Check its loads, its sections and their units."
    )
