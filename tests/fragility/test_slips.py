"""Slips in Python that would otherwise give a wrong number, or a traceback from deep inside."""

import sqlite3
from contextlib import closing

import pytest

import frag_os as fo
from frag_os.fragility import Curve, CurveSet, class_curves, convert_by_means, damage_distribution
from frag_os.fragility.risk.rates import rate_notices
from frag_os.motions import HazardCurve, ntc_spectrum
from frag_os.report import export, plot_risk
from tests.samples import OSCILLATOR, noise_set

LEVELS, RATES = [0.01, 0.1, 1.0, 10.0], [1.0, 1e-2, 1e-4, 1e-6]
HAZARD = HazardCurve(LEVELS, RATES, "Sa(0.5)", "g")
IN_PGA = CurveSet({"slight": Curve(0.1, 0.4), "heavy": Curve(0.6, 0.4)}, "PGA")
METRIC = CurveSet({"a": Curve(7.85, 0.4)}, "Sa(0.5)", "m/s2")


def study(out, records=None, **options):
    return fo.Study(fo.make_building(OSCILLATOR), records or noise_set(2), out=out, progress=False, **options)


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        (lambda _: fo.annual_rate(METRIC["a"], HAZARD), "in m/s2, but the hazard in g"),
        (lambda _: fo.annual_rate(Curve(1, 0.4, im="Sa(0.5)"), HazardCurve(LEVELS, RATES, None, "m/s2")), "in g, but"),
        (lambda _: CurveSet(IN_PGA.curves, "Sa(0.5)"), r"in Sa\(0.5\) and PGA"),
        (lambda _: CurveSet(METRIC.curves, unit="g"), "in g and m/s2"),
        (lambda _: ntc_spectrum(0.26, 0.35, 2.36, "B"), "F0 is 0.35"),
        (lambda _: HazardCurve.power_law({0.1: 50, 0.3: 475}), "levels by years"),
        (lambda _: damage_distribution(IN_PGA.only(["heavy", "slight"]), [0.3]), "from the lightest"),
        (lambda _: Curve(1, 0.4, im=fo.PGA()), "the name of a measure"),
        (lambda _: fo.annual_rate(IN_PGA, HAZARD), "one limit state"),
        (lambda _: plot_risk(IN_PGA, HAZARD), "hazard is a CurveSet"),
        (lambda _: class_curves([IN_PGA, IN_PGA]), "a dictionary"),
        (lambda _: fo.Stripes(0.5), "levels is 0.5. Give a list"),
        (lambda out: export(out / "a.xml", IN_PGA, "openquake"), "curves is the path"),
        (lambda out: study(out, im="PGA"), r"such as fo.PGA\(\)"),
        (lambda out: study(out, im=fo.PGA), "the class PGA"),
        (lambda out: study(out, "p695-far-field"), "load_records"),
        (lambda out: study(out).fragility([0.2, 0.4]), "fo.Stripes"),
    ],
)
def test_a_slip_is_refused(slip, words, tmp_path):
    with pytest.raises(fo.InputError, match=words):
        slip(tmp_path)


def test_a_measure_brings_its_own_unit():
    assert [CurveSet({"a": Curve(0.3, 0.4)}, im).unit for im in ("PGV", "Sd(1)", "PGA", "IM")] == ["m/s", "m", "g", "g"]
    assert convert_by_means(IN_PGA, [1, 2], [1, 2], "PGV")["heavy"].unit == "m/s"


def test_what_cannot_be_checked_warns():
    def codes(notices):
        return [notice.code for notice in notices]

    fitted = CurveSet({"a": fo.fit_stripes([0.03, 0.4, 0.6], 11, [0, 4, 9])})
    assert "measure_unchecked" in codes(rate_notices(fitted, HAZARD))
    assert "measure_unchecked" in codes(fo.annual_rate(METRIC["a"], HazardCurve(LEVELS, RATES, "Sa(0.5)")).notices)
    assert codes(CurveSet({"a": Curve(418, 0.4)}, "PGA").notices) == ["implausible_units"]


def test_a_users_own_model_page_and_database_are_left_alone(tmp_path):
    export(IN_PGA, model := tmp_path / "fragility.xml", "openquake")
    export(IN_PGA, model, "openquake-discrete")
    model.write_text(model.read_text().replace('id="frag-os"', 'id="national"'))
    (tmp_path / "report.html").write_text('<!DOCTYPE html>\n<html lang="en">\n<body>Our survey</body></html>')
    begun = study(tmp_path)
    begun.fragility(fo.Cloud([1, 4]))
    for write in (lambda: export(IN_PGA, model, "openquake"), begun.report):
        with pytest.raises(fo.InputError, match="no earlier output"):
            write()
    (tmp_path / "other").mkdir()
    with closing(sqlite3.connect(tmp_path / "other" / "results.sqlite")) as database:
        database.execute("CREATE TABLE surveys (school TEXT)")
    with pytest.raises(fo.InputError, match="another program's database"):
        study(tmp_path / "other")
