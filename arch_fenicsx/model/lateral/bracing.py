"""What holds a structure out of its plane: its supports, its deck and its braces."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...numerics.piecewise import Array
from ..bridge import Link
from ..faults import Fault, KeyPath, dotted
from ..loads import extent
from ..parts import ArchPart, Part
from ..schema import FACES, MAX_BRACES, Brace, entries
from ..sections.lateral import check_constants, lateral_section
from ..supports import PlacedSupport
from ..tables import Tables, load_models

# The motions that each kind of support holds, by the names of their fields
HOLDS = {
    "free": set[str](),
    "fork": {"v", "phi"},
    "symmetric": {"chi", "p"},
    "fixed": {"v", "phi", "chi", "p"},
}
# What holding a motion does to a rigid brace's work: each row is a sum of uz and the twist.
ROWS = {"v": (1, 0), "phi": (0, 1)}
# A count of bays that exceeds a whole number by less than this is that number.
WHOLE_BAYS = 1e-9


class PointBrace(NamedTuple):
    """Its springs are infinite if they are rigid."""

    t: float
    face: int
    stiffness: float
    twist: float


class Sheeting(NamedTuple):
    """A continuous brace holds the arch between two values of t."""

    start: float
    end: float
    face: int
    stiffness: float
    twist: float


def check_held_arch(model: Tables) -> None:
    """Refuse what has no meaning for an arch that `lateral.held` holds all along."""
    assert model.lateral is not None
    why = "lateral.held holds the arch all along"
    if model.brace:
        raise Fault(f"{why}, so a brace has nothing to do. Leave out one of them.", "brace", 0)
    for index, load in enumerate(model.load):
        if load.is_lateral:
            raise Fault(
                f"it acts out of the plane, but {why}, and what holds it would take this load. "
                "Leave out the load, or give [[brace]] in place of held.",
                "load",
                index,
            )
    for key in ("buckling", "frequencies", "imperfection"):
        if getattr(model.lateral, key) and not model.column:
            raise Fault(f"{why}, and there is no column that could move sideways.", "lateral", key)


class Bracing:
    """This holds a structure out of its plane.

    Attributes:
        arch_moves: Whether the arch can move out of the plane, as it can without `lateral.held`.
        members: The members that can move out of the plane. The deck is never one of them.
        held: The motions that supports, the deck and a held arch hold, by t.
        sheeting: The continuous braces.
        braces: The braces at points.
    """

    def __init__(
        self,
        model: Tables,
        arch: ArchPart,
        columns: list[Part],
        supports: list[PlacedSupport],
        links: list[Link],
    ) -> None:
        self._arch = arch
        self.arch_moves = not (model.lateral and model.lateral.held)
        self.members = list(columns)
        if self.arch_moves:
            self.members.insert(0, arch)
        for part in self.members:
            check_constants(part, model.analysis.theory)

        self.held: dict[float, set[str]] = {}
        if self.arch_moves:
            self._check_faces(model)
            self._hold_the_arch(columns, supports, links)
        else:
            self._hold_the_feet(columns)
        for column in columns:
            self.held[column.last] = {"v"}

        self.sheeting = [
            Sheeting(*extent(table, arch.locate, "brace", index), FACES[table.face], *table.springs)
            for index, table in enumerate(model.brace)
            if table.is_continuous
        ]
        self.braces: list[PointBrace] = []
        self._rigid: dict[float, list[tuple[int, int]]] = {}
        for index, table in enumerate(model.brace):
            self._add_braces(table, index)

    def heights(self, t: Array, faces: Array | int) -> Array:
        """Return the outward distance of these faces from the axis of an arch that can move, or else 0."""
        half_depth = lateral_section(self._arch, np.minimum(t, 1)).half_depth
        return np.where(self.on_the_moving_arch(t), faces * half_depth, 0.0)

    def on_the_moving_arch(self, t: Array) -> Array:
        """Tell whether each t lies on the arch, and that can move."""
        return (t <= 1) & self.arch_moves

    def _hold_the_arch(self, columns: list[Part], supports: list[PlacedSupport], links: list[Link]) -> None:
        for support in supports:
            if support.t <= self._arch.last:
                self._hold(support.t, HOLDS[support.table.lateral_type])
        feet = {column.first for column in columns}
        for link in links:
            joins_arch_and_deck = link.first <= self._arch.last and link.second not in feet
            if joins_arch_and_deck:
                self._hold(link.first, {"v"})

    def _hold_the_feet(self, columns: list[Part]) -> None:
        """An arch that neither sways nor twists does not turn about its normal. A foot warps freely."""
        for column in columns:
            self.held[column.first] = {"v", "phi"}
            if not column.pinned_sideways:
                self.held[column.first].add("chi")

    def _point(self, t: float) -> float:
        """The two ends of a ring are one point."""
        return t % 1 if self._arch.axis.closed else t

    def _hold(self, t: float, motions: set[str]) -> None:
        if motions:
            self.held.setdefault(self._point(t), set()).update(motions)

    def _check_faces(self, model: Tables) -> None:
        users = [
            f"{key}[{number}].face"
            for key in ("brace", "load")
            for number, table in enumerate(getattr(model, key), 1)
            if FACES[table.face]
        ]
        if not model.deck:
            users += [f"{dotted(path)}.face" for table, path in load_models(model) if FACES[table.face]]
        if model.lateral and model.lateral.imperfection:
            users.append("lateral.imperfection")
        if users and not self._arch.section.has_depth:
            raise Fault(f"this is missing: {users[0]} needs to know where the faces are.", "section", "depth")

    def _add_braces(self, table: Brace, index: int) -> None:
        for t, path in self._places(table, index):
            if len(self.braces) == MAX_BRACES:
                raise Fault(
                    f"with the tables before it, this makes more braces than the limit of {MAX_BRACES}.",
                    "brace",
                    index,
                    "at" if table.at else "spacing",
                )
            brace = PointBrace(t, FACES[table.face], *table.springs)
            self.braces.append(self._without_idle_springs(brace, path))

    def _places(self, table: Brace, index: int) -> Iterator[tuple[float, KeyPath]]:
        """Yield the t of each brace that a table puts at a point, with the path of the key that does."""
        if table.at:
            for place, path in entries(table.at, "brace", index, "at"):
                yield self._arch.locate(place, *path), path
        elif table.spacing:
            for t in self._spaced_evenly(table, table.spacing, index):
                yield self._arch.snapped(t), ("brace", index, "spacing")

    def _spaced_evenly(self, table: Brace, spacing: float, index: int) -> list[float]:
        start, end = extent(table, self._arch.locate, "brace", index)
        length = (end - start) * self._arch.axis.length
        is_whole_ring = self._arch.axis.closed and end - start == 1
        most_bays = MAX_BRACES if is_whole_ring else MAX_BRACES - 1
        bays = length / spacing - WHOLE_BAYS
        if bays > most_bays:
            raise Fault(
                f"{spacing!r} is so fine that it makes more braces than the limit of {MAX_BRACES}. "
                "Check its units, or leave it out and give from and to for a continuous brace.",
                "brace",
                index,
                "spacing",
            )
        places: list[float] = np.linspace(start, end, max(math.ceil(bays), 1) + 1).tolist()
        if is_whole_ring:
            places.pop()
        return places

    def _without_idle_springs(self, brace: PointBrace, path: KeyPath) -> PointBrace:
        """Return the brace without any rigid spring whose work a support or the deck does already."""
        if brace.stiffness == math.inf and not self._claim(brace.t, (1, brace.face), "stiffness", path):
            brace = brace._replace(stiffness=0.0)
        if brace.twist == math.inf and not self._claim(brace.t, ROWS["phi"], "twist", path):
            brace = brace._replace(twist=0.0)
        return brace

    def _claim(self, t: float, row: tuple[int, int], key: str, path: KeyPath) -> bool:
        """Note that a rigid spring holds this row, unless the supports do. Tell whether it is needed."""
        point = self._point(t)
        by_supports = [held for motion, held in ROWS.items() if motion in self.held.get(point, ())]
        by_braces = self._rigid.setdefault(point, [])
        if by_supports and _is_among(row, by_supports + by_braces):
            return False
        if _is_among(row, by_braces):
            raise Fault(
                f"other rigid braces at this point already do what its {key} would. Make one a spring.", *path
            )
        by_braces.append(row)
        return True


def _is_among(row: tuple[int, int], rows: list[tuple[int, int]]) -> bool:
    """Tell whether the rows, each a sum of uz and the twist, span this one."""
    return len(rows) > 1 or row in rows
