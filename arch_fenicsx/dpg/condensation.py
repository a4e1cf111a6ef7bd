"""Static condensation: local solves that leave each element a least-squares block on its traces."""

from collections.abc import Callable, Iterator, Mapping
from copy import copy
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..numerics.piecewise import Array, spread
from .compiling.element_forms import ElementForms, Kernel
from .compiling.terms import data_input
from .loops import dense
from .meshes import Mesh
from .reading.equations import Equations

# Numbers per batch: small enough to stay in the processor's cache.
BATCH = 2**18
# Factors beyond this many numbers (80 MB) are computed again when needed: fresh memory costs as much.
KEPT = 10_000_000
# Gram matrices of up to so many numbers are kept for the next Jacobian on the same mesh.
SHARED = 1_000_000
# Where τ is lost in round-off beside a large με², a norm this much stronger serves as well.
STRONGER = 1 + 1e-13

# A kernel's inputs by name, each (elements or 1, cases or 1, values)
Inputs = Mapping[str, Array]


class Condensed(NamedTuple):
    """A residual after the local solves. Each array starts (elements, cases)."""

    update: Array  # of the elements' unknowns
    right: Array  # the right-hand side of the blocks
    squares: Array  # the squared norm of what the update leaves


class Condensation:
    """The factored elements of one mesh. Equal elements are one kind, and are factored once.

    `inputs` is what the forms need besides the coefficients, such as a state to linearise at.
    """

    def __init__(
        self, equations: Equations, forms: ElementForms, mesh: Mesh, inputs: Inputs | None = None
    ) -> None:
        self.equations, self.forms, self.mesh = equations, forms, mesh
        count, terms = forms.theory.count, mesh.degree + 1
        self.fields, self.traces, self.tests = count * terms, 2 * count, count * (terms + forms.enrichment)
        # The quadrature points, at which loads are given
        self.x = spread(mesh.nodes, forms.points)
        self._ends = mesh.nodes.repeat(2)[1:-1].reshape(-1, 2)
        self._constants = {"tau": forms.tau}
        x = self.x[:1] if equations.uniform else self.x
        self._inputs = {"coefficients": data_input([equations.coefficients(x)], x.shape), **(inputs or {})}
        self.kinds = self._examples = np.arange(len(self.x))
        if equations.uniform and forms.shiftable and inputs is None:
            self._find_equal_elements(mesh.lengths)

        kinds, size = len(self._examples), dense.factor_size(self.tests, self.fields + self.traces)
        self._factors = np.empty((min(kinds, KEPT // size), size))
        # By kind: how the traces lower the fields, and the transposed blocks on the traces
        self.lift, self.blocks = (
            np.empty((kinds, self.traces, self.fields)),
            np.empty((kinds, self.traces, self.traces)),
        )
        self._factored = 0
        self._grams: Array | None = None

    def with_inputs(self, inputs: Inputs) -> "Condensation":
        """The same elements with other inputs, still to be factored. They share the Gram matrices."""
        if self._grams is None and len(self._examples) * self.forms.tests**2 <= SHARED:
            self._grams = self.tabulate(self.forms.gram, self._examples)[:, 0]
        other = copy(self)
        other._inputs = {**self._inputs, **inputs}
        other._factors = np.empty_like(self._factors)
        other.lift, other.blocks = np.empty_like(self.lift), np.empty_like(self.blocks)
        other._factored = 0
        return other

    def _find_equal_elements(self, lengths: Array) -> None:
        if (lengths == lengths[0]).all():
            self._examples, self.kinds = self._examples[:1], np.zeros(len(lengths), np.int64)
            return
        _, first, kinds = np.unique(lengths, return_index=True, return_inverse=True)
        order = np.argsort(first)  # numbered along x, so that they can be factored as they are met
        self._examples, self.kinds = first[order], np.argsort(order)[kinds]

    def tabulate(self, kernel: Kernel, cells: slice | Array, inputs: Inputs | None = None) -> Array:
        """A kernel's tensors on these elements: (cells, cases, ...)."""
        return kernel(self._ends[cells], self._constants, {**self._inputs, **(inputs or {})}, cells)

    def condense(self, residual_on: Callable[[slice], Array | None], cases: int) -> Condensed:
        """Condense a residual, which is asked for a batch of elements at a time. None stands for zeros.

        The first call also factors the elements, each batch while it is in the processor's cache.
        """
        cells = len(self.kinds)
        result = Condensed(
            np.empty((cells, cases, self.forms.unknowns)),
            np.empty((cells, cases, self.traces)),
            np.empty((cells, cases)),
        )
        for batch in _batches(cells, 4 * cases * self.forms.tests):
            residual = residual_on(batch)
            for part, factors, kinds in self._factors_for(self.kinds[batch]):
                out = result.update[batch][part], result.right[batch][part], result.squares[batch][part]
                if residual is None:
                    for array in out:
                        array.fill(0.0)
                else:
                    dense.condense(factors, kinds, self.tests, self.fields, residual[part], out)
        return result

    def factor_all(self) -> None:
        """Fill `lift` and `blocks` without a residual to condense."""
        for _ in self._factors_for(np.arange(len(self._examples))):
            pass

    def _factors_for(self, kinds: Array) -> Iterator[tuple[slice, Array, Array]]:
        """Parts of these kinds, with an array of factors and their places in it."""
        if self._factored == len(self._examples) == len(self._factors):
            yield slice(None), self._factors, kinds
            return
        needed, size = int(kinds.max()) + 1, 3 * self.forms.tests**2
        if needed <= len(self._factors):
            new = slice(self._factored, needed)
            for part in _batches(needed - self._factored, size):
                self._factor(np.arange(self._factored, needed)[part], self._factors[new][part])
            self._factored = max(self._factored, needed)
            yield slice(None), self._factors, kinds
            return
        for part in _batches(len(kinds), size):
            factors = np.empty((len(kinds[part]), self._factors.shape[1]))
            self._factor(kinds[part], factors)
            yield part, factors, np.arange(len(factors))

    def _factor(self, kinds: Array, factors: Array) -> None:
        """Fill `factors` for these kinds, and store their lifts and blocks."""
        cells = self._examples[kinds]
        lift, blocks = (np.empty((len(cells), *each.shape[1:])) for each in (self.lift, self.blocks))
        gram = self.tabulate(self.forms.gram, cells)[:, 0] if self._grams is None else self._grams[kinds]
        b = self.tabulate(self.forms.bilinear, cells)[:, 0]
        factored = dense.factor(gram, b, self.tests, factors, lift, blocks)
        if not factored and self.forms.definite:
            np.einsum("eii->ei", gram)[:] *= STRONGER
            factored = dense.factor(gram, b, self.tests, factors, lift, blocks)
        if not factored:
            raise InputError(
                "test_norm is not a norm for this problem, to within round-off: its Gram matrix is singular. "
                "It must control all the test functions; with a graph norm, try a larger tau."
            )
        self.lift[kinds], self.blocks[kinds] = lift, blocks


def _batches(count: int, size: int) -> list[slice]:
    step = max(1, BATCH // size)
    return [slice(start, start + step) for start in range(0, count, step)]
