import json
import os
from pathlib import Path

import pytest
from hypothesis import settings

from frag_os.engines.opensees.loader import missing_build

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("quick")


def pytest_runtest_setup(item):
    if item.get_closest_marker("opensees") and (reason := missing_build()):
        pytest.skip(f"OpenSeesPy is not installed. {reason}")


@pytest.fixture(scope="session")
def reference():
    """The folder of real files and their answers, which cannot be distributed with the project."""
    folder = os.environ.get("FRAG_OS_REFERENCE")
    if not folder or not Path(folder, "data", "expected.json").exists():
        pytest.skip("FRAG_OS_REFERENCE does not name the folder of reference data")
    return Path(folder, "data")


@pytest.fixture(scope="session")
def expected(reference):
    return json.loads((reference / "expected.json").read_text())


@pytest.fixture(scope="session")
def recorded():
    """The strong part of a few recorded motions."""
    from frag_os import p695_far_field

    return p695_far_field().first(8).trimmed(0.02, 0.9)
