"""A two-storey infilled frame as a textbook would script it, sharing no code and no element with frag-os.

Hinges are zeroLength springs eleven times as stiff as the member, on elastic beams with Zareian and
Medina's (2010) factors, which together have the member's exact elastic stiffness.
"""

import math

HEIGHT, SPAN, MASS, WEIGHT = 3.0, 5.0, 25.0, 120.0
COLUMN = {"stiffness": 9000.0, "positive": 90.0, "negative": 90.0}
BEAM = {"stiffness": 20000.0, "positive": 60.0, "negative": 95.0}
AFTER_YIELD = [(0.025, 1.1), (0.08, 0.3)]  # chord rotation, and share of the yield moment
STRUT = [(0.001, 90.0), (0.012, 120.0), (0.04, 10.0)]  # shortening and force, which a panel's two diagonals share
MASS_DAMPING = 1.2


def run(ops, values, dt, step, steps):
    """The two storey drifts at each step."""
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    for level in range(3):
        for side in range(2):
            ops.node(10 * level + side + 1, side * SPAN, level * HEIGHT)
            if level:
                ops.mass(10 * level + side + 1, MASS / 2, 0.0, 1e-3)
    ops.fixY(0.0, 1, 1, 1)
    ops.geomTransf("PDelta", 1)
    ops.geomTransf("Linear", 2)
    tag = 100
    for i, j, length, member, transformation in [
        *((n, n + 10, HEIGHT, COLUMN, 1) for n in (1, 2, 11, 12)),
        *((n, n + 1, SPAN, BEAM, 2) for n in (11, 21)),
    ]:
        tag += 10
        k = 6 * member["stiffness"] / length
        points = []
        for sign, moment in ((1, member["positive"]), (-1, member["negative"])):
            for rotation, share in [(moment / k, 1.0), *AFTER_YIELD]:
                points += [sign * share * moment, sign * (rotation - share * moment / (1.1 * k))]
        ops.uniaxialMaterial("Hysteretic", tag, *points, 1.0, 1.0, 0.0, 0.0)
        for end, joint in ((1, i), (2, j)):
            ops.node(tag + end, *ops.nodeCoord(joint))
            ops.equalDOF(joint, tag + end, 1, 2)
            ops.element(
                "zeroLength", tag + end, *((joint, tag + 1) if end == 1 else (tag + 2, joint)), "-mat", tag, "-dir", 3
            )
        k44 = 6 * 11 / 32
        factors = (21 / 11 * k44, 21 / 11 * k44, k44)
        ops.element(
            "ModElasticBeam2d", tag, tag + 1, tag + 2, 1e10, 1.0, 1.1 * member["stiffness"], *factors, transformation
        )

    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for joint in (11, 12, 21, 22):
        ops.load(joint, 0.0, -WEIGHT, 0.0)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-9, 200)
    ops.algorithm("KrylovNewton")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    assert ops.analyze(1) == 0
    ops.loadConst("-time", 0.0)

    length = math.hypot(SPAN, HEIGHT)
    halves = [value for sign in (1, -1) for d, f in STRUT for value in (sign * f / 2, sign * d / length)]
    ops.uniaxialMaterial("Hysteretic", 1, *halves, 0.8, 0.1, 0.0, 0.0)
    for number, (i, j) in enumerate([(1, 12), (2, 11), (11, 22), (12, 21)], 1):
        ops.element("Truss", number, i, j, 1.0, 1)

    ops.timeSeries("Path", 2, "-dt", dt, "-values", *values, 0.0, "-factor", 9.80665)
    ops.pattern("UniformExcitation", 2, 1, "-accel", 2)
    ops.rayleigh(MASS_DAMPING, 0.0, 0.0, 0.0)
    ops.wipeAnalysis()
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-9, 200)
    ops.algorithm("KrylovNewton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    drifts = []
    for _ in range(steps):
        for algorithm in ("Newton", "NewtonLineSearch", "KrylovNewton", "Broyden"):
            ops.algorithm(algorithm)
            if ops.analyze(1, step) == 0:
                break
        else:
            raise AssertionError("the plain script did not converge")
        first, second = ops.nodeDisp(11, 1), ops.nodeDisp(21, 1)
        drifts.append((first / HEIGHT, (second - first) / HEIGHT))
    return drifts
