"""The natural size of each field, which changes with its unit just as the field does.

Divided by these, the fields have equations whose entries |A_ij| size_j / size_i are near 1 wherever they can
be. Osborne's balancing, as LAPACK has it, is undefined where A has a zero row or column, as it has in
convection and in every beam. So the logarithms of the entries are fitted to 0 instead. Each step of that fit
sees only the scaled entries, so its result is the same in any units.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...numerics.piecewise import Array


class Fit(NamedTuple):
    # An entry that is too small does no harm. However small, it pulls like one that is e ** pull too large.
    pull: float = 0.3
    # A field with a condition too many is found from the others, so the entries of its row must count. Each
    # such condition pulls by this much, which decides only among entries that are all too small.
    condition_pull: float = 0.1
    settled: float = 0.05  # the change of a size's logarithm at which the fit ends
    max_iterations: int = 30


FIT = Fit()


def natural_sizes(matrix: Array, conditions: Array, relations: Iterable[Array]) -> Array:
    """Return the sizes, with a geometric mean of 1. `matrix` has the typical size of each entry of A.

    `conditions` says how many of the supports' conditions fall to each field.

    Fields that A does not connect are compared by the `relations`, such as conditions. Each has the factors
    of the fields and then a constant, and its terms are taken to be alike in size.
    """
    count = len(matrix)
    rows, columns = np.nonzero(matrix * (1 - np.eye(count)))
    incidence = np.eye(count)[columns] - np.eye(count)[rows]
    logarithms = np.log(matrix[rows, columns])
    # The directions in which the sizes can move together without changing any entry
    values, vectors = np.linalg.eigh(incidence.T @ incidence)
    free = vectors[:, values < 1e-9]
    pulls = FIT.condition_pull * (conditions - 1)
    pulls -= free @ (free.T @ pulls)
    sizes, weights = np.full(count, np.inf), np.ones(len(rows))
    for _ in range(FIT.max_iterations):
        before = sizes
        weighted = incidence.T * weights
        sizes = np.linalg.solve(weighted @ incidence + free @ free.T, -weighted @ logarithms - pulls)
        if np.abs(sizes - before).max() < FIT.settled:
            break
        weights = 1 / (1 + np.maximum(-logarithms - incidence @ sizes, 0) / FIT.pull)
    if free.shape[1] > 1:
        sizes = sizes + _offsets(sizes, free, relations)
    return np.asarray(np.exp(sizes - sizes.mean()))


def _offsets(sizes: Array, free: Array, relations: Iterable[Array]) -> Array:
    """Return the move in the free directions that best makes the terms of each relation alike."""
    pairs = list(_pairs(relations))
    if not pairs:
        return np.zeros(len(sizes))
    incidence = np.array([difference[:-1] for difference, _ in pairs])
    misfit = np.array([logarithm for _, logarithm in pairs]) + incidence @ sizes
    # Rounding removes the pairs within one group of fields, which no such move changes.
    return np.asarray(free @ np.linalg.lstsq((incidence @ free).round(12), -misfit, rcond=1e-9)[0])


def _pairs(relations: Iterable[Array]) -> Iterator[tuple[Array, float]]:
    """Yield, for two terms in a row, which they are and the logarithm of their factors' ratio."""
    for relation in relations:
        terms = np.eye(len(relation))
        for first, second in pairwise(np.flatnonzero(relation)):
            yield terms[first] - terms[second], float(np.log(abs(relation[first] / relation[second])))
