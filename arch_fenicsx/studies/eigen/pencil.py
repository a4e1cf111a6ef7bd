"""An eigenproblem on one factored mesh, as a map from a mode to the next."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import legendre

from ...dpg.factored import Discrete, Factored, Sides, end_values
from ...dpg.reading.functions import factors
from ...forms.theory import Effect
from ...numerics.piecewise import Array, Piecewise


class Shapes(NamedTuple):
    """A pencil's vectors, in a form that serves on any mesh."""

    curves: Piecewise  # (vectors, parts of a mode)
    joints: Array


class Pencil:
    """A vector holds the mode at the quadrature points, and then the forces that it drives at joints.

    Each entry is weighted by the root of what it drives, which makes the map nearly symmetric if the problem
    is. The eigenvalue multiplies the effect's `scaled` data, and the `joints`' entries. The operator that is
    factored already holds its `fixed` data. Where all modes grow alike along x, as convection makes them,
    the map is nearly symmetric only once they are divided by that `envelope` (elements, points).
    """

    def __init__(
        self,
        factored: Factored,
        effect: Effect,
        scaled: Any,
        fixed: Any = None,
        joints: Array | None = None,
        envelope: Array | None = None,
    ) -> None:
        self.factored = factored
        x, forms = factored.elements.x, factored.elements.forms
        fixed = effect.data(*(0 for _ in scaled)) if fixed is None else fixed
        coefficients = factored.elements.equations.coefficients(x)
        table = factors(effect.step, x, forms.theory.fields, effect.mode, coefficients, scaled, fixed)
        loads, of_fields, of_mode = (
            len(forms.theory.load._fields),
            slice(factored.count),
            slice(factored.count, None),
        )
        drive, following = table[..., :loads, of_mode], table[..., loads:, :]
        weight = np.sqrt(
            np.abs(drive).max(axis=-2) * (factored.mesh.lengths[:, None] * forms.weights)[..., None]
        )
        if envelope is not None:
            weight = weight / envelope[..., None]
        inverse = np.divide(1, weight, out=np.zeros_like(weight), where=weight > 0)[..., None, :]
        # Each is (elements, points, rows, columns).
        self._drive = drive * inverse
        self._from_fields = weight[..., None] * following[..., of_fields]
        self._from_mode = weight[..., None] * following[..., of_mode] * inverse
        self._weight, self._inverse, self._order = weight, inverse[..., 0, :], forms.points.argsort()
        self._shape, self._inner = weight.shape, weight.size
        self._basis = _basis(tuple(forms.points), factored.mesh.degree)
        self._read_joints(np.empty(0) if joints is None else joints)
        self.size = self._inner + len(self._rows)

    def _read_joints(self, entries: Array) -> None:
        wiring, used = self.factored.constraints.wiring, entries.nonzero()[0]
        values, self._traces = entries[used], wiring.entry_traces[used]
        self._rows, self._first, which = np.unique(
            wiring.entry_rows[used], return_index=True, return_inverse=True
        )
        self._joint_weights = (
            np.sqrt(np.maximum.reduceat(np.abs(values), self._first)) if len(used) else values
        )
        self._joint_values = values / self._joint_weights[which]

    def _modes(self, vectors: Array) -> Array:
        return vectors[:, : self._inner].reshape(len(vectors), *self._shape).swapaxes(0, 1)

    def shapes(self, vectors: Array) -> Shapes:
        modes = vectors[:, : self._inner].reshape(-1, *self._shape) * self._inverse
        curves = Piecewise.through(self.factored.mesh.nodes, np.moveaxis(modes[:, :, self._order], -1, 1))
        return Shapes(curves, vectors[:, self._inner :])

    def vectors(self, shapes: Shapes) -> Array:
        modes = np.moveaxis(shapes.curves(self.factored.elements.x), 1, -1) * self._weight
        return np.hstack([modes.reshape(len(modes), -1), shapes.joints])

    def solve(self, vectors: Array, rough: bool = False) -> Discrete:
        """The fields under the load that each vector drives."""
        offsets = None
        if len(self._rows):
            offsets = np.zeros((len(vectors), self.factored.constraints.wiring.first_rows[-1]))
            offsets[:, self._rows] = vectors[:, self._inner :] * self._joint_weights
        load = _at_each_point(self._drive, self._modes(vectors))
        return self.factored.solve(Sides(len(vectors), load, offsets=offsets), rough)

    def images(self, vectors: Array, solution: Discrete) -> Array:
        count = len(vectors)
        terms = solution.by_field[:, :, : self._basis.shape[1]]
        fields = np.tensordot(terms, self._basis, (2, 1)).swapaxes(2, 3)
        inner = _at_each_point(self._from_fields, fields)
        inner += _at_each_point(self._from_mode, self._modes(vectors))
        images = inner.swapaxes(0, 1).reshape(count, -1)
        if not len(self._rows):
            return images
        products = solution.slots.reshape(count, -1)[:, self._traces] * self._joint_values
        return np.hstack([images, np.add.reduceat(products, self._first, axis=1)])

    def __call__(self, vectors: Array) -> Array:
        return self.images(vectors, self.solve(vectors))

    def roughly(self, vectors: Array) -> Array:
        return self.images(vectors, self.solve(vectors, rough=True))


def _at_each_point(matrices: Array, values: Array) -> Array:
    """Multiply the values (elements, vectors, points, columns) of any number of vectors."""
    return np.einsum("eprc,evpc->evpr", matrices, values)


@cache
def _basis(points: tuple[float, ...], degree: int) -> Array:
    return legendre.legvander(2 * np.array(points) - 1, degree) * end_values(degree + 1)
