import json
import math

import numpy as np
import pytest
from pytest import approx

import frag_os as fo
from frag_os.core.units import G
from frag_os.fragility import Curve, CurveSet
from frag_os.fragility.pushover.n2 import n2_target
from frag_os.fragility.pushover.spo2frag import critical_direction, quadrilinear, spo2frag
from frag_os.fragility.pushover.spo2ida import FRACTILES, Spo2Ida
from frag_os.motions.hazard.code_spectra import site_spectrum
from tests.fragility.test_other_fits import codes
from tests.fragility.test_risk import power_law

FOUR_BRANCHES = (1.0, 0.1, 3.0, -0.5, 0.3, 8.0)
COLLAPSE = (3.4682, 5.181, 7.5271)  # of that backbone, by RMTK and IPBSD


def oscillator(ductilities, forces, limits, damping=0.05):
    """With T* = 1 s, Γ = 1.25 and Sa_y = 0.2 g. Limits are ductilities."""
    roof, shear = 1.25 * 0.2 * G / (2 * math.pi) ** 2, 1.25 * 0.2 * G * 100
    curve = fo.CapacityCurve.from_points(np.array(ductilities) * roof, np.array(forces) * shear)
    limits, loops = {name: roof * limit for name, limit in limits.items()}, fo.Hysteresis("pinching")
    return fo.equivalent_oscillator(
        curve, gamma=1.25, mass=100, damping=fo.Damping(damping, "mass"), limits=limits, hysteresis=loops
    )


def test_spo2ida_matches_two_other_programs(reference):
    cases = json.loads((reference.parent / "spo2ida" / "reference.json").read_text())
    for case in cases["cases"] + cases["weighted_cases"]:
        found = Spo2Ida(**{key.removesuffix("_weight"): value for key, value in case["inputs"].items()})
        assert found.collapse == approx(case["collapse"], rel=0.01), case["name"]
        right = np.array([case["curve"][name] for name in FRACTILES])
        assert found.strength_ratios(case["curve"]["ductility"]) == approx(right, rel=0.01), case["name"]


def test_spo2ida_is_continuous_and_rises_throughout_its_range():
    rng = np.random.default_rng(0)
    for _ in range(300):
        period, softening = np.exp(rng.uniform(np.log([0.1, 0.02]), np.log([4, 4])))
        hardening, cap, residual, pinching = rng.uniform([-0.2, 0, -0.2, 0], [0.9, 9, 0.95, 1]).clip([0, 1, 0, 0])
        found = Spo2Ida(period, hardening, cap, softening, residual, 30, pinching)
        steps = np.diff(np.log(found.strength_ratios(np.geomspace(0.5, 40, 2000))))
        assert steps.min() > -1e-9 and steps.max() < 0.1, found


def test_spo2ida_warns_only_of_what_it_uses():
    assert codes(Spo2Ida(*FOUR_BRANCHES)) == []
    steep = Spo2Ida(1.0, 0.1, 3.0, -9.0, 0.0, 8.0)
    assert (codes(steep), steep.collapse) == (["outside_range"], Spo2Ida(1.0, 0.1, 3.0, -4.0, 0.0, 8.0).collapse)
    assert codes(Spo2Ida(1.0, 0.1, 12.0, 0.0, 1.5, 5.0)) == []
    for at, value in enumerate((0.0, -0.1, 0.5, math.nan, 1.3, 0.9)):
        with pytest.raises(fo.InputError):
            Spo2Ida(*FOUR_BRANCHES[:at], value, *FOUR_BRANCHES[at + 1 :])


def test_spo2frag_recovers_a_backbone_and_its_published_capacity():
    own = oscillator([1, 3, 4.8, 8], [1, 1.2, 0.3, 0.3], {"elastic": 0.5, "collapse": 8})
    assert list(vars(quadrilinear(own)).values()) == approx([*np.abs(FOUR_BRANCHES), 1], rel=5e-3)
    curves, beta = spo2frag(own), math.log(COLLAPSE[2] / COLLAPSE[0]) / 2
    assert (curves["collapse"].median, curves["collapse"].beta) == approx((0.2 * COLLAPSE[1], beta), rel=0.01)
    assert (curves["elastic"].median, codes(curves["elastic"])) == (approx(0.1), ["little_scatter"])
    assert curves.im == "Sa(1 s)"
    assert spo2frag(own, beta_yield=0.2).table().beta.tolist() == approx([0.2, math.hypot(beta, 0.2)], rel=0.01)


def test_backbones_that_lack_branches():
    falling = quadrilinear(oscillator([1, 5], [1, 0], {}))
    assert (falling.capping_ductility, falling.softening, falling.fracture_ductility) == approx((1, 0.25, 3), rel=0.01)
    level = oscillator([1, 4], [1, 1], {}, damping=0.02)
    assert quadrilinear(level).collapse == approx(Spo2Ida(1, 0, 4, 1, 0, 4).collapse)
    assert codes(spo2frag(level)) == ["no_strength_loss", "outside_range"]
    assert spo2frag(oscillator([0.5, 1], [0.5, 1], {}))["collapse"].median == approx(0.2)


def test_the_critical_direction_is_that_of_the_higher_rate_not_the_lower_median():
    x = CurveSet({"a": Curve(0.4, 0.2), "b": Curve(0.8, 0.2)})
    y = CurveSet({"a": Curve(0.6, 0.2), "b": Curve(0.9, 0.5)})
    curves, chosen = critical_direction({"x": x, "y": y}, power_law())
    assert (chosen, curves["b"].median) == ({"a": "x", "b": "y"}, 0.9)


@pytest.mark.parametrize(
    ("fit", "period", "q", "target"),
    [("ntc", 0.5130, 1.688, 0.0538), ("ec8", 0.5478, 1.517, 0.0577), ("bilinear-flat", 0.4443, 1.608, 0.0427)],
)
def test_n2_matches_a_hand_calculation(fit, period, q, target):
    points = 1.3 * np.array([[0.01, 0.03, 0.06, 0.10, 0.16], [400, 800, 1000, 1000, 700]])
    curve, spectrum = fo.CapacityCurve.from_points(*points), site_spectrum("laquila", "C")
    found = n2_target(curve, spectrum, gamma=1.3, mass=200, fit=fit)
    assert (found.period, found.strength_ratio, found.displacement) == approx((period, q, 1.3 * target), rel=2e-3)
    assert codes(found) == []
    assert codes(n2_target(curve, spectrum, gamma=1.3, mass=2000, fit=fit)) == ["target_beyond_capacity"]
