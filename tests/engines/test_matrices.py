"""The sparse factor against numpy's dense solver."""

import numba
import numpy as np
import pytest
from pytest import approx
from scipy import sparse

from frag_os.engines.compiled.matrices import elimination, entry_positions, refactor, solve


@numba.njit
def solved(factor, vector):
    refactor(factor)
    solve(factor, vector)
    return vector


@pytest.mark.parametrize(("size", "density"), [(1, 1.0), (30, 0.1), (400, 0.002)])
def test_a_change_to_one_column_reaches_all_that_depend_on_it(size, density):
    rng = np.random.default_rng(size)
    links = sparse.random_array((size, size), density=density, rng=rng) + sparse.eye_array(size, k=1 % size)
    matrix = (links + links.T).toarray() + 10 * np.eye(size)
    order, factor = elimination(sparse.csr_array(matrix))
    matrix, load = matrix[np.ix_(order, order)], rng.normal(size=size)
    for column in (0, *rng.integers(size, size=3)):
        matrix[column, column] *= 2
        rows, columns = np.nonzero(np.tril(matrix))
        factor.matrix[entry_positions(factor, rows, columns)], factor.stale[column] = matrix[rows, columns], True
        assert solved(factor, load.copy()) == approx(np.linalg.solve(matrix, load))
