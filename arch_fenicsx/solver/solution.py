"""What `solve` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from dolfinx import fem
from numpy.polynomial import legendre
from numpy.typing import ArrayLike

from ..errors import InputError, quote, suggest
from ..piecewise import Array, Piecewise, spread
from ..scaled import checks
from ..scaled.names import FIELDS
from .meshes import interval_mesh


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """The fields u, w, theta, n, q and m of a solved problem.

    `traces` holds their values at the `nodes`: at a jump the one on the right, and at the ends the one
    inside the arch. `element_indicators` are the parts of the paper's ‖T(u − u_h)‖_V, or None where
    the method has none. `error_estimate` is the relative error of the worst field, or None on a given mesh.
    """

    nodes: Array
    traces: Mapping[str, Array]
    _fields: Piecewise = field(repr=False)
    element_indicators: Array | None = None
    error_estimate: float | None = None

    def __post_init__(self) -> None:
        for array in (self.nodes, *self.traces.values()):
            array.flags.writeable = False

    def __repr__(self) -> str:
        return f"<Solution on {len(self.nodes) - 1} elements of degree {self.degree}>"

    @property
    def degree(self) -> int:
        """The polynomial degree of the fields."""
        return self._fields.degree

    @property
    def indicator(self) -> float | None:
        """The residual ‖T(u − u_h)‖_V. It is no bound on a field's error."""
        return None if self.element_indicators is None else float(np.linalg.norm(self.element_indicators))

    def evaluate(self, name: str, x: ArrayLike) -> Array:
        """A field at points of [0, 1], shaped like `x`. At a jump, the value on the right."""
        return self._field(name)(checks.positions("x", x))

    def function(self, name: str) -> fem.Function:
        """A field as a discontinuous DOLFINx function on [0, 1], held by this rank alone."""
        curve = self._field(name)
        mesh, elements = interval_mesh(curve.nodes)
        space = fem.functionspace(mesh, ("DG", curve.degree))
        function = fem.Function(space, name=name)
        function.x.array[space.dofmap.list] = curve.sample(space.element.interpolation_points[:, 0])[elements]
        return function

    def errors(self, reference: "Solution") -> dict[str, float]:
        """Each field's L2 distance from `reference`, relative to that field's norm unless it is 0."""
        if not isinstance(reference, Solution):
            raise InputError(f"reference must be a Solution, not {quote(reference)}.")
        nodes = np.union1d(self._fields.nodes, reference._fields.nodes)
        points, weights = legendre.leggauss(max(self.degree, reference.degree) + 1)
        squares = np.zeros((2, 6))
        for start in range(0, len(nodes) - 1, 1000):
            part = nodes[start : start + 1001]
            x = spread(part, (points + 1) / 2)
            true = reference._fields(x)
            squares += np.array([self._fields(x) - true, true]) ** 2 @ weights @ np.diff(part) / 2
        relative = np.sqrt(squares[0] / np.where(squares[1] > 0, squares[1], 1))
        return dict(zip(FIELDS, relative.tolist(), strict=True))

    def _field(self, name: str) -> Piecewise:
        if not isinstance(name, str) or name not in FIELDS:
            raise InputError(f"name must be a field, not {quote(name)}.{suggest(str(name), FIELDS)}")
        return self._fields[FIELDS.index(name)]
