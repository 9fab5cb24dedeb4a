import json
import math
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from frag_os import InputError
from frag_os.fragility import Curve, CurveSet, fit_collapses
from frag_os.report import export, read_curves

NASTY = '=1<b>&"é $x'
HOUSE = CurveSet({"light damage": Curve(0.2, 0.4), NASTY: Curve(0.9, 0.4)}, "Sa(0.5 s), geometric mean", model=NASTY)
IM = np.geomspace(0.005, 20, 300)


def renamed(curves, im, unit=""):
    return CurveSet({name: curve.without_measure() for name, curve in curves.curves.items()}, im, unit, curves.model)


def with_collapses():
    im, dcr = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 1.0, 1.2], [0.18, 0.45, 0.5, 0.95, 0.8, 9, 1.6, 9, 1.7, 9]
    return CurveSet({"a": fit_collapses(im, dcr, np.array(dcr) == 9)}, "PGA")


def written(tmp_path, curves, format):
    notices = export(curves, tmp_path / format, format)
    return tmp_path / format, [notice.code for notice in notices]


def test_nrml_holds_the_moments_of_the_capacity_with_its_modelling_part(tmp_path):
    path, codes = written(tmp_path, HOUSE.with_uncertainty(0.3), "openquake")
    (model,) = ElementTree.parse(path).getroot()
    imls, *params = model[2]
    assert (model[1].text, imls.get("imt"), codes) == ("light_damage 1_b_e_x", "SA(0.5)", [])
    for node, median in zip(params, (0.2, 0.9), strict=True):
        right = stats.lognorm(0.5, scale=median)
        assert (float(node.get("mean")), float(node.get("stddev"))) == approx((right.mean(), right.std()))
        assert right.cdf(float(imls.get("noDamageLimit"))) < 1e-6 > right.sf(float(imls.get("maxIML")))
    assert float(imls.get("minIML")) < float(imls.get("noDamageLimit"))


@pytest.mark.parametrize(
    "curves",
    [
        HOUSE,
        with_collapses(),
        CurveSet({"at rest": Curve(0.0, None), "steep": Curve(0.1, 0.01), "flat": Curve(9.0, 0.9)}, "PGA"),
    ],
)
def test_straight_lines_between_discrete_levels_follow_each_curve(tmp_path, curves):
    imls, *poes = ElementTree.parse(written(tmp_path, curves, "nrml-discrete")[0]).getroot()[0][2]
    for node, curve in zip(poes, curves.curves.values(), strict=True):
        joined = np.interp(IM, *(np.array(each.text.split(), dtype=float) for each in (imls, node)))
        assert joined == approx(curve.probability(IM), abs=1e-3)


def test_each_program_gets_velocity_in_its_own_unit(tmp_path):
    curves = CurveSet({"a": Curve(0.3, 0.4)}, "PGV", "m/s")
    params = ElementTree.parse(written(tmp_path, curves, "openquake")[0]).getroot()[0][2][1]
    assert float(params.get("mean")) == approx(30 * math.exp(0.08))
    row = pd.read_csv(written(tmp_path, curves, "pelicun")[0]).iloc[0]
    assert row.tolist() == ["model", 0, "Peak Ground Velocity", "mps", 0, 1, "lognormal", 0.3, 0.4]


@pytest.mark.parametrize("format", ["openquake", "pelicun"])
@pytest.mark.parametrize(
    ("curves", "cause"),
    [
        (renamed(HOUSE, im="Housner", unit="m"), "no name for Housner"),
        (renamed(HOUSE, im="Sa(0.5 s, 2%)"), "5% damping"),
        (renamed(HOUSE, im="Sa(T1)"), "no period"),
        (CurveSet({"a": Curve(0.3, 0.4)}), "no name"),
        (CurveSet({"a": Curve(0.3, None)}, "PGA"), "no curve for 'a'"),
        (CurveSet({"a": Curve(0.0, None)}, "PGA"), "before any shaking"),
    ],
)
def test_what_a_format_cannot_hold_is_refused_and_nothing_is_written(tmp_path, format, curves, cause):
    with pytest.raises(InputError, match=cause):
        written(tmp_path, curves, format)
    assert not list(tmp_path.iterdir())


def test_what_a_format_loses_is_named(tmp_path):
    assert "not_lognormal" in written(tmp_path, with_collapses(), "pelicun")[1]
    assert written(tmp_path, renamed(HOUSE, im="Sa(1 s), RotD100"), "openquake")[1] == ["measure_unstated"]
    ids = pd.read_csv(written(tmp_path, {"a b": HOUSE, "a-b": HOUSE, "漢": HOUSE}, "pelicun")[0]).ID
    assert ids.nunique() == 3


def test_tidy_files_keep_text_as_text_and_the_json_reads_back(tmp_path):
    models = {NASTY: HOUSE.with_uncertainty(0.3), "cloud": with_collapses(), "none": CurveSet({"a": Curve(None, None)})}
    table = pd.read_csv(written(tmp_path, models, "csv")[0])
    assert (table.id[0], table.beta[0], table.total_beta[0], len(table)) == ("'" + NASTY, 0.4, approx(0.5), 4)
    path, _ = written(tmp_path, models, "json")
    for name, again in read_curves(path).items():
        pd.testing.assert_frame_equal(again.table(), models[name].table())
    assert read_curves(path)["cloud"]["a"].probability(IM) == approx(models["cloud"]["a"].probability(IM))
    damaged = json.loads(path.read_text())
    damaged["models"][0]["limit_states"][0]["median"] = "0.2"
    for text in ("[]", "{", '{"format": 1, "models": []}', json.dumps(damaged)):
        path.write_text(text)
        with pytest.raises(InputError, match="json: it"):
            read_curves(path)
