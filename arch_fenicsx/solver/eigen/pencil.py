"""An eigenproblem of `forms/stability.py` on one factored mesh, as a map from a mode to the next."""

from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import legendre

from ...piecewise import Array, Piecewise, gauss
from ...scaled.functions import Form, evaluate
from ...scaled.names import LOADS
from ..dpg import Discrete, Factored, Sides, end_values

# The unknowns of a step: the six fields, and then the parts of the mode
FIELDS, MODE = slice(6), slice(6, None)


class Shapes(NamedTuple):
    """A pencil's vectors, in a form that serves on any mesh."""

    curves: Piecewise  # (vectors, parts of a mode)
    joints: Array


class Pencil:
    """A vector holds the mode at the quadrature points, and then the forces that it drives at joints.

    Each entry is weighted by the root of what it drives, which makes the map nearly symmetric if the problem
    is. `joints` holds, by the condition's number, the part of its matrix that grows with the eigenvalue.
    """

    def __init__(
        self, factored: Factored, step: Form, joints: Mapping[int, Array] | None = None, **data: Any
    ) -> None:
        self.factored = factored
        x, points = factored.elements.x, factored.elements.forms.points
        table = evaluate(step, x.shape, **data)[..., :-1]
        drive, following = table[..., : len(LOADS), MODE], table[..., len(LOADS) :, :]
        shares = gauss(len(points))[1][points.argsort().argsort(), 0]
        weight = np.sqrt(np.abs(drive).max(axis=-2) * (factored.mesh.lengths[:, None] * shares)[..., None])
        inverse = np.divide(1, weight, out=np.zeros_like(weight), where=weight > 0)[..., None, :]
        # Each is (elements, 1, points, rows, columns), to act on any number of vectors.
        self._drive = (drive * inverse)[:, None]
        self._from_fields = (weight[..., None] * following[..., FIELDS])[:, None]
        self._from_mode = (weight[..., None] * following[..., MODE] * inverse)[:, None]
        self._weight, self._inverse, self._order = weight, inverse[..., 0, :], points.argsort()
        self._shape, self._inner = weight.shape, weight.size
        self._basis = _basis(tuple(points), factored.mesh.degree)
        self._read_joints(joints or {})
        self.size = self._inner + len(self._rows)

    def _read_joints(self, joints: Mapping[int, Array]) -> None:
        constraints = self.factored.constraints
        entries = [
            (
                constraints.first_rows[number] + row,
                6 * constraints.ports[number][column // 6] + column % 6,
                value,
            )
            for number, matrix in joints.items()
            for (row, column), value in zip(np.argwhere(matrix), matrix[matrix != 0], strict=True)
        ]
        rows, traces, values = np.array(entries).reshape(-1, 3).T
        self._rows, self._first, which = np.unique(rows.astype(int), return_index=True, return_inverse=True)
        self._joint_weights = np.sqrt(np.maximum.reduceat(np.abs(values), self._first)) if entries else values
        self._traces, self._joint_values = traces.astype(int), values / self._joint_weights[which]

    def _modes(self, vectors: Array) -> Array:
        return vectors[:, : self._inner].reshape(len(vectors), *self._shape, 1).swapaxes(0, 1)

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
            offsets = np.zeros((len(vectors), self.factored.constraints.first_rows[-1]))
            offsets[:, self._rows] = vectors[:, self._inner :] * self._joint_weights
        load = (self._drive @ self._modes(vectors))[..., 0]
        return self.factored.solve(Sides(len(vectors), load, offsets=offsets), rough)

    def images(self, vectors: Array, solution: Discrete) -> Array:
        count = len(vectors)
        terms = solution.unknowns.reshape(len(solution.unknowns), count, -1, 6)[:, :, : self._basis.shape[1]]
        inner = self._from_fields @ (self._basis @ terms)[..., None] + self._from_mode @ self._modes(vectors)
        images = inner.swapaxes(0, 1).reshape(count, -1)
        if not len(self._rows):
            return images
        products = solution.slots.reshape(count, -1)[:, self._traces] * self._joint_values
        return np.hstack([images, np.add.reduceat(products, self._first, axis=1)])

    def __call__(self, vectors: Array) -> Array:
        return self.images(vectors, self.solve(vectors))

    def roughly(self, vectors: Array) -> Array:
        return self.images(vectors, self.solve(vectors, rough=True))


@cache
def _basis(points: tuple[float, ...], degree: int) -> Array:
    return legendre.legvander(2 * np.array(points) - 1, degree) * end_values(degree + 1)
