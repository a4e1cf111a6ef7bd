"""The LU factors of a square sparse matrix, with pivoting in a narrow band."""

import numpy as np
from scipy.linalg.lapack import dgbtrf, dgbtrs
from scipy.sparse import csr_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from ...numerics.piecewise import Array
from ..memory import COARSER, check_numbers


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
