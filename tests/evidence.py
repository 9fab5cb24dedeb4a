"""Bounds on the agreement with laboratory tests, so that a change for the worse fails.

The figures that the tests pass here are the ones that were reached, and no targets. After a change for the better,
bring them and the manual up to date.
"""

import numpy as np

SLACK = 0.02  # in the logarithm: the rounding of the figures, and the last bits of another machine


def assert_no_further_from_one(ratio, reached, name=""):
    """For predicted over measured, to either side of 1."""
    assert abs(np.log(ratio)) <= abs(np.log(reached)) + SLACK, f"{name}: {ratio:.3f}, where it was {reached}"


def assert_no_worse(ratios, reached, name=""):
    """For a table of predicted over measured, with the median and the deviation of the logarithm of each column."""
    assert list(ratios) == list(reached)
    for quantity, (median, deviation) in reached.items():
        assert_no_further_from_one(ratios[quantity].median(), median, f"{name} {quantity}")
        assert np.log(ratios[quantity]).std() <= deviation + SLACK, f"{name} {quantity}: it scatters more"
