"""The linear model against closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from frag_os.structure import Bending, Damping, Floor, Law, Member, Node, Role, Structure, Strut, oscillator
from frag_os.structure.linear import DEPTH_MOMENTS, TENSION, TORQUE, WIDTH_MOMENTS, LinearModel
from frag_os.structure.parts import ShearSpring

DAMPING = Damping(0.05, "mass")
#: A cantilever 3 m high, with EA = 6000, GJ = 300, and EI = 900 along x and 450 along y.
POST = Member(Role("column", 1, "post"), (0, 1), (1.0, 0.0, 0.0), 6000.0, 300.0, Bending(900.0), Bending(450.0))
NODES = (Node((0.0, 0.0, 0.0), fixed=True), Node((0.0, 0.0, 3.0), mass=1.0))


def under_unit_loads(structure):
    loads = np.zeros((len(structure.nodes), 6, 6))
    loads[1] = np.eye(6)
    return LinearModel(structure).under_nodal_loads(loads)


def test_a_cantilever_bends_shears_stretches_and_twists():
    post = replace(POST, shear=ShearSpring(Law.elastic(200.0)))
    displacements, (forces,) = under_unit_loads(Structure(NODES, (Floor(1),), DAMPING, (post,)))
    assert np.diag(displacements[1])[[0, 1, 2, 5]] == approx([27 / 2700 + 1 / 200, 27 / 1350, 3 / 6000, 3 / 300])
    assert np.abs([forces[DEPTH_MOMENTS, 0], forces[WIDTH_MOMENTS, 1]]) == approx(np.array([[3, 0], [3, 0]]))
    assert (forces[TENSION, 2], forces[TORQUE, 5]) == approx((1, 1))


def test_members_in_one_place_share_a_load_by_their_own_stiffness_and_copies():
    posts = (replace(POST, copies=2), replace(POST, along_depth=Bending(2700.0)))
    displacements, forces = under_unit_loads(Structure(NODES, (Floor(1),), DAMPING, posts, plane="x"))
    assert displacements[1, 0, 0] == approx(27 / (3 * 4500))
    assert np.abs(forces[:, DEPTH_MOMENTS, 0][:, 0]) == approx([0.6, 1.8])


@pytest.mark.parametrize(("under_gravity", "stiffness"), [(True, 2500), (False, 2000)])
def test_only_the_struts_that_bear_gravity_act(under_gravity, stiffness):
    prop = Strut(Role("brace", 1, "prop"), (0, 1), Law.elastic(500.0), under_gravity=under_gravity)
    response = under_unit_loads(Structure(NODES, (Floor(1),), DAMPING, (POST,), (prop,)))
    assert response.displacements[1, 2, 2] == approx(1 / stiffness)


def test_a_spring():
    assert under_unit_loads(oscillator(1.0, Law.elastic(40.0), DAMPING)).displacements[1, 0, 0] == approx(1 / 40)


@pytest.mark.parametrize("copies", [1, 3])
def test_a_loaded_overhang_hogs_at_its_root(copies):
    """Its flexible length is 2 m, under 5 kN/m, and each copy has 7 kN at its tip."""
    nodes = (NODES[0], Node((2.5, 0.0, 0.0), mass=1.0))
    beam = replace(POST, depth_axis=(0.0, 0.0, 1.0), offsets=(0.5, 0.0), copies=copies)
    model = LinearModel(Structure(nodes, (Floor(1),), DAMPING, (beam,)))
    displacements, forces = model.under_gravity(np.array([0.0, 7.0 * copies]), np.array([5.0]))
    assert forces[0, DEPTH_MOMENTS, 0] == approx([5 * 2**2 / 2 + 7 * 2, 0])
    assert -displacements[1, 2, 0] == approx(5 * 2**4 / (8 * 900) + 7 * 2**3 / (3 * 900))
