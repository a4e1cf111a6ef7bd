"""What `solve`, `buckling` and `vibration` return."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..dpg.factored import ROUND_OFF, Discrete
from ..errors import InputError, quote, suggest
from ..fields import FIELDS
from ..numerics.piecewise import Array, Piecewise, gauss, spread
from .distances import Reference, distances, projection, reference_of
from .native import as_function, interval_mesh, is_mesh, nodes_of
from .scale import PAPER_SCALE, UNIT_INTERVAL, Scale

if TYPE_CHECKING:
    from dolfinx import fem
    from dolfinx import mesh as meshing

# Traces that differ across a node by less than this share of their largest value are continuous.
CONTINUOUS = 1e-12

# DOLFINx meshes, by the bytes of their nodes
Meshes = dict[bytes, "meshing.Mesh"]


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """The fields of a solved problem or of a mode: u, w, theta, n, q and m, or those of a `System`.

    Attributes:
        nodes: Those of the mesh.
        traces: The nodal values, by name. At a jump, the one on the right; at the ends, that inside the arch.
        element_indicators: The parts of the paper's ‖T(u − u_h)‖_V, or None where the method has none.
        error_estimate: The relative error of the worst field, or of a mode's eigenvalue. None on a given
            mesh.
        eigenvalue: A mode's buckling factor or ω², and otherwise None.
    """

    nodes: Array
    traces: Mapping[str, Array]
    _fields: Piecewise = field(repr=False)
    element_indicators: Array | None = None
    error_estimate: float | None = None
    eigenvalue: float | None = None
    # The traces (fields, elements, 2) at both ends of each element, if they are not the fields' own values
    _sides: Array | None = field(default=None, repr=False)
    # The `mesh` argument, if that was a DOLFINx mesh
    _given: meshing.Mesh | None = field(default=None, repr=False)
    # Those that it shares with the other modes of one call, or with the other states of a path
    _meshes: Meshes = field(default_factory=dict, repr=False)
    # Of its functions' names, which tells the modes apart in a file
    _suffix: str = field(default="", repr=False)
    # The fields' names and the interval. All the arrays above are already in the user's own x.
    _scale: Scale = field(default=PAPER_SCALE, repr=False)

    def __post_init__(self) -> None:
        for array in (self.nodes, *self.traces.values()):
            array.flags.writeable = False

    def __repr__(self) -> str:
        eigenvalue = "" if self.eigenvalue is None else f", with the eigenvalue {self.eigenvalue:.9g}"
        return f"<Solution on {len(self.nodes) - 1} elements of degree {self.degree}{eigenvalue}>"

    def __getstate__(self) -> dict:
        """A DOLFINx mesh cannot be pickled or copied. It is made again when it is needed."""
        state = {name: value for name, value in vars(self).items() if name != "mesh"}
        return state | {"_given": None, "_meshes": {}}

    @property
    def degree(self) -> int:
        """The polynomial degree of the fields."""
        return self._fields.degree

    @property
    def indicator(self) -> float | None:
        """The residual ‖T(u − u_h)‖_V. It is no bound on a field's error."""
        return None if self.element_indicators is None else float(np.linalg.norm(self.element_indicators))

    @cached_property
    def mesh(self) -> meshing.Mesh:
        """The DOLFINx mesh of all its functions: the one that was given, unless nodes had to be added."""
        if self._given is not None and len(self._nodes_of(self._given)) == len(self.nodes):
            return self._given
        nodes = np.union1d(self.nodes, self._fields.nodes)
        if (key := nodes.tobytes()) not in self._meshes:
            self._meshes[key] = interval_mesh(nodes)
        return self._meshes[key]

    def evaluate(self, name: str, x: ArrayLike) -> Array:
        """A field at some points. At a jump, its value on the right.

        Args:
            name: "u", "w", "theta", "n", "q" or "m", or a field of the `System`.
            x: Points from 0 to 1, or in the `System`'s interval.

        Returns:
            The values, shaped like `x`.

        Raises:
            InputError: There is no such field, or a point is off the arch.
        """
        return self._fields[self._number(name)](self._scale.positions("x", x))

    def function(self, name: str) -> fem.Function:
        """A field as a DOLFINx function.

        Args:
            name: "u", "w", "theta", "n", "q" or "m", or a field of the `System`.

        Returns:
            A discontinuous function on `mesh`.

        Raises:
            InputError: There is no such field.
        """
        curve, nodes = self._fields[self._number(name)], self._nodes_of(self.mesh)
        if len(nodes) != len(curve.nodes) or np.abs(nodes - curve.nodes).max() > 1e-12 * self._scale.length:
            curve = Piecewise.through(nodes, curve(spread(nodes, gauss(curve.degree + 1)[0])))
        return as_function(curve, self.mesh, name + self._suffix)

    def trace_function(self, name: str) -> fem.Function:
        """A field's traces as a DOLFINx function.

        Args:
            name: As for `function`. The FEM has traces of u, w and theta only.

        Returns:
            A linear function on `mesh`. It is continuous, unless a load or a joint makes any field's traces
            jump: all have one element, so that they go into one file.

        Raises:
            InputError: There are no traces of this name.
        """
        number, nodes = self._number(name), self._nodes_of(self.mesh)
        if name not in self.traces:
            raise InputError(f"name: this method has traces of {', '.join(self.traces)} only.")
        sides = self._sides
        if sides is None:
            sides = np.stack([self._fields(nodes[:-1]), self._fields(nodes[1:], "left")], axis=-1)
        sides = sides[: len(self.traces)]
        steps = np.abs(sides[:, 1:, 0] - sides[:, :-1, 1]).max(axis=1, initial=0)
        sizes = np.abs(sides).max(axis=(1, 2))
        # A system's fields have units of their own, so the largest says nothing of another's round-off.
        noise = ROUND_OFF * sizes.max() if self._scale == PAPER_SCALE else 0
        jumps = (steps > np.maximum(CONTINUOUS * sizes, noise)).any()
        lines = Piecewise(nodes, sides[number] @ [[0.5, -0.5], [0.5, 0.5]])
        return as_function(lines, self.mesh, f"{name}_trace{self._suffix}", "DG" if jumps else "Lagrange")

    def errors(self, reference: Solution | Mapping[str, Any]) -> dict[str, float]:
        """Each field's L2 distance from a reference.

        Args:
            reference: A solution on any mesh, or a dict that gives some fields as functions of x or numbers.

        Returns:
            The distances by name, each relative to the reference's norm unless that is 0.

        Raises:
            InputError: The reference is neither, has other fields, or a function of it is wrong.
        """
        true = self._reference(reference)
        return distances(self._fields[[self._number(name) for name in true.names]], true)

    def best_errors(self, reference: Solution | Mapping[str, Any]) -> dict[str, float]:
        """The least `errors` that any polynomials of this `degree` between these `nodes` can have.

        Args:
            reference: As for `errors`.

        Returns:
            The distances of the reference from its L2 projection, as `errors` gives them.

        Raises:
            InputError: As for `errors`.
        """
        true = self._reference(reference)
        return distances(projection(true, self.nodes, self.degree), true)

    def _reference(self, reference: object) -> Reference:
        fields = self._scale.fields
        if isinstance(reference, Solution):
            if (
                set(reference._scale.fields) != set(fields)
                or reference._scale.interval != self._scale.interval
            ):
                raise InputError(
                    f"reference must have this solution's fields and interval: {self._scale}, not "
                    f"{reference._scale}. To compare others, give a dict of functions."
                )
            curves = reference._fields[[reference._number(name) for name in fields]]
            return Reference(fields, curves, curves.nodes, curves.degree)
        if not isinstance(reference, Mapping) or not reference:
            raise InputError(
                f"reference must be a Solution, or a dict of functions by field, not {quote(reference)}."
            )
        for name in reference:
            self._number(name, "A key of reference")
        return reference_of(reference, self._scale, self.nodes)

    def _number(self, name: str, argument: str = "name") -> int:
        fields = self._scale.fields
        if not isinstance(name, str) or name not in fields:
            raise InputError(f"{argument} must be a field, not {quote(name)}.{suggest(str(name), fields)}")
        return fields.index(name)

    def _nodes_of(self, mesh: meshing.Mesh) -> Array:
        return nodes_of(mesh, interval=self._scale.interval)


def named(values: Array, fields: tuple[str, ...] = FIELDS) -> dict[str, Array]:
    return dict(zip(fields, np.ascontiguousarray(values), strict=False))


def solution_of(
    discrete: Discrete,
    mesh: object,
    error: float | None = None,
    eigenvalue: float | None = None,
    square: bool = False,
    scale: Scale = PAPER_SCALE,
) -> Solution:
    """Return the first case of the core's solution, in the user's own x.

    `mesh` is the user's argument. A `square` system's residual says nothing, so it gets no indicator.
    """
    nodes = scale.nodes_from_unit(discrete.mesh.nodes, _given_nodes(mesh, scale))
    kept: slice | Array = slice(None)
    if nodes is not discrete.mesh.nodes:
        # Far from x = 0, the tiny elements that close in on a jump may round to no length.
        kept = np.diff(nodes) > 0
        nodes = np.append(nodes[:-1][kept], nodes[-1])
    fields = Piecewise(nodes, np.ascontiguousarray(discrete.fields.coefficients[0][:, kept]))
    sides = discrete.traces[0][:, kept].copy()
    traces = named(np.concatenate([sides[..., 0], sides[:, -1:, 1]], axis=1), scale.fields)
    indicators = None if square or discrete.squares is None else np.sqrt(discrete.squares[kept, 0])
    return Solution(nodes, traces, fields, indicators, error, eigenvalue, sides, native(mesh), _scale=scale)


def _given_nodes(mesh: Any, scale: Scale) -> ArrayLike:
    """Return the nodes that the `mesh` argument names, if mapping them to (0, 1) may have rounded them."""
    if scale.interval == UNIT_INTERVAL:
        return ()
    if is_mesh(mesh):
        return nodes_of(mesh, interval=scale.interval)
    return np.asarray(mesh) if np.ndim(mesh) else ()


def native(mesh: object) -> meshing.Mesh | None:
    return mesh if is_mesh(mesh) else None


def sampled_fields(solution: Solution, count: int) -> tuple[Array, dict[str, Array]]:
    """Return about so many x, and each field there. Every element has its own, so that jumps show."""
    fields = solution._fields
    points = np.linspace(0, 1, max(count // (len(fields.nodes) - 1), 2))
    x = spread(fields.nodes, points).ravel()
    return x, dict(zip(solution._scale.fields, fields.sample(points).reshape(-1, len(x)), strict=True))
