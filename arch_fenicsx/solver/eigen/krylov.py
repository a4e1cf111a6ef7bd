"""SLEPc's Krylov–Schur method on a linear map."""

import signal
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from threading import current_thread, main_thread
from typing import Any, NamedTuple

import numpy as np
from petsc4py import PETSc
from slepc4py import SLEPc

from ...errors import AccuracyError
from ...piecewise import Array
from ..linear import OPTIONS_PREFIX, private

# From a stack of vectors to their images
Operator = Callable[[Array], Array]

# An eigenvalue is surely below a bound if it is so by this many residuals. A start vector would otherwise
# have to be nearly orthogonal to a mode above the bound.
CERTAINTY = 200
# That holds for an operator that is nearly normal. Tension that a mesh does not resolve can distort it by
# more than this, and residuals must then be smaller by as much.
NEARLY_NORMAL = 2
# The first Krylov space has two vectors for each eigenvalue and these spare ones, but at most so many.
SPARE, FIRST_VECTORS = 6, 30
# A space that is too small grows by this factor, up to so many vectors.
GROWTH, MAX_VECTORS = 1.4, 500
# Where no eigenvalue converges: the chance that a start vector hides one above the bound
CHANCE = 1e-5

_UNCONVERGED = "The eigenvalue solver did not converge."


@dataclass(frozen=True)
class Wanted:
    count: int
    tolerance: float
    # But for the first, those that seem to lie below this need not converge.
    floor: float = -np.inf


class Found(NamedTuple):
    values: Array  # complex, the wanted ones first
    basis: Array  # orthonormal rows that span their invariant subspace


def search(operator: Operator, size: int, count: int, tolerance: float, seed: int = 0) -> Found:
    """Up to about `count` eigenvalues of the largest real part, and at least one."""
    found = attempt(operator, size, Wanted(count, tolerance), seed, MAX_VECTORS)
    if not len(found.values):
        raise AccuracyError(_UNCONVERGED)
    return found


def above(operator: Operator, size: int, bound: float, seed: int = 0) -> complex | None:
    """The eigenvalue of the largest real part, roughly, if that is above a positive bound."""
    # The tolerance is relative, and so here to the distance from the bound.
    callbacks = _Callbacks(lambda vectors: operator(vectors) - bound * vectors)
    for found in _passes(callbacks, size, Wanted(1, 1 / CERTAINTY), seed, MAX_VECTORS):
        if len(found.values):
            return complex(found.values[0] + bound) if found.values[0].real > 0 else None
        if _all_negative(np.array(callbacks.estimates), size * callbacks.distortion() ** 2):
            return None
    raise AccuracyError(_UNCONVERGED)


def _all_negative(estimates: Array, size: float) -> bool:
    """Whether so many steps would have shown a positive eigenvalue. In a dense spectrum none converges.

    Its share of the start vector is about 1 / √size, and a Chebyshev polynomial would have raised that.
    """
    gap, width = -estimates.real.max(), np.abs(estimates).max()
    if gap <= np.abs(estimates.imag).max():
        return False
    return bool(2 * (len(estimates) - 1) * np.sqrt(gap / width) > np.log(np.sqrt(size) / CHANCE))


def attempt(operator: Operator, size: int, wanted: Wanted, seed: int, most_vectors: int) -> Found:
    """The eigenvalues that converge in a space of at most so many vectors. There may be none."""
    callbacks = _Callbacks(operator)
    for found in _passes(callbacks, size, wanted, seed, most_vectors):
        promising = sum(value.real > wanted.floor for value in callbacks.estimates)
        if len(found.values) >= np.clip(promising, 1, wanted.count):
            break
    return found


def _passes(
    callbacks: "_Callbacks", size: int, wanted: Wanted, seed: int, most_vectors: int
) -> Iterator[Found]:
    """SLEPc tests for convergence only when its space is full, and a restart forgets much. So it makes one
    pass in ever larger spaces. Each begins as the last did, and those products are remembered."""
    start, most_vectors = np.random.default_rng(seed).standard_normal(size), min(most_vectors, size)
    vectors = min(2 * wanted.count + SPARE, FIRST_VECTORS, most_vectors)
    while True:
        found = _one_pass(callbacks, start, wanted, vectors)
        if len(found.values) and (distortion := callbacks.distortion()) > NEARLY_NORMAL:
            found = _one_pass(
                callbacks, start, replace(wanted, tolerance=wanted.tolerance / distortion), vectors
            )
        yield found
        if vectors == most_vectors:
            return
        vectors = min(int(GROWTH * vectors), most_vectors)


class _Callbacks:
    """What SLEPc calls. An exception that passed through it would leave it unusable, so it is kept."""

    def __init__(self, operator: Operator) -> None:
        self._operator = operator
        self._products: dict[bytes, Array] = {}
        self._error: BaseException | None = None
        self.estimates: list[complex] = []

    def distortion(self) -> float:
        """The longest product over the largest eigenvalue. For a normal operator it is about 1 at most."""
        longest = max(map(np.linalg.norm, self._products.values()))
        return float(longest / max(np.abs(self.estimates).max(), 1e-300))

    def _keeping_errors(self, function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return function(*arguments)
        except BaseException as error:
            self._error = error

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """Raise what was kept. Python handles a signal on entering a callback, before any `try` in it."""
        with ExitStack() as stack:
            for number in (signal.SIGINT, signal.SIGTERM) if current_thread() is main_thread() else ():
                if callable(handler := signal.getsignal(number)):
                    stack.callback(signal.signal, number, handler)
                    signal.signal(number, partial(self._keeping_errors, handler))
            yield
        if self._error:
            raise self._error

    def mult(self, _: PETSc.Mat, x: PETSc.Vec, y: PETSc.Vec) -> None:
        key = x.array_r.tobytes()
        if key not in self._products and not self._error:
            self._products[key] = self._keeping_errors(self._operator, x.array_r[None])
        y.array_w[:] = 0 if self._error else self._products[key][0]

    def monitor(
        self, _: SLEPc.EPS, _passes: int, _converged: int, values: list[complex], _errors: list
    ) -> None:
        self.estimates = values


def _one_pass(callbacks: _Callbacks, start: Array, wanted: Wanted, vectors: int) -> Found:
    with callbacks.guarded(), ExitStack() as stack:
        matrix = PETSc.Mat().createPython(len(start), callbacks, comm=PETSc.COMM_SELF)
        matrix.setOptionsPrefix(OPTIONS_PREFIX)
        matrix.setUp()
        solver, first = private(SLEPc.EPS()), matrix.createVecRight()
        for item in (matrix, solver, first):
            stack.callback(item.destroy)
        first.array_w[:] = start
        solver.setOperators(matrix)
        solver.setProblemType(SLEPc.EPS.ProblemType.NHEP)
        solver.setWhichEigenpairs(SLEPc.EPS.Which.LARGEST_REAL)
        solver.setDimensions(1, vectors)  # all that converge are returned
        solver.setTolerances(wanted.tolerance, max_it=1)
        solver.setInitialSpace([first])
        solver.setMonitor(callbacks.monitor)
        solver.solve()
        if not (converged := solver.getConverged()):
            return Found(np.empty(0), np.empty((0, len(start))))
        spanning = solver.getInvariantSubspace()
        for vector in spanning:
            stack.callback(vector.destroy)
        values = np.array([solver.getEigenvalue(i) for i in range(converged)], complex)
        return Found(values, np.array([vector.array_r for vector in spanning]))
