"""Arnoldi's method on a linear map, in a space that grows until the wanted eigenvalues have converged."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...dpg.memory import check_numbers
from ...errors import AccuracyError
from ...numerics.piecewise import Array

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
# A product that lies in the space but for this share of its length does so to round-off.
BREAKDOWN = 1e-15
# Eigenvectors that are nearly parallel span their subspace worse than to this share of the matrix.
INVARIANT = 1e-14
# An operator takes about as much memory as so many vectors.
HELD_BY_OPERATOR = 35

_CROWDED = "The eigenvalues lie close together. Use a coarser mesh or a lower degree."
_UNCONVERGED = "The eigenvalue solver did not converge."


@dataclass(frozen=True)
class Wanted:
    count: int
    tolerance: float
    # But for the first, those that seem to lie below this need not converge.
    floor: float = -np.inf


class Eigenpairs(NamedTuple):
    values: Array  # complex, the wanted ones first
    basis: Array  # orthonormal rows that span their invariant subspace


def search(operator: Operator, size: int, count: int, tolerance: float, seed: int = 0) -> Eigenpairs:
    """Up to about `count` eigenvalues of the largest real part, and at least one."""
    found = attempt(operator, size, Wanted(count, tolerance), seed, MAX_VECTORS)
    if not len(found.values):
        raise AccuracyError(_UNCONVERGED)
    return found


def above(operator: Operator, size: int, bound: float, seed: int = 0) -> complex | None:
    """The eigenvalue of the largest real part, roughly, if that is above a positive bound."""
    # The tolerance is relative, and so here to the distance from the bound.
    for space in _spaces(lambda vectors: operator(vectors) - bound * vectors, size, 1, seed, MAX_VECTORS):
        if space.converged(1 / CERTAINTY):
            return complex(space.estimates[0] + bound) if space.estimates[0].real > 0 else None
        if _all_negative(space.estimates, size * space.distortion**2):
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


def attempt(operator: Operator, size: int, wanted: Wanted, seed: int, most_vectors: int) -> Eigenpairs:
    """The eigenvalues that converge in a space of at most so many vectors. There may be none."""
    for space in _spaces(operator, size, wanted.count, seed, most_vectors):
        converged = space.converged(wanted.tolerance)
        promising = np.count_nonzero(space.estimates.real > wanted.floor)
        if converged >= np.clip(promising, 1, wanted.count):
            break
    return space.leading(converged)


class _Space:
    """A Krylov space: A Vᵀ = Vᵀ H + f eᵀ, where the rows V are orthonormal and e is the last unit vector."""

    def __init__(self, basis: Array, hessenberg: Array) -> None:
        """`hessenberg` is H with one more row, which ends in the length of f."""
        if not np.isfinite(hessenberg).all():
            raise AccuracyError(_UNCONVERGED)
        self._basis, self._projection = basis, hessenberg[:-1]
        values, vectors = np.linalg.eig(self._projection)
        order = np.argsort(-values.real, kind="stable")
        self.estimates, self._vectors = values[order], vectors[:, order]
        self._residuals = hessenberg[-1, -1] * np.abs(self._vectors[-1])
        # The longest product over the largest eigenvalue. For a normal operator it is about 1 at most.
        self.distortion = float(np.linalg.norm(hessenberg, axis=0).max() / max(np.abs(values).max(), 1e-300))

    def converged(self, tolerance: float) -> int:
        """How many estimates, from the first on, have a relative residual within the tolerance."""
        if self.distortion > NEARLY_NORMAL:
            tolerance /= self.distortion
        return int(np.logical_and.accumulate(self._residuals <= tolerance * np.abs(self.estimates)).sum())

    def leading(self, count: int) -> Eigenpairs:
        """The first estimates, with their Schur vectors. Those are the eigenvectors, made orthonormal."""
        values, vectors = self.estimates[:count].astype(complex), self._vectors[:, :count]
        span = np.linalg.qr(np.where(values.imag < 0, vectors.imag, vectors.real))[0]
        image = self._projection @ span
        if np.linalg.norm(image - span @ (span.T @ image)) > INVARIANT * np.linalg.norm(self._projection):
            span = _schur_vectors(self._projection, count)
            values = self.estimates[: span.shape[1]].astype(complex)
        return Eigenpairs(values, span.T @ self._basis)


def _schur_vectors(matrix: Array, count: int) -> Array:
    """Those of the eigenvalues of the largest real part, also where eigenvectors are nearly parallel.

    In such a cluster round-off decides which values are complex. If the last is one of a pair, both count.
    """
    from scipy.linalg import lapack, schur  # slow to import, and seldom needed

    form, vectors = schur(matrix)
    chosen = np.zeros(len(form), bool)
    # The diagonal holds the real parts, those of a complex pair too.
    chosen[np.argsort(-form.diagonal(), kind="stable")[:count]] = True
    _, vectors, _, _, moved, _, _, failed = lapack.dtrsen(chosen, form, vectors, job="N")
    if failed:
        raise AccuracyError(_UNCONVERGED)
    return vectors[:, :moved]


def _spaces(operator: Operator, size: int, count: int, seed: int, most_vectors: int) -> Iterator[_Space]:
    """Ever larger spaces from one random vector. None is restarted, since a restart forgets much.

    They end early at one that the operator maps into itself: all its estimates are eigenvalues.
    """
    start, most_vectors = np.random.default_rng(seed).standard_normal(size), min(most_vectors, size)
    basis, hessenberg = start[None] / np.linalg.norm(start), np.zeros((most_vectors + 1, most_vectors))
    done, vectors = 0, min(2 * count + SPARE, FIRST_VECTORS, most_vectors)
    while done < most_vectors:
        if done:  # the first space is part of a study's own estimate
            check_numbers((done + vectors + HELD_BY_OPERATOR) * size, "The eigenvalue solver", _CROWDED)
        basis = np.vstack([basis, np.empty((vectors - done, size))])
        for step in range(done, vectors):
            known, product = basis[: step + 1], operator(basis[step : step + 1])[0]
            hessenberg[: step + 1, step], rest = _split(product, known)
            length = np.linalg.norm(rest)
            if not length > BREAKDOWN * np.linalg.norm(product):
                yield _Space(known, hessenberg[: step + 2, : step + 1])
                return
            hessenberg[step + 1, step], basis[step + 1] = length, rest / length
        yield _Space(basis[:vectors], hessenberg[: vectors + 1, :vectors])
        done, vectors = vectors, min(int(GROWTH * vectors), most_vectors)


def _split(vector: Array, basis: Array) -> tuple[Array, Array]:
    """A vector's components along orthonormal rows, and the rest. The second pass removes the round-off."""
    components = basis @ vector
    rest = vector - components @ basis
    correction = basis @ rest
    return components + correction, rest - correction @ basis
