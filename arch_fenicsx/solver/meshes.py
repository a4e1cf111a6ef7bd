"""Meshes of the unit interval: as nodes, and as DOLFINx holds them."""

import math
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral

import numpy as np
from dolfinx import mesh as meshing
from mpi4py import MPI

from ..errors import InputError, quote
from ..piecewise import Array
from ..scaled import checks
from ..scaled.equations import MAX_TURN, parts_for
from ..scaled.points import SHORTEST, distinct, merged, split
from ..scaled.system import System

MAX_ELEMENTS = 1_000_000
# The degrees that refinement chooses among. One compile at the top degree serves all.
LOW_DEGREE, TOP_DEGREE = 4, 10
# A small field's error, against its own size, is this many times that of a sine wave of unit size.
SMALL_FIELDS = 2e3
# The tolerance that the top degree meets on elements of the greatest turn
ENOUGH = 5e-9
# A stage is dropped if a breakpoint is within this share of the stage's own elements.
NEAR_STAGE = 0.25


@dataclass(frozen=True, eq=False)
class Mesh:
    """Nodes from 0 to 1, and the degree of the fields."""

    nodes: Array
    degree: int

    @property
    def size(self) -> int:
        return len(self.nodes) - 1

    @cached_property
    def lengths(self) -> Array:
        return self.nodes[1:] - self.nodes[:-1]

    def split(self, parts: Array | int) -> "Mesh":
        return Mesh(split(self.nodes, parts), self.degree)

    def bisected(self) -> "Mesh":
        """Each element cut in two, unless it is tiny. It is always one object, so a Jacobian is reused."""
        return self._bisected

    @cached_property
    def _bisected(self) -> "Mesh":
        if self.lengths.min() <= 4 * SHORTEST:
            return self.split(2)
        nodes = self.nodes.repeat(2)[:-1]
        nodes[1::2] += self.lengths / 2
        return Mesh(nodes, self.degree)


def first_mesh(
    system: System, breakpoints: Array, tolerance: float, degree: int | None = None, rate: float = 1.0
) -> Mesh:
    """A mesh whose elements turn little, with the degree that should then be enough, unless one is given.

    The solution is taken to turn at least at this `rate`.
    """
    nodes = fixed_nodes(system, breakpoints)
    if len(system.stages):
        nodes = _with_stages(nodes, distinct(system.stages))
    turn = (nodes[1:] - nodes[:-1]) * np.maximum(system.equations.rate(nodes), rate)
    # A tight tolerance needs shorter elements even at the top degree.
    parts = parts_for(
        turn,
        MAX_TURN * min(1, max(tolerance, 1e-14) / ENOUGH) ** (1 / (TOP_DEGREE + 1))
        if degree is None
        else MAX_TURN,
    )
    if degree is None:
        degree = degree_for(float((turn / parts).max()), tolerance)
    return Mesh(split(nodes, parts), degree)


def fixed_nodes(system: System, breakpoints: Array) -> Array:
    """The points that every mesh must have."""
    return (
        distinct(np.concatenate([system.breakpoints, breakpoints]))
        if len(breakpoints)
        else system.breakpoints
    )


def degree_for(turn: float, tolerance: float) -> int:
    """Where the Legendre terms of a sine wave that turns so much on an element become small enough."""
    for degree in range(LOW_DEGREE, TOP_DEGREE):
        term = (turn / 2) ** (degree + 1) / math.prod(range(1, 2 * degree + 2, 2))
        if SMALL_FIELDS * term <= tolerance:
            return degree
    return TOP_DEGREE


def _with_stages(nodes: Array, stages: Array) -> Array:
    inner, lengths = stages[1:-1], np.diff(stages)
    cell = np.searchsorted(nodes, inner)
    room = np.minimum(inner - nodes[cell - 1], nodes[cell] - inner)
    needed = room > np.maximum(100 * SHORTEST, NEAR_STAGE * np.minimum(lengths[1:], lengths[:-1]))
    return np.sort(np.concatenate([nodes, inner[needed]]))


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
