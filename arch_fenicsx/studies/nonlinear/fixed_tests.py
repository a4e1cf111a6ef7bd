"""A Jacobian tested with the linear problem's optimal test functions, for a mesh that may not be refined.

On a coarse mesh the least residual is not small. Least squares then rounds off a critical point, which no
path can pass. With fixed test functions the system is square, as in buckling, and has true critical points.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import block_array, bsr_array, csr_array, eye_array

from ...dpg.condensation import Condensation
from ...dpg.factored import Discrete, Factored, UndeterminedError
from ...dpg.loops.banded import BandLU
from ...dpg.traces.constraints import Constraints
from ...numerics.piecewise import Array


class FixedTests(Factored):
    """`linear` holds the same elements without the nonlinear terms.

    Condensed by those, a residual must leave nothing for the fields, and on the traces something orthogonal
    to their blocks.
    """

    def __init__(self, elements: Condensation, constraints: Constraints, linear: Condensation) -> None:
        super().__init__(elements, constraints)
        self._linear, fields, cells = linear, elements.fields, self.mesh.size
        columns = np.ascontiguousarray(
            elements.tabulate(elements.forms.bilinear, slice(None))[:, 0].swapaxes(1, 2)
        )
        condensed = linear.condense(lambda batch: columns[batch], columns.shape[1])
        # By unknown: the fields that it amounts to, and what it leaves on the traces
        on_fields, on_traces = condensed.update[..., :fields], condensed.right
        self._inverse, self._from_fields = np.linalg.inv(on_fields[:, :fields]), on_traces[:, :fields]
        self._lift = on_fields[:, fields:] @ self._inverse

        starts, unknowns, weights = self.layout.basis
        self._rows = (self.count * self.layout.sides[..., None] + np.arange(self.count)).reshape(cells, -1)
        basis = csr_array((weights, unknowns, starts), (len(starts) - 1,) * 2)
        self._basis = basis[:, np.unique(basis[self._rows.ravel()].indices)]
        trial, test = (
            bsr_array((blocks.swapaxes(1, 2), np.arange(cells), np.arange(cells + 1)))
            @ self._basis[self._rows.ravel()]
            for blocks in (
                on_traces[:, fields:] - self._lift @ self._from_fields,
                linear.blocks[linear.kinds],
            )
        )
        self._factors = BandLU(
            block_array([[eye_array(self._rows.size), trial], [test.T, None]], format="csr")
        )
        if self._factors.singular:
            raise UndeterminedError("The Jacobian is singular on this mesh.")

    def correct(self, solution: Discrete, residual_on: Callable[[slice], Array | None]) -> Array:
        cases, size = len(solution.slots), self._rows.size
        update, right, squares = self._linear.condense(residual_on, cases)
        fields = update[..., : self.elements.fields] @ self._inverse
        right = (right - fields @ self._from_fields).swapaxes(1, 2).reshape(size, cases)
        left_over, unknowns = np.split(
            self._factors.solve(np.pad(right, ((0, self._basis.shape[1]), (0, 0)))), [size]
        )
        step = self._basis @ unknowns
        traces = step[self._rows].swapaxes(1, 2)
        update = np.ascontiguousarray(np.concatenate([fields - traces @ self._lift, traces], axis=-1))
        solution.slots += step.T.reshape(solution.slots.shape)
        solution.unknowns += update
        solution.squares = squares + (left_over**2).reshape(self.mesh.size, -1, cases).sum(axis=1)
        return update
