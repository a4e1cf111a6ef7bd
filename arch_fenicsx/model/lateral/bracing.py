"""What holds a structure out of its plane: its supports, its deck and its braces."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...piecewise import Array
from ..bridge import Link
from ..faults import Fault
from ..loads import extent
from ..parts import ArchPart, Part
from ..schema import FACES, MAX_BRACES, Brace, entries
from ..sections.lateral import check_constants, lateral_section
from ..supports import PlacedSupport
from ..tables import Tables

# The motions that each kind of support holds, by the names of their fields
HOLDS = {
    "free": set[str](),
    "fork": {"v", "phi"},
    "symmetric": {"chi", "p"},
    "fixed": {"v", "phi", "chi", "p"},
}
# What holding a motion does to a rigid brace's work: each row is a sum of uz and the twist.
ROWS = {"v": (1, 0), "phi": (0, 1)}


class PointBrace(NamedTuple):
    """Its springs are infinite if they are rigid."""

    t: float
    face: int
    stiffness: float
    twist: float


class Sheeting(NamedTuple):
    """A continuous brace."""

    start: float
    end: float
    face: int
    stiffness: float
    twist: float


class Bracing:
    """`held` names, by t, the motions that supports and the deck hold."""

    def __init__(
        self, model: Tables, parts: list[Part], supports: list[PlacedSupport], links: list[Link]
    ) -> None:
        arch = parts[0]
        assert isinstance(arch, ArchPart)
        self._arch = arch
        # The members that can move out of the plane
        self.members = [arch, *parts[2:]]
        for part in self.members:
            check_constants(part, model.analysis.theory)
        self._check_faces(model)
        self.held: dict[float, set[str]] = {}
        for support in supports:
            if support.t <= arch.last:
                self._hold(support.t, HOLDS[support.table.lateral_type])
        for link in links:
            if link.first <= arch.last and parts[1].holds(np.array(link.second)):
                self._hold(link.first, {"v"})
        self.held |= {column.last: {"v"} for column in parts[2:]}

        self.sheeting = [
            Sheeting(*extent(table, arch.locate, "brace", number), FACES[table.face], *table.springs)
            for number, table in enumerate(model.brace)
            if table.is_continuous
        ]
        self.braces: list[PointBrace] = []
        self._rigid: dict[float, list[tuple[int, int]]] = {}
        for number, table in enumerate(model.brace):
            for t, path in self._places(table, number):
                if len(self.braces) == MAX_BRACES:
                    raise Fault(
                        f"with the tables before it, this makes more braces than the limit of {MAX_BRACES}.",
                        *path[:3],
                    )
                self.braces.append(self._placed(PointBrace(t, FACES[table.face], *table.springs), path))

    def _point(self, t: float) -> float:
        return t % 1 if self._arch.axis.closed else t

    def _hold(self, t: float, motions: set[str]) -> None:
        if motions:
            self.held.setdefault(self._point(t), set()).update(motions)

    def _check_faces(self, model: Tables) -> None:
        users = [
            f"{key}[{i + 1}].face"
            for key in ("brace", "load")
            for i, table in enumerate(getattr(model, key))
            if FACES[table.face]
        ]
        if model.traffic and FACES[model.traffic.face] and not model.deck:
            users.append("traffic.face")
        users += ["lateral.imperfection"] if model.lateral and model.lateral.imperfection else []
        if users and not self._arch.section.has_depth:
            raise Fault(f"this is missing: {users[0]} needs to know where the faces are.", "section", "depth")

    def _places(self, table: Brace, number: int) -> Iterator[tuple[float, tuple[str | int, ...]]]:
        if table.at:
            yield from (
                (self._arch.locate(place, *path), path)
                for place, path in entries(table.at, "brace", number, "at")
            )
        elif table.spacing:
            start, end = extent(table, self._arch.locate, "brace", number)
            length = (end - start) * self._arch.axis.length
            whole_ring = self._arch.axis.closed and end - start == 1
            most_bays = MAX_BRACES if whole_ring else MAX_BRACES - 1
            bays = length / table.spacing - 1e-9
            if bays > most_bays:
                raise Fault(
                    f"{table.spacing!r} is so fine that it makes more braces than the limit of {MAX_BRACES}. "
                    "Check its units, or leave it out and give from and to for a continuous brace.",
                    *("brace", number, "spacing"),
                )
            parts = math.ceil(bays)
            for t in np.linspace(start, end, max(parts, 1) + 1).tolist()[: -1 if whole_ring else None]:
                yield self._arch.snapped(t), ("brace", number, "spacing")

    def _placed(self, brace: PointBrace, path: tuple[str | int, ...]) -> PointBrace:
        """Without any rigid spring whose work a support or the deck does already."""
        point = self._point(brace.t)
        by_supports = [row for motion, row in ROWS.items() if motion in self.held.get(point, ())]
        by_braces = self._rigid.setdefault(point, [])
        for key, row in (("stiffness", (1, brace.face)), ("twist", (0, 1))):
            if getattr(brace, key) == math.inf:
                if _is_among(row, by_supports) or (by_supports and _is_among(row, by_supports + by_braces)):
                    brace = brace._replace(stiffness=0.0) if key == "stiffness" else brace._replace(twist=0.0)
                elif _is_among(row, by_braces):
                    raise Fault(
                        f"other rigid braces at this point already do what its {key} would. Make one a "
                        "spring.",
                        *path,
                    )
                else:
                    by_braces.append(row)
        return brace

    def heights(self, t: Array, faces: Array | int) -> Array:
        """The outward distance of these faces from the arch's axis. Other members have none."""
        return np.where(t <= 1, faces * lateral_section(self._arch, np.minimum(t, 1)).half_depth, 0.0)


def _is_among(row: tuple[int, int], rows: list[tuple[int, int]]) -> bool:
    """Whether the rows, each a sum of uz and the twist, span this one."""
    return len(rows) > 1 or row in rows
