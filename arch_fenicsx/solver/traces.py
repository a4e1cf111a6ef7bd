"""The traces that meet the conditions, in terms of free unknowns.

Traces are held six at a time, in slots. A plain node has one slot. A joint has one before it and one after,
and joints at one point follow each other and share the slot between them. A known jump comes last, just
before the next element, or at the right end first.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..errors import InputError
from ..piecewise import Array
from ..scaled.conditions import Condition
from ..scaled.points import nearest
from .sparse import Rows, eliminate


@dataclass(frozen=True, eq=False)
class Layout:
    """The slots of one mesh: those of the conditions, and then one for each node."""

    sides: Array  # (elements, 2): the slots at each element's ends
    basis: Rows  # from the unknowns to the slots, when the conditions have no offsets
    unknowns: int
    slots: int


class Constraints:
    """Conditions solved for as many traces as they have rows. The other traces are the unknowns."""

    def __init__(self, conditions: Sequence[Condition], sizes: Array) -> None:
        self.conditions = conditions
        self.first_rows = [0]
        for condition in conditions:
            self.first_rows.append(self.first_rows[-1] + len(condition.matrix))
        # The slots at the ports of each condition, and the first and the last slot at each point
        self.ports: list[list[int]] = [[] for _ in conditions]
        self._outer: dict[float, list[int]] = {}
        self.slots = self._unknowns = 0
        self._solved: list[tuple[Array, list[int]]] = []
        self._basis = Rows.stacked([self._solve(group, sizes) for group in _groups(conditions)])
        self._points, self._outer_slots = np.array(list(self._outer)), np.array(list(self._outer.values()))

    def _solve(self, group: list[int], sizes: Array) -> Rows:
        """Give slots to conditions that share points, and write those slots in terms of new unknowns."""
        first_slot = self.slots
        self._give_slots(group)
        rows = [row for number in group for row in range(*self.first_rows[number : number + 2])]
        traces, row = 6 * (self.slots - first_slot), 0
        # The identity beside the conditions comes to hold the effect of their offsets.
        matrix = np.eye(len(rows), traces + len(rows), traces)
        for number in group:
            given = self.conditions[number].matrix
            for port, slot in enumerate(self.ports[number]):
                column = 6 * (slot - first_slot)
                matrix[row : row + len(given), column : column + 6] = given[:, 6 * port : 6 * port + 6]
            row += len(given)
        try:
            pivots = eliminate(matrix, traces, sizes)
        except np.linalg.LinAlgError:
            raise InputError("The supports and joints repeat or contradict each other.") from None
        solved = np.eye(traces, matrix.shape[1])
        solved[pivots] -= matrix
        free = solved.diagonal().nonzero()[0]
        self._solved.append((solved[:, traces:], rows))
        self._unknowns += len(free)
        return Rows.of(solved[:, free], np.arange(self._unknowns - len(free), self._unknowns))

    def _give_slots(self, group: list[int]) -> None:
        ports = [(number, port) for number in group for port in self.conditions[number].ports]
        for number in group:
            self.ports[number] = [0] * len(self.conditions[number].ports)
        # The right support is the last condition at its point, though it is the first of all.
        ports.sort(key=lambda item: item[0] == 0 and not item[1].after)
        for number, port in ports:
            if port.after or port.x not in self._outer:
                self._outer.setdefault(port.x, [self.slots] * 2)[1] = self.slots
                self.slots += 1
            self.ports[number][self.conditions[number].ports.index(port)] = self._outer[port.x][1]

    @cached_property
    def _from_offsets(self) -> Rows:
        return Rows.stacked([Rows.of(effect, np.array(rows)) for effect, rows in self._solved])

    def known(self, offsets: Array) -> Array:
        """Values (cases, slots, 6) that meet the conditions with these offsets (cases, rows)."""
        return self._from_offsets.times(np.ascontiguousarray(offsets)).reshape(len(offsets), -1, 6)

    def at_ports(self, slots: Array, number: int) -> Array:
        """The traces (cases, ports, 6) of one condition."""
        return slots[:, self.ports[number]]

    def on(self, nodes: Array) -> Layout:
        count = 6 * len(nodes)
        # Each trace of a plain node is an unknown.
        (starts, columns, weights), each = self._basis, np.arange(count)
        basis = Rows(
            np.concatenate([starts, each + (len(columns) + 1)]),
            np.concatenate([columns, each + self._unknowns]),
            np.concatenate([weights, np.ones(count)]),
        )
        around = np.arange(self.slots, self.slots + len(nodes)).repeat(2).reshape(-1, 2)
        around[nearest(nodes, self._points)] = self._outer_slots
        return Layout(
            around.ravel()[1:-1].reshape(-1, 2), basis, self._unknowns + count, self.slots + len(nodes)
        )


def _groups(conditions: Sequence[Condition]) -> list[list[int]]:
    """The numbers of the conditions, in groups that share no point."""
    groups: dict[int, list[int]] = {}
    owner: dict[float, int] = {}
    for number, condition in enumerate(conditions):
        met = {owner[port.x] for port in condition.ports if port.x in owner}
        groups[number] = sorted([number, *(member for group in met for member in groups.pop(group))])
        for member in groups[number]:
            owner.update((port.x, number) for port in conditions[member].ports)
    return list(groups.values())
