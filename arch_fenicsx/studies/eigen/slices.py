"""The eigenvalues just above a shift, with none skipped.

The numbers here are those of the pencil: 1 / (eigenvalue − shift), the largest first.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...dpg.factored import Discrete
from ...numerics.piecewise import Array
from .krylov import CERTAINTY, Operator, Wanted, above, attempt, search
from .pencil import Pencil, Shapes

# The eigenvalue solver's share of the tolerance
SOLVER_SHARE = 0.1
# A guess that needs more steps than these is given up.
POLISHING_STEPS = 2
# Rough solves can tell a value to this share, if it is at least this share of the largest.
ROUGH_ERROR, ROUGH_RANGE = 1e-3, 1e-4
# The largest value spreads its round-off, this share of it, to all. Where that would pass the tolerance
# the slice ends, but not before the second share.
ROUNDING, LEAST_RANGE = 1e-15, 1e-3
# Values that have not converged with so many vectors for each, and so many more, are too crowded.
PATIENCE, SPARE_VECTORS = 3, 80
# They are left to the next shift. The slice ends this share short of them.
SHORT_OF_CROWD = 0.1


class Slice(NamedTuple):
    """All values above `floor`, or else as many as were asked for."""

    values: Array  # complex
    modes: Discrete | None
    floor: float
    shapes: Shapes | None  # a guess for another mesh


@dataclass(frozen=True)
class Query:
    count: int
    floor: float
    tolerance: float
    may_be_empty: bool  # then a look comes before the search
    rough: bool  # whether the search may leave the solves' round-off in the modes
    thorough: bool  # whether a full list must be searched again for a mode that it lacks


class _Subspace:
    """The eigenpairs within the span of orthonormal rows. The solves for the rows add up to their fields."""

    def __init__(self, pencil: Pencil, basis: Array) -> None:
        self.basis, self.solution = basis, pencil.solve(basis)
        self.images = pencil.images(basis, self.solution)
        self.values, self.vectors = np.linalg.eig(basis @ self.images.T)

    def meets(self, tolerance: float) -> bool:
        residuals = self.vectors.T @ self.images - (self.vectors * self.values).T @ self.basis
        return bool((np.linalg.norm(residuals, axis=1) <= tolerance * np.abs(self.values)).all())


def search_slice(pencil: Pencil, query: Query, guess: Shapes | None) -> Slice:
    """The floor that comes back may be higher than the one asked for."""
    space = _polished(pencil, guess, query.tolerance) if guess and query.count > 1 else None
    basis, floor = _dominant(pencil, query, space)
    if len(basis) and (space is None or basis is not space.basis):
        space = _Subspace(pencil, basis)
    if space is None or not (space.values.real > floor).any():
        return Slice(np.empty(0), None, floor, None)
    order = np.argsort(-space.values.real, kind="stable")
    wanted = order[space.values.real[order] > floor][: query.count]
    weights = np.where(space.values.imag < 0, space.vectors.imag, space.vectors.real)[:, wanted].T
    return Slice(space.values[wanted], space.solution.mixed(weights), floor, pencil.shapes(weights @ basis))


def _polished(pencil: Pencil, guess: Shapes, tolerance: float) -> _Subspace | None:
    """The modes, if a few steps of subspace iteration turn the guess into them."""
    vectors = pencil.roughly(pencil.vectors(guess))
    for _ in range(POLISHING_STEPS):
        space = _Subspace(pencil, _orthonormal(vectors))
        if space.meets(SOLVER_SHARE * tolerance):
            return space
        vectors = space.images
    return None


def _dominant(pencil: Pencil, query: Query, known: _Subspace | None) -> tuple[Array, float]:
    """Orthonormal rows that span the slice's modes, and its floor.

    A guess may lack a mode, and one Krylov sequence holds only one mode of a repeated eigenvalue. So what is
    found is projected out, and the search starts anew from a random vector until it finds nothing that
    belongs in the list.
    """
    size, floor, residual = pencil.size, query.floor, SOLVER_SHARE * query.tolerance
    basis, values = (known.basis, known.values.real) if known else (np.empty((0, size)), np.empty(0))
    for seed in range(size):
        largest = np.abs(values).max(initial=0)
        floor = max(floor, largest * min(ROUNDING / query.tolerance, LEAST_RANGE))
        missing = query.count - int((values > floor).sum())
        if missing <= 0 and (query.count == 1 or not query.thorough):
            break
        bound = floor if missing > 0 else np.sort(values)[-query.count]
        cheap = pencil.roughly if bound >= ROUGH_RANGE * largest else pencil
        should_look = len(basis) or query.may_be_empty
        if should_look and not above(_without(basis, cheap), size, bound * (1 - ROUGH_ERROR), seed):
            break
        # Lifted, since a tolerance relative to a value near 0 could never be met
        rest = _without(basis, cheap if query.rough else pencil, lift=bound)
        wanted = Wanted(max(missing, 1), residual, floor=2 * bound)
        found = attempt(rest, size, wanted, seed, PATIENCE * wanted.count + SPARE_VECTORS)
        if not len(found.values):
            crowd = search(rest, size, 1, SHORT_OF_CROWD / CERTAINTY, seed=seed).values[0].real - bound
            return basis, max(floor, crowd / (1 - SHORT_OF_CROWD))
        new = found.values.real - bound
        if new[0] <= bound * (1 + residual):
            break
        values, basis = np.append(values, new), _orthonormal(np.vstack([basis, found.basis]))
    return basis, floor


def _orthonormal(rows: Array) -> Array:
    return np.linalg.qr(rows.T)[0].T


def _without(basis: Array, operator: Operator, lift: float = 0.0) -> Operator:
    """The operator with a subspace projected out, and `lift` added to its eigenvalues."""

    def projected(vectors: Array) -> Array:
        return vectors - (vectors @ basis.T) @ basis if len(basis) else vectors

    def rest(vectors: Array) -> Array:
        return projected(operator(projected(vectors))) + lift * vectors

    return rest
