"""SLEPc's Krylov–Schur method on a linear map, and what it takes to be sure that nothing was skipped."""

from collections.abc import Callable
from contextlib import ExitStack
from typing import NamedTuple

import numpy as np
from petsc4py import PETSc
from slepc4py import SLEPc

from ...errors import AccuracyError
from ...piecewise import Array
from ..linear import OPTIONS_PREFIX, private

# From a stack of vectors to their images
Operator = Callable[[Array], Array]

# Against the largest eigenvalue, one this small is round-off.
NEGLIGIBLE = 1e-14
# An eigenvalue is surely below a bound if it is so by this many residuals. A start vector would otherwise
# have to be nearly orthogonal to a mode above the bound.
CERTAINTY = 200
# The first tolerance of a mere look, and the last
GLANCE, SCRUTINY = 2e-3, 1e-11
# The Krylov space has this many vectors beyond two for each eigenvalue. It doubles if these restarts fail.
SPARE, RESTARTS = 6, 10
MAX_VECTORS = 800
# Eigenvalues that differ by this share are equal.
EQUAL = 1e-9


class Found(NamedTuple):
    values: Array  # complex, the wanted ones first
    residual: float  # of the first, relative
    basis: Array  # orthonormal rows that span their invariant subspace


class _Shell:
    """What PETSc calls for a product. PETSc would turn an exception into its own error, so it is kept."""

    def __init__(self, operator: Operator) -> None:
        self._operator = operator
        self.error: BaseException | None = None

    def mult(self, _: PETSc.Mat, x: PETSc.Vec, y: PETSc.Vec) -> None:
        try:
            y.array_w[:] = 0 if self.error else self._operator(x.array_r[None])[0]
        except BaseException as error:
            self.error = error
            y.array_w[:] = 0


def search(
    operator: Operator, size: int, count: int, tolerance: float, by_magnitude: bool = False, seed: int = 0
) -> Found:
    """Up to `count` eigenvalues of the largest real part or magnitude, and at least one."""
    vectors = 2 * count + SPARE
    while True:
        found = _run(operator, size, min(count, size - 1), min(vectors, size), tolerance, by_magnitude, seed)
        if len(found.values):
            return found
        if vectors >= min(size, MAX_VECTORS):
            raise AccuracyError(f"The eigenvalue solver did not converge to {tolerance:.1e}.")
        vectors *= 2


def _run(
    operator: Operator, size: int, count: int, vectors: int, tolerance: float, by_magnitude: bool, seed: int
) -> Found:
    with ExitStack() as stack:
        shell = _Shell(operator)
        matrix = PETSc.Mat().createPython(size, shell, comm=PETSc.COMM_SELF)
        matrix.setOptionsPrefix(OPTIONS_PREFIX)
        matrix.setUp()
        solver, start = private(SLEPc.EPS()), matrix.createVecRight()
        for item in (matrix, solver, start):
            stack.callback(item.destroy)
        start.array_w[:] = np.random.default_rng(seed).standard_normal(size)
        which = SLEPc.EPS.Which.LARGEST_MAGNITUDE if by_magnitude else SLEPc.EPS.Which.LARGEST_REAL
        solver.setOperators(matrix)
        solver.setProblemType(SLEPc.EPS.ProblemType.NHEP)
        solver.setWhichEigenpairs(which)
        solver.setDimensions(count, vectors)
        solver.setTolerances(tolerance, RESTARTS)
        solver.setInitialSpace([start])
        solver.solve()
        if shell.error:
            raise shell.error
        if not (converged := solver.getConverged()):
            return Found(np.empty(0), np.inf, np.empty((0, size)))
        spanning = solver.getInvariantSubspace()
        for vector in spanning:
            stack.callback(vector.destroy)
        values = np.array([solver.getEigenvalue(i) for i in range(converged)], complex)
        return Found(values, solver.getErrorEstimate(0), np.array([vector.array_r for vector in spanning]))


def above(operator: Operator, size: int, bound: float, seed: int = 0) -> complex | None:
    """The eigenvalue of the largest real part, roughly, if that is above a positive bound."""

    def shifted(vectors: Array) -> Array:
        """A tolerance relative to an eigenvalue near 0 could never be met."""
        return operator(vectors) + bound * vectors

    tolerance = GLANCE
    while True:
        values, residual, _ = search(shifted, size, 1, tolerance, seed=seed)
        value, doubt = values[0] - bound, residual * abs(values[0])
        if value.real - doubt > bound or (tolerance <= SCRUTINY and value.real > bound):
            return complex(value)
        if value.real + CERTAINTY * doubt < bound or tolerance <= SCRUTINY:
            return None
        tolerance = max(
            min(residual / 10, abs(value.real - bound) / (2 * CERTAINTY * abs(values[0]))), SCRUTINY
        )


def dominant(operator: Operator, size: int, count: int, floor: float, tolerance: float) -> Array:
    """Orthonormal rows that span the `count` eigenvalues of the largest real part, or all above `floor`.

    One Krylov sequence holds only one mode of a repeated eigenvalue. So what is found is projected out, and
    the search starts anew from another vector until it finds nothing that belongs in the list.
    """
    basis, values = np.empty((0, size)), np.empty(0)

    def rest(vectors: Array) -> Array:
        images = operator(vectors - (vectors @ basis.T) @ basis)
        return images - (images @ basis.T) @ basis + floor * vectors

    for seed in range(size):
        enough = np.count_nonzero(values > floor) >= count
        bound = np.sort(values)[-count] * (1 + EQUAL) if enough else floor
        if enough and count == 1:
            break
        if (len(basis) or floor) and above(rest, size, bound + floor, seed) is None:
            break
        found = search(rest, size, max(count - len(values), 1), tolerance, seed=seed)
        values = np.append(values, found.values.real - floor)
        basis = np.linalg.qr(np.vstack([basis, found.basis]).T)[0].T
        floor = max(floor, NEGLIGIBLE * np.abs(values).max())
    return basis
