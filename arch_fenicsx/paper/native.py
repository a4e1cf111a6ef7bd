"""DOLFINx's own meshes and functions: read from a user, and made for one."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
import ufl
from ufl.classes import Expr

from ..dpg.reading.pointwise import UnreadableError, affine
from ..errors import InputError
from ..numerics.piecewise import Array, Piecewise, gauss
from ..start_up import load_dolfinx
from .scale import UNIT_INTERVAL, Interval, end_round_off

if TYPE_CHECKING:
    from dolfinx import fem
    from dolfinx import mesh as meshing


def is_mesh(value: object) -> bool:
    """Return whether it is a DOLFINx mesh. A user who has one has imported DOLFINx already."""
    return "dolfinx.mesh" in sys.modules and isinstance(value, sys.modules["dolfinx.mesh"].Mesh)


def _is_function(value: object) -> bool:
    return "dolfinx.fem" in sys.modules and isinstance(value, sys.modules["dolfinx.fem"].Function)


def interval_mesh(nodes: Array) -> meshing.Mesh:
    """A DOLFINx mesh on this rank alone."""
    dolfinx = load_dolfinx()
    from mpi4py import MPI

    count = len(nodes) - 1
    mesh = dolfinx.mesh.create_interval(MPI.COMM_SELF, count, [0.0, float(count)])
    mesh.geometry.x[:, 0] = nodes[np.rint(mesh.geometry.x[:, 0]).astype(int)]
    return mesh


def nodes_of(mesh: meshing.Mesh, name: str = "mesh", interval: Interval = UNIT_INTERVAL) -> Array:
    """Return the nodes of a mesh of this interval, in order."""
    if mesh.comm.size > 1:
        raise InputError(f"{name} must be on one rank: make the mesh with MPI.COMM_SELF.")
    if mesh.topology.dim != 1 or mesh.geometry.dofmaps[0].shape[1] != 2 or mesh.geometry.x[:, 1:].any():
        raise InputError(f"{name} must be on straight cells along x, such as create_unit_interval gives.")
    ends = np.sort(_cell_ends(mesh), axis=1)
    ends = ends[ends[:, 0].argsort()]
    start, end = interval
    # A mesh in single precision holds the ends as nearly as it can.
    held = np.array(interval, mesh.geometry.x.dtype)
    miss = np.abs([ends[0, 0], ends[-1, 1]] - held).max()
    if (ends[1:, 0] != ends[:-1, 1]).any() or miss > end_round_off(interval):
        raise InputError(
            f"{name} must cover {start:g} ≤ x ≤ {end:g} once, but runs from {ends.min():g} to {ends.max():g}."
        )
    return np.concatenate([[start], ends[1:, 0], [end]])


def elements_of(mesh: meshing.Mesh) -> Array:
    """The place of each cell along x."""
    places = np.empty(len(mesh.geometry.dofmaps[0]), int)
    places[_cell_ends(mesh).sum(axis=1).argsort()] = np.arange(len(places))
    return places


def as_function(curve: Piecewise, mesh: meshing.Mesh, name: str, family: str = "DG") -> fem.Function:
    """A curve that has the mesh's nodes, in the mesh's precision."""
    dolfinx = load_dolfinx()
    space = dolfinx.fem.functionspace(mesh, (family, curve.degree))
    function = dolfinx.fem.Function(space, name=name, dtype=mesh.geometry.x.dtype)
    points = space.element.interpolation_points[:, 0].astype(float)
    elements, backward = elements_of(mesh), np.diff(_cell_ends(mesh)) < 0
    values = np.where(backward, curve.sample(1 - points)[elements], curve.sample(points)[elements])
    function.x.array[space.dofmap.list] = values
    return function


def on_points_of(name: str, expression: Expr, interval: Interval = UNIT_INTERVAL) -> Callable[[Array], Array]:
    """A scalar UFL expression in x, DOLFINx's constants and its functions, as a function of points."""
    if expression.ufl_shape or expression.ufl_free_indices:
        raise InputError(
            f"{name} must be a scalar, but this UFL expression has the shape {expression.ufl_shape}."
        )
    functions = [each for each in ufl.algorithms.extract_coefficients(expression) if _is_function(each)]
    curves = {str(number): _as_curve(name, function, interval) for number, function in enumerate(functions)}
    try:
        formula = affine([expression], [], dict(zip(functions, curves, strict=True)))
    except UnreadableError as error:
        raise InputError(f"{name}: this UFL expression {error}.") from None

    def values(x: Array) -> Array:
        with np.errstate(all="ignore"):
            return formula({"x": x} | {key: curve(x) for key, curve in curves.items()}, x.shape)[..., 0, 0]

    return values


def _as_curve(name: str, function: fem.Function, interval: Interval) -> Piecewise:
    load_dolfinx()  # which refuses a build with complex scalars
    mesh = function.function_space.mesh
    nodes, element = nodes_of(mesh, name, interval), function.ufl_element()
    if function.ufl_shape or element.family_name == "quadrature":
        raise InputError(f"{name} must be made of scalar DOLFINx functions that have a value at every point.")
    points, elements = gauss(element.embedded_superdegree + 1)[0], elements_of(mesh)
    x = np.zeros((len(elements), len(points), 3))
    x[..., 0] = nodes[elements, None] + np.diff(nodes)[elements, None] * points
    values = np.empty(x.shape[:2])
    values[elements] = function.eval(x.reshape(-1, 3), np.arange(len(x)).repeat(len(points))).reshape(
        values.shape
    )
    return Piecewise.through(nodes, values)


def _cell_ends(mesh: meshing.Mesh) -> Array:
    return mesh.geometry.x[mesh.geometry.dofmaps[0], 0].astype(float)
