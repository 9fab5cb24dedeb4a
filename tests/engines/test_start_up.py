"""What a command loads before it works, and where compiled kernels are kept."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.samples import ROOT

FORCE = """
from frag_os.engines.compiled.law import pack, respond
from frag_os.structure import Law
print(respond(*pack(Law.elastic(3.0)), 0, 2.0)[0])
"""
SPECTRUM = """
import numpy as np
from frag_os.motions.measures.oscillators import history
print(f"{history(np.full(101, 0.5), np.pi / 100, 0.0, 1)[-1]:.4f}")
"""
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it moves the user's cache by a variable of Linux")


def test_help_loads_no_numerical_library():
    code = "import sys, frag_os.cli; print({'numpy', 'pandas', 'numba', 'pydantic', 'matplotlib'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.fixture
def run_read_only(tmp_path):
    """Runs code on a copy of the package that can hold no cache. The user's cache is the folder `user` beside it."""
    shutil.copytree(ROOT / "frag_os", tmp_path / "frag_os", ignore=shutil.ignore_patterns("__pycache__"))
    for package in ("engines/compiled", "motions/measures"):
        (tmp_path / "frag_os" / package / "__pycache__").touch()  # a file in its place stops even an administrator
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    environment["XDG_CACHE_HOME"] = str(tmp_path / "user")

    def run(code):
        command = [sys.executable, "-c", code]
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)

    return run


@on_linux
def test_kernels_are_compiled_once_for_each_version_where_the_package_cannot_be_written(tmp_path, run_read_only):
    first, second = run_read_only(FORCE), run_read_only(FORCE)
    assert (first.stdout, second.stdout) == ("6.0\n", "6.0\n")
    assert first.stderr.count("Compiling") == 1
    assert second.stderr == ""
    assert list((tmp_path / "user").rglob("law.respond*"))

    with (tmp_path / "frag_os/structure/laws/flag.py").open("a") as other_source:
        other_source.write("# A later release.\n")
    assert "Compiling" in run_read_only(FORCE).stderr


@on_linux
def test_kernels_run_where_no_folder_can_hold_them(tmp_path, run_read_only):
    (tmp_path / "user").touch()
    done = run_read_only(SPECTRUM + FORCE)
    # Half a cycle after a constant load is applied, an undamped oscillator has twice the static response.
    assert done.stdout == "1.0000\n6.0\n"
    (line,) = done.stderr.splitlines()
    assert "NUMBA_CACHE_DIR" in line
