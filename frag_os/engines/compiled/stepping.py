"""Newmark's average acceleration for a frame. A static step is one of infinite length."""

from typing import NamedTuple

from frag_os.core.units import Array
from frag_os.engines.compiled.assembly import Frame
from frag_os.engines.compiled.equilibrium import accept_step, equilibrate, restart, start_again
from frag_os.engines.compiled.kernel import entry, inlined, kernel, least, most
from frag_os.engines.compiled.watching import Watch, observe

NEWTON_ITERATIONS = 20
#: After Newton's method: substeps, the share of the elastic stiffness in the matrix, and iterations.
LADDER = ((1, 0.02, 200), (1, 0.3, 200), (4, 0.02, 200), (20, 0.02, 200), (20, 0.3, 1000))
STANDING, COLLAPSED, STUCK = range(3)


class Run(NamedTuple):
    ground: Array  # m/s², as [step from t = 0, axis]
    step: float
    tolerance: float
    drift_limit: float
    displacement_limit: float
    settling: int  # the last steps, whose displacements and drifts are summed


class Kept(NamedTuple):
    """Of `Watch.seen`."""

    highest: Array
    lowest: Array
    sums: Array
    history: Array  # a row a step, or no rows


@entry
def shake(frame: Frame, watch: Watch, run: Run, kept: Kept) -> tuple[int, int, int]:
    """From rest. Returns how it ended, the steps that converged, and the retries."""
    rate, steps, retries, seen = 2 / run.step, len(run.ground) - 1, 0, watch.seen
    restart(frame, rate)
    for step in range(steps + 1):
        ground = run.ground[step, 0], run.ground[step, 1], 0.0
        if step and not equilibrate(frame, rate, ground, run.tolerance, 0.0, NEWTON_ITERATIONS):
            reached, tries = _recover(frame, run, step)
            retries += tries
            if not reached:
                return STUCK, step - 1, retries
        else:
            accept_step(frame, rate, step > 0)
        observe(watch, frame, ground)
        for n in range(len(seen)):
            kept.highest[n], kept.lowest[n] = most(kept.highest[n], seen[n]), least(kept.lowest[n], seen[n])
        for n in range(len(kept.sums) if step > steps - run.settling else 0):
            kept.sums[n] += seen[n]
        for n in range(len(seen) if len(kept.history) else 0):
            kept.history[step, n] = seen[n]
        if _collapsed(watch, run):
            return COLLAPSED, step, retries
    return STANDING, steps, retries


@inlined
def _collapsed(watch: Watch, run: Run) -> bool:
    at, passed = watch.sections, False
    for n in range(at.drifts, at.accelerations):
        passed |= abs(watch.seen[n]) >= run.drift_limit
    for n in range(at.drifts - (at.forces - at.base_shears), at.drifts):
        passed |= abs(watch.seen[n]) >= run.displacement_limit
    return passed


@kernel
def _recover(frame: Frame, run: Run, step: int) -> tuple[bool, int]:
    """A rung that fails keeps the substeps that converged. The tolerance is never relaxed."""
    done, before, after = 0, run.ground[step - 1], run.ground[step]  # in twentieths
    for rung, (split, blend, iterations) in enumerate(LADDER):
        rate = 2 * split / run.step
        start_again(frame, rate)
        while done < 20:
            share = (done + 20 // split) / 20
            ground = before[0] + share * (after[0] - before[0]), before[1] + share * (after[1] - before[1]), 0.0
            if not equilibrate(frame, rate, ground, run.tolerance, blend, iterations):
                break
            accept_step(frame, rate, True)
            done += 20 // split
        if done == 20:
            restart(frame, 2 / run.step)
            return True, rung + 1
    return False, len(LADDER)
