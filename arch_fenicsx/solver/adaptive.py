"""Choose the degree and the mesh until every field meets a tolerance.

The error of a solution is estimated by comparing it with the solution on the bisected mesh. That sees the
polynomials' error, the quadrature's and round-off alike. The finer of the two is returned.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from ..errors import AccuracyError
from ..piecewise import Array, Piecewise, gauss, lobatto, spread, times
from ..scaled.sampling import resolve_load
from ..scaled.system import FIELDS, SHORTEST, System
from .dpg import ROUND_OFF, Discrete, UndeterminedError, solve_on
from .element_forms import element_forms
from .methods import DPG
from .traces import Constraints

TOP_DEGREE = 10
# The limit on elements × (degree + 1) for one load case; three or more get a third of it
MAX_SIZE = 600_000
# The finer solution's error is within this many differences, if bisection removes a third of the error.
SAFETY = 2.0
# The rounding of the input, and of the forms' tables, which no comparison can see
ROUNDING = 1e-15


@dataclass(frozen=True, eq=False)
class Converged:
    discrete: Discrete
    error: Array  # (cases,): the estimated relative error of the worst field that does not vanish
    vanishes: Array  # (cases, 6): whether a field is nothing but round-off


def refine(system: System, method: DPG, tolerance: float, nodes: Array) -> Converged:
    """Solve to the tolerance on a refinement of `nodes`, or raise `AccuracyError`."""
    assert method.enrichment is not None and method.tau is not None
    top = TOP_DEGREE if method.degree is None else method.degree
    forms, constraints = element_forms(top, method.enrichment, method.test_norm), Constraints(system)
    inherent = ROUNDING * system.condition
    if inherent > tolerance:
        raise AccuracyError(
            f"The tolerance {tolerance:.1e} cannot be reached: round-off alone gives a relative error of "
            f"about {inherent:.1e}{', since the arch is so near a mechanism' * (system.condition > 1e3)}."
        )
    # With another norm the method may lock, and give the same wrong answer on both meshes.
    witness = None if method == DPG(method.degree) else refine(system, DPG(), tolerance, nodes)
    nodes, degree = _start(system, nodes, tolerance, method.degree)
    target = max(1e-6 * tolerance, 1e-16)
    nodes, unresolved = resolve_load(system, nodes, target, tolerance)
    amplified = min(max(1, system.condition / 5), 100)
    history: list[Array] = []
    while True:
        halves, parents = _split(nodes, np.full(len(nodes) - 1, 2))
        try:
            coarse, fine = (solve_on(constraints, forms, degree, method.tau, x) for x in (nodes, halves))
        except UndeterminedError:
            if len(nodes) > 16:
                raise AccuracyError(
                    f"The tolerance {tolerance:.1e} was not reached: with this enrichment and test norm the "
                    f"system on {len(nodes) - 1:,} elements is singular to round-off."
                ) from None
            nodes = halves  # the square system may be singular on a few elements
            continue
        difference, local, size = _compare(coarse.fields, fine.fields, parents)
        if witness:
            x = spread(halves, gauss(degree + 2)[0])
            apart = np.abs(fine.fields(x) - witness.discrete.fields(x)).max(axis=(-2, -1))
            difference = np.maximum(difference, apart / SAFETY)
        error, noise = SAFETY * difference, fine.noise
        vanishes = np.maximum(size, difference) <= noise * amplified
        # A field within round-off of the others is accepted once refinement no longer improves it.
        settled = (error <= noise) & (error > history[-1] / 2 if history else False)
        floor = np.where(vanishes, SAFETY * amplified, settled) * noise
        allowed = np.maximum(tolerance * size, floor) + 1e-300
        # What sampling could not resolve of the load may fall on the smallest field.
        unseen = unresolved * system.condition**2 * noise / (ROUND_OFF * np.maximum(allowed, noise))
        excess = np.maximum(error / allowed, unseen)
        if excess.max() <= 1:
            relative = np.divide(error, size, out=np.zeros_like(size), where=~vanishes & (size > 0))
            return Converged(fine, np.maximum(relative.max(axis=1), inherent), vanishes)

        history.append(error)
        stalled = len(history) > 4 and (error > history[-5] / 2)[excess > 1].all()
        if unseen.max() > 1 and target > 1e-30:
            target = min(target, unresolved) * min(0.01, 0.1 / unseen.max())
            nodes, unresolved = resolve_load(system, nodes, target, tolerance)
            continue
        need = SAFETY * (local / np.maximum(allowed, noise / 8)[..., None]).max(axis=(0, 1))
        rough = need > 0.3
        if degree < top and rough.mean() >= 0.5:
            degree = min(top, degree + max(2, math.ceil(math.log10(need.max() / 0.3))))
            continue
        wanted = np.ceil(np.log2(np.maximum(need / 0.3, 1)) / (degree + 1))
        nodes, _ = _split(
            nodes, 2 ** np.minimum(wanted, 4).astype(int) if rough.any() else np.full(len(need), 2)
        )
        # Once the error falls at the expected rate, the mesh that it asks for is known in advance.
        foreseen = (need ** (1 / (degree + 1))).sum() if len(need) > 1000 else 0
        too_large = 2 * max(len(nodes), foreseen) * (degree + 1) * min(system.cases, 3) > MAX_SIZE
        if stalled or too_large or len(history) > 60:
            case, field = np.unravel_index(excess.argmax(), excess.shape)
            reached = excess[case, field] * allowed[case, field] / max(size[case, field], 1e-300)
            cause = "a finer mesh would pass the size limit" if too_large else "refinement no longer helps"
            raise AccuracyError(
                f"The tolerance {tolerance:.1e} was not reached: the relative error of {FIELDS[field]} is "
                f"{reached:.1e} on {len(parents):,} elements of degree {degree}, and {cause}."
            )


def _start(system: System, nodes: Array, tolerance: float, degree: int | None) -> tuple[Array, int]:
    """A first mesh whose elements turn little, and the degree that should then be enough."""
    lengths = nodes[1:] - nodes[:-1]
    if callable(system.coefficients):
        lam = system.coefficients(spread(nodes, gauss(3)[0]))[..., 2].max(axis=1)
    else:
        lam = system.coefficients[2]
    turn = lengths * np.maximum(lam, 1)
    parts = 2 ** np.ceil(np.log2(np.maximum(turn / 1.6, 1))).astype(int)
    if degree is None:
        # The Legendre coefficients of a sine wave on the longest element, with room for small fields
        half = (turn / parts).max() / 2
        degree, term = 0, 2e3 * half
        while degree < TOP_DEGREE and (term > tolerance or degree < 4):
            degree += 1
            term *= half / (2 * degree + 1)
    return _split(nodes, parts)[0], degree


def _split(nodes: Array, parts: Array) -> tuple[Array, Array]:
    """Cut each element into so many equal parts, unless it is tiny. Returns the nodes and the parents."""
    lengths = nodes[1:] - nodes[:-1]
    parts = np.where(lengths > 2 * parts * SHORTEST, parts, 1)
    parents = np.repeat(np.arange(len(lengths)), parts)
    place = np.arange(len(parents)) - (np.cumsum(parts) - parts)[parents]
    return np.append(nodes[parents] + place * (lengths / parts)[parents], nodes[-1]), parents


def _compare(coarse: Piecewise, fine: Piecewise, parents: Array) -> tuple[Array, Array, Array]:
    """The largest difference of each field, the part of it that each coarse element itself causes,
    and each field's largest value."""
    _, table = lobatto(2 * fine.degree + 3, fine.degree)
    start, length = coarse.nodes[parents], np.diff(coarse.nodes)[parents]
    # Tiny elements are not cut at their exact middle, but a field barely changes on them.
    which = np.where(fine.nodes[:-1] > start, 1, np.where(np.diff(fine.nodes) < length, 0, 2))
    values = times(fine.coefficients, table)
    gap = values.copy()
    for kind, part in enumerate(_parts(fine.degree)):
        cells = np.flatnonzero(which == kind)
        if len(cells):
            gap[..., cells, :] -= times(coarse.coefficients[..., parents[cells], :], part)
    low, high = gap.min(axis=-1), gap.max(axis=-1)
    # An error from elsewhere is nearly constant on an element; its own error changes sign.
    firsts = np.flatnonzero(which != 1)
    local = (np.maximum.reduceat(high, firsts, axis=-1) - np.minimum.reduceat(low, firsts, axis=-1)) / 2
    return np.maximum(high, -low).max(axis=-1), local, np.abs(values).max(axis=(-2, -1))


@cache
def _parts(degree: int) -> list[Array]:
    """From Legendre coefficients to samples on the left half, the right half and the whole."""
    points, _ = lobatto(2 * degree + 3, degree)
    return [legendre.legvander(t, degree).T.copy() for t in (points - 1, points, 2 * points - 1)]
