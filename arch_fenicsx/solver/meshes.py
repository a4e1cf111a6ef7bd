"""Meshes of the unit interval: as nodes, and as DOLFINx holds them."""

from numbers import Integral

import numpy as np
from dolfinx import mesh as meshing
from mpi4py import MPI

from ..errors import InputError, quote
from ..piecewise import Array
from ..scaled import checks
from ..scaled.system import SHORTEST, merged

MAX_ELEMENTS = 1_000_000


def read_nodes(mesh: object, breakpoints: Array, limit: int) -> Array:
    """The nodes of the `mesh` argument, with one at each breakpoint."""
    if isinstance(mesh, Integral):
        nodes = np.linspace(
            0, 1, checks.whole("mesh (a count of elements, limited by the degree)", mesh, 1, limit) + 1
        )
    else:
        if not hasattr(mesh, "__len__") or getattr(mesh, "ndim", 1) != 1:
            raise InputError(
                f"mesh must be a whole number of elements or a list of nodes, not {quote(mesh)}."
            )
        if len(mesh) > limit + 1:
            raise InputError(f"mesh is limited to {limit:,} elements at this degree, not {len(mesh) - 1:,}.")
        nodes = checks.positions("mesh", mesh)
        if nodes.ndim != 1 or len(nodes) < 2 or nodes[0] > 1e-14 or nodes[-1] < 1 - 1e-14:
            raise InputError(
                f"mesh must be a list of nodes that starts at 0 and ends at 1, not {quote(mesh)}."
            )
        nodes[[0, -1]] = 0, 1
        if len(bad := np.flatnonzero(np.diff(nodes) < SHORTEST)):
            raise InputError(
                f"mesh must be sorted, without repeated nodes (closer than {SHORTEST:g}), "
                f"but {nodes[bad[0] + 1]} follows {nodes[bad[0]]}."
            )
    if len(breakpoints) == 2:
        return nodes
    # A node that misses a breakpoint by round-off moves onto it.
    return merged(breakpoints, nodes, 1e-12)


def interval_mesh(nodes: Array) -> tuple[meshing.Mesh, Array]:
    """A DOLFINx mesh on this rank alone, and the element that each of its cells is."""
    count = len(nodes) - 1
    mesh = meshing.create_interval(MPI.COMM_SELF, count, [0.0, float(count)])
    numbers = np.rint(mesh.geometry.x[:, 0]).astype(int)
    mesh.geometry.x[:, 0] = nodes[numbers]
    ends = numbers[mesh.geometry.dofmaps[0]]
    assert (ends[:, 1] > ends[:, 0]).all(), "every cell runs from left to right"
    return mesh, ends[:, 0]
