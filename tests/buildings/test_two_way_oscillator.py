"""A mass on a spring each way is two oscillators that do not feel each other, of which the worse governs."""

import numpy as np
import pytest
from pytest import approx

import frag_os as fo
from tests.samples import noise_set

X = {"hysteresis": "bilinear", "backbone": [[0.011, 30.0], [0.047, 33.0], [0.09, 16.5]]}
Y = {"hysteresis": "pinching", "pinch": [0.6, 0.3], "backbone": [[0.0031, 25.0], [0.029, 27.0]]}
SHARED = {"kind": "oscillator", "mass": 10.0, "damping": 0.05}
PAIRS, SCALES = noise_set(3, components=2), [0.3, 1.0, 4.0]


def building(**keys):
    return fo.make_building(SHARED | X | {"y": Y} | keys)


def alone(keys, axis, out):
    """The ratios of one spring, as a file of its own, under one component."""
    singles = fo.RecordSet("one", [fo.Record(pair.name, pair.components[axis : axis + 1]) for pair in PAIRS])
    return ratios(fo.Study(fo.make_building(SHARED | keys), singles, out=out, jobs=1).fragility(fo.Cloud(SCALES)))


def ratios(result):
    return result.analyses.join(result.ratios).sort_values(["record", "scale"]).collapse.clip(upper=1).to_numpy()


@pytest.mark.opensees
@pytest.mark.parametrize("laws", [None, ["flag", "peak-oriented"]])
def test_its_esdof_is_the_worst_of_the_oscillators_run_alone(tmp_path, laws):
    study = fo.Study(building(esdof={"damping": 0.05, "hysteresis": laws}), PAIRS, out=tmp_path, jobs=1)
    each = [
        alone({"backbone": keys["backbone"], "hysteresis": law} if law else keys, axis, tmp_path)
        for axis, keys in enumerate((X, Y))
        for law in laws or [None]
    ]
    assert ratios(study.fragility(fo.Cloud(SCALES), on="esdof")) == approx(np.max(each, axis=0), rel=1e-6)
    assert 0 < (np.max(each, axis=0) == 1).mean() < 1


@pytest.mark.opensees
def test_its_full_model_has_the_springs_periods_and_its_esdofs_response(tmp_path):
    study = fo.Study(building(), PAIRS, out=tmp_path, jobs=1, solver=fo.Solver(steps_per_period=80))
    assert study.modes.periods == approx(2 * np.pi * np.sqrt([10 * 0.011 / 30, 10 * 0.0031 / 25]))
    full, quick = (study.fragility(fo.Cloud(SCALES), on=on) for on in ("mdof", "esdof"))
    assert ratios(full) == approx(ratios(quick), rel=0.01)


def test_a_fault_along_y_is_named_so():
    with pytest.raises(fo.InputError, match=r"y: backbone.*rising"):
        building(y=Y | {"backbone": [[0.02, 25.0], [0.01, 27.0]]})
