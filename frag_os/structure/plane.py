"""The plane model of a building holds all its frames of one direction, tied at the floors."""

from dataclasses import replace
from typing import TypeVar

from frag_os.core.errors import InputError
from frag_os.core.plain import digest
from frag_os.core.units import AXIS, Direction, significant
from frag_os.structure.model import Structure
from frag_os.structure.nodes import Floor, Node
from frag_os.structure.parts import Member, Strut

InFrame = TypeVar("InFrame", Member, Strut)


def plane_model(structure: Structure, direction: Direction) -> Structure:
    """Reduce a structure to its frames along one direction, and merge those that are identical.

    Members across the frames leave only their load, so torsion and their coupling of the frames are lost.
    """
    has_arms = any(part.arms for part in structure.parts)
    if structure.springs or structure.other_parts or has_arms or not all(floor.tied for floor in structure.floors):
        raise InputError("a plane model needs rigid floors, and takes no springs and no arms. Use the 3D model.")
    across = structure.positions[:, 1 - AXIS[direction]].round(6).tolist()
    nodes = _with_crossing_loads(structure, across)
    centres = [floor.centre for floor in structure.floors]
    frames: dict[float, list[int]] = {}
    for index, line in enumerate(across):
        if index not in centres:
            frames.setdefault(line, []).append(index)

    alike: dict[str, list[list[int]]] = {}
    for frame in frames.values():
        alike.setdefault(_signature(structure, nodes, frame, direction), []).append(frame)
    copies = {index: len(group) for group in alike.values() for index in group[0]} | dict.fromkeys(centres, 1)
    renumbered = {old: new for new, old in enumerate(sorted(copies))}
    twin = {old: one for group in alike.values() for frame in group for old, one in zip(frame, group[0], strict=True)}

    def kept(parts: tuple[InFrame, ...]) -> tuple[InFrame, ...]:
        """Return the parts of the frames that remain, each standing for those of its twins too."""
        kept_parts = []
        for part in parts:
            i, j = part.nodes
            if i in copies and across[i] == across[j]:
                kept_parts.append(replace(part, nodes=(renumbered[i], renumbered[j]), copies=part.copies * copies[i]))
        return tuple(kept_parts)

    floors = [
        Floor(
            renumbered[floor.centre],
            tuple(renumbered[index] for index in floor.tied if index in copies),
            tuple((renumbered[twin[i]], renumbered[twin[j]]) for i, j in floor.gauges[:1]),
        )
        for floor in structure.floors
    ]
    merged = tuple(_multiplied(nodes[old], copies[old]) for old in renumbered)
    members = tuple(replace(member, biaxial=None) for member in kept(structure.members))
    return Structure(merged, tuple(floors), structure.damping, members, kept(structure.struts), (), direction)


def _with_crossing_loads(structure: Structure, across: list[float]) -> list[Node]:
    """Return the nodes with the loads of the members that run across the frames added to their weights."""
    weights = [node.weight for node in structure.nodes]
    for member in structure.members:
        if across[member.nodes[0]] != across[member.nodes[1]]:
            for index in member.nodes:
                weights[index] += member.copies * member.load * structure.flexible_length(member) / 2
    return [replace(node, weight=significant(w, 10)) for node, w in zip(structure.nodes, weights, strict=True)]


def _signature(structure: Structure, nodes: list[Node], frame: list[int], direction: Direction) -> str:
    """Return a hash that is the same for two frames that differ only in their place and their labels."""
    in_frame = {index: number for number, index in enumerate(frame)}
    described: list[object] = [
        replace(nodes[i], position=(nodes[i].position[AXIS[direction]], 0.0, nodes[i].position[2])) for i in frame
    ]
    parts: list[Member | Strut] = [*structure.members, *structure.struts]
    for part in parts:
        i, j = part.nodes
        if i in in_frame and j in in_frame:
            described += [replace(part, nodes=(in_frame[i], in_frame[j])), part.role.kind]
    # A part's own hash leaves out its capacities.
    for member in structure.members:
        if in_frame.keys() >= set(member.nodes):
            described += [member.along_depth.capacities, member.along_width.capacities]
    described += [strut.capacities for strut in structure.struts if in_frame.keys() >= set(strut.nodes)]
    return digest(described)


def _multiplied(node: Node, copies: int) -> Node:
    """Return a node with the masses and the weight of so many copies."""
    x, y, z = (copies * inertia for inertia in node.inertia)
    return replace(node, mass=copies * node.mass, inertia=(x, y, z), weight=copies * node.weight)
