"""These kernels multiply sparse matrices, and keep an LDLᵀ factor by working again only the columns that change."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

from frag_os.core.units import Array, Mask
from frag_os.engines.compiled.kernel import inlined, kernel

Indices = NDArray[np.uint32]  # unsigned, which spares numba a test for negative ones
ONE = np.uint32(1)


class SparseRows(NamedTuple):
    """This is a sparse matrix that is stored row by row."""

    starts: Indices  # of the rows
    columns: Indices
    values: Array

    @classmethod
    def of(cls, matrix: Any) -> "SparseRows":
        matrix = sparse.csr_array(matrix)
        return cls(matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data.astype(float))


class SparseEntries(NamedTuple):
    """This is a sparse matrix as one list, since short rows would spend their time on mispredicted loops."""

    rows: Indices
    columns: Indices
    values: Array

    @classmethod
    def of(cls, matrix: Any) -> "SparseEntries":
        """List the first entry of every row, then the second, and so on: no sum then waits for the one before."""
        matrix = sparse.csr_array(matrix)
        rows = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
        order = np.argsort(np.arange(len(rows)) - matrix.indptr[rows], kind="stable")
        return cls(rows[order].astype(np.uint32), matrix.indices[order].astype(np.uint32), matrix.data[order])


class LdlFactor(NamedTuple):
    """This is a symmetric matrix and its factor, as lower triangles whose columns each start on the diagonal."""

    starts: Indices
    rows: Indices
    columns: Indices
    across_starts: Indices  # for each row, where in `across` its entries left of the diagonal are listed
    across: Indices
    matrix: Array  # that is factored, on the same pattern
    lower: Array  # with zeros on its diagonal
    pivots: Array
    stale: Mask  # by column: whether it must be worked again
    work: Array


def elimination(links: Any) -> tuple[NDArray[np.intp], LdlFactor]:
    """Return an order of minimum degree for a symmetric pattern, and the empty factor in that order."""
    links = sparse.csc_array((links != 0).astype(float))
    # No term of this matrix's factor cancels or underflows, so its pattern is the whole fill.
    laplacian = sparse.csc_array(sparse.diags_array(links.sum(axis=0) + 1e-3) - links)
    decomposition = splu(laplacian, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    lower = sparse.csc_array(decomposition.L)
    lower.eliminate_zeros()
    lower.sort_indices()
    size, rows = lower.shape[0], lower.indices
    columns = np.repeat(np.arange(size), np.diff(lower.indptr))
    across = np.flatnonzero(rows != columns)
    across = across[np.argsort(rows[across], kind="stable")]
    across_starts = np.searchsorted(rows[across], np.arange(size + 1))
    factor = LdlFactor(
        starts=lower.indptr.astype(np.uint32),
        rows=rows.astype(np.uint32),
        columns=columns.astype(np.uint32),
        across_starts=across_starts.astype(np.uint32),
        across=across.astype(np.uint32),
        matrix=np.zeros(lower.nnz),
        lower=np.zeros(lower.nnz),
        pivots=np.zeros(size),
        stale=np.ones(size, bool),
        work=np.zeros(size),
    )
    return np.argsort(decomposition.perm_c), factor


def entry_positions(factor: LdlFactor, rows: Any, columns: Any) -> NDArray[np.intp]:
    """Return the positions, in a factor's arrays, of some entries of the lower triangle."""
    size = np.int64(len(factor.work))
    return np.searchsorted(factor.columns * size + factor.rows, columns * size + rows)


@inlined
def multiply(matrix: SparseEntries, vector: Array, product: Array) -> None:
    """Fill `product` with a matrix times a vector."""
    product.fill(0.0)
    for at in range(len(matrix.values)):
        product[matrix.rows[at]] += matrix.values[at] * vector[matrix.columns[at]]


@inlined
def add(factor: LdlFactor, terms: SparseRows, term: int, amount: float) -> None:
    """Add a multiple of one term to the matrix. Each row of `terms` is a matrix on the factor's pattern."""
    for at in range(terms.starts[term], terms.starts[term + 1]):
        factor.matrix[terms.columns[at]] += amount * terms.values[at]
        factor.stale[factor.columns[terms.columns[at]]] = True


@kernel
def refactor(factor: LdlFactor) -> None:
    """Work out again the columns of the factor that are stale."""
    starts, rows, lower, work = factor.starts, factor.rows, factor.lower, factor.work
    for column in range(len(work)):
        if not factor.stale[column]:
            continue
        start, end = starts[column], starts[column + 1]
        for at in range(start, end):
            work[rows[at]] = factor.matrix[at]
        for link in range(factor.across_starts[column], factor.across_starts[column + 1]):
            place = factor.across[link]
            earlier = factor.columns[place]
            multiple = lower[place] * factor.pivots[earlier]
            for at in range(place, starts[earlier + ONE]):
                work[rows[at]] -= multiple * lower[at]
        factor.pivots[column], factor.stale[column], inverse = work[column], False, 1 / work[column]
        for at in range(start + ONE, end):
            lower[at] = inverse * work[rows[at]]
        if start + ONE < end:
            factor.stale[rows[start + ONE]] = True  # its parent in the elimination tree, and so all that it reaches


@inlined
def is_stable(factor: LdlFactor) -> bool:
    """Say whether the matrix is positive definite."""
    stable = True
    for column in range(len(factor.pivots)):
        stable &= factor.pivots[column] > 0
    return stable


@inlined
def solve(factor: LdlFactor, vector: Array) -> None:
    """Solve the equations for a vector of loads, and leave the solution in its place."""
    rows, columns, lower = factor.rows, factor.columns, factor.lower
    for at in range(len(lower)):
        vector[rows[at]] -= lower[at] * vector[columns[at]]
    for row in range(len(vector)):
        vector[row] /= factor.pivots[row]
    for at in factor.across[::-1]:
        vector[columns[at]] -= lower[at] * vector[rows[at]]
