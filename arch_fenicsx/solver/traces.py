"""The global system for the traces.

Its blocks form a least-squares problem. The normal equations would square the condition number and lose
every digit on fine meshes and near mechanisms, so QR reduces it to a triangular system, which PETSc solves.
"""

import numpy as np

from ..piecewise import Array
from ..scaled.system import System, nearest
from . import dense
from .linear import LinearSolver

THETA, MOMENT = 2, 5
# The entries of R in the six rows of one node: its own triangle, then the next node's block.
_ROW, _COLUMN = np.nonzero(np.triu(np.ones((6, 12))))
_LENGTHS = np.bincount(_ROW)
# The last node has a triangle for its three unknowns, and the identity for the idle ones.
_LAST = np.array([(6 + j) * 20 + 6 + i for i in range(3) for j in range(i, 3)])
_LAST_COLUMN = np.array([0, 1, 2, 1, 2, 2, 3, 4, 5])
_LAST_LENGTHS = np.array([3, 2, 1, 1, 1, 1])
_IDLE = np.array([0.0, 0, 0, 1, 1, 1])


class Constraints:
    """The supports and hinges, as a map from six unknowns a node to the twelve traces of each element.

    A support leaves three unknowns, and the other three are idle. At a hinge m̂ is 0 and the jump of θ̂
    takes its place.
    """

    def __init__(self, system: System) -> None:
        self.system = system
        size = system.balance
        ends = [_eliminate(system.supports[end] * size, system.offsets[end]) for end in (0, 1)]
        self.bases = [basis * size for basis, _ in ends]
        self.known = [known * size for _, known in ends]

    def lift(self, nodes: Array) -> Array:
        """Traces (elements, cases, 12) that meet the supports and make the point loads' jumps."""
        jumps = self.system.jumps(nodes)
        traces = np.zeros((len(nodes) - 1, self.system.cases, 12))
        traces[..., :6] = jumps[:-1]
        traces[0, :, :6] += self.known[0]
        traces[-1, :, 6:] = self.known[1] - jumps[-1]
        return traces

    def restrict(self, blocks: Array, hinges: Array) -> None:
        """Write transposed blocks, in place, in terms of the unknowns."""
        blocks[0, :6] = self.bases[0] @ blocks[0, :6]
        blocks[-1, 6:] = self.bases[1] @ blocks[-1, 6:]
        if len(hinges):
            blocks[hinges - 1, 6 + MOMENT] = 0
            blocks[hinges, MOMENT] = blocks[hinges, THETA]

    def extend(self, unknowns: Array, hinges: Array) -> Array:
        """Traces (elements, cases, 12) from unknowns (nodes, cases, 6)."""
        traces = np.concatenate([unknowns[:-1], unknowns[1:]], axis=-1)
        traces[0, :, :6] = unknowns[0] @ self.bases[0]
        traces[-1, :, 6:] = unknowns[-1] @ self.bases[1]
        if len(hinges):
            traces[hinges, :, THETA] += unknowns[hinges, :, MOMENT]
            traces[hinges, :, MOMENT] = traces[hinges - 1, :, 6 + MOMENT] = 0
        return traces


def _eliminate(matrix: Array, offsets: Array) -> tuple[Array, Array]:
    """All y with matrix @ y + offset = 0, as z @ basis + known.

    Gauss-Jordan elimination, unlike an SVD, keeps a held trace exactly 0 and a soft spring's force exact.
    """
    rows = np.concatenate([matrix, offsets.T], axis=1)
    pivots = []
    for i in range(3):
        pivots.append(int(np.abs(rows[i, :6]).argmax()))
        row = rows[i] / rows[i, pivots[-1]]
        rows -= rows[:, pivots[-1], None] * row
        rows[i] = row
    free = [j for j in range(6) if j not in pivots]
    solved = np.zeros((rows.shape[1], 6))
    solved[:, pivots] = -rows.T
    solved[free, free] = 1
    return np.concatenate([solved[free], np.zeros((3, 6))]), solved[6:]


class TraceSystem:
    """The factored system of one mesh. Close it to free its PETSc objects."""

    def __init__(self, constraints: Constraints, nodes: Array, blocks: Array) -> None:
        self._constraints = constraints
        hinges = constraints.system.hinges
        self._hinges = nearest(nodes, hinges) if len(hinges) else hinges
        constraints.restrict(blocks, self._hinges)
        self._factors = dense.chain_factor(_IDLE, blocks)

        cells = len(blocks)
        entries = self._factors.reshape(cells, -1)
        values = np.concatenate([entries[:, _COLUMN * 20 + _ROW].ravel(), entries[-1, _LAST], np.ones(3)])
        columns = np.concatenate(
            [(6 * np.arange(cells)[:, None] + _COLUMN).ravel(), 6 * cells + _LAST_COLUMN]
        )
        lengths = np.concatenate([np.tile(_LENGTHS, cells), _LAST_LENGTHS])
        starts = np.concatenate([[0], np.cumsum(lengths)])
        self._diagonal = values[starts[:-1]]
        if not np.abs(self._diagonal).min() > 0:
            raise np.linalg.LinAlgError
        values /= np.repeat(self._diagonal, lengths)
        self._solver = LinearSolver.triangular(starts, columns, values)

    def solve(self, right: Array) -> Array:
        """The traces (elements, cases, 12) that fit this right-hand side of the blocks best."""
        rotated = dense.chain_apply(self._factors, right)
        unknowns = self._solver.solve(rotated.reshape(len(rotated), -1) / self._diagonal)
        return self._constraints.extend(unknowns.reshape(rotated.shape).swapaxes(0, 1), self._hinges)

    def close(self) -> None:
        self._solver.close()
