import numpy as np
import pytest
from pytest import approx

import frag_os as fo
from frag_os.esdof import fit_backbone

POINTS = [(0.01, 400), (0.03, 800), (0.06, 1000), (0.10, 1000), (0.16, 700)]
CURVE = fo.CapacityCurve.from_points(*zip(*POINTS, strict=True))
DAMPING = fo.Damping(0.05, "mass")
FITS = ["bilinear", "bilinear-flat", "trilinear", "quadrilinear", "ntc", "ec8"]


@pytest.mark.parametrize(
    ("fit", "force", "period"),
    [("ntc", 953.0, 0.5130), ("ec8", 1000, 0.5478), ("bilinear-flat", 1000, 0.4443), ("bilinear", 720, 0.4443)],
)
def test_the_worked_example(fit, force, period):
    fitted = fo.equivalent_oscillator(CURVE, gamma=1.0, mass=200, damping=DAMPING, fit=fit)
    assert (fitted.yield_force, fitted.period) == approx((force, period), rel=1e-3)
    assert fitted.yield_acceleration == approx(force / 200 / 9.80665, rel=1e-3)


@pytest.mark.parametrize(
    ("fit", "points"),
    [
        ("trilinear", [(0.02, 500), (0.08, 600), (0.3, 310)]),
        ("quadrilinear", [(0.004, 900), (0.02, 1200), (0.05, 700), (0.3, 700)]),
        ("quadrilinear", [(0.02, 500), (0.08, 600), (0.2, 580), (0.25, 310)]),
        ("trilinear", [(0.02, 500), (0.3, 310)]),
    ],
)
def test_a_multilinear_curve_is_recovered(fit, points):
    curve = fo.CapacityCurve.from_points(*zip(*points, strict=True))
    assert np.array(fit_backbone(curve, fit).points) == approx(np.array(points), rel=0.003)


def test_gamma_divides_both_axes_and_the_limits():
    gamma, mass = fo.participation([100, 100, 80], [0.4, 0.8, 1.0])
    assert (gamma, mass) == approx((200 / 160, 200))
    curve = fo.CapacityCurve.from_points([0.02, 0.1, 0.3], [1000, 1000, 0])
    fitted = fo.equivalent_oscillator(curve, gamma=gamma, mass=mass, damping=DAMPING, limits={"slight": 0.05})
    assert (fitted.yield_displacement, fitted.yield_force) == approx((0.016, 800))
    assert fitted.limits == approx({"slight": 0.04, "collapse": 0.16})
    assert fitted.notices == ()


def test_a_poor_fit_and_a_curve_that_never_falls_warn():
    infilled = fo.CapacityCurve.from_points([0.005, 0.02, 0.03, 0.3], [900, 1000, 600, 580])
    fitted = fo.equivalent_oscillator(infilled, gamma=1, mass=100, damping=DAMPING, fit="ec8")
    assert [notice.code for notice in fitted.notices] == ["no_strength_loss", "poor_fit"]


def test_the_real_pushovers_load_and_take_every_fit(reference, expected):
    for name, right in expected["pushover"].items():
        curve = fo.read_pushover(reference / name)
        assert curve.peak == approx(right["peak_base_shear"], rel=1e-4), name
        assert (curve.peak_displacement, curve.end) == approx(
            (right["displacement_at_peak"], right["last_displacement"]), rel=1e-4
        )
        assert curve.area == approx(right["area"], rel=1e-4), name
        gaps = {
            fit: fo.equivalent_oscillator(curve, gamma=1.3, mass=200, damping=DAMPING, fit=fit).misfit for fit in FITS
        }
        assert gaps["quadrilinear"] <= gaps["trilinear"] + 1e-4 <= gaps["bilinear"] + 2e-4, name


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("0 0\n0.01 400\n0.03 800\n", {}),
        ("Pushover of a school\nShear (N);Displacement (mm)\n-400000;-10,0\n-800000;-30,0\n", {}),
        ("step,disp_mm,base_shear_kN\n0,2,0\n1,12,400\n2,11,390\n3,32,800\n", {}),
        ("Displacement,Base shear\nmm,daN\n-----\n10,40000\n30,80000\n", {}),
        ("Roof displacement (cm) Base shear (N)\n1 400000\n3 800000\n", {}),
        ("Displacement (mm) X,Taglio_daN\n# first run\n10,40000\n30,80000\n", {}),
        ("1 10 0.4\n2 30 0.8\n", {"columns": (2, 3), "length_unit": "mm", "force_unit": "MN"}),
    ],
)
def test_curves_as_programs_write_them(tmp_path, text, options):
    (tmp_path / "a.csv").write_text(text)
    curve = fo.read_pushover(tmp_path / "a.csv", **options)
    assert (curve.displacement, curve.base_shear) == (approx([0, 0.01, 0.03]), approx([0, 400, 800]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 0\n400 0.01\n800 0.03\n300 0.1\n", "back and forth"),
        ("1 0.01 400\n2 0.03 800\n", "--columns"),
        ("Roof drift (%),Shear\n0.1,400\n0.3,800\n", "is a drift"),
        ("Displacement (m),Shear (ton)\n0.1,400\n0.3,800\n", "'ton'"),
        ("All lengths are in mm\n10,400\n30,800\n", "mentions mm"),
        ("0.01\t800\n0.03\t1,250\n", "decimal mark"),
    ],
)
def test_ambiguous_curves_are_refused(tmp_path, text, message):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(fo.InputError, match=message):
        fo.read_pushover(tmp_path / "a.csv")


@pytest.mark.parametrize(("unit", "peak"), [("Tonf", 7845.32), ("kgf", 7.84532)])
def test_shears_in_metric_units_of_weight(tmp_path, unit, peak):
    (tmp_path / "a.csv").write_text(f"Displacement (m),Shear ({unit})\n0.1,400\n0.3,800\n")
    assert fo.read_pushover(tmp_path / "a.csv").peak == approx(peak)
