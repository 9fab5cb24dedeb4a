"""Each time history of a frame starts from its state under gravity and on its settled supports."""

import math
from dataclasses import dataclass

import numpy as np

from frag_os.core.errors import AnalysisError
from frag_os.core.units import Array, G
from frag_os.engines.compiled.assembly import AssembledFrame, assemble
from frag_os.engines.compiled.recorders import OutputMap, Recorders, make_recorders
from frag_os.engines.compiled.rows import FrameRows
from frag_os.engines.compiled.stepping import NOT_CONVERGED, Envelope, Shaking, shake
from frag_os.engines.compiled.supported import check
from frag_os.structure import Settling, Structure
from frag_os.structure.checks import overloaded

GRAVITY_STEPS = 10
TOLERANCE = 1e-9  # of the weight


@dataclass(frozen=True)
class GravityState:
    """This is a frame that is ready to be shaken, with its recorders and the maps that read their outputs."""

    frame: AssembledFrame
    recorders: Recorders
    channels: OutputMap
    base_shears: OutputMap


def gravity_state(structure: Structure) -> GravityState:
    """Assemble a structure, load it with gravity, add its late struts, settle its supports, and give it damping."""
    check(structure)
    rows = FrameRows(structure)
    frame, gravity = assemble(rows)
    state = GravityState(frame, *make_recorders(rows, frame))
    tolerance = TOLERANCE * max(float(np.abs(gravity).sum()), G * float(structure.masses[:, :2].sum()))
    _apply_gravity(state, rows, gravity, tolerance)
    if structure.settles:
        _settle(state, rows, tolerance)
    frame.deformation[frame.layout.masses :] = 0.0  # displacements and drifts count from here
    state.recorders.ratio_terms["ductility"] = 0.0  # it has seen the states out of balance, just after supports moved
    _add_damping(frame, rows)
    return state


def _find_equilibrium(state: GravityState, tolerance: float) -> bool:
    """Take one static step under the present loads, and say whether it converged."""
    static_step = Shaking(np.zeros((2, 2)), math.inf, tolerance, math.inf, math.inf, 0)
    ending, _, _ = shake(state.frame, state.recorders, static_step, Envelope.empty(state.recorders))
    return ending != NOT_CONVERGED


def _apply_gravity(state: GravityState, rows: FrameRows, gravity: Array, tolerance: float) -> None:
    """Note the elastic stiffness of the unloaded frame, and then load it in steps."""
    frame = state.frame
    layout, branches, deforming = frame.layout, frame.springs.branches, frame.deforming
    member_loads = frame.planes["load"].copy()
    frame.planes["load"] = 0.0
    _find_equilibrium(state, tolerance)
    frame.elastic[:] = frame.tangent

    # Until gravity is on, the struts that are added after it neither move nor resist.
    late_count = sum(not strut.under_gravity for strut in rows.structure.elements.struts)
    late_struts = branches[len(branches) - late_count :]
    scales, motions = late_struts["scale"].copy(), deforming.values.copy()
    late_struts["scale"] = 0.0
    deforming.values[(layout.bars - late_count <= deforming.rows) & (deforming.rows < layout.bars)] = 0.0
    for share in np.arange(1, GRAVITY_STEPS + 1) / GRAVITY_STEPS:
        frame.load[:], frame.planes["load"] = share * gravity, share * member_loads
        branches["low"] = np.inf  # no branch holds, so every member is balanced again under its new load
        if not _find_equilibrium(state, tolerance):
            raise overloaded(f"it finds no equilibrium beyond {share - 1 / GRAVITY_STEPS:.0%} of its gravity load")
    late_struts["scale"], late_struts["low"], deforming.values[:] = scales, np.inf, motions


def _settle(state: GravityState, rows: FrameRows, tolerance: float) -> None:
    """Move the supports to their settlements in steps."""
    steps = Settling(rows.structure).steps
    for step in range(steps):
        state.frame.deformation[:] += rows.matrix @ rows.settlements / steps
        if not _find_equilibrium(state, tolerance):
            raise AnalysisError(f"the structure finds no equilibrium beyond {step / steps:.0%} of its settlement.")


def _add_damping(frame: AssembledFrame, rows: FrameRows) -> None:
    """Damp the masses and every stiffness but the negative one of the rigid offsets."""
    on_mass, on_stiffness = rows.structure.damping.coefficients
    frame.stiffness_damping[:] = on_stiffness
    frame.stiffness_damping[frame.layout.linear - rows.tilt_count : frame.layout.linear] = 0.0
    frame.damping[:] = on_mass * frame.mass + frame.stiffness_damping * frame.tangent
