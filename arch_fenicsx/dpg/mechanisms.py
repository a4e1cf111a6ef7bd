"""Decide by rank whether a frame has one solution, from its own equations and conditions.

A structure has not if it can move without any force, or carry forces without any movement. Those solutions
have half of the fields, and no layers. Any other theory is judged as a whole: see `uniqueness.py`.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..errors import MechanismError
from ..numerics.piecewise import Array
from ..numerics.points import nearest
from .frame import Frame
from .loops.sparse import Rows
from .reading.equations import integrate, is_structure
from .traces.wiring import Wiring
from .uniqueness import SINGULAR, weakest_solution

# A joint that holds a jump of the fields by the root of less than this is taken to leave it open. That only
# adds a parameter, which all the conditions must still allow.
OPEN = 1e-6
# A part of a free motion that is smaller than this is round-off.
STILL = 1e-6


@dataclass(frozen=True, eq=False)
class Freedom:
    """The ways in which a frame can move without force."""

    starts: Array  # (ways, members, a structure's motions or else all fields): at each member's start
    members: list[int]  # those that move
    joints: list[int]  # those that open


class FreeFrameError(MechanismError):
    """With the facts from which a door words its own message."""

    def __init__(self, message: str, freedom: Freedom) -> None:
        super().__init__(message)
        self.freedom = freedom


def check_held(frame: Frame, entries: Array | None = None) -> float:
    """Refuse a mechanism. Otherwise return how much its nearness amplifies round-off."""
    if not is_structure(frame.theory):
        return check_regular(frame, entries)
    entries = frame.entries if entries is None else entries
    half = frame.theory.count // 2
    if frame.wiring.slots == 2 and _holds_an_end(frame.wiring, tuple(entries.nonzero()[0].tolist())):
        return 1.0
    motions = _HalfSolutions(frame, entries, slice(half), slice(half, None), np.ones(half))
    demands = motions.demands
    _, values, ways = np.linalg.svd(demands, full_matrices=len(demands) < demands.shape[1])
    if len(free := ways[np.count_nonzero(values > SINGULAR) :]):
        freedom = motions.freedom(free)
        names = ", ".join(frame.members[member].name for member in freedom.members)
        raise FreeFrameError(f"The frame is a mechanism: its joints leave {names} free to move.", freedom)
    return float(max(1 / values[-1], 0.5))


def check_regular(frame: Frame, entries: Array | None = None) -> float:
    """Refuse a frame that has any solution without load. Otherwise return how much it amplifies round-off.

    This also sees a resonance, and a spring of the wrong sign that cancels a structure's own stiffness.
    """
    weakest = weakest_solution(frame, entries)
    if weakest.amplification < 1 / SINGULAR:
        # A solve measures a lesser growth itself. This much is lost in its round-off, or between its nodes.
        hidden = weakest.growth if weakest.growth > 1 / SINGULAR else 0
        return max(weakest.amplification, hidden, 0.5)
    moves = np.abs(weakest.traces).max(axis=(1, 2)) > STILL
    members = np.unique(frame.member_at(weakest.nodes[:-1][moves])).tolist()
    starts = weakest.traces[nearest(weakest.nodes, frame.starts[:-1]), 0] * weakest.sizes
    names = ", ".join(frame.members[member].name for member in members)
    raise FreeFrameError(
        f"The frame is a mechanism: its joints leave {names} free to move. To within round-off, its "
        "equations have a solution without any load.",
        Freedom(starts[None], members, []),
    )


def has_undetermined_forces(frame: Frame) -> bool:
    """Whether some forces strain nothing, as the axial force of a rigid beam between two pins."""
    half, equations = frame.theory.count // 2, frame.equations
    motions, forces = slice(half), slice(half, None)
    matrix = equations.matrix if equations.uniform else equations.block(forces)[1]
    if np.linalg.det(matrix[..., motions, forces]).all():
        return False
    demands = _HalfSolutions(frame, frame.entries, forces, motions, equations.sizes[forces]).demands
    return bool(np.linalg.matrix_rank(demands, tol=SINGULAR) < demands.shape[1])


def unit_rows(matrix: Array) -> Array:
    """Scale each row to a largest entry of 1, leaving those that are 0."""
    size = np.abs(matrix).max(axis=-1, keepdims=True)
    return matrix / (size + (size == 0))


@lru_cache(maxsize=8)
def _holds_an_end(wiring: Wiring, used: tuple[int, ...]) -> bool:
    """Whether each motion at one end of a lone, uncut member has a condition to itself.

    `used` lists the conditions' entries that are not 0.
    """
    count = wiring.count
    on_motion = [entry for entry in used if wiring.entry_traces[entry] % count < count // 2]
    rows, traces = wiring.entry_rows[on_motion].tolist(), wiring.entry_traces[on_motion].tolist()
    held = {trace for row, trace in zip(rows, traces, strict=True) if rows.count(row) == 1}
    return any(held.issuperset(range(first, first + count // 2)) for first in (0, count))


class _HalfSolutions:
    """Solutions in which only the `own` half of the fields, measured in `size`, is not 0.

    Their parameters are those fields at each member's start, and each jump that a joint leaves open.
    `demands` is what the parameters must meet.
    """

    def __init__(self, frame: Frame, entries: Array, own: slice, other: slice, size: Array) -> None:
        equations, wiring, self._half = frame.equations, frame.wiring, len(size)
        self._wiring, scale = wiring, np.zeros(wiring.count)
        scale[own] = size
        slot, field = np.divmod(wiring.entry_traces, wiring.count)
        weights = entries * scale[field]
        used = weights.nonzero()[0]
        rows, weights = wiring.entry_rows[used], weights[used]
        largest = np.zeros(wiring.first_rows[-1])
        np.maximum.at(largest, rows, np.abs(weights))
        traces = slot[used] * self._half + field[used] % self._half
        self._conditions = rows, traces, weights / largest[rows]

        nodes, whole = equations.block(own)
        inside, across = integrate(whole[..., own, own] * size / size[:, None], nodes)
        at_nodes = self._march(across, nearest(nodes, wiring.points))
        matrix = Rows.of(*self._conditions, len(largest))
        parts = [matrix.times(np.ascontiguousarray(self._at_slots.reshape(-1, at_nodes.shape[-1]).T)).T]
        # The other equations have lost their derivatives. Bedding, for one, then forbids a motion.
        coupling = whole[..., other, own]
        if coupling.any():
            parts.append(_compressed(unit_rows(coupling * size) @ inside, at_nodes))
        demands = np.concatenate(parts)
        self.demands = demands[demands.any(axis=1)] if demands.any() else demands

    def _passages(self) -> tuple[Array, list[Array]]:
        """For each slot: how a cut carries the fields into it from the slot before, and the jumps left
        open."""
        wiring, half, (rows, traces, weights) = self._wiring, self._half, self._conditions
        count, slots = wiring.first_rows[-1], traces // half
        first, last = np.full(count, wiring.slots), np.full(count, -1)
        np.minimum.at(first, rows, slots)
        np.maximum.at(last, rows, slots)
        # The rows that join two slots in a row, and nothing else
        joins = (last == first + 1)[rows]
        local = np.zeros((count, 2 * half))
        local[rows[joins], (traces - first[rows] * half)[joins]] = weights[joins]
        normal = np.zeros((wiring.slots, half, 2 * half))
        np.add.at(normal, last, local[:, half:, None] * local[:, None, :])
        values, vectors = np.linalg.eigh(normal[..., half:])
        is_open = values < OPEN
        transposed = vectors.swapaxes(1, 2)
        inverse = (vectors * np.where(is_open, 0, 1 / np.maximum(values, OPEN))[:, None]) @ transposed
        carried = (vectors * is_open[:, None]) @ transposed - inverse @ normal[..., :half]
        return carried, [each[:, which] for each, which in zip(vectors, is_open, strict=True)]

    def _march(self, across: Array, node_of: Array) -> Array:
        """The fields in terms of the parameters, just after each node. Also notes them in each slot."""
        wiring, half = self._wiring, self._half
        firsts = wiring.first_slots.tolist()
        cuts = [
            (first + 1 + i, joint)
            for first, joints in zip(firsts, wiring.cuts, strict=True)
            for i, joint in enumerate(joints)
        ]
        carried, opened = self._passages() if cuts else (np.empty(0), [])
        column = half * (len(wiring.starts) - 1)
        # The joint that each of the later parameters opens
        self._openers = [joint for slot, joint in cuts for _ in opened[slot].T]
        parameters = column + len(self._openers)
        self._at_slots, at_nodes = (
            np.empty((wiring.slots, half, parameters)),
            np.empty((len(across), half, parameters)),
        )
        for point, first in enumerate(firsts):
            if not wiring.closes[point]:
                state = np.eye(half, parameters, half * wiring.point_members[point])
            self._at_slots[first] = state
            for slot in range(first + 1, first + 1 + len(wiring.cuts[point])):
                state, width = carried[slot] @ state, opened[slot].shape[1]
                state[:, column : column + width] += opened[slot]
                self._at_slots[slot], column = state, column + width
            for node in range(node_of[point], node_of[point + 1]) if wiring.opens[point] else ():
                at_nodes[node], state = state, across[node] @ state
        return at_nodes

    def freedom(self, free: Array) -> Freedom:
        """From values of the parameters that meet the demands."""
        wiring, at_starts = self._wiring, self._half * (len(self._wiring.starts) - 1)
        moves = np.abs(self._at_slots @ free.T).max(axis=(1, 2)) > STILL
        members = wiring.point_members[moves[wiring.first_slots] | moves[wiring.last_slots]]
        opens = np.abs(free[:, at_starts:]).max(axis=0) > STILL
        return Freedom(
            free[:, :at_starts].reshape(len(free), -1, self._half),
            np.unique(members).tolist(),
            np.unique(np.array(self._openers, int)[opens]).tolist(),
        )


def _compressed(pointwise: Array, at_nodes: Array) -> Array:
    """The demands at all Gauss points, with the weight of one condition in all, and a few rows an element."""
    rows = np.broadcast_to(pointwise, (len(at_nodes), *pointwise.shape[1:])).reshape(
        len(at_nodes), -1, at_nodes.shape[1]
    )
    count = np.count_nonzero(rows.any(axis=-1))
    return (np.linalg.qr(rows, mode="r") @ at_nodes).reshape(-1, at_nodes.shape[-1]) / np.sqrt(count)
