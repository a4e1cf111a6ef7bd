"""The results of a whole structure in one plane. A case has numbers there, and an envelope ranges."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from ..model.elements import ARCH, DECK, ElementId
from ..model.parts import Part
from ..numerics.piecewise import Array
from .bows import FIRST_MODE, Bow
from .curves import Curves
from .modes import Buckling
from .positions import Where, find
from .quantities import IN_PLANE, Plane
from .values import Range, Station, V


@dataclass(frozen=True, eq=False)
class MemberResult(Generic[V]):
    """The results of the arch, the deck or a column. `extremes` are over the whole member, by quantity."""

    part: Part
    extremes: Mapping[str, Range]

    @property
    def stations(self) -> Sequence[Station[V]]:
        """The results at the member's output positions. Ranges over solved cases have none."""
        return ()

    @property
    def is_at_rest(self) -> bool:
        return not any(extremes.magnitude for extremes in self.extremes.values())


@dataclass(frozen=True, eq=False)
class MemberCurves(MemberResult[float]):
    """A member in one case."""

    curves: Curves
    # A large model keeps no stations, and finds them again whenever they are asked for.
    kept_stations: Sequence[Station[float]] | None = None

    @property
    def stations(self) -> Sequence[Station[float]]:
        if self.kept_stations is not None:
            return self.kept_stations
        return self.curves.stations_of_one(self.part.stations)

    def at(self, position: Where) -> Station[float]:
        return self.station_at(find(self.curves.structure, position, self.part))

    def station_at(self, t: float) -> Station[float]:
        (station,) = self.curves.stations_of_one([t])
        return station

    def along(self, count: int = 201) -> dict[str, Array]:
        """Return x, y, s and every quantity at even points, at the extremes, and on both sides of jumps."""
        ends = [end for extremes in self.extremes.values() for end in extremes.ends.values()]
        s = np.array([end.location.s for end in ends if end.location])
        return self.curves.along(count, self.part.first + s / self.curves.structure.axis.length)


@dataclass(frozen=True, eq=False)
class MemberRanges(MemberResult[Range]):
    """A member in an envelope. `along` has close points, and both sides of each jump as two of them."""

    at_stations: Sequence[Station[Range]]
    along: Sequence[Station[Range]]

    @property
    def stations(self) -> Sequence[Station[Range]]:
        return self.at_stations


M = TypeVar("M", bound=MemberResult, covariant=True)


class ElementResult(NamedTuple, Generic[V]):
    """The reactions of a support, or the forces of a bar or a brace, by name."""

    id: ElementId
    values: Mapping[str, V]


@dataclass(frozen=True, eq=False)
class PlaneResult(Generic[V, M]):
    """The members that can move in one plane, starting with the arch, and all that holds them there."""

    plane: Plane
    members: Sequence[M]
    # The left and the right support come first. A ring's right one carries nothing.
    supports: Sequence[ElementResult[V]] = ()
    bars: Sequence[ElementResult[V]] = ()
    braces: Sequence[ElementResult[V]] = ()
    # The factors that the model asks for, by the name of the case or of each combination
    buckling: Mapping[str, Buckling] = field(default_factory=dict)
    # The size of a case's imperfection, with the sign that governs, and its shape
    imperfection: float | None = None
    bow: Bow = FIRST_MODE

    @property
    def arch(self) -> M:
        return self.member(ARCH)

    @property
    def deck(self) -> M | None:
        return next((member for member in self.members if member.part.id == DECK), None)

    @property
    def columns(self) -> list[M]:
        return [member for member in self.members if member.part.id.kind == "column"]

    @property
    def spans(self) -> list[M]:
        """The arch, and any deck."""
        return [member for member in self.members if member.part.id in (ARCH, DECK)]

    @property
    def bars_by_kind(self) -> dict[str, list[ElementResult[V]]]:
        """The ties and the hangers apart. A kind of which there is none is left out."""
        kinds: dict[str, list[ElementResult[V]]] = {}
        for bar in self.bars:
            kinds.setdefault(bar.id.kind, []).append(bar)
        return kinds

    @property
    def is_worth_showing(self) -> bool:
        """Whether it is the arch's own plane, or something acts out of that."""
        return self.plane == IN_PLANE or not all(member.is_at_rest for member in self.members)

    def member(self, name: ElementId) -> M:
        return next(member for member in self.members if member.part.id == name)


CasePlane = PlaneResult[float, MemberCurves]
EnvelopePlane = PlaneResult[Range, MemberRanges]
# The extremes over several cases or placements, whichever analysis found them
ExtremesPlane = PlaneResult[Range, MemberResult[Range]]
