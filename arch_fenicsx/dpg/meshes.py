"""Meshes of a frame, and the first one from which refinement starts."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..numerics.piecewise import Array
from ..numerics.points import SHORTEST, merged, nearest, split
from .frame import Frame
from .memory import NODES_ALONE, SMALL, THIN_LAYERS
from .reading.equations import MAX_PHASE, parts_for

# The degrees that refinement chooses among. One compile at the top degree serves all.
LOW_DEGREE, TOP_DEGREE = 4, 10
# A small field's error, against its own size, is this many times that of a sine wave of unit size.
SMALL_FIELDS = 2e3
# The tolerance that the top degree meets on elements of the greatest phase
ENOUGH = 5e-9
# A stage is dropped if a breakpoint is within this share of the stage's own elements.
NEAR_STAGE = 0.25


@dataclass(frozen=True, eq=False)
class Mesh:
    """Nodes along the frame's x, and the degree of the fields."""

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
    frame: Frame,
    breakpoints: Array,
    tolerance: float,
    degree: int | None = None,
    rate: float | None = None,
    sources: Array | None = None,
) -> Mesh:
    """Return a mesh whose elements have a small phase, with the degree that should then be enough, unless one
    is given. It is graded towards thin layers, at all the breakpoints unless some are named as `sources`.

    A mode or a nonlinear state has waves that the linear equations do not show. For these, give the least
    `rate` at which they oscillate. The equations' own waves are then resolved along the whole frame too.
    """
    layers, waves = frame.equations.layers, rate is not None
    if not layers or (waves and layers.oscillate):
        return even_mesh(frame, breakpoints, tolerance, degree, rate or 1.0)
    nodes = _with_stages(fixed_nodes(frame, breakpoints), frame)
    sources = fixed_nodes(frame, breakpoints if sources is None else sources)
    phase = _greatest_phase(tolerance, degree)
    least_rate = np.maximum(frame.equations.changing(nodes), rate or 1.0)
    nodes = layers.graded(nodes, sources, phase, least_rate, waves)
    return Mesh(nodes, degree_for(phase, tolerance) if degree is None else degree)


def even_mesh(
    frame: Frame, breakpoints: Array, tolerance: float, degree: int | None = None, rate: float = 1.0
) -> Mesh:
    """Return a first mesh that resolves each solution of the equations everywhere, even one that decays."""
    nodes = _with_stages(fixed_nodes(frame, breakpoints), frame)
    phase = (nodes[1:] - nodes[:-1]) * np.maximum(frame.equations.rate(nodes), rate)
    parts = parts_for(phase, _greatest_phase(tolerance, degree))
    if (count := parts.sum(dtype=float)) > SMALL:
        NODES_ALONE.check(count, "Making a first mesh", THIN_LAYERS)
    if degree is None:
        degree = degree_for(float((phase / parts).max()), tolerance)
    return Mesh(split(nodes, parts), degree)


def with_edges(frame: Frame, mesh: Mesh, edges: Array, gap: float) -> Mesh:
    """Return the mesh with a node within `gap` of each edge of contact, and graded towards those nodes."""
    if not len(edges):
        return mesh
    nodes, layers = merged(mesh.nodes, edges, gap), frame.equations.layers
    # Damped waves are resolved everywhere already.
    if layers and not layers.oscillate:
        nodes = layers.graded(nodes, nodes[nearest(nodes, edges)], MAX_PHASE)
    return Mesh(nodes, mesh.degree)


def _greatest_phase(tolerance: float, degree: int | None) -> float:
    """A tight tolerance needs shorter elements even at the top degree."""
    if degree is not None:
        return MAX_PHASE
    return float(MAX_PHASE * min(1, max(tolerance, 1e-14) / ENOUGH) ** (1 / (TOP_DEGREE + 1)))


def fixed_nodes(frame: Frame, breakpoints: Array) -> Array:
    """The points that every mesh must have."""
    return frame.nodes_with(frame.breakpoints, breakpoints) if len(breakpoints) else frame.breakpoints


def degree_for(phase: float, tolerance: float) -> int:
    """Where the Legendre terms of a sine wave with this phase on an element become small enough."""
    for degree in range(LOW_DEGREE, TOP_DEGREE):
        term = (phase / 2) ** (degree + 1) / math.prod(range(1, 2 * degree + 2, 2))
        if SMALL_FIELDS * term <= tolerance:
            return degree
    return TOP_DEGREE


def _with_stages(nodes: Array, frame: Frame) -> Array:
    if not len(frame.stages):
        return nodes
    stages = frame.nodes_with(frame.stages)
    inner, lengths = stages[1:-1], np.diff(stages)
    cell = np.searchsorted(nodes, inner)
    room = np.minimum(inner - nodes[cell - 1], nodes[cell] - inner)
    needed = room > np.maximum(100 * SHORTEST, NEAR_STAGE * np.minimum(lengths[1:], lengths[:-1]))
    return np.sort(np.concatenate([nodes, inner[needed]]))
