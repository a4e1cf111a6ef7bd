"""NumPy's side of `sparse.c`."""

from typing import NamedTuple

import numpy as np

from ..piecewise import Array
from .dense import TRACES, call, pointers


class Rows(NamedTuple):
    """A sparse matrix in compressed rows."""

    starts: Array
    columns: Array
    weights: Array

    @classmethod
    def of(cls, matrix: Array, columns: Array) -> "Rows":
        """The entries of a dense matrix, whose columns get these numbers."""
        row, column = matrix.nonzero()
        return cls(row.searchsorted(np.arange(len(matrix) + 1)), columns[column], matrix[row, column])

    @classmethod
    def stacked(cls, parts: list["Rows"]) -> "Rows":
        if len(parts) == 1:
            return parts[0]
        starts, count = [parts[0].starts[:1]], 0
        for part in parts:
            starts.append(part.starts[1:] + count)
            count += len(part.columns)
        columns, weights = [part.columns for part in parts], [part.weights for part in parts]
        return cls(np.concatenate(starts), np.concatenate(columns), np.concatenate(weights))

    def times(self, vectors: Array) -> Array:
        """The product with each row of `vectors`."""
        out = np.empty((len(vectors), len(self.starts) - 1))
        call("multiply", out.shape[1], *self, len(vectors), vectors, vectors.shape[1], out)
        return out


def eliminate(matrix: Array, columns: int, sizes: Array) -> Array:
    """Gauss-Jordan elimination in place. Gives each row's pivot, which is among the first `columns`.

    Those are traces, six at a time, of the typical `sizes`. Unlike an SVD, this keeps a held trace exactly 0
    and a soft spring's force exact.
    """
    pivots = np.empty(len(matrix), np.int64)
    if call("eliminate", len(matrix), columns, matrix.shape[1], sizes, matrix, pivots):
        raise np.linalg.LinAlgError("The conditions on the traces are not independent.")
    return pivots


class FrontalQR:
    """The QR factorisation of all elements' blocks. Raises `LinAlgError` if they are singular.

    `blocks[kinds[cell]]` acts on the traces in the two slots `sides[cell]`, which are `basis` times the
    unknowns. An unknown that no element uses stays 0.
    """

    def __init__(self, blocks: Array, kinds: Array, sides: Array, basis: Rows, unknowns: int) -> None:
        cells, self._unknowns = len(kinds), unknowns
        last, totals = np.empty(unknowns, np.int64), np.empty(3, np.int64)
        widths, finished = np.empty((2, cells), np.int64)
        sides, starts, columns, weights, last, widths, finished = pointers(
            sides, *basis, last, widths, finished
        )
        call("plan_front", cells, sides, starts, columns, unknowns, last, widths, finished, totals)
        widest, members, entries = totals.tolist()
        factors = pointers(np.empty(members, np.int64), np.empty((members, TRACES + 2)), np.empty(entries))
        scratch = np.full(unknowns, -1), np.empty(2 * widest**2)
        plan = last, widths, finished, widest
        if call(
            "factor_front", cells, kinds, blocks, sides, starts, columns, weights, *plan, *scratch, *factors
        ):
            raise np.linalg.LinAlgError
        self._factors = widths, finished, *factors

    def solve(self, right: Array) -> Array:
        """The unknowns (cases, unknowns) that fit the blocks' right-hand side (cells, cases, 12) best."""
        cells, cases, _ = right.shape
        out = np.empty((cases, self._unknowns))
        call("solve_front", cells, cases, *self._factors, right, out, self._unknowns)
        return out
