"""The forms as differential equations along a frame: y′ = A y + P f for the fields y and the loads f.

Whatever must be known before a solve comes from here, and so follows an edit of the forms: how fast the
solutions oscillate or grow, and how the frame moves without force.
"""

from collections.abc import Callable
from functools import cache, cached_property, partial
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from ...errors import InputError
from ...forms.theory import Theory
from ...numerics.piecewise import Array, gauss, spread
from ...numerics.points import cell_of, split
from ..memory import THIN_LAYERS, Footprint
from .functions import evaluate
from .layers import GRADING, Layers
from .pointwise import Values
from .strong_form import strong_form

# The phase of an element is how far a solution oscillates or grows on it, in radians or powers of e.
# A first mesh has at most this.
MAX_PHASE = 1.6
# Collocation at this many Gauss points then integrates the equations to round-off.
STAGES = 8
# The phase that is like a relative change of 1 in an entry of A. An entry counts as at least the second
# number times its largest, since a curvature may pass through 0.
PHASE_PER_CHANGE, SMALL_ENTRY = 4.0, 0.05
# No memory holds so many parts of an element, and an integer still does.
MOST_PARTS = 2.0**60

_ANYWHERE = np.full((1, 1), 0.5)


class Equations:
    """A theory with its coefficients by name: numbers, or a function of x that is smooth between the
    `nodes`."""

    def __init__(
        self, theory: Theory, coefficients: Values | Callable[[Array], Values], nodes: Array
    ) -> None:
        self.theory, self._coefficients, self._first_nodes = theory, coefficients, nodes
        self.form = strong_form(theory)
        self.uniform = not callable(coefficients) and not self.form.reads_x
        # Of matrices that stand side by side: A, and P
        self._on_fields, self._on_loads = np.s_[..., : theory.count], np.s_[..., theory.count :]
        self._first_matrices = self._matrices(nodes, 3)
        roots = np.linalg.eigvals(self._first_matrices[self._on_fields])
        self._roots = roots.reshape(len(roots), -1)
        self._rate = np.abs(self._roots).max(axis=1)

    @cached_property
    def sizes(self) -> Array:
        """The natural size of each field, on the first member."""
        if self.theory.sizes is None:
            return np.ones(self.theory.count)
        x = self._first_nodes[1:2] / 2
        return evaluate(self.theory.sizes, x, self.coefficients(x))[:, 0]

    @cached_property
    def layers(self) -> Layers | None:
        """The thin layers, if the solutions have any."""
        nodes = self._first_nodes
        if self._rate.max() * nodes[-1] <= GRADING.thin:
            return None
        if (np.abs(self._roots.real).max(axis=1) * np.diff(nodes)).sum() <= GRADING.thin:
            return None
        return Layers(self._roots_on, nodes)

    def _roots_on(self, nodes: Array) -> Array:
        if nodes is self._first_nodes:
            return self._roots.reshape(len(self._roots), -1, self.theory.count)
        return np.linalg.eigvals(self._matrices(nodes, 3)[self._on_fields])

    @cached_property
    def nodes(self) -> Array:
        """The nodes given, and more, so that no element has a large phase. They take no account of decay."""
        return self._even_nodes(self._rate)

    def block(self, fields: slice) -> tuple[Array, Array]:
        """Return nodes on which these fields can be integrated while the others are 0, and A on them.

        Such solutions do not have the layers of the whole system.
        """
        if not self.layers:
            return self.nodes, self.matrix
        roots = np.linalg.eigvals(self._first_matrices[self._on_fields][..., fields, fields])
        nodes = self._even_nodes(np.maximum(np.abs(roots).max(axis=(1, 2)), self.changing(self._first_nodes)))
        return nodes, self._matrices(nodes, STAGES)[self._on_fields]

    def _even_nodes(self, rate: Array) -> Array:
        parts = parts_for(np.diff(self._first_nodes) * rate)
        matrices = 0 if self.uniform else 2 * STAGES * self._first_matrices[0, 0].size
        Footprint(10 + matrices).check(parts.sum(dtype=float), "Reading these equations", THIN_LAYERS)
        return split(self._first_nodes, parts)

    @property
    def smooth_nodes(self) -> Array:
        """The nodes given, between which the coefficients are smooth."""
        return self._first_nodes

    @property
    def numbers_held(self) -> int:
        """The size of its own arrays, which a study's memory includes."""
        if self.uniform:
            return 0
        nodes = self._first_nodes if self.layers else self.nodes
        return int(self._first_matrices.size + len(nodes) * STAGES * self._first_matrices[0, 0].size)

    @cached_property
    def matrix(self) -> Array:
        """A at the Gauss points of each element of `nodes`. If it is uniform, at one point of one."""
        return (self._first_matrices if self.uniform else self._matrices(self.nodes, STAGES))[self._on_fields]

    @cached_property
    def mean_sizes(self) -> tuple[Array, Array]:
        """The integrals of the sizes of the entries of A and of P. A first look is enough for them."""
        sizes, nodes = np.abs(self._first_matrices), self._first_nodes
        mean = (
            sizes[0, 0] * nodes[-1] if self.uniform else np.tensordot(np.diff(nodes), sizes.mean(axis=1), 1)
        )
        return mean[self._on_fields], mean[self._on_loads]

    def coefficients(self, x: Array) -> Any:
        """The theory's named tuple, at these points."""
        given = self._coefficients(x) if callable(self._coefficients) else self._coefficients
        try:
            return self.theory.coefficients(**given)
        except TypeError:
            self._check_given(given)
            raise

    def _check_given(self, given: Values) -> None:
        """A frame of several members gives NaN for what none of them has."""
        kind = self.theory.coefficients
        for name in kind._fields:
            if name not in kind._field_defaults and np.isnan(given.get(name, np.nan)).all():
                raise InputError(
                    f"forms/, the theory of {self.theory.name}: the coefficient {name} has no value. "
                    f"Declare it with a default, as in `{name}: Expr = 0`."
                ) from None

    def at(self, x: Array) -> Array:
        """A beside P, at these points."""
        return _inverse_pairing(self.theory) @ self.form.terms(
            self.coefficients(x)._asdict() | {"x": x}, x.shape
        )

    def rough_entries(self) -> dict[str, Callable[[Array], Array]]:
        """The entries of A and P as functions of x, if the forms themselves may make them rough."""
        if self.uniform or not self.form.may_be_rough:
            return {}
        names = [*self.theory.fields._fields, *self.theory.load._fields]
        return {
            f"the forms' factor of {names[column]} in {names[row]}′": partial(self._entry, row, column)
            for row, column in np.argwhere(self.at(np.linspace(0.001, 0.999, 999)).any(axis=0))
        }

    def _entry(self, row: int, column: int, x: Array) -> Array:
        return self.at(x)[..., row, column]

    def rate(self, nodes: Array) -> Array:
        """How fast a solution can oscillate or grow on each element."""
        if self.uniform:
            return self._rate
        return self._by_element(np.maximum(self._rate, self._first_changes), nodes)

    def changing(self, nodes: Array) -> Array:
        """Return the rate of a wave that is as hard to follow as the coefficients are, on each element."""
        return np.zeros(1) if self.uniform else self._by_element(self._first_changes, nodes)

    @cached_property
    def _first_changes(self) -> Array:
        sizes = np.abs(self._first_matrices)
        change = np.ptp(sizes, axis=1) / (sizes.max(axis=1) + SMALL_ENTRY * sizes.max(axis=(0, 1)) + 1e-300)
        phase = np.minimum(PHASE_PER_CHANGE * change.max(axis=(1, 2)), 0.99 * MAX_PHASE)
        return phase / np.diff(self._first_nodes)

    def _by_element(self, values: Array, nodes: Array) -> Array:
        return values if self.uniform else values[cell_of(self._first_nodes, nodes)]

    def stretches(self, growth: float) -> Array:
        """The indices of those nodes between which no solution grows by much more than e ** `growth`."""
        grown = np.cumsum(self._by_element(self._roots.real.max(axis=1), self.nodes) * np.diff(self.nodes))
        inner = np.flatnonzero(np.diff(np.maximum(grown, 0) // growth)) + 1
        return np.concatenate([[0], inner, [len(grown)]])

    def _matrices(self, nodes: Array, count: int) -> Array:
        """`at` so many Gauss points of each element."""
        x = _ANYWHERE if self.uniform else spread(nodes, gauss(count)[0])
        with np.errstate(all="ignore"):
            matrices = self.at(x)
        if not np.isfinite(matrices).all():
            self._check_given(self.coefficients(x)._asdict())
            raise InputError("forms/: with these coefficients, a term of b(u, v) or L(v) is NaN or infinite.")
        return matrices


@cache
def has_motions_first(theory: Theory) -> bool:
    """Whether the first half of the fields are motions, and the second the forces that work on them.

    A virtual motion then tests the derivative of a force, and a virtual force that of a motion.
    """
    pairing, half = strong_form(theory).pairing, theory.count // 2
    return not (pairing[:half, :half].any() or pairing[half:, half:].any())


def is_structure(theory: Theory) -> bool:
    """Whether the theory is one of elastic members, which buckle only under a preload."""
    return theory.preload is not None and has_motions_first(theory)


@cache
def _inverse_pairing(theory: Theory) -> Array:
    try:
        return np.linalg.inv(strong_form(theory).pairing)
    except np.linalg.LinAlgError:
        raise InputError("forms/: the adjoint's derivatives do not determine that of each field.") from None


def parts_for(phase: Array, most: float = MAX_PHASE) -> Array:
    """Into how many equal parts, a power of 2, to cut elements with this phase."""
    return 2 ** np.ceil(np.log2(np.minimum(np.maximum(phase / most, 1), MOST_PARTS))).astype(int)


def integrate(matrix: Array, nodes: Array) -> tuple[Array, Array]:
    """Solve y′ = matrix·y on each element, from the identity at its left end, by Gauss collocation.

    `matrix` is given at the Gauss points, or at one point. Gives y at those points and at the right end.
    """
    size, lengths = matrix.shape[-1], nodes[1:] - nodes[:-1]
    Footprint(2.3 * (STAGES * size) ** 2).check(len(lengths), "The search for mechanisms", THIN_LAYERS)
    integrals, to_end = _collocation()
    scaled = lengths[:, None, None, None] * matrix
    # y at each Gauss point i is the identity plus the sum over j of these terms times y at j.
    terms = integrals[:, None, :, None] * scaled.swapaxes(1, 2)[:, None]
    terms = terms.reshape(-1, STAGES * size, STAGES * size)
    identity, starts = _identities(size)
    # The unknown is the change of y. So a field that drives no other stays exactly constant, and the end
    # value needs no product with a stiff matrix.
    change = np.linalg.solve(identity - terms, terms @ starts)
    at_end = to_end @ change.reshape(-1, STAGES, size * size)
    return (starts + change).reshape(-1, STAGES, size, size), starts[:size] + at_end.reshape(-1, size, size)


@cache
def _identities(size: int) -> tuple[Array, Array]:
    return np.eye(STAGES * size), np.tile(np.eye(size), (STAGES, 1))


@cache
def _collocation() -> tuple[Array, Array]:
    """From values at the Gauss points to their integrals from 0, and from these to the integral to 1."""
    points, to_series = gauss(STAGES)
    series = legendre.legint(to_series, lbnd=-1, scl=0.5, axis=1)
    integrals = legendre.legvander(2 * points - 1, STAGES) @ series.T
    return integrals, np.linalg.solve(integrals.T, to_series[:, 0])
