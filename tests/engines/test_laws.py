"""Each shipped law against loops worked out by hand, and against the classic materials of OpenSees."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from frag_os.core.backbone import Backbone
from frag_os.structure import Hysteresis, Law
from tests.engines.law_paths import PEAKS, compiled_forces, laws, material_forces, opensees_forces, through

KINDS = ["bilinear", "peak-oriented", "pinching", "flag"]
SOFTENING = Backbone(((1.0, 100.0), (3.0, 120.0), (7.0, 60.0)))


BY_HAND = {
    # Unloading from (3, 120) reaches zero at 1.8, and aims at the yield point (-1, -100).
    "peak-oriented": [(3, 120), (1.8, 0), (0.4, -50), (-1, -100), (0, 0), (1.5, 60), (3, 120), (5, 90), (9, 60)],
    # The kink has 0.4 of the force, at 0.75 of the way from 1.8 to -0.4.
    "pinching": [(3, 120), (1.8, 0), (0.975, -20), (0.15, -40), (-0.425, -70), (-1, -100)],
    # Kinematic hardening keeps an elastic range of 200.
    "bilinear": [(3, 120), (1, -80), (0, -90), (-3, -120), (-1, 80), (3, 120), (5, 90)],
    # The flag is half the yield force deep, closes at (0.5, 50), and keeps its depth of 45 as it softens.
    "flag": [(3, 120), (2.5, 70), (1.5, 60), (0.5, 50), (0, 0), (-2, -110), (0, 0), (1, 100), (6, 75), (5, 45), (0, 0)],
}


@pytest.mark.parametrize("forces", [compiled_forces, pytest.param(opensees_forces, marks=pytest.mark.opensees)])
@pytest.mark.parametrize("kind", KINDS)
def test_loops_worked_by_hand(kind, forces):
    path, right = zip(*BY_HAND[kind], strict=True)
    assert forces(Law.symmetric(SOFTENING, Hysteresis(kind)), path) == approx(right, abs=1e-4)


@pytest.mark.opensees
@pytest.mark.parametrize(
    ("kind", "classic", "error"),
    [("bilinear", ("Steel01", 100.0, 100.0, 0.1), 1e-6), ("flag", ("SelfCentering", 100.0, 10.0, 100.0, 0.5), 0.5)],
)
def test_without_softening_the_laws_are_the_classic_ones(kind, classic, error):
    law = Law.symmetric(Backbone(((1.0, 100.0), (11.0, 200.0))), Hysteresis(kind))
    path = through(np.random.default_rng(0).uniform(-5, 5, 12), 2000)
    right = material_forces(lambda stream: stream.define("uniaxialMaterial", *classic), path)
    assert compiled_forces(law, path) == approx(right, abs=error)


@pytest.mark.opensees
def test_a_sudden_drop_after_yield():
    law = Law.symmetric(Backbone(((1.0, 100.0), (1.001, 20.0))), Hysteresis())
    assert opensees_forces(law, [1, 2]) == approx([100, 20])


@pytest.mark.opensees
@pytest.mark.parametrize("steps", [3, 30])
@given(laws("peak-oriented") | laws("pinching"), PEAKS, st.floats(0.1, 0.4))
def test_the_engines_agree_where_unloading_degrades(steps, law, peaks, power):
    law = Law(law.positive, law.negative, Hysteresis(law.hysteresis.kind, unloading=power))
    path = np.r_[0.1, 0.05, 0.07, through(peaks, steps)]
    assert compiled_forces(law, path) == approx(opensees_forces(law, path), abs=1e-3)


@pytest.mark.opensees
@pytest.mark.parametrize("sense", [1, -1])
def test_a_strut_remembers_its_first_stretch_however_long_the_step(sense):
    law = Law(Backbone(((0.001, 0.1),)), SOFTENING, Hysteresis("peak-oriented"))
    found = opensees_forces(law if sense > 0 else law.mirrored(), [sense * 0.501, sense * -0.25])
    assert found == approx([sense * 0.1, sense * -50])  # half of the way from 0.5 to the yield point at -1
