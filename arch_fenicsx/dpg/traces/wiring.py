"""Where the traces at the joints are held. This depends on the joints' ports alone, and not on their laws.

The traces at one place are held together, in a slot. A point that k joints cut has k + 1 slots in a row:
each joint has one before it and one after. A joint that holds a member's end takes the outermost.

Take one member with six fields, and four joints: supports 0 and 1 at its ends, and a hinge 2 and a prop 3
that both cut it at x = 0.5.

    support 0 [slot 0] ──── [slot 2] hinge 2 [slot 3] prop 3 [slot 4] ──── [slot 1] support 1

    groups      [0], [1], [2, 3]     joints that share a point are solved together
    port_slots  0, 1, 2, 3, 3, 4     joint by joint: the hinge and the prop share slot 3
    first_rows  0, 3, 6, 12, 18      three conditions for each port
    points      0, 0.5, 1            with first_slots 0, 2, 1 and last_slots 0, 4, 1

The element before a point takes its first slot, and the element after it the last.
"""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...numerics.piecewise import Array
from .ordering import narrow_order


class Port(NamedTuple):
    """The traces just before or just after the distance s from a member's start."""

    member: str
    s: float
    after: bool


Ports = tuple[Port, ...]
Point = tuple[str, float]


class Wiring:
    """A joint has half as many conditions, its rows, as it has traces.

    The entries of all the joints' matrices are held in one flat array, row by row.
    """

    def __init__(self, count: int, lengths: Sequence[tuple[str, float]], joints: Sequence[Ports]) -> None:
        self.count, self._lengths = count, dict(lengths)
        if len(self._lengths) < len(lengths):
            raise InputError("Two members of the frame have the same name.")
        self.starts = np.cumsum([0.0, *self._lengths.values()])
        self._places = self._places_in_a_row(joints)
        self.groups = _groups(self._places)
        self._give_slots()

        ports = np.array([len(ports) for ports in joints])
        self.first_ports = np.append(0, ports.cumsum())
        self.first_rows = self.first_ports * (count // 2)
        self.row_joints = np.arange(len(joints)).repeat(ports * (count // 2))
        row_lengths = ports[self.row_joints] * count
        self.first_entries = np.append(0, row_lengths.cumsum())  # by row
        # For each entry: its row, and its trace among all the slots'
        self.entry_rows = np.arange(len(row_lengths)).repeat(row_lengths)
        port, field = np.divmod(np.arange(len(self.entry_rows)) - self.first_entries[self.entry_rows], count)
        first_port = self.first_ports[self.row_joints[self.entry_rows]]
        self.entry_traces = self.port_slots[first_port + port] * count + field

    def _places_in_a_row(self, joints: Sequence[Ports]) -> list[list[tuple[Point, int]]]:
        """For each port: its point, and its place among that point's slots, where −1 is the last."""
        self._cuts: dict[Point, list[int]] = {}
        held = {(name, s): 0 for name, length in self._lengths.items() for s in (0.0, length)}
        places = []
        for number, ports in enumerate(joints):
            own: list[tuple[Point, int]] = []
            for member, s, after in ports:
                point = member, s
                if not 0 <= s <= self._lengths.get(member, -1):
                    raise InputError(
                        f"Joint {number + 1} is at {s:g} on {member!r}, which is not on the frame."
                    )
                cuts = self._cuts.setdefault(point, [])
                if (member, s, not after) in ports:
                    if number not in cuts[-1:]:
                        cuts.append(number)
                    own.append((point, len(cuts) - 1 + after))
                elif s == (0 if after else self._lengths[member]):
                    held[point] += 1
                    own.append((point, 0 if after else -1))
                else:
                    raise InputError(f"Joint {number + 1} takes only one side of a point inside {member!r}.")
            places.append(own)
        for (member, s), holders in held.items():
            if holders != 1:
                end = "end" if s else "start"
                raise InputError(
                    f"The {end} of {member!r} is in {holders} joints. It must be in one, even if free."
                )
        return places

    def _give_slots(self) -> None:
        """The slots of a group follow each other."""
        first: dict[Point, int] = {}
        group_slots = [0]
        for group in self.groups:
            slots = group_slots[-1]
            for point, _ in (place for joint in group for place in self._places[joint]):
                if point not in first:
                    first[point] = slots
                    slots += len(self._cuts[point]) + 1
            group_slots.append(slots)
        self.group_slots, self.slots = np.array(group_slots), group_slots[-1]
        self.port_slots = np.array(
            [
                first[point] + place % (len(self._cuts[point]) + 1)
                for ports in self._places
                for point, place in ports
            ]
        )
        # Of each point, in order along x: its member, its x, its first slot, and the joints that cut it
        number = {name: i for i, name in enumerate(self._lengths)}
        self._ordered = sorted(first, key=lambda point: (number[point[0]], point[1]))
        self.point_members = np.array([number[member] for member, _ in self._ordered])
        self.points = self.starts[self.point_members] + [s for _, s in self._ordered]
        self.first_slots = np.array([first[point] for point in self._ordered])
        self.cuts = [self._cuts[point] for point in self._ordered]
        self.last_slots = self.first_slots + [len(cuts) for cuts in self.cuts]
        # Whether an element follows each point, and whether one precedes it
        self.opens = np.array([s < self._lengths[member] for member, s in self._ordered])
        self.closes = np.array([s > 0 for _, s in self._ordered])

    def slots_of(self, joints: range) -> Array:
        """(joints, ports), for joints in a row that have equally many ports."""
        first, last = self.first_ports[[joints.start, joints.stop]]
        return self.port_slots[first:last].reshape(len(joints), -1)

    def rows_of(self, joints: range) -> slice:
        return slice(self.first_rows[joints.start], self.first_rows[joints.stop])

    @cached_property
    def ranks(self) -> Array | None:
        """For the stretch that follows each point, when to factor it. None if along x is best."""
        number = {point: i for i, point in enumerate(self._ordered)}
        linked = [sorted({number[point] for point, _ in ports}) for ports in self._places]
        return narrow_order(self.opens, [points for points in linked if len(points) > 1])

    @cached_property
    def blocks(self) -> "Blocks":
        return Blocks(self)


class Blocks:
    """The conditions of each group as one dense matrix with the identity beside it, all in one flat array."""

    def __init__(self, wiring: Wiring) -> None:
        group_of = np.empty(len(wiring.first_rows) - 1, int)
        for number, group in enumerate(wiring.groups):
            group_of[group] = number
        # The conditions' rows, group by group
        self.rows = np.argsort(group_of[wiring.row_joints], kind="stable")
        groups = group_of[wiring.row_joints][self.rows]
        self.heights, self.traces = np.bincount(groups), np.diff(wiring.group_slots) * wiring.count
        # For each of those rows: where it starts, and its group's first trace, count of traces and first row
        self.row_starts = np.append(0, (self.heights + self.traces)[groups].cumsum())
        self.first_traces, self.row_traces = wiring.group_slots[groups] * wiring.count, self.traces[groups]
        self.first_rows = (self.heights.cumsum() - self.heights)[groups]
        self._ones = self.row_starts[:-1] + self.row_traces + np.arange(len(groups)) - self.first_rows
        row_bases = np.empty(len(groups), int)
        row_bases[self.rows] = self.row_starts[:-1] - self.first_traces
        self._places = row_bases[wiring.entry_rows] + wiring.entry_traces

    def filled(self, entries: Array) -> Array:
        matrices = np.zeros(self.row_starts[-1])
        matrices[self._ones], matrices[self._places] = 1, entries
        return matrices


@lru_cache(maxsize=8)
def wire(count: int, lengths: tuple[tuple[str, float], ...], joints: tuple[Ports, ...]) -> Wiring:
    return Wiring(count, lengths, joints)


def _groups(places: list[list[tuple[Point, int]]]) -> list[list[int]]:
    """The numbers of the joints, in groups that share no point."""
    joints_at: dict[Point, list[int]] = {}
    for number, ports in enumerate(places):
        for point, _ in ports:
            joints_at.setdefault(point, []).append(number)
    groups, seen = [], set()
    for first in range(len(places)):
        if first not in seen:
            seen.add(first)
            group = [first]
            for joint in group:  # grows
                met = {other for point, _ in places[joint] for other in joints_at[point]} - seen
                seen |= met
                group += met
            groups.append(sorted(group))
    return groups
