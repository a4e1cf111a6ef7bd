"""Static condensation: local solves that leave each element a least-squares block on its 12 traces."""

from collections.abc import Iterator

import numpy as np

from ..errors import InputError
from ..piecewise import Array, spread
from ..scaled.system import System
from . import dense
from .element_forms import ElementForms

# Numbers per batch: small enough to stay in the processor's cache.
BATCH = 2**18
# Factors beyond this many numbers (80 MB) are computed again when needed: fresh memory costs as much.
KEPT = 10_000_000


class Condensation:
    """The factored elements of one mesh. Equal elements are one kind, and are factored once.

    The first call of `condense` factors them, a batch at a time while it is in the processor's cache.
    """

    def __init__(self, system: System, forms: ElementForms, degree: int, tau: float, nodes: Array) -> None:
        self.forms = forms
        self.fields, self.tests = 6 * (degree + 1), 6 * (degree + forms.enrichment + 1)
        self._all_tests = 6 * (forms.degree + forms.enrichment + 1)
        self._ends = np.column_stack([nodes[:-1], nodes[1:]])
        self._constants = np.array([system.delta, tau])
        x = spread(nodes, forms.points)
        cells = len(x)
        self.load = system.load(x)
        self._kinds = self._examples = np.arange(cells)
        if callable(system.coefficients):
            self._coefficients = system.coefficients(x).reshape(cells, 1, -1)
        else:
            self._coefficients = np.tile(system.coefficients, (1, 1, x.shape[1]))
            if forms.shiftable:
                self._find_equal_elements(nodes[1:] - nodes[:-1])

        count, size = len(self._examples), dense.factor_size(self.tests, self.fields)
        self._factors = np.empty((min(count, KEPT // size), size))
        self._lift, self._blocks = np.empty((count, 12, self.fields)), np.empty((count, 12, 12))
        self._factored = 0

    def _find_equal_elements(self, lengths: Array) -> None:
        if lengths.min() == lengths.max():
            self._examples, self._kinds = self._examples[:1], np.zeros(len(lengths), np.int64)
            return
        _, first, kinds = np.unique(lengths, return_index=True, return_inverse=True)
        order = np.argsort(first)  # numbered along the arch, so that they can be factored as they are met
        self._examples, self._kinds = first[order], np.argsort(order)[kinds]

    def _coefficients_of(self, cells: slice | Array) -> Array:
        return self._coefficients if len(self._coefficients) == 1 else self._coefficients[cells]

    def _factor(self, kinds: Array, factors: Array) -> None:
        """Fill `factors` for these kinds, and store their lifts and blocks."""
        cells = self._examples[kinds]
        lift, blocks = np.empty((len(cells), 12, self.fields)), np.empty((len(cells), 12, 12))
        data = self._ends[cells], self._constants, self._coefficients_of(cells)
        gram, b = self.forms.gram(*data)[:, 0], self.forms.bilinear(*data)[:, 0]
        factored = dense.factor(gram, b, self.tests, factors, lift, blocks)
        if not factored and self.forms.definite:
            # τ was lost in round-off beside a large με². The slightly stronger norm serves as well.
            np.einsum("eii->ei", gram)[:] *= 1 + 1e-13
            factored = dense.factor(gram, b, self.tests, factors, lift, blocks)
        if not factored:
            raise InputError(
                "test_norm is not a norm for this arch, to within round-off: its Gram matrix is singular. "
                "It must control all six test functions; with a graph norm, try a larger tau."
            )
        self._lift[kinds], self._blocks[kinds] = lift, blocks

    def _apply_factors(self, kinds: Array, residual: Array) -> None:
        needed, size = int(kinds.max()) + 1, 3 * self._all_tests**2
        if needed > len(self._factors):
            for part in _batches(len(kinds), size):
                factors = np.empty((len(kinds[part]), self._factors.shape[1]))
                self._factor(kinds[part], factors)
                dense.condense(factors, np.arange(len(factors)), self.fields, residual[part])
            return
        for part in _batches(needed - self._factored, size):
            new = slice(self._factored, needed)
            self._factor(np.arange(self._factored, needed)[part], self._factors[new][part])
        self._factored = max(self._factored, needed)
        dense.condense(self._factors, kinds, self.fields, residual)

    def blocks(self) -> Array:
        """Each element's block on its traces, transposed: a new array (elements, 12, 12)."""
        return self._blocks[self._kinds]

    def condense(self, fields: Array, traces: Array) -> tuple[Array, Array, Array]:
        """Condense the residual l − Bu of these fields and traces, both (elements, cases, ...).

        Returns the fields' correction for unchanged traces, the right-hand side of the blocks, and the
        squared norm of the residual that no correction can reduce.
        """
        cells, cases, _ = fields.shape
        update, right, rest = np.empty_like(fields), np.zeros_like(traces), np.empty((cells, cases))
        for batch in _batches(cells, 4 * cases * self._all_tests):
            kinds = self._kinds[batch]
            trial = np.zeros((len(kinds), cases, 6 * (self.forms.degree + 1) + 12))
            trial[..., : self.fields], trial[..., -12:] = fields[batch], traces[batch]
            load = self.load[batch].reshape(len(kinds), cases, -1)
            data = self._ends[batch], self._constants, self._coefficients_of(batch), load, trial
            residual = np.ascontiguousarray(self.forms.residual(*data)[..., : self.tests])
            self._apply_factors(kinds, residual)
            update[batch] = residual[..., : self.fields]
            right[batch, :, : self.tests - self.fields] = residual[..., self.fields : self.fields + 12]
            tail = residual[..., self.fields + 12 :]
            rest[batch] = np.einsum("eck,eck->ec", tail, tail)
        return update, right, rest

    def recover(self, update: Array, right: Array, step: Array) -> None:
        """Account in place for a step of the traces: `update` gets the fields', `right` what is left."""
        for batch in _batches(len(step), 12 * self.fields):
            kinds = self._kinds[batch]
            update[batch] -= step[batch] @ self._lift[kinds]
            right[batch] -= step[batch] @ self._blocks[kinds]


def _batches(count: int, size: int) -> Iterator[slice]:
    step = max(1, BATCH // size)
    return (slice(start, start + step) for start in range(0, count, step))
