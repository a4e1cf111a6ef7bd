"""The traces that meet the joints' conditions, in terms of free unknowns."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...errors import InputError
from ...numerics.piecewise import Array
from ...numerics.points import cell_of, nearest
from ..loops.sparse import Rows, eliminate
from .wiring import Wiring

# The layout of a mesh with up to so many nodes takes no memory to speak of.
FEW_NODES = 200


@dataclass(frozen=True, eq=False)
class Layout:
    """The slots of one mesh: those of the joints, and then one for each node. Each trace has an unknown."""

    sides: Array  # (elements, 2): the slots at each element's ends
    basis: Rows  # from the unknowns to the slots, when the conditions have no offsets
    slots: int
    order: Array | None  # in which to factor the elements, if not along x


class Constraints:
    """The conditions, solved for as many traces as they have rows. The other traces are the unknowns."""

    def __init__(self, wiring: Wiring, entries: Array, sizes: Array) -> None:
        self.wiring, self.entries, blocks = wiring, entries, wiring.blocks
        self._last: tuple[bytes, Layout] | None = None
        matrices = blocks.filled(entries)
        try:
            pivots = eliminate(matrices, blocks.heights, blocks.traces, sizes) + blocks.first_traces
        except np.linalg.LinAlgError:
            raise DependentError("The supports and joints repeat or contradict each other.") from None
        # Each row now gives its pivot: in terms of free traces, and beside them in terms of the offsets.
        places = matrices.nonzero()[0]
        row = blocks.row_starts.searchsorted(places, "right") - 1
        column, pivot, weight = places - blocks.row_starts[row], pivots[row], -matrices[places]
        trace, beyond = column + blocks.first_traces[row], column - blocks.row_traces[row]
        on_offsets = beyond >= 0
        offset = blocks.rows[(blocks.first_rows[row] + beyond)[on_offsets]]
        self._offsets = pivot[on_offsets], offset, weight[on_offsets]

        is_free = np.ones(wiring.slots * wiring.count, bool)
        is_free[pivots] = False
        free, on_free = is_free.nonzero()[0], ~on_offsets & (trace != pivot)
        self._basis = Rows.of(
            np.concatenate([pivot[on_free], free]),
            np.concatenate([trace[on_free], free]),
            np.concatenate([weight[on_free], np.ones(len(free))]),
            len(is_free),
        )

    @cached_property
    def _from_offsets(self) -> Rows:
        return Rows.of(*self._offsets, self.wiring.slots * self.wiring.count)

    def known(self, offsets: Array) -> Array:
        """Values (cases, slots, fields) that meet the conditions with these offsets (cases, rows)."""
        values = self._from_offsets.times(np.ascontiguousarray(offsets))
        return values.reshape(len(offsets), -1, self.wiring.count)

    def on(self, nodes: Array) -> Layout:
        """Return the slots of a mesh. Those of the last small one are kept, since many solves share it."""
        if len(nodes) > FEW_NODES:
            return self._layout(nodes)
        key = nodes.tobytes()
        last = self._last
        if last is None or last[0] != key:
            last = self._last = (key, self._layout(nodes))
        return last[1]

    def _layout(self, nodes: Array) -> Layout:
        wiring, (starts, columns, weights) = self.wiring, self._basis
        each = np.arange(wiring.count * len(nodes))
        basis = Rows(
            np.concatenate([starts, each + (len(columns) + 1)]),
            np.concatenate([columns, each + (len(starts) - 1)]),
            np.concatenate([weights, np.ones(len(each))]),
        )
        sides = np.arange(wiring.slots, wiring.slots + len(nodes)).repeat(2)[1:-1].reshape(-1, 2)
        at = nearest(nodes, wiring.points)
        sides[at[wiring.opens], 0] = wiring.last_slots[wiring.opens]
        sides[at[wiring.closes] - 1, 1] = wiring.first_slots[wiring.closes]
        order = None
        if wiring.ranks is not None:
            order = np.argsort(wiring.ranks[cell_of(wiring.points, nodes)], kind="stable")
        return Layout(sides, basis, wiring.slots + len(nodes), order)


class DependentError(InputError):
    """The conditions on the traces are not independent."""
