"""Square sparse systems, such as the FEM's: LU with pivoting in a narrow band, and iterative refinement."""

import numpy as np
from scipy.linalg.lapack import dgbtrf, dgbtrs
from scipy.sparse import csr_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from ...numerics.piecewise import Array
from ..memory import COARSER, check_numbers

# Iterative refinement makes up for the pivots of a mixed system. A singular one keeps larger steps than this.
STEPS, SINGULAR_STEP = 4, 1e-4


def solve_sparse(matrix: csr_array, right: Array) -> Array | None:
    """The solution, or None if the matrix is singular to round-off."""
    factors = BandLU(matrix)
    # A singular system may still meet the true load, but it cannot meet a random one.
    probe = np.random.default_rng(0).uniform(1, 2, len(right))
    if factors.singular or not _refined(matrix, factors, probe)[1] < SINGULAR_STEP:
        return None
    return _refined(matrix, factors, right)[0]


class BandLU:
    """LAPACK's factors, with the unknowns in an order that makes the band narrow, also if the ends couple.

    SciPy's `splu` will not do: a singular matrix can crash it, and too coarse a mesh gives one.
    """

    def __init__(self, matrix: csr_array) -> None:
        # The ordering does not see a stored 0, which could then lie far outside the band.
        matrix = matrix.copy()
        matrix.eliminate_zeros()
        self._order = reverse_cuthill_mckee(abs(matrix) + abs(matrix.T), symmetric_mode=True)
        entries, place = matrix.tocoo(), np.argsort(self._order)
        rows, columns = place[entries.row], place[entries.col]
        self._width = width = int(np.abs(rows - columns).max())
        check_numbers((3 * width + 1) * len(place), "Factoring the system", COARSER)
        # The first `width` rows are room for what pivoting fills in.
        band = np.zeros((3 * width + 1, len(place)), order="F")
        band[2 * width + rows - columns, columns] = entries.data
        self._factors, self._pivots, zero_pivot = dgbtrf(band, width, width, overwrite_ab=True)
        self.singular = bool(zero_pivot)

    def solve(self, right: Array) -> Array:
        unknown = np.empty_like(right)
        unknown[self._order], _ = dgbtrs(
            self._factors, self._width, self._width, right[self._order], self._pivots
        )
        return unknown


def _refined(matrix: csr_array, factors: BandLU, right: Array) -> tuple[Array, float]:
    """The solution after iterative refinement, and the relative size of the last step."""
    unknown = np.zeros_like(right)
    with np.errstate(all="ignore"):
        for _ in range(STEPS):
            step = factors.solve(right - matrix @ unknown)
            unknown += step
        return unknown, float(np.abs(step).max() / np.abs(unknown).max())
