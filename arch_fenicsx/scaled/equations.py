"""The forms, read as differential equations: y′ = A y + P f for the six fields y and the loads f.

Whatever must be known of an arch before it is solved comes from here, and so follows an edit of the forms:
how fast its solutions turn, and how it moves without force.
"""

from collections.abc import Callable
from functools import cache, cached_property

import numpy as np
import ufl
from numpy.polynomial import legendre

from ..errors import InputError
from ..forms import ultraweak
from ..forms.arch import Coefficients, Load
from ..forms.compliance import Compliance, compliance
from ..piecewise import Array, gauss, spread
from .functions import evaluate
from .names import COEFFICIENTS, DEFAULTS, LOADS, balance, packed
from .points import cell_of, split
from .pointwise import DOMAIN, Reader, Symbol, Table, Values

# No solution turns or grows by more than this on an element of a first mesh, in radians or powers of e.
MAX_TURN = 1.6
# Collocation at this many Gauss points then integrates the equations to round-off.
STAGES = 8
# The turn that is like a relative change of 1 in an entry of A. An entry counts as at least the second
# number times its largest, since a curvature may pass through 0.
TURN_PER_CHANGE, SMALL_ENTRY = 4.0, 0.05

# Of matrices that stand side by side: the square one, and the others
SQUARE, REST = np.s_[..., :6], np.s_[..., 6:]
_ANYWHERE = np.full((1, 1), 0.5)


class Equations:
    """The equations with one arch's coefficients, which are numbers or a function of x, by name.

    The coefficients must be smooth between the `nodes`.
    """

    def __init__(self, coefficients: Values | Callable[[Array], Values], delta: float, nodes: Array) -> None:
        self._coefficients, self.delta, self.balance = coefficients, delta, balance(delta)
        self.uniform = not callable(coefficients) and not _reading()[1]
        self._first_nodes = nodes
        self._first_matrices = self._matrices(nodes, 3)
        self._roots = np.linalg.eigvals(self._first_matrices[SQUARE]).reshape(len(self._first_matrices), -1)
        self._rate = np.abs(self._roots).max(axis=1)

    @cached_property
    def nodes(self) -> Array:
        """The nodes given, and more, so that no solution turns much on an element."""
        return split(self._first_nodes, parts_for(np.diff(self._first_nodes) * self._rate))

    @cached_property
    def _on_nodes(self) -> Array:
        return self._first_matrices if self.uniform else self._matrices(self.nodes, STAGES)

    @property
    def matrix(self) -> Array:
        """A at the Gauss points of each element of `nodes`. If it is uniform, at one point of one."""
        return self._on_nodes[SQUARE]

    @cached_property
    def mean_sizes(self) -> tuple[Array, Array]:
        """Those of the entries of A and of P. A first look at the arch is enough for them."""
        sizes = np.abs(self._first_matrices)
        mean = (
            sizes[0, 0] if self.uniform else np.tensordot(np.diff(self._first_nodes), sizes.mean(axis=1), 1)
        )
        return mean[SQUARE], mean[REST]

    def values(self, x: Array) -> Values:
        """Every coefficient at these points."""
        given = self._coefficients(x) if callable(self._coefficients) else self._coefficients
        return {**DEFAULTS, **given}

    def arch(self, x: Array) -> Coefficients:
        """The same as the forms take them."""
        return Coefficients(delta=self.delta, **self.values(x))

    def compliance(self, x: Array) -> Compliance:
        return Compliance(*np.moveaxis(evaluate(compliance, x.shape, arch=self.arch(x))[..., 0], -1, 0))

    def coefficients(self, x: Array) -> Array:
        """The same along a last axis."""
        return packed(COEFFICIENTS, self.values(x), x.shape)

    def rate(self, nodes: Array) -> Array:
        """How fast a solution can turn or grow on each element."""
        if self.uniform:
            return self._rate
        # A coefficient that changes much on an element is as hard to follow as a turn.
        sizes = np.abs(self._first_matrices)
        change = np.ptp(sizes, axis=1) / (sizes.max(axis=1) + SMALL_ENTRY * sizes.max(axis=(0, 1)) + 1e-300)
        turn = np.minimum(TURN_PER_CHANGE * change.max(axis=(1, 2)), 0.99 * MAX_TURN)
        return self._by_element(np.maximum(self._rate, turn / np.diff(self._first_nodes)), nodes)

    def _by_element(self, values: Array, nodes: Array) -> Array:
        return values if self.uniform else values[cell_of(self._first_nodes, nodes)]

    def stretches(self, growth: float) -> Array:
        """The indices of those nodes between which no solution grows by much more than e ** `growth`."""
        grown = np.cumsum(self._by_element(self._roots.real.max(axis=1), self.nodes) * np.diff(self.nodes))
        inner = np.flatnonzero(np.diff(np.maximum(grown, 0) // growth)) + 1
        return np.concatenate([[0], inner, [len(grown)]])

    def _matrices(self, nodes: Array, count: int) -> Array:
        """A beside P, at so many Gauss points of each element."""
        table, _ = _reading()
        x = _ANYWHERE if self.uniform else spread(nodes, gauss(count)[0])
        terms = table({**self.values(x), "delta": self.delta, "x": x}, x.shape)
        self.pairing = terms[0, 0][SQUARE]  # J: which test function tests which field's derivative
        try:
            return np.linalg.solve(terms[SQUARE], terms[REST])
        except np.linalg.LinAlgError:
            raise InputError(
                "forms/arch.py: adjoint must hold the derivative of each test function."
            ) from None


def parts_for(turn: Array, most: float = MAX_TURN) -> Array:
    """Into how many equal parts, a power of 2, to cut elements that turn by this much."""
    return 2 ** np.ceil(np.log2(np.maximum(turn / most, 1))).astype(int)


def integrate(matrix: Array, nodes: Array) -> tuple[Array, Array]:
    """Solve y′ = matrix·y on each element, from the identity at its left end, by Gauss collocation.

    `matrix` is a block of `Equations.matrix`. Gives y at the Gauss points and at the right end.
    """
    size, lengths = matrix.shape[-1], nodes[1:] - nodes[:-1]
    partial, weights = _collocation()
    scaled = lengths[:, None, None, None] * matrix
    # The unknowns are y at each Gauss point i, which is the identity plus the sum over j of these terms.
    terms = (partial[:, None, :, None] * scaled.swapaxes(1, 2)[:, None]).reshape(-1, *2 * [STAGES * size])
    identity, start = _identities(size)
    inside = np.linalg.solve(identity - terms, start).reshape(-1, STAGES, size, size)
    return inside, start[:size] + (weights[:, None, None] * (scaled @ inside)).sum(axis=1)


@cache
def _identities(size: int) -> tuple[Array, Array]:
    return np.eye(STAGES * size), np.tile(np.eye(size), (STAGES, 1))


@cache
def _collocation() -> tuple[Array, Array]:
    """From values at the Gauss points to the integrals from 0 to each of them, and to 1."""
    points, to_series = gauss(STAGES)
    integrals = legendre.legint(to_series, lbnd=-1, scl=0.5, axis=1)
    return legendre.legvander(2 * points - 1, STAGES) @ integrals.T, to_series[:, 0]


@cache
def _reading() -> tuple[Table, bool]:
    """The matrices J, M and L of J y′ = M y − L f side by side, and whether they depend on x.

    They are the factors in the integrands: b = vᵀM y + v′ᵀJ y + trace terms, and L(v) = vᵀL f.
    """
    trial = ufl.Coefficient(ufl.FunctionSpace(DOMAIN, ultraweak.trial_element(1)))
    v = ufl.Coefficient(ufl.FunctionSpace(DOMAIN, ultraweak.broken_element(1)))
    arch = Coefficients(**{name: Symbol(name) for name in Coefficients._fields})
    load, dx, x = Load(*map(Symbol, LOADS)), ufl.Measure("dx", DOMAIN), ufl.SpatialCoordinate(DOMAIN)
    form = ultraweak.bilinear_form(trial, v, arch, dx) - ultraweak.linear_form(v, load, dx)
    tests = [*(ufl.grad(v)[i, 0] for i in range(6)), *(v[i] for i in range(6))]
    data = [*(trial[i] for i in range(6)), *load]
    traces = [part for i in range(6, 12) for part in (trial[i], ufl.grad(trial)[i, 0])]
    reader = Reader([*tests, *data, *traces], {x[0]: "x"})
    entries = {}
    try:
        for (test, datum), factor in reader.read(sum(part.integrand() for part in form.integrals())).items():
            if datum < len(tests) + len(data):
                differentiated, column = test < 6, datum - len(tests)
                entries[test % 6, column if differentiated else 6 + column] = factor
    except ValueError as error:
        raise InputError(
            "forms/: b(u, v) and L(v) must be linear in the fields and the loads, with first derivatives of "
            f"the test functions alone. A term {error}."
        ) from None
    table = Table((6, 6 + len(data)), dict(entries.items()))
    return table, x in ufl.algorithms.extract_type(form, ufl.SpatialCoordinate)
