"""The recipes for a law and for a part, followed to the letter."""

import pytest

from tests.engines.recipes import follow_recipe, run_in


@pytest.mark.opensees
def test_the_new_law_passes_the_shared_test(tmp_path):
    follow_recipe("A hysteresis law", tmp_path)
    # The kernels of frames are left out, since they take long to compile. They make the same calls as an oscillator's.
    printed = run_in(tmp_path, "-m", "pytest", "-q", "tests/engines/test_every_law.py", "-k", "slip and not frame")
    assert "11 passed" in printed
