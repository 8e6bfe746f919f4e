"""Solving with a schedule's Hessian in time linear in the steps, by Cholesky's method in blocks."""

import numpy as np
from numpy.typing import NDArray

from parexec.problem import Array
from parexec.problem.hessian import Hessian
from parexec.support.threads import batches

_BLOCK = 64


def solved(hessian: Hessian, at: NDArray[np.intp], diagonal: Array, right: Array) -> Array | None:
    """Solve with the rows and columns ``at`` of ``hessian``, and with another ``diagonal``.

    All that a block needs of those before it is one small matrix, with a row for each fading term.

    Returns:
        The solution for each column of ``right``, or None if the matrix is not positive definite.
    """
    from scipy.linalg import blas, lapack  # slow to import, and a noisy plan does not need it

    terms, columns = len(hessian.kept), right.shape[1]
    fading = hessian.kept[:, None] ** np.arange(at[-1] + 1)
    fading[fading < 1e-30] = 0  # the tiniest numbers slow arithmetic down
    memory, carried, before, blocks = np.zeros((terms, terms)), np.zeros((terms, columns)), 0, []
    for rows in batches(len(at), _BLOCK):
        steps = at[rows]
        earlier, later = hessian.earlier[:, steps], hessian.later[:, steps]
        block = np.einsum("mi,mij,mj->ij", later, fading[:, steps[:, None] - steps], earlier)
        np.fill_diagonal(block, diagonal[rows])
        into, out = (
            (later * fading[:, steps - before]).T,
            (earlier * fading[:, steps[-1] - steps]).T,
        )
        across, pulled = fading[:, steps[-1] - before, None], into @ memory
        factor, failed = lapack.dpotrf(block - pulled @ into.T, lower=1)
        if failed:
            return None
        sides = np.hstack([out - pulled * across.T, right[rows] - into @ carried])
        # OpenBLAS would wake its threads for LAPACK's dtrtrs, however small the matrix is.
        both = blas.dtrsm(1.0, factor, sides, lower=1)
        out, half = both[:, :terms], both[:, terms:]
        memory, carried = across * memory * across.T + out.T @ out, across * carried + out.T @ half
        blocks.append((rows, factor, into, out, across, half))
        before = steps[-1]

    result, carried = np.empty_like(right), np.zeros_like(carried)
    for rows, factor, into, out, across, half in reversed(blocks):
        result[rows] = blas.dtrsm(1.0, factor, half - out @ carried, lower=1, trans_a=1)
        carried = across * carried + into.T @ result[rows]
    return result
