"""A user's OpenSeesPy model becomes a structure here, with the supports, masses and floors that OpenSees finds."""

from collections.abc import Callable, Mapping, Sequence
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from frag_os.core.errors import InputError
from frag_os.core.units import Array, significant
from frag_os.engines.opensees.capture import CapturedModel, run_model
from frag_os.engines.opensees.commands import ModelAxes
from frag_os.engines.opensees.loader import opensees
from frag_os.engines.opensees.model import under_gravity
from frag_os.engines.opensees.replay import replay
from frag_os.structure import Damping, Floor, Node, Structure
from frag_os.structure.script import Script

STOREY_HEIGHTS = (1.0, 30.0)  # m
STOP_EARLIER = "Let it stop once gravity is applied."
JOLT = 1e6  # an acceleration whose inertia dwarfs the round-off in the other forces


class SurveyRequest(NamedTuple):
    """This is what a user says of a model: where its code is, its floors, its units and its damping."""

    source: Callable[..., object] | Path
    function: str | None
    arguments: Mapping[str, Any]
    floors: Sequence[Sequence[int]]
    units: tuple[float, float]  # of length and of force, in m and kN
    vertical: str
    damping: Damping


class SurveyedModel(NamedTuple):
    """This is a user's model as a structure, with its weight and whether its code set damping of its own."""

    structure: Structure
    weight: float  # kN
    sets_damping: bool


def survey(request: SurveyRequest) -> SurveyedModel:
    """Run a user's code, and describe the model that it builds. Call this in a worker after `start_capture`."""
    ops, captured = opensees(), run_model(request.source, request.function, request.arguments)
    commands, built = tuple(captured.commands), (ops.getNodeTags(), ops.getEleTags())
    if not all(built):
        raise InputError("it leaves OpenSees with no nodes or no elements. Let it build the model, and not wipe it.")
    _require_only_gravity(captured)
    replay(ops, commands)
    if (ops.getNodeTags(), ops.getEleTags()) != built:
        raise InputError("some of its commands passed unnoticed. Call them through the module openseespy.opensees.")
    axes: tuple[int, ...] = (0, 2, 1) if request.vertical == "y" else (0, 1, 2)
    if len(ops.nodeCoord(built[0][0])) == 2:
        axes = (0, 2)
    nodes = _nodes(ops, axes, request)
    structure = Structure(
        tuple(nodes.values()),
        _floors(nodes, request.floors),
        request.damping,
        plane="x" if len(axes) == 2 else None,
        script=Script(commands, tuple(nodes), axes, *request.units),
    )
    return SurveyedModel(structure, _weight(structure), captured.sets_damping)


def _require_only_gravity(captured: CapturedModel) -> None:
    """Refuse a model that does more than build itself and apply gravity."""
    for name, arguments in captured.commands:
        if name == "restore":
            raise InputError("it restores a saved state, which cannot be followed. Let it build the model.")
        if name == "pattern" and arguments[0] != "Plain":
            raise InputError(f"it shakes the model itself, with {arguments[0]}. {STOP_EARLIER}")
    names = [name for name, _ in captured.commands]
    after_last_analysis = set(takewhile(lambda name: name != "analyze", reversed(names)))
    if "analyze" in names and after_last_analysis & {"load", "eleLoad", "sp"}:
        raise InputError(f"it adds loads after its last analysis. {STOP_EARLIER}")
    if captured.last_return_code:
        raise InputError("its own last analysis failed. Check its gravity loads and its supports.")


def _nodes(ops: Any, axes: tuple[int, ...], request: SurveyRequest) -> dict[int, Node]:
    """Return the supports, the nodes with mass and the nodes of the floors, by their tags."""
    (length, force), tags = request.units, ops.getNodeTags()
    named = {node for floor in request.floors for node in floor}
    if missing := named - set(tags):
        raise InputError(f"floors: the model has no node {min(missing)}. Give a node of each floor, from the lowest.")
    supports, masses = _supports(ops, {n + 1 for n, axis in enumerate(axes) if axis != 2}), _masses(ops, len(axes))
    nodes = {}
    for node in tags:
        if node in named or node in supports or any(masses[node]) or any(ops.nodeMass(node)):
            if (len(ops.nodeCoord(node)), len(ops.nodeDisp(node))) != (len(axes), 3 * (len(axes) - 1)):
                raise InputError(f"node {node} is not that of a frame. Use -ndm 2 -ndf 3, or -ndm 3 -ndf 6.")
            position, mass, inertia = np.zeros((3, 3))
            position[list(axes)] = length * np.array(ops.nodeCoord(node))
            mass[list(axes)] = [significant(value * force / length, 9) for value in masses[node]]
            inertia[list(axes) if len(axes) == 3 else [1]] = force * length * np.array(ops.nodeMass(node)[len(axes) :])
            if len(axes) == 3 and abs(mass[0] - mass[1]) > 1e-6 * mass[:2].max() and node not in supports:
                raise InputError(f"node {node} has unequal masses along the two horizontal axes. Make them equal.")
            place, turning = (tuple(values.tolist()) for values in (position, inertia))
            nodes[node] = Node(place, node in supports, float(mass[0]), turning, vertical_mass=float(mass[2]) or None)
    return nodes


def _supports(ops: Any, horizontal: set[int]) -> set[int]:
    """Find the supports. Reactions omit what passes through a constraint, so a node tied to one is one too."""
    supports = {node for node in ops.getFixedNodes() if horizontal <= set(ops.getFixedDOFs(node))}
    tied = {node for node in ops.getConstrainedNodes() if horizontal <= set(ops.getConstrainedDOFs(node))}
    while more := {node for node in tied - supports if supports & set(ops.getRetainedNodes(node))}:
        supports |= more
    return supports


def _masses(ops: Any, dimensions: int) -> dict[int, Array]:
    """Find each node's mass along each axis from a uniform acceleration, since nodeMass omits the elements' own."""
    tags = ops.getNodeTags()

    def forces(moving: int | None) -> Array:
        for node in tags:
            for axis in range(dimensions):
                ops.setNodeAccel(node, axis + 1, JOLT * (axis == moving), "-commit")
        ops.reactions("-dynamic")
        return np.array([ops.nodeReaction(node)[:dimensions] for node in tags])

    at_rest = forces(None)
    inertia = np.column_stack([(forces(axis) - at_rest)[:, axis] for axis in range(dimensions)])
    return dict(zip(tags, inertia / JOLT, strict=True))


def _floors(nodes: dict[int, Node], floors: Sequence[Sequence[int]]) -> tuple[Floor, ...]:
    """Make the floors. Each node's drift is measured from the nearest one in plan on the floor below."""
    index = {tag: number for number, tag in enumerate(nodes)}
    at = {tag: np.array(node.position) for tag, node in nodes.items()}
    supports = [node for node in nodes if nodes[node].fixed]
    if not supports:
        raise InputError("no node is fixed horizontally. Give the model its supports.")
    base = min(at[node][2] for node in supports)
    below, built_floors = [node for node in supports if at[node][2] < base + 1e-6], []
    for floor in floors:
        gauges = []
        for node in floor:
            lower = below[int(np.argmin([np.hypot(*(at[other] - at[node])[:2]) for other in below]))]
            if not STOREY_HEIGHTS[0] <= (rise := at[node][2] - at[lower][2]) <= STOREY_HEIGHTS[1]:
                raise InputError(
                    f"floors: node {node} is {rise:g} m above node {lower}, which is no storey. "
                    "List the floors from the lowest above the ground, and check the units and the vertical axis."
                )
            gauges.append((index[lower], index[node]))
        built_floors.append(Floor(index[floor[0]], gauges=tuple(gauges)))
        below = list(floor)
    return tuple(built_floors)


def _weight(structure: Structure) -> float:
    """Return the model's weight in kN, and refuse a model that is left with a lateral load."""
    ops, space = under_gravity(structure), ModelAxes(structure)
    ops.reactions()
    total = space.force * np.sum([ops.nodeReaction(node) for node in space.supports], axis=0)
    weight, sideways = total[space.axes.index(2)], np.abs(total[np.array(space.dofs) - 1]).max()
    if sideways > 1e-3 * max(abs(weight), structure.masses[:, 0].sum()):
        raise InputError(f"it leaves a lateral load of {sideways:.3g} kN on the model. {STOP_EARLIER}")
    return float(weight)
