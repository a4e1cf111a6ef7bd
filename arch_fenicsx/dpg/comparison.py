"""The error of the fields: what a bisected mesh changes, and what round-off can."""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import legendre

from ..errors import AccuracyError
from ..numerics.piecewise import Array, Piecewise, gauss, lobatto, spread, times
from ..numerics.points import cell_of
from .factored import ROUND_OFF, TINY, Discrete, Factored, Sides
from .loops import dense
from .reading.equations import Equations, has_motions_first, is_structure
from .reading.layers import GRADING
from .refinement import SAFETY, Estimate

# The rounding of each term of the equations: of the input, of the forms' tables and of their sums
ROUNDING = 5e-16
# Least squares mixes the equations, so each also feels this share of the largest field's rounding. That
# matters only when the arch moves almost freely. Measured against Exact(), it is about the default τ.
LEAK = 1e-8
# A field within this many times the effect of that rounding is taken to be 0.
VANISHING = 10
# With so much round-off in the largest field, nothing of the solution is worth having.
HOPELESS = 1e-3
# The margin of a bound that no second mesh confirms. It needs none if the data are known to be smooth on each
# element: the last terms are then thousands of times the error.
HARSH, SMOOTH = 10, 1
# Near a mechanism the geometry's own rounding is amplified too. A field that vanishes gets as much more
# leeway as the amplification is above the usual, up to a limit.
USUAL_AMPLIFICATION, MAX_LEEWAY = 5, 100
# A field that misses its trace by this many times its last terms has a layer that the element does not see.
# The error of such a layer spreads, so only those within the second share of the worst count.
UNSEEN_LAYER, WORST_LAYERS = 3, 0.1


@dataclass(frozen=True, eq=False)
class Solved:
    """A solution, and the factored mesh that can solve more."""

    factored: Factored
    discrete: Discrete
    data: Array  # (cases, fields): the size of the right-hand sides, as the jumps that they amount to

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.factored.elements.forms.theory.fields._fields)

    @property
    def equations(self) -> Equations:
        return self.factored.elements.equations

    @cached_property
    def gains(self) -> Array:
        return gains_of(self.factored)


def compare_fields(
    coarse: Piecewise, fine: Solved, amplification: float, nodes: Array | None = None
) -> Estimate:
    """The estimate for the finer of two sets of curves (cases, fields).

    If the meshes have nodes of their own, give the `nodes` of the mesh that is being refined.
    """
    fields = fine.discrete.fields
    values, gap = _bisected(coarse, fields) if nodes is None else _sampled(coarse, fields)
    refined = coarse.nodes if nodes is None else nodes
    size = np.abs(values).max(axis=(-2, -1))
    rounded, noise = round_off(size, fine)
    error = SAFETY * np.abs(gap).max(axis=(-2, -1))
    leeway = min(max(1, amplification / USUAL_AMPLIFICATION), MAX_LEEWAY)
    estimate = Estimate(
        fine.names,
        error,
        size,
        noise,
        lambda: SAFETY * _own_part(gap, refined, fields.nodes),
        rounded,
        leeway,
    )
    return _with_traces(estimate, fine, refined)


def bound_fields(solved: Solved, margin: float = HARSH) -> Estimate:
    """A bound from one solution alone. Its last Legendre terms are far larger than what is left out, and
    they are also taken to load the arch, as all of their error would at worst."""
    solution, gains = solved.discrete, solved.gains
    series = solution.fields.coefficients
    sampling, _ = _tables(solution.mesh.degree)
    # The samples of one case stay in the processor's cache, and those of a hundred do not.
    size = np.array([np.abs(times(case, sampling)).max(axis=(-2, -1)) for case in series])
    rounded, noise = round_off(size, solved)
    tails = solution.tails()
    largest = tails.max(axis=-1)
    error = margin * (largest + largest @ gains + rounded)
    # A field that is within the noise need only be smooth to pass as vanishing.
    error = np.where(size <= noise, margin * largest, error)
    estimate = Estimate(solved.names, error, size, noise, lambda: margin * tails, rounded)
    return _with_traces(estimate, solved, solution.mesh.nodes)


def _with_traces(estimate: Estimate, solved: Solved, refined: Array) -> Estimate:
    """Add how far the fields miss their traces. `refined` are the nodes of the mesh that is being refined.

    A layer that is far thinner than an element leaves hardly a mark on the polynomials of either mesh. But
    the trace lies inside it. A structure without layers in its equations has none.
    """
    equations, solution = solved.equations, solved.discrete
    if not equations.layers and is_structure(equations.theory):
        return estimate
    ends = times(solution.fields.coefficients, _ends(solution.mesh.degree))
    missed = SAFETY * np.abs(solution.traces - ends)
    by_element = missed.max(axis=-1)
    worst = by_element.max(axis=-1)
    error = np.maximum(estimate.error, worst)

    def local() -> Array:
        mesh = solution.mesh
        firsts = _firsts(refined, mesh.nodes)
        own = np.maximum(estimate.local(), np.maximum.reduceat(by_element, firsts, axis=-1))
        # An element much longer than a layer holds its traces weakly. Its error shows in them, magnified by
        # its phase, and starts layers in its neighbours. If that explains the error, they are not at fault.
        phase = equations.rate(mesh.nodes) * mesh.lengths
        magnified = np.maximum.reduceat(solution.tails() * phase * (phase > GRADING.thin), firsts, axis=-1)
        explained = magnified.max(axis=-1) >= error
        magnified = np.minimum(magnified, error[..., None])
        return np.where(explained[..., None], magnified, np.maximum(own, magnified))

    def unresolved(allowed: Array) -> Array:
        least = np.maximum(allowed, WORST_LAYERS * worst)[..., None]
        least = np.maximum(least, SAFETY * UNSEEN_LAYER * solution.tails())
        element, side = (missed > least[..., None]).any(axis=(0, 1)).nonzero()
        return solution.mesh.nodes[np.unique(element + side)]

    unseen = np.maximum(estimate.unseen, misplaced(solution)) if equations.layers else estimate.unseen
    return replace(
        estimate, error=error, local=local, unseen=unseen, unresolved=unresolved, layers=equations.layers
    )


def misplaced(solution: Discrete) -> Array:
    """Return what the fields (cases, fields) change across the tiny elements that hide a jump of the data.

    Bisection has located the jump only so well, and its layer may lie that much to one side.
    """
    lengths = solution.mesh.lengths
    hiding = lengths < min(TINY, 1.5 * lengths.min())
    return np.abs(np.diff(solution.traces[:, :, hiding])).max(axis=(-2, -1), initial=0)


def round_off(size: Array, solved: Solved) -> tuple[Array, Array]:
    """What the rounding of the equations does to fields of this size, and the noise in them all told."""
    equations, data, gains = solved.equations, solved.data, solved.gains
    balanced = np.maximum(size, data) / equations.sizes
    level = balanced.max(axis=1, keepdims=True) * equations.sizes
    terms = size + _terms_in_fields(size, solved) + data
    rounded = ROUNDING * (terms + LEAK * level) @ gains
    if not (rounded <= HOPELESS * level).all():
        raise AccuracyError(
            f"Round-off gives a relative error of {np.max(rounded / (level + 1e-300)):.1e}, "
            f"since the {'arch' if is_structure(equations.theory) else 'problem'} is so near a mechanism."
        )
    # In the solver's own round-off each field feels all the others, except that forces feel no motions.
    if has_motions_first(equations.theory):
        motions, forces = slice(len(gains) // 2), slice(len(gains) // 2, None)
        balanced[:, motions] = (data / equations.sizes)[:, motions]
        level[:, forces] = balanced.max(axis=1, keepdims=True) * equations.sizes[forces]
    return rounded, np.maximum(ROUND_OFF * level, VANISHING * rounded)


def _terms_in_fields(size: Array, solved: Solved) -> Array:
    """Return the integral of |A| |y| in each equation: (cases, fields)."""
    equations, fields = solved.equations, solved.discrete.fields
    if not equations.layers:
        return size @ equations.mean_sizes[0].T
    # A field may have its size only in a layer, and a coefficient only far from it.
    matrix = equations.matrix if equations.uniform else equations.at(spread(fields.nodes, np.array([0.5])))
    factors = np.abs(matrix[:, 0, :, : size.shape[1]]) * np.diff(fields.nodes)[:, None, None]
    return np.tensordot(np.abs(fields.coefficients).sum(axis=-1), factors, ((1, 2), (2, 0)))


def gains_of(factored: Factored) -> Array:
    """Entry [j, i] is the size of field i under a right-hand side of unit size in the equation of field j.

    So it says what rounding does to each field: near a mechanism, or when a stiff arch moves as a whole.
    """
    mesh, forms = factored.mesh, factored.elements.forms
    pairing, count = factored.elements.equations.form.pairing.T, factored.count
    # The right-hand side rises from ½ to 3/2, so that no symmetry hides it. These are its Legendre terms.
    x, shares = mesh.nodes[:-1] / mesh.nodes[-1], mesh.lengths / mesh.nodes[-1]
    terms = np.array([shares * (0.5 + x + shares / 2), shares**2 / 12**0.5]).T

    def residual_on(cells: slice) -> Array:
        residual = np.zeros((len(terms[cells]), count, forms.tests // count, count))
        residual[:, :, :2] = terms[cells, None, :, None] * pairing[:, None]
        return residual.reshape(-1, count, forms.tests)

    return dense.largest(factored.correct(factored.start(Sides(count)), residual_on), count)


def _sampled(coarse: Piecewise, fine: Piecewise) -> tuple[Array, Array]:
    """The fine curves, and their distance from the coarse ones, at the same points of each fine element."""
    points = gauss(2 * fine.degree + 3)[0]
    values = fine.sample(points)
    # On a tiny element a sample could round to the wrong side of a jump.
    return values, (values - coarse(spread(fine.nodes, points))) * (np.diff(fine.nodes) > TINY)[:, None]


def _bisected(coarse: Piecewise, fine: Piecewise) -> tuple[Array, Array]:
    """The same, much faster, if the fine mesh is the coarse one bisected."""
    whole, halves = _tables(fine.degree)
    values = times(fine.coefficients, whole)
    rough = times(coarse.coefficients, halves).reshape(*values.shape[:-2], -1, whole.shape[1])
    if rough.shape != values.shape:  # A tiny element is not cut, but a field barely changes on it.
        parents = np.searchsorted(coarse.nodes, fine.nodes[:-1], "right") - 1
        rough = rough[..., 2 * parents + (fine.nodes[:-1] > coarse.nodes[parents]), :]
    return values, values - rough


def _own_part(gap: Array, coarse: Array, fine: Array) -> Array:
    """An error from elsewhere is nearly constant on a coarse element. Its own error changes sign."""
    firsts = _firsts(coarse, fine)
    high = np.maximum.reduceat(gap.max(axis=-1), firsts, axis=-1)
    return (high - np.minimum.reduceat(gap.min(axis=-1), firsts, axis=-1)) / 2


def _firsts(coarse: Array, fine: Array) -> Array:
    """Return the first fine element in each coarse one."""
    return np.flatnonzero(np.diff(cell_of(coarse, fine), prepend=-1))


@cache
def _ends(degree: int) -> Array:
    """From Legendre coefficients to the values at an element's two ends."""
    return legendre.legvander(np.array([-1.0, 1.0]), degree).T.copy()


@cache
def _tables(degree: int) -> tuple[Array, Array]:
    """From Legendre coefficients to samples on the whole element, and on its two halves."""
    points, whole = lobatto(2 * degree + 3, degree)
    return whole, legendre.legvander(np.concatenate([points - 1, points]), degree).T.copy()
