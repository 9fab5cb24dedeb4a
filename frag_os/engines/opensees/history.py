"""Nonlinear time histories, by Newmark's average acceleration."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from frag_os.core.units import AXIS, G
from frag_os.engines.opensees.commands import Space
from frag_os.engines.opensees.members import followers
from frag_os.engines.opensees.model import build, solver_commands
from frag_os.engines.opensees.procedures import advance, collapse_test, follow_axial_forces
from frag_os.engines.opensees.recording import recording
from frag_os.structure import Histories, Outcome, Responses, TimeHistory

NEWTON_ITERATIONS = 20
TYPICAL_SWAY = 0.01  # m
VALUES_HELD = 100_000  # parts times steps between readings, which bounds the memory and the files


def respond(analysis: TimeHistory, scales: Sequence[float]) -> Responses:
    return Responses.joined([trace(analysis, scale, with_demands=False)[0] for scale in scales])


def trace(analysis: TimeHistory, scale: float, *, with_demands: bool = True) -> tuple[Responses, Histories]:
    started = time.perf_counter()
    pieces, extremes = [], []

    def keep(piece: Histories) -> None:
        extremes.extend([piece.demands.max(axis=0), piece.demands.min(axis=0)])
        pieces.append(piece if with_demands else replace(piece, demands=np.empty((len(piece.time), 0))))

    outcome, steps, retries = _shake(analysis, scale, keep)
    whole = Histories.joined(pieces)
    result = Responses.blank(analysis.structure, 1, outcome)
    result.roof_displacement[0] = np.abs(whole.displacement[:, -1]).max(axis=0)
    result.drift[0] = np.abs(whole.drift).max(axis=0)
    result.highest[0], result.lowest[0] = np.max(extremes, axis=0), np.min(extremes, axis=0)
    result.floor_acceleration[0] = np.abs(whole.acceleration).max(axis=0)
    result.base_shear[0] = np.abs(whole.base_shear).max(axis=0)
    if outcome == "ok":
        settling = whole.time > (analysis.steps - analysis.settling_steps + 0.5) * analysis.step
        result.residual_displacement[0] = whole.displacement[settling, -1].mean(axis=0)
        result.residual_drift[0] = whole.drift[settling].mean(axis=0)
    result.steps[0], result.retries[0], result.seconds[0] = steps, retries, time.perf_counter() - started
    return result, whole


def _shake(analysis: TimeHistory, scale: float, keep: Callable[[Histories], None]) -> tuple[Outcome, int, int]:
    """Run one analysis, handing over its steps piece by piece. Returns the outcome, steps and retries."""
    structure, step, test = analysis.structure, analysis.step, _convergence_test(analysis)
    ops, space = build(structure, shaken=True), Space(structure)
    _start_shaking(ops, analysis, space, scale)
    gauges = [gauge for floor in space.gauges for gauge in floor]
    stop = analysis.stop
    collapsed = collapse_test(ops, space.roof, space.dofs, gauges, stop.drift, stop.displacement / space.length)
    collapsed = follow_axial_forces(ops, followers(structure), collapsed)
    outcome: Outcome = "ok"
    drained = -1  # the state at rest is recorded too
    retries, steps, held = 0, analysis.steps, max(1, VALUES_HELD // structure.size)
    with recording(ops, structure) as recorder:
        for number in range(1, steps + 1):
            if not (reached := ops.analyze(1, step) == 0):
                reached, tries = advance(ops, number * step, step, test)
                retries += tries
                outcome = "ok" if reached else "not_converged"
                _use_newton(ops, test)
            if collapsed():
                outcome = "collapsed"
            if outcome != "ok" or number % held == 0 or number == steps:
                piece, drained = recorder.drain(number - drained - (not reached)), number
                for direction, component in analysis.motion.items():
                    piece.acceleration[..., AXIS[direction]] += scale * component.at(piece.time)[:, None]
                if len(piece.time):
                    keep(piece)
            if outcome != "ok":
                break
    return outcome, number, retries


def _start_shaking(ops: Any, analysis: TimeHistory, space: Space, scale: float) -> None:
    for number, (direction, component) in enumerate(analysis.motion.items(), space.free_tag + 1):
        # Round-off can drop a Path's last value, so zeros follow it.
        values = (*component.values.tolist(), 0.0, 0.0)
        ops.timeSeries(
            "Path", number, "-dt", component.dt, "-values", *values, "-factor", float(scale) * G / space.length
        )
        ops.pattern("UniformExcitation", number, space.dof(direction), "-accel", number)
    on_mass, on_stiffness = analysis.structure.damping.coefficients
    ops.rayleigh(float(on_mass), 0.0, 0.0, float(on_stiffness))
    ops.wipeAnalysis()
    solver_commands(analysis.structure).run(ops)
    _use_newton(ops, _convergence_test(analysis))
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")


def _convergence_test(analysis: TimeHistory) -> tuple[str, float]:
    """Users' penalties and near-rigid elements leave round-off in the forces, so there displacements are tested."""
    if script := analysis.structure.script:
        return "NormDispIncr", analysis.stepping.tolerance * TYPICAL_SWAY / script.length
    return "NormUnbalance", analysis.force_tolerance


def _use_newton(ops: Any, test: tuple[str, float]) -> None:
    ops.test(*test, NEWTON_ITERATIONS)
    ops.algorithm("Newton")
