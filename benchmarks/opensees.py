"""A four-storey frame on our OpenSees path against a textbook script of the same frame, on one core.

The script has both of the building's frames merged, as we do. Its hinges are stiff zeroLength springs tied by
equalDOF, under the Transformation handler and BandGeneral. It falls back on the initial stiffness, Broyden's method
and a line search, and calls domainChange after a failed step. Both sides take the same steps and the same test of
convergence, stop at the same drift, and include their set-up. Damping is on mass alone, which both model alike.
The script reads only the drifts; our side reads every member's demands too.
"""

import os
from dataclasses import replace

import numpy as np
from measuring import arguments, records_for, show, timed, unjudged

from frag_os.core.units import G
from frag_os.engines import opensees
from frag_os.structure import Damping, Structure, TimeHistory

STIFFER = 10  # a spring is this plus one times as stiff as its member (Ibarra and Krawinkler 2005)
FALLBACKS = [
    (("Newton",), 20),
    (("ModifiedNewton", "-initial"), 1000),
    (("Broyden", 8), 50),
    (("NewtonLineSearch",), 50),
]
MULTIPLES = (0.5, 1.6, 4.0)  # of the Sa at yield


def textbook_model(ops, frame: Structure) -> None:
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    masses = frame.masses[:, [0, 2, 4]].copy()
    for floor in frame.floors:
        masses[floor.tied[0]] += masses[floor.centre]
    joints = sorted({node for member in frame.members for node in member.nodes})
    for n in joints:
        ops.node(n + 1, *frame.positions[n, ::2].tolist(), "-mass", *masses[n].tolist())
    ops.fixY(0.0, 1, 1, 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for n in joints:
        ops.load(n + 1, 0.0, -frame.nodes[n].weight, 0.0)
    for number, member in enumerate(frame.members):
        tag, (plane,), copies = 1000 + 10 * number, frame.bending_planes(member), member.copies
        stiff = (1 + 1 / STIFFER) * copies * plane.bending.stiffness
        for end, (joint, law) in enumerate(zip(member.nodes, plane.bending.hinges, strict=True), 1):
            points = [
                value
                for sign, side in ((1, law.positive), (-1, law.negative))
                for turn, moment in side.points
                for value in (sign * copies * moment, sign * (turn - moment / ((1 + 1 / STIFFER) * law.stiffness)))
            ]
            ops.uniaxialMaterial("Hysteretic", tag + end, *points, 1.0, 1.0, 0.0, 0.0)
            ops.node(tag + end, *ops.nodeCoord(joint + 1))
            ops.equalDOF(joint + 1, tag + end, 1, 2)
            pair = (joint + 1, tag + end) if end == 1 else (tag + end, joint + 1)
            ops.element("zeroLength", tag + end, *pair, "-mat", tag + end, "-dir", 3)
        is_beam = member.role.kind == "beam"
        k44 = 6 * (1 + STIFFER) / (2 + 3 * STIFFER)  # Zareian and Medina (2010)
        k11 = (1 + 2 * STIFFER) / (1 + STIFFER) * k44
        area = copies * member.axial_stiffness * (1000 if is_beam else 1)  # for the rigid floor
        ops.geomTransf("Linear" if is_beam else "PDelta", tag)
        ops.element("ModElasticBeam2d", tag, tag + 1, tag + 2, area, 1.0, stiff, k11, k11, k44, tag)
        ops.eleLoad("-ele", tag, "-type", "-beamUniform", -copies * member.load)


def textbook(analysis: TimeHistory, scale: float) -> tuple[float, int]:
    """The peak drift, or NaN if it did not converge, and the steps."""
    ops, frame, motion = opensees.opensees(), analysis.structure, analysis.motion["x"]
    textbook_model(ops, frame)

    def set_up(kind: str, *integrator: object) -> None:
        ops.wipeAnalysis()
        ops.constraints("Transformation")
        ops.numberer("RCM")
        ops.system("BandGeneral")
        ops.test("NormUnbalance", analysis.force_tolerance, 20)
        ops.algorithm("Newton")
        ops.integrator(*integrator)
        ops.analysis(kind)

    set_up("Static", "LoadControl", 0.1)
    ops.analyze(10)
    ops.loadConst("-time", 0.0)
    ops.timeSeries("Path", 2, "-dt", motion.dt, "-values", *motion.values.tolist(), 0.0, "-factor", scale * G)
    ops.pattern("UniformExcitation", 2, 1, "-accel", 2)
    ops.rayleigh(frame.damping.coefficients[0], 0.0, 0.0, 0.0)
    set_up("Transient", "Newmark", 0.5, 0.25)
    storeys = [(i + 1, j + 1, frame.heights[j] - frame.heights[i]) for floor in frame.floors for i, j in floor.gauges]
    start, peak = [ops.nodeDisp(j, 1) - ops.nodeDisp(i, 1) for i, j, _ in storeys], 0.0
    for step in range(1, analysis.steps + 1):
        for algorithm, iterations in FALLBACKS:
            ops.algorithm(*algorithm)
            ops.test("NormUnbalance", analysis.force_tolerance, iterations)
            if ops.analyze(1, analysis.step) == 0:
                break
            ops.domainChange()
        else:
            return np.nan, step
        for (i, j, height), at_rest in zip(storeys, start, strict=True):
            peak = max(peak, abs(ops.nodeDisp(j, 1) - ops.nodeDisp(i, 1) - at_rest) / height)
        if peak >= analysis.stop.drift:
            break
    return peak, step


def measure(count: int) -> dict:
    subject, im, strength = unjudged("rc/bare-4-storey")
    opensees.opensees().logFile(os.devnull, "-noEcho")
    frame = subject.cases[0].structure
    centreline = tuple(centred(frame, member) for member in frame.members)
    frame = replace(frame, members=centreline, damping=Damping(0.05, "mass", frame.damping.periods[-1:]))
    rows = []
    for record in records_for(subject, count):
        analysis = replace(subject.analyses(record)[0], structure=frame)
        for scale in (strength * np.array(MULTIPLES) / im(record)).tolist():
            ours, our_time = timed(opensees.respond, analysis, [scale])
            (peak, steps), their_time = timed(textbook, analysis, scale)
            rows.append(
                (np.nanmax(ours.drift), ours.outcome[0] == "ok", ours.steps[0], our_time, peak, steps, their_time)
            )
    drift, standing, our_steps, our_time, peak, their_steps, their_time = np.array(rows).T
    ours, theirs = our_time.sum() / our_steps.sum(), their_time.sum() / their_steps.sum()
    return {
        "ratio": theirs / ours,
        "worst_difference": np.nanmax(np.abs(drift / peak - 1)[standing == 1]),
        "analyses": len(rows),
        "textbook_not_converged": int(np.isnan(peak).sum()),
        "our_us_a_step": 1e6 * ours,
        "textbook_us_a_step": 1e6 * theirs,
    }


def centred(frame: Structure, member):
    """Without its rigid offsets, as textbooks have it. Its hinges keep their laws."""
    longer = np.linalg.norm(frame.span(member)) / frame.flexible_length(member)
    depth, width = (replace(b, stiffness=longer * b.stiffness) for b in (member.along_depth, member.along_width))
    return replace(member, offsets=(0.0, 0.0), along_depth=depth, along_width=width)


if __name__ == "__main__":
    options = arguments(__doc__, "one record").parse_args()
    show(measure(1 if options.quick else 8), options.json)
