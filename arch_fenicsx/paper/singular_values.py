"""The least and the greatest of ‖Bu‖ in the norm G⁻¹, over ‖u‖ in the norm M.

Their squares are the extreme eigenvalues of BᵀG⁻¹B against M. Forming that product would square the condition
number and lose the least one, so only the greatest is taken from it.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh, splu

from ..numerics.piecewise import Array

ROUNDING = float(np.finfo(float).eps)


class EigenSearch(NamedTuple):
    # Both searches end at this relative error of the eigenvalue.
    accuracy: float = 1e-10
    # Lanczos's method is slow where eigenvalues crowd. So each round finds the least one only roughly, and
    # the next is shifted nearer to it: to these shares of it below.
    rough: float = 1e-4
    gaps: tuple[float, ...] = (1, 1e-2, 1e-4, 1e-6)
    # The weight of G in the saddle point system. A small one makes the pivots come from B.
    gram_weight: float = 1e-8


SEARCH = EigenSearch()


class Quotient(NamedTuple):
    """The blocks (elements, rows, columns) of G, B and M, and the map from u to the elements' unknowns."""

    gram: Array
    bilinear: Array
    trial_gram: Array
    to_elements: sparse.csr_array

    def assembled(self, blocks: Array) -> sparse.csr_array:
        """Return the matrix on u of these blocks on the elements' unknowns."""
        return sparse.csr_array(self.to_elements.T @ _block_diagonal(blocks) @ self.to_elements)


class SingularValue(NamedTuple):
    value: float
    error: float  # an estimate of the relative error that round-off causes


def least(quotient: Quotient) -> tuple[SingularValue, Array]:
    """Return the least quotient, and the u of unit norm that attains it.

    Raises `LinAlgError` if B is singular to round-off.
    """
    gram, bilinear = _unit_tests(quotient)
    mass = quotient.assembled(quotient.trial_gram)
    system = _SaddlePoint(_block_diagonal(gram), _block_diagonal(bilinear) @ quotient.to_elements, mass)
    mode = np.random.default_rng(0).standard_normal(mass.shape[0])
    square = 0.0
    for gap in SEARCH.gaps:
        shift = square * (1 - gap)
        system.factor(shift)
        square, mode = system.nearest_eigenpair(mode)
        # One more solve gives the mode again, and its test function v = G⁻¹Bu.
        test, again = system.solve((square - shift) * (mass @ mode))
        residual = again - mode
        unsettled = math.sqrt(abs(residual @ mass @ residual)) * abs(square - shift) / square
        if unsettled <= SEARCH.accuracy:
            break

    # The first-order effect of rounding each entry of G, B and M
    test = test.reshape(len(gram), -1)
    unknowns = (quotient.to_elements @ mode).reshape(len(gram), -1)
    on_square = _gross(test, gram, test) + 2 * _gross(test, bilinear, unknowns)
    rounding = ROUNDING * (on_square / square + _gross(unknowns, quotient.trial_gram, unknowns))
    return SingularValue(math.sqrt(square), max(rounding, unsettled) / 2), mode


def greatest(quotient: Quotient) -> SingularValue:
    """Return the greatest quotient. Its square is the least s for which sM − BᵀG⁻¹B is positive definite.

    Very many eigenvalues lie near it, which slows Lanczos's method but not bisection.
    """
    gram, bilinear = _unit_tests(quotient)
    sizes, directions = np.linalg.eigh(gram)
    noise = ROUNDING * sizes[:, -1:]
    sizes = np.maximum(sizes, noise)
    whitened = directions.transpose(0, 2, 1) @ bilinear / np.sqrt(sizes)[..., None]
    normal = quotient.assembled(whitened.transpose(0, 2, 1) @ whitened)
    mass = quotient.assembled(quotient.trial_gram)
    low = float((normal.diagonal() / mass.diagonal()).max())
    normal_band, mass_band = _bands(normal, mass)

    def is_above(square: float) -> bool:
        try:
            linalg.cholesky_banded(square * mass_band - normal_band, overwrite_ab=True, lower=True)
        except np.linalg.LinAlgError:
            return False
        return True

    high = 2 * low
    while not is_above(high):
        if high * ROUNDING**2 > low:
            raise np.linalg.LinAlgError("M is singular to round-off.")
        high *= 16
    while high - low > SEARCH.accuracy * high:
        middle = math.sqrt(low * high)
        if is_above(middle):
            high = middle
        else:
            low = middle
    return SingularValue(math.sqrt(high), float((noise / sizes).max()) / 2)


class _SaddlePoint:
    """Solves (BᵀG⁻¹B − shift M) u = f, with v = G⁻¹Bu as a further unknown so that no product is formed."""

    def __init__(self, gram: sparse.csr_array, bilinear: sparse.csr_array, mass: sparse.csr_array) -> None:
        self._gram = gram
        self._mass = mass
        self._scales = 1 / sparse.linalg.norm(bilinear, axis=0)
        self._bilinear = bilinear * self._scales

    def factor(self, shift: float) -> None:
        weight = SEARCH.gram_weight
        shifted = self._mass * self._scales * self._scales[:, None] * (shift / weight)
        self._shift = shift
        self._matrix = sparse.block_array(
            [[weight * self._gram, self._bilinear], [self._bilinear.T, shifted]], format="csc"
        )
        self._matrix.eliminate_zeros()
        try:
            self._factors = splu(self._matrix)
        except RuntimeError as error:
            raise np.linalg.LinAlgError(str(error)) from None

    def solve(self, load: Array) -> tuple[Array, Array]:
        """Return v and u. A step of refinement makes them as accurate as the matrices' entries allow."""
        tests = self._gram.shape[0]
        right = np.concatenate([np.zeros(tests), self._scales * load])
        solution = self._factors.solve(right)
        solution += self._factors.solve(right - self._matrix @ solution)
        return solution[:tests], -self._scales * solution[tests:] / SEARCH.gram_weight

    def nearest_eigenpair(self, start: Array) -> tuple[float, Array]:
        """Return the eigenvalue that is nearest to the shift, and its vector of unit norm."""
        inverse = LinearOperator(self._mass.shape, lambda load: self.solve(load)[1], dtype=float)
        try:
            # With OPinv, only the shape of the first argument is used.
            values, vectors = eigsh(
                inverse, 1, self._mass, sigma=self._shift, OPinv=inverse, v0=start, tol=SEARCH.rough
            )
        except ArpackError as error:
            raise np.linalg.LinAlgError(str(error)) from None
        if not values[0] > 0:
            raise np.linalg.LinAlgError("B is singular to round-off.")
        return float(values[0]), vectors[:, 0]


def _unit_tests(quotient: Quotient) -> tuple[Array, Array]:
    """Return G and B for test functions of unit norm, which changes no quotient."""
    norms = np.sqrt(np.einsum("eii->ei", quotient.gram))[..., None]
    return quotient.gram / norms / norms.transpose(0, 2, 1), quotient.bilinear / norms


def _gross(left: Array, blocks: Array, right: Array) -> float:
    """Return the sum of the sizes of all terms of a product."""
    return float(np.einsum("ei,eij,ej->", np.abs(left), np.abs(blocks), np.abs(right)))


def _block_diagonal(blocks: Array) -> sparse.csr_array:
    places = np.arange(len(blocks) + 1)
    matrix = sparse.bsr_array((blocks, places[:-1], places)).tocsr()
    matrix.eliminate_zeros()
    return matrix


def _bands(*matrices: sparse.csr_array) -> Array:
    """Return symmetric matrices in LAPACK's lower band storage, in one order that keeps the band narrow."""
    order = reverse_cuthill_mckee(sum(map(abs, matrices)), symmetric_mode=True)
    lower = [sparse.tril(matrix[order][:, order], format="coo") for matrix in matrices]
    width = 1 + max((part.row - part.col).max() for part in lower)
    bands = np.zeros((len(matrices), width, len(order)))
    for band, part in zip(bands, lower, strict=True):
        band[part.row - part.col, part.col] = part.data
    return bands
