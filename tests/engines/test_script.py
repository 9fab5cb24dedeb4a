import json
import subprocess
import sys
from dataclasses import replace

import pytest
from pytest import approx

import frag_os as fo
from frag_os.engines.opensees import loader
from tests.samples import OSCILLATOR, rc

INFILLS = [{"masonry": "weak", "frames": [1]}]


@pytest.mark.opensees
@pytest.mark.parametrize(("model", "direction"), [("plane-x", "x"), ("3d", "-y")])
def test_the_script_stands_alone_and_gives_the_same_periods_and_pushover(tmp_path, model, direction):
    building = rc(model=model, infills=INFILLS, geometry__storey_heights=[3.0, 3.0])
    building = replace(building, name='coding: rot13\nraise SystemExit(3) """ {x} é')
    text = fo.opensees_script(building, direction)
    assert "frag_os" not in text
    (tmp_path / "model.py").write_text(text, encoding="utf-8")
    result = json.loads(
        subprocess.run([sys.executable, "model.py"], cwd=tmp_path, capture_output=True, check=True).stdout
    )
    ours = fo.pushover(building, direction)
    assert result["periods"] == approx(fo.modal_analysis(building).periods, rel=1e-7)
    assert result["displacement"] == approx(ours.displacement, abs=1e-9)
    assert result["base_shear"] == approx(ours.base_shear, abs=1e-3 * ours.curve.peak)
    assert result["ended"] == ours.ended == "strength_loss"


@pytest.mark.opensees
def test_an_oscillator_has_a_script_too(tmp_path):
    (tmp_path / "model.py").write_text(fo.opensees_script(fo.make_building(OSCILLATOR)))
    result = json.loads(
        subprocess.run([sys.executable, "model.py"], cwd=tmp_path, capture_output=True, check=True).stdout
    )
    assert result["periods"] == approx([0.67697], rel=1e-4)
    assert (max(result["base_shear"]), result["base_shear"][-1]) == approx((2900, 1450), rel=1e-3)


@pytest.mark.opensees
@pytest.mark.skipif(sys.platform != "linux", reason="only the Linux wheel needs help to find its BLAS")
def test_opensees_runs_on_the_blas_of_its_own_wheel():
    code = "from frag_os.engines.opensees.loader import opensees; opensees(); print(open('/proc/self/maps').read())"
    maps = subprocess.run([sys.executable, "-c", code], env={}, capture_output=True, text=True, check=True).stdout
    libraries = {line.split(maxsplit=5)[-1] for line in maps.splitlines() if "/libblas" in line}
    assert libraries
    assert all("openseespylinux" in library for library in libraries)


@pytest.mark.opensees
def test_a_failed_import_gives_its_hidden_cause():
    error = RuntimeError("Failed to import openseespy on Linux.")
    error.__context__ = ImportError("libblas.so.3: cannot open shared object file")
    assert "libblas.so.3" in loader.diagnosis(error)
