"""This module runs the analyses of an oscillator. Its mode and its pushover are closed forms."""

import time
from collections.abc import Sequence

import numpy as np

from frag_os.core.errors import InputError
from frag_os.core.units import AXIS, Array, G
from frag_os.engines.compiled import newmark
from frag_os.engines.compiled.law import pack
from frag_os.engines.compiled.supported import check
from frag_os.structure import Histories, Modes, Push, Pushover, Responses, Structure, TimeHistory, channels


def _require_oscillator(structure: Structure) -> None:
    if not structure.is_oscillator:
        raise InputError("the compiled engine finds modes and pushovers of oscillators only. Use the opensees engine.")
    check(structure)


def modes(structure: Structure) -> Modes:
    """Return the oscillator's one mode."""
    _require_oscillator(structure)
    shapes = np.zeros((1, 2, 6))
    shapes[0, structure.roof, AXIS[structure.directions[0]]] = 1.0
    eigenvalue = structure.springs[0].law.stiffness / structure.nodes[structure.roof].mass
    return Modes.from_eigenpairs(structure, np.array([eigenvalue]), shapes)


def pushover(push: Push) -> Pushover:
    """Return the pushover as the corners of the backbone, up to the stop."""
    _require_oscillator(push.structure)
    law = push.structure.springs[0].law
    backbone = law.positive if push.sense > 0 else law.negative
    corners = np.append(backbone.displacements[backbone.displacements < push.reach], push.reach)
    forces = backbone.force(corners)
    histories = _histories(push.structure, forces, push.sense * corners, push.sense * forces, 0 * forces)
    return Pushover(push.direction, push.sense, histories, "displacement_limit")


def respond(analysis: TimeHistory, scales: Sequence[float]) -> Responses:
    """Run a time history at each scale, and give the peaks of each."""
    started = time.perf_counter()
    peaks = _shake(analysis, scales, np.empty((0, 3)))
    axis = AXIS[analysis.structure.directions[0]]
    result = Responses.blank(analysis.structure, len(scales), "ok")
    result.highest[:] = _by_channel(analysis.structure, peaks[newmark.MOST_U], peaks[newmark.MOST_F])
    result.lowest[:] = _by_channel(analysis.structure, peaks[newmark.LEAST_U], peaks[newmark.LEAST_F])
    displacement = np.maximum(peaks[newmark.MOST_U], -peaks[newmark.LEAST_U])
    force = np.maximum(peaks[newmark.MOST_F], -peaks[newmark.LEAST_F])
    result.roof_displacement[:, axis], result.base_shear[:, axis] = displacement, force
    result.floor_acceleration[:, 0, axis] = peaks[newmark.ACCELERATION] / G
    survives = displacement < analysis.stop.displacement
    result.outcome[~survives] = "collapsed"
    result.residual_displacement[survives, axis] = peaks[newmark.RESIDUAL][survives]
    result.steps[:] = peaks[newmark.STEPS]
    result.seconds[:] = (time.perf_counter() - started) / len(scales)
    return result


def trace(analysis: TimeHistory, scale: float) -> tuple[Responses, Histories]:
    """Run one time history, and give its peaks and every step."""
    history = np.zeros((analysis.steps + 1, 3))
    count = int(_shake(analysis, [scale], history)[newmark.STEPS][0]) + 1
    (component,) = analysis.motion.values()
    history[0, 2] = scale * G * component.values[0]
    displacement, force, acceleration = history[:count].T
    times = analysis.step * np.arange(count)
    return respond(analysis, [scale]), _histories(analysis.structure, times, displacement, force, acceleration / G)


def _shake(analysis: TimeHistory, scales: Sequence[float], history: Array) -> dict[int, Array]:
    """Run the kernel, and give each of its quantities with one value for each scale."""
    structure, step = analysis.structure, analysis.step
    check(structure)
    (component,) = analysis.motion.values()
    constants, state_at_rest = pack(structure.springs[0].law)
    on_mass, on_stiffness = structure.damping.coefficients
    numbers = structure.nodes[structure.roof].mass, on_mass, on_stiffness, 2 / step, analysis.stop.displacement
    system = newmark.OscillatorSystem(constants, *map(float, numbers))
    ground = G * component.at(step * np.arange(analysis.steps + 1))
    batch_results = []
    for start in range(0, len(scales), newmark.LANES):
        batch, lanes = scales[start : start + newmark.LANES], np.zeros((len(newmark.QUANTITIES), newmark.LANES))
        lanes[0, : len(batch)] = batch
        states = np.tile(state_at_rest, (len(batch), 1))
        newmark.shake(system, ground, analysis.residual_steps, states, lanes.ravel(), history)
        batch_results.append(lanes[:, : len(batch)])
    return dict(zip(newmark.QUANTITIES, np.hstack(batch_results), strict=True))


def _histories(structure: Structure, times: Array, displacement: Array, force: Array, acceleration: Array) -> Histories:
    """Arrange an oscillator's steps as those of a structure with one floor and one spring."""
    moved, drift, shaken, shear = np.full((4, len(times), 1, 2), np.nan)
    axis = AXIS[structure.directions[0]]
    moved[:, 0, axis], shaken[:, 0, axis], shear[:, 0, axis] = displacement, acceleration, force
    return Histories(times, moved, drift, shaken, shear[:, 0], _by_channel(structure, displacement, force))


def _by_channel(structure: Structure, deformation: Array, force: Array) -> Array:
    """Arrange the spring's deformations and forces as [row, channel]."""
    values = {"deformation": deformation, "force": force}
    return np.column_stack([values[channel.quantity] for channel in channels(structure)])
