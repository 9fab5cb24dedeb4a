"""OpenQuake and pelicun read the exports themselves. Neither is a dependency: docs/exports.md says how to run these."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from frag_os.fragility import Curve, CurveSet, damage_distribution
from frag_os.report import export
from tests.report.test_exports import HOUSE, IM, renamed, with_collapses

WIDE = HOUSE.with_uncertainty(0.3)
VELOCITY = CurveSet({"a": Curve(0.3, 0.4)}, "PGV", "m/s")


@pytest.mark.parametrize(
    ("curves", "format", "imt", "unit", "tolerance"),
    [
        (WIDE, "openquake", "SA(0.5)", 1, 1e-6),
        (renamed(WIDE, im="AvgSa(0.3, 0.5 s)"), "openquake", "AvgSA", 1, 1e-6),
        (VELOCITY, "openquake", "PGV", 100, 1e-6),
        (WIDE, "openquake-discrete", "SA(0.5)", 1, 1e-3),
        (VELOCITY, "openquake-discrete", "PGV", 100, 1e-3),
        (with_collapses(), "openquake-discrete", "PGA", 1, 1e-3),
    ],
)
def test_openquake_gives_the_same_probabilities(tmp_path, curves, format, imt, unit, tolerance):
    pytest.importorskip("openquake.risklib.read_nrml", reason="OpenQuake is not installed")
    from openquake.hazardlib import nrml

    export({"CR/LFINF+DUL/H:3": curves, "other <one>": curves}, tmp_path / "f.xml", format)
    model = nrml.to_python(str(tmp_path / "f.xml"))
    functions, im = model[imt, "CR/LFINF+DUL/H:3"].build(model.limitStates), np.r_[0, 1e-9, IM, 1e4]
    for function, curve in zip(functions, curves.curves.values(), strict=True):
        assert function(unit * im) == approx(curve.probability(im), abs=tolerance)


@pytest.mark.parametrize(
    ("curves", "demand", "unit"),
    [(WIDE, "SA_0.5", "g"), (renamed(WIDE, im="PGA"), "PGA", "g"), (VELOCITY, "PGV", "mps")],
)
def test_pelicun_samples_the_same_damage(tmp_path, curves, demand, unit):
    pelicun = pytest.importorskip("pelicun.assessment", reason="pelicun is not installed")
    export({"house-1": curves}, tmp_path / "f.csv", "pelicun")
    study, count = pelicun.Assessment({"Seed": 1, "PrintLog": False}), 20_000
    sample = pd.DataFrame({f"{demand}-1-1": [unit, *[0.4] * count]}, index=["Units", *range(count)])
    study.demand.load_sample(sample)
    study.stories = 1
    one = {"Units": ["ea"], "Location": ["1"], "Direction": ["1"], "Theta_0": ["1"]}
    study.asset.load_cmp_model({"marginals": pd.DataFrame(one, index=["house_1"])})
    study.asset.generate_cmp_sample(count)
    study.damage.load_model_parameters([str(tmp_path / "f.csv")], {"house_1"})
    study.damage.calculate()
    shares = study.damage.ds_model.probabilities().iloc[0].tolist()
    assert shares == approx(damage_distribution(curves, 0.4).iloc[0].tolist(), abs=0.002)
