"""Judge whether any frame has one solution, whatever its fields mean and however they are scaled.

Collocation carries the fields across each element of a first mesh. With the joints' conditions, that is a
square system M y = 0. Let M̃ be the same system with slightly changed coefficients. The iteration

    y ← y − M⁻¹ M̃ y

shrinks y by the size of that change times the factor by which the frame amplifies it. A solution without
load does not shrink. No scaling of the fields or of the equations alters that rate.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..numerics.piecewise import Array, gauss, spread
from ..numerics.points import SHORTEST, merged, split
from .frame import Frame
from .loops.sparse import FrontalQR
from .memory import THIN_LAYERS, Footprint
from .meshes import first_mesh
from .reading.equations import STAGES, Equations, integrate
from .traces.constraints import Constraints, Layout

# Below this, the rounding of the input decides whether the frame is held.
SINGULAR = 1e-12


class Probe(NamedTuple):
    # The relative change of the coefficients. The first is far above the round-off of the collocation. If an
    # iteration then leaves more than the share `felt`, it takes the second to tell a singular frame.
    change: float = 1e-9
    least_change: float = 1e-13
    felt: float = 1e-4
    iterations: int = 3
    # Above this amplification, the mesh's own error may be all that holds the frame. The mesh is then
    # bisected for as long as the amplification rises by this factor, and at most so often.
    suspect: float = 1e3
    rising: float = 2.0
    bisections: int = 5
    # Each trace is held by this little, so that an exactly singular system can be factored.
    hold: float = 1e-100
    # So many elements are integrated at once.
    batch: int = 256


PROBE = Probe()


class Weakest(NamedTuple):
    """The solution that is nearest to needing no load."""

    amplification: float  # of a relative change in the coefficients
    growth: float  # the most that a jump of one field makes of that same field
    nodes: Array
    traces: Array  # (elements, 2, fields), in the `sizes`, and with a largest of 1
    sizes: Array


def weakest_solution(frame: Frame, entries: Array | None = None) -> Weakest:
    """Judge the frame with its joints at rest, or with other `entries` of their matrices."""
    constraints = frame.constraints if entries is None else frame.constrained(entries)
    weakest = _on_mesh(frame, _nodes(frame), constraints)
    for _ in range(PROBE.bisections):
        if not PROBE.suspect < weakest.amplification < 1 / SINGULAR:
            break
        coarse = weakest
        weakest = _on_mesh(frame, split(coarse.nodes, 2), constraints)
        if weakest.amplification < PROBE.rising * coarse.amplification:
            break
    return weakest


def _on_mesh(frame: Frame, nodes: Array, constraints: Constraints) -> Weakest:
    count = frame.theory.count
    Footprint(20 * count * (count + 2)).check(len(nodes) - 1, "The search for mechanisms", THIN_LAYERS)
    layout = constraints.on(nodes)
    weakest = _iterate(frame, nodes, layout, PROBE.change)
    if weakest.amplification * PROBE.change < PROBE.felt:
        return weakest
    return _iterate(frame, nodes, layout, PROBE.least_change)


def _iterate(frame: Frame, nodes: Array, layout: Layout, change: float) -> Weakest:
    count = frame.theory.count
    sizes = _balanced_sizes(frame.equations)
    across, changed = _transfers(frame, nodes, sizes, change)

    # An element's rows say that its right traces are its left ones, carried across. A block is transposed.
    blocks = np.zeros((len(across), 2 * count, 2 * count))
    blocks[:, :count, :count] = across.swapaxes(1, 2) / sizes[:, None]
    blocks[:, count:, :count] = -np.diag(1 / sizes)
    blocks[:, :, count:] = PROBE.hold * np.tile(np.diag(1 / sizes), (2, 1))
    factors = FrontalQR(blocks, np.arange(len(blocks)), layout.sides, layout.basis, layout.order)

    def traces_of(unknowns: Array, case: int = 0) -> Array:
        return layout.basis.times(unknowns[case : case + 1]).reshape(-1, count)[layout.sides] / sizes

    jumps = _shares((len(blocks), 1, 1)) * np.eye(count, 2 * count) / len(blocks)
    responses = factors.solve(jumps)
    growth = max(float(np.abs(traces_of(responses, field)[..., field]).max()) for field in range(count))

    unknowns = (_shares((layout.slots, count)) * sizes).reshape(1, -1)
    traces = traces_of(unknowns)
    misfit = np.zeros((len(blocks), 1, 2 * count))
    for _ in range(PROBE.iterations):
        misfit[:, 0, :count] = (changed @ traces[:, 0, :, None])[..., 0] - traces[:, 1]
        unknowns = unknowns - factors.solve(misfit)
        traces = traces_of(unknowns)
        left_over = float(np.abs(traces).max())
        if not 0 < left_over < np.inf:
            return Weakest(np.inf if left_over else 0.0, growth, nodes, np.ones(traces.shape), sizes)
        unknowns /= left_over
        traces /= left_over
    return Weakest(left_over / change, growth, nodes, traces, sizes)


def _balanced_sizes(equations: Equations) -> Array:
    """Return sizes of the fields in which no entry of A is far above its eigenvalues."""
    entries, sizes = equations.mean_sizes[0], equations.sizes
    rate = max(np.abs(np.linalg.eigvals(entries)).max(), 1)
    for _ in sizes:
        sizes = np.maximum(sizes, (entries * sizes).max(axis=1) / rate)
    return sizes


def _nodes(frame: Frame) -> Array:
    equations = frame.equations
    nodes = first_mesh(frame, np.empty(0), tolerance=1.0).nodes
    if equations.uniform:
        return nodes
    return merged(nodes, equations.smooth_nodes if equations.layers else equations.nodes, SHORTEST)


def _transfers(frame: Frame, nodes: Array, sizes: Array, change: float) -> tuple[Array, Array]:
    """Return the matrices that carry the fields across each element, and the same slightly changed."""
    equations, count = frame.equations, frame.theory.count
    balance = sizes / sizes[:, None]
    factors = np.stack([balance, balance * (1 + change * _shares((count, count)))])
    parts = []
    for first in range(0, len(nodes) - 1, PROBE.batch):
        some = nodes[first : first + PROBE.batch + 1]
        matrix = equations.matrix if equations.uniform else equations.at(spread(some, gauss(STAGES)[0]))
        parts.append([integrate(matrix[..., :count] * factor, some)[1] for factor in factors])
    across, changed = np.concatenate(parts, axis=1)
    # The joints' rounding acts as a change of the traces beside them.
    return across, changed * (1 + change * (_shares((len(changed), count, 1)) - 1))


@lru_cache(maxsize=16)
def _shares(shape: tuple[int, ...]) -> Array:
    """Return numbers between ½ and 3/2 without a pattern, and always the same."""
    return np.random.default_rng(0).uniform(0.5, 1.5, shape)
