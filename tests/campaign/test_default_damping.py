"""The periods at which damping is set: found by default, and checked where they are stated."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import frag_os as fo
from frag_os.campaign.assessment.capacity import Assessment
from frag_os.campaign.running.runner import Runner
from tests.samples import OSCILLATOR, ROOT, described, rc

INFILLED = ROOT / "models/rc/infilled-3-storey.toml"


def with_damping(building, **changes):
    damping = replace(building.structure.damping, **changes)
    return replace(building, structure=replace(building.structure, damping=damping))


def damping_of(building, direction=None):
    return Assessment(building, Runner(), direction).structure.damping


def secant_period(mass, displacement, force):
    return 2 * math.pi * math.sqrt(mass * displacement / force)


def test_rayleigh_damping_of_an_oscillator_spans_its_elastic_and_its_damaged_period():
    building = fo.make_building(described(OSCILLATOR, damping_kind="rayleigh"))
    expected = (secant_period(534, 0.67, 1450), secant_period(534, 0.058, 2668))
    assert damping_of(building).periods == approx(expected, rel=0.02)


def test_damping_on_an_oscillators_mass_is_that_of_a_response_spectrum():
    assert damping_of(fo.make_building(OSCILLATOR)).periods == approx([secant_period(534, 0.058, 2668)])


def test_an_esdof_with_its_own_ratio_spans_its_own_backbone():
    curve = fo.CapacityCurve.from_points([0.002, 0.01, 0.05, 0.2], [1000, 1300, 650, 600])
    fitted = fo.equivalent_oscillator(curve, gamma=1.0, mass=400.0, damping=fo.Damping(0.05, "rayleigh"))
    assert fitted.structure.damping.periods == approx((secant_period(400, 0.05, 650), fitted.period), rel=0.05)


@pytest.mark.opensees
@pytest.mark.parametrize(
    "model", ["rc/infilled-3-storey", "masonry/starter", "steel/starter", "precast/starter", "opensees/fibre-frame"]
)
def test_default_periods_span_the_intact_and_the_damaged_building_of_every_kind(model):
    building = with_damping(fo.load_building(ROOT / "models" / f"{model}.toml"), periods=None)
    assessment = Assessment(building, Runner(), "x")
    (damaged, shortest), intact = assessment.structure.damping.periods, assessment.modes.period("x")
    assert 0.7 * intact < shortest <= intact
    curve = assessment.run_pushes([assessment.push("x", 1.0, "modal")])[0].curve
    end = curve.displacement_at_loss(0.5) or curve.end
    assert damaged == approx(intact * math.sqrt(curve.secant(0.01) * end / curve.at(end)), rel=0.05)
    between = np.geomspace(shortest, damaged, 20)
    assert max(map(assessment.structure.damping.ratio_at, between)) == approx(building.structure.damping.ratio)


@pytest.mark.opensees
def test_a_pushover_that_fails_is_named_as_the_dampings(monkeypatch):
    def failing(*_):
        raise fo.AnalysisError("the pushover along x ended at its first step: not_converged.")

    monkeypatch.setattr(Assessment, "run_pushes", failing)
    with pytest.raises(fo.AnalysisError, match=r"first step.*Give those in `periods`"):
        damping_of(rc(loads__dead=6.123))  # whose periods no other test has found


@pytest.mark.opensees
def test_the_second_mode_of_a_tall_frame_has_about_the_stated_damping():
    tall = rc(geometry__storey_heights=[3.2] * 8, columns__0__depth=0.5, columns__0__width=0.5)
    damping, periods = damping_of(tall), fo.modal_analysis(tall).periods
    assert [damping.ratio_at(period) for period in periods[:2]] == approx([0.05, 0.05], abs=0.02)


@pytest.mark.opensees
def test_an_infilled_frame_and_its_esdof_collapse_as_with_the_periods_of_the_bare_and_the_infilled_frame(tmp_path):
    stated, records = fo.load_building(INFILLED), fo.p695_far_field().first(6).trimmed(0.02, 0.9)
    buildings = with_damping(stated, periods=(1.10, 0.18)), with_damping(stated, periods=None)
    studies = [fo.Study(b, records, out=tmp_path, im=fo.PGA(), progress=False, cross_check=False) for b in buildings]
    for on in ("mdof", "esdof"):
        plan = fo.Stripes(np.geomspace(0.3, 1.6, 8).round(2).tolist())
        by_hand, by_default = (study.fragility(plan, on=on, engine="compiled")["collapse"].median for study in studies)
        assert by_default == approx(by_hand, rel=0.1)


@pytest.mark.opensees
@pytest.mark.parametrize(
    ("unit", "written"), [("Hz", lambda t: 1 / t), ("rad/s", lambda t: 2 * math.pi / t), ("ms", lambda t: 1000 * t)]
)
@pytest.mark.parametrize(("kind", "shares"), [("rayleigh", (1.0, 0.2)), ("rayleigh", (3.0, 1.0)), ("mass", (1.0,))])
def test_periods_in_another_unit_are_refused_by_its_name(unit, written, kind, shares):
    period = fo.modal_analysis(rc()).period("x")
    seconds = [share * period for share in shares]
    assert damping_of(rc(damping__kind=kind, damping__periods=seconds)).periods == approx(seconds)
    with pytest.raises(fo.InputError, match=f"far from the modes.*They look like values in {unit},"):
        damping_of(rc(damping__kind=kind, damping__periods=[float(f"{written(t):.3g}") for t in seconds]))


@pytest.mark.opensees
@pytest.mark.parametrize(("name", "unit"), [("hertz", "Hz"), ("radians", "rad/s")])
def test_reported_frequencies_are_refused(reference, name, unit):
    folder = reference.parent / "cases/misreads/damping-periods"
    assert damping_of(fo.load_building(folder / "seconds.toml")).periods
    with pytest.raises(fo.InputError, match=f"values in {unit},"):
        damping_of(fo.load_building(folder / f"{name}.toml"))


@pytest.mark.opensees
@pytest.mark.parametrize("periods", [(1.10, 0.18), (2.6, 0.2), (0.18, 0.036), (1.5, 0.5)])
def test_periods_that_an_engineer_might_choose_are_accepted(periods):
    assert damping_of(with_damping(fo.load_building(INFILLED), periods=periods)).periods == periods
