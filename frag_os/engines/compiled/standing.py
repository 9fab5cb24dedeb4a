"""A frame under gravity and on its settled supports, from which each of its time histories starts."""

import math
from dataclasses import dataclass

import numpy as np

from frag_os.core.errors import AnalysisError
from frag_os.core.units import Array, G
from frag_os.engines.compiled.assembly import Frame, assemble
from frag_os.engines.compiled.rows import Rows
from frag_os.engines.compiled.stepping import STUCK, Kept, Run, shake
from frag_os.engines.compiled.watching import Reading, Watch, watch_over
from frag_os.structure import Settling, Structure, Strut
from frag_os.structure.checks import overloaded

GRAVITY_STEPS = 10
TOLERANCE = 1e-9  # of the weight


@dataclass(frozen=True)
class Standing:
    frame: Frame
    watch: Watch
    channels: Reading
    base_shears: Reading


def stand(structure: Structure) -> Standing:
    rows = Rows(structure)
    frame, gravity = assemble(rows)
    standing = Standing(frame, *watch_over(rows, frame))
    layout, branches, deforming = frame.layout, frame.springs.branches, frame.deforming
    tolerance = TOLERANCE * max(float(np.abs(gravity).sum()), G * float(structure.masses[:, :2].sum()))

    def balanced() -> bool:
        run = Run(np.zeros((2, 2)), math.inf, tolerance, math.inf, math.inf, 0)
        return shake(frame, standing.watch, run, nothing_kept(standing.watch))[0] != STUCK

    loads, frame.planes["load"] = frame.planes["load"].copy(), 0.0
    balanced()
    frame.elastic[:] = frame.tangent
    # Until gravity is on, the struts that are added after it neither move nor resist.
    late = sum(isinstance(bar, Strut) and not bar.under_gravity for bar in rows.bars)
    absent = branches[len(branches) - late :]
    scales, motions = absent["scale"].copy(), deforming.values.copy()
    absent["scale"] = deforming.values[(layout.bars - late <= deforming.rows) & (deforming.rows < layout.bars)] = 0.0
    for share in np.arange(1, GRAVITY_STEPS + 1) / GRAVITY_STEPS:
        frame.load[:], frame.planes["load"], branches["low"] = share * gravity, share * loads, np.inf
        if not balanced():
            raise overloaded(f"it finds no equilibrium beyond {share - 1 / GRAVITY_STEPS:.0%} of its gravity load")
    absent["scale"], absent["low"], deforming.values[:] = scales, np.inf, motions

    steps = Settling(structure).steps if structure.settles else 0
    for step in range(steps):
        frame.deformation[:] += rows.matrix @ rows.settlements / steps
        if not balanced():
            raise AnalysisError(f"the structure finds no equilibrium beyond {step / steps:.0%} of its settlement.")
    frame.deformation[layout.masses :] = 0.0  # displacements and drifts count from here
    standing.watch.checks["ductility"] = 0.0  # it has seen the states out of balance, just after supports moved

    on_mass, on_stiffness = structure.damping.coefficients
    frame.damped[:] = on_stiffness
    frame.damped[layout.linear - rows.tilts : layout.linear] = 0.0
    frame.damping[:] = on_mass * frame.mass + frame.damped * frame.tangent
    return standing


def nothing_kept(watch: Watch, rows: int = 0) -> Kept:
    """With room for so many rows of history."""
    size = len(watch.seen)
    extremes: Array = np.outer((-np.inf, np.inf), np.ones(size))
    return Kept(extremes[0], extremes[1], np.zeros(watch.sections.accelerations), np.zeros((rows, size)))
