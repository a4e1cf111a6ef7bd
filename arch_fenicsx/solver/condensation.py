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
# Factors beyond this many numbers (480 MB) are computed again when needed instead of being kept.
KEPT = 60_000_000


class Condensation:
    """The factored elements of one mesh. Equal elements are one kind, and are factored once."""

    def __init__(self, system: System, forms: ElementForms, degree: int, tau: float, nodes: Array) -> None:
        self.forms = forms
        self.fields, self.tests = 6 * (degree + 1), 6 * (degree + forms.enrichment + 1)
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
        for batch in _batches(count, 3 * self._all_tests**2):
            kept = self._factors[batch]
            if len(kept) == len(self._lift[batch]):
                self._factor(batch, kept)
            else:
                kept[:] = self._factor(batch)[: len(kept)]

    @property
    def _all_tests(self) -> int:
        return 6 * (self.forms.degree + self.forms.enrichment + 1)

    def _find_equal_elements(self, lengths: Array) -> None:
        if lengths.min() == lengths.max():
            self._examples, self._kinds = self._examples[:1], np.zeros(len(lengths), np.int64)
            return
        _, first, kinds = np.unique(lengths, return_index=True, return_inverse=True)
        order = np.argsort(first)  # numbered along the arch, so that neighbours' factors are neighbours
        self._examples, self._kinds = first[order], np.argsort(order)[kinds]

    def _coefficients_of(self, cells: slice | Array) -> Array:
        return self._coefficients if len(self._coefficients) == 1 else self._coefficients[cells]

    def _factor(self, kinds: slice | Array, factors: Array | None = None) -> Array:
        """Factor these kinds. Their lifts and blocks are stored if `kinds` is a slice."""
        cells = self._examples[kinds]
        if factors is None:
            factors = np.empty((len(cells), self._factors.shape[1]))
        data = self._ends[cells], self._constants, self._coefficients_of(cells)
        gram, b = self.forms.gram(*data)[:, 0], self.forms.bilinear(*data)[:, 0]
        if not dense.factor(gram, b, self.tests, factors, self._lift[kinds], self._blocks[kinds]):
            raise InputError(
                "test_norm is not a norm for this arch, to within round-off: its Gram matrix is singular. "
                "It must control all six test functions; with a graph norm, try a larger tau."
            )
        return factors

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
            if kinds.max() < len(self._factors):
                dense.condense(self._factors, kinds, self.fields, residual)
            else:
                for part in _batches(len(kinds), 3 * self._all_tests**2):
                    factors = self._factor(kinds[part])
                    dense.condense(factors, np.arange(len(factors)), self.fields, residual[part])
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
