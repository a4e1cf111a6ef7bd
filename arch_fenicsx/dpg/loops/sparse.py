"""NumPy's side of `sparse.c`, and of the sparse loops in `plain.c`."""

from typing import NamedTuple

import numpy as np

from ...numerics.piecewise import Array
from ..memory import check_numbers
from .dense import NOTES
from .library import call, for_count, plain, pointers


class Rows(NamedTuple):
    """A sparse matrix in compressed rows."""

    starts: Array
    columns: Array
    weights: Array

    @classmethod
    def of(cls, rows: Array, columns: Array, weights: Array, height: int) -> "Rows":
        """From its entries, in any order."""
        order = rows.argsort(kind="stable")
        return cls(rows[order].searchsorted(np.arange(height + 1)), columns[order], weights[order])

    def times(self, vectors: Array) -> Array:
        """The product with each row of `vectors`."""
        out = np.empty((len(vectors), len(self.starts) - 1))
        call(plain(), "multiply", out.shape[1], *self, len(vectors), vectors, vectors.shape[1], out)
        return out


def eliminate(matrices: Array, heights: Array, traces: Array, sizes: Array) -> Array:
    """Gauss-Jordan elimination in place, of matrices that follow each other. Gives each row's pivot.

    Each has columns for some `traces`, node by node of the typical `sizes`, and then one for each row. Unlike
    an SVD, this keeps a held trace exactly 0 and a soft spring's force exact.
    """
    pivots = np.empty(heights.sum(), np.int64)
    if call(plain(), "eliminate", len(heights), heights, traces, len(sizes), sizes, matrices, pivots):
        raise np.linalg.LinAlgError("The conditions on the traces are not independent.")
    return pivots


class FrontalQR:
    """The QR factorisation of all elements' blocks, in this `order`.

    Raises `LinAlgError` if they are singular.

    `blocks[kinds[cell]]` acts on the traces in the two slots `sides[cell]`, which are `basis` times the
    unknowns. An unknown that no element uses stays 0.
    """

    def __init__(self, blocks: Array, kinds: Array, sides: Array, basis: Rows, order: Array | None) -> None:
        cells, unknowns, traces = len(kinds), len(basis.starts) - 1, blocks.shape[-1]
        self._library, self._unknowns, self._order = for_count(traces // 2), unknowns, order
        if order is not None:
            kinds, sides = kinds[order], sides[order]
        last, totals = np.empty(unknowns, np.int64), np.empty(3, np.int64)
        widths, finished = np.empty((2, cells), np.int64)
        sides, starts, columns, weights, last, widths, finished = pointers(
            sides, *basis, last, widths, finished
        )
        call(
            self._library,
            "plan_front",
            cells,
            sides,
            starts,
            columns,
            unknowns,
            last,
            widths,
            finished,
            totals,
        )
        widest, members, entries = totals.tolist()
        self.widest = widest  # the most unknowns in the front at once
        numbers = entries + members * (traces + NOTES + 1) + 2 * widest**2
        if widest > 2 * traces:  # a narrower front is part of each study's own estimate
            check_numbers(numbers, "Factoring the frame", "Use fewer elements, or fewer ties that cross.")
        factors = pointers(
            np.empty(members, np.int64), np.empty((members, traces + NOTES)), np.empty(entries)
        )
        scratch = np.full(unknowns, -1), np.empty(2 * widest**2)
        given = cells, kinds, blocks, sides, starts, columns, weights, last, widths, finished, widest
        if call(self._library, "factor_front", *given, *scratch, *factors):
            raise np.linalg.LinAlgError
        self._factors = widths, finished, *factors

    def solve(self, right: Array) -> Array:
        """The unknowns (cases, unknowns) that fit the blocks' right-hand side (cells, cases, traces) best."""
        cells, cases, _ = right.shape
        out, right = np.empty((cases, self._unknowns)), right if self._order is None else right[self._order]
        call(self._library, "solve_front", cells, cases, *self._factors, right, out, self._unknowns)
        return out
