"""Which systems get OpenSeesPy, and what users are told on the others."""

import json
import platform
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import typer
from packaging.requirements import Requirement

from frag_os.cli.doctor import doctor
from frag_os.engines.opensees import loader

PROJECT = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
PYTHONS = ("3.11", "3.12", "3.13")
PLATFORMS = {"Linux": "linux", "Windows": "win32", "Darwin": "darwin"}
NONE = (None, None, None)
#: The system, machine and release; the wheel that works with each Python; and what the advice names where none does.
SYSTEMS = [
    ("Linux", "x86_64", "6.1.0-13-amd64", ("3.7.1.2", "3.8.0.0", "3.8.0.0"), ""),
    ("Linux", "aarch64", "6.1.0-13-arm64", NONE, "Linux on Arm"),
    ("Windows", "AMD64", "11", (None, "3.8.0.0", None), "Install frag-os with Python 3.12"),
    ("Windows", "ARM64", "11", NONE, "Windows on Arm"),
    ("Darwin", "arm64", "23.4.0", ("3.8.0.0",) * 3, ""),
    ("Darwin", "arm64", "21.6.0", NONE, "macOS before 13"),
    ("Darwin", "x86_64", "23.4.0", NONE, "arm64 Python"),
]


def required(name, system, machine, release, python):
    environment = {
        "sys_platform": PLATFORMS[system],
        "platform_system": system,
        "platform_machine": machine,
        "platform_release": release,
        "platform_version": f"Darwin Kernel Version {release}: root:xnu" if system == "Darwin" else "#1 SMP",
        "python_version": python,
    }
    needs = [need for need in map(Requirement, PROJECT["dependencies"]) if need.name == name]
    return [str(need.specifier) for need in needs if not need.marker or need.marker.evaluate(environment)]


@pytest.mark.parametrize(("system", "machine", "release", "wheels", "advice"), SYSTEMS)
def test_opensees_is_required_only_where_it_has_a_build(monkeypatch, system, machine, release, wheels, advice):
    monkeypatch.setattr(platform, "system", lambda: system)
    monkeypatch.setattr(platform, "machine", lambda: machine)
    monkeypatch.setattr(platform, "release", lambda: release)
    for python, wheel in zip(PYTHONS, wheels, strict=True):
        monkeypatch.setattr(platform, "python_version_tuple", lambda python=python: (*python.split("."), "0"))
        assert required("openseespy", system, machine, release, python) == ([f"=={wheel}"] if wheel else [])
        if wheel:
            assert loader.missing_build() is None
        else:
            assert advice in loader.diagnosis(ModuleNotFoundError("No module named 'openseespy'"))


def test_only_intel_macs_are_held_to_the_last_numba_that_has_a_wheel_for_them():
    assert "<0.63" in required("numba", "Darwin", "x86_64", "23.4.0", "3.12")
    assert "<0.63" not in required("numba", "Darwin", "arm64", "23.4.0", "3.12")


@pytest.mark.opensees
def test_doctor_says_when_a_plain_import_fails_and_its_cure_works(capsys):
    def imports(**options):
        command = [sys.executable, "-c", "import openseespy.opensees"]
        return subprocess.run(command, capture_output=True, **options).returncode == 0

    with pytest.raises(typer.Exit):
        doctor(json=True)
    found = json.loads(capsys.readouterr().out)
    assert found["ok"]
    if imports():
        assert found["notes"] == []
    else:
        (note,) = found["notes"]
        assert "plain `import openseespy.opensees` fails" in note
        folder = note.partition(" add ")[2].removesuffix(" to LD_LIBRARY_PATH.")
        assert imports(env={"LD_LIBRARY_PATH": folder})
