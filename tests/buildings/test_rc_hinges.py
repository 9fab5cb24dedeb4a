"""Cracking points and degrading hysteresis, as OpenSees runs them."""

import numpy as np
import pytest
from pytest import approx

import frag_os as fo
from frag_os.buildings.rc.hysteresis.park_1987 import park
from frag_os.engines.opensees.commands import CommandStream
from frag_os.engines.opensees.loader import opensees
from frag_os.engines.opensees.materials import material
from tests.samples import rc


def column_law(**hinges):
    return rc(hinges=hinges).structure.members[0].along_depth.hinges[0]


def forces(law, path):
    ops, stream = opensees(), CommandStream()
    ops.wipe()
    tag = material(stream, law)
    stream.run(ops)
    ops.testUniaxialMaterial(tag)
    return np.array([(ops.setStrain(float(strain)), ops.getStress())[1] for strain in path])


@pytest.mark.parametrize(
    ("alpha", "gamma", "expected"),
    [(1.5, 0.6, (0.79, 0.44, 0.57)), (1, 0.4, (0.80, 0.30, 0.66)), (2, 0.7, (0.79, 0.52, 0.5))],
)
def test_parks_rules_match_their_worked_examples(alpha, gamma, expected):
    assert (*park(alpha, gamma).pinch, park(alpha, gamma).unloading) == approx(expected, abs=0.006)


def test_a_cracking_point_adds_the_gross_stiffness_and_moves_nothing_else():
    cracked, whole = (rc(hinges={"cracking": flag}).structure.members[0].along_depth for flag in (False, True))
    assert whole.stiffness == approx(27085e3 * 0.3**4 / 12, rel=1e-4)
    assert whole.hinges[0].positive.points[1:] == cracked.hinges[0].positive.points
    assert whole.capacities["cracking_rotation"][0] == approx(whole.hinges[0].positive.points[0][0])
    assert whole.capacities["yield_rotation"] == cracked.capacities["yield_rotation"]


@pytest.mark.opensees
@pytest.mark.parametrize("cracking", [False, True])
def test_takeda_unloads_at_its_power_of_the_ductility(cracking):
    yielding, moment = column_law().positive.points[0]
    there, back = forces(column_law(hysteresis="takeda", cracking=cracking), [4 * yielding, 3.9 * yielding])
    assert (there - back) / (0.1 * yielding) == approx(moment / yielding * 4**-0.4, rel=1e-6)


@pytest.mark.opensees
@pytest.mark.parametrize("hysteresis", ["takeda", "masi-ante71", "masi-post71"])
@pytest.mark.parametrize("cracking", [False, True])
def test_no_cycle_creates_energy(hysteresis, cracking):
    random = np.random.default_rng(0)
    for member in rc(hinges={"hysteresis": hysteresis, "cracking": cracking}).structure.members[::2]:
        law = member.along_depth.hinges[0]
        for reach in (0.002, 0.01, 0.03, 0.08):
            turns = np.r_[0, reach * random.uniform(-1, 1, 12), [reach, -reach / 2] * 3]
            path = np.interp(np.arange(0, len(turns) - 1, 0.005), np.arange(len(turns)), turns)
            force = forces(law, path)
            work = np.cumsum((force[1:] + force[:-1]) / 2 * np.diff(path))
            assert work.min() > -1e-3 * np.abs(work).max()
            assert work[-1] >= work[-401] - 1e-3 * np.abs(work).max()  # over the last whole cycle


def test_masi_gives_exterior_columns_their_own_pinching():
    building = rc(
        model="3d", geometry__bays_x=[5.0] * 2, geometry__bays_y=[4.0] * 2, hinges={"hysteresis": "masi-ante71"}
    )
    laws = {m.role.label: m.along_depth.hinges[0].hysteresis for m in building.structure.members}
    assert (laws["column x2y2 of storey 1"], laws["column x1y2 of storey 1"]) == (park(1, 0.6), park(1, 0.4))


def test_keys_that_would_do_nothing_are_refused():
    for keys in ({"pinch": [0.5, 0.5]}, {"hysteresis": "masi-ante71", "unloading": 0.3}):
        with pytest.raises(fo.InputError, match="hinges: "):
            rc(hinges=keys)
