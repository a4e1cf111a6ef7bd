"""Single results: a place, an extreme and its cause, a range, a station."""

from collections.abc import Mapping
from typing import Generic, NamedTuple, TypeVar

from ..model.combinations import Choice, Picks, labelled
from ..model.elements import ElementId
from ..model.track import Track
from .bows import FIRST_MODE, Bow

# A case has a number for each result, and an envelope a `Range`.
V = TypeVar("V")


class Location(NamedTuple):
    """A place on a member, at the length s along it. A bar is placed where it starts."""

    member: ElementId
    x: float
    y: float
    s: float

    def coordinate(self, name: str) -> float:
        """Return x, y or s by its name."""
        return {"x": self.x, "y": self.y, "s": self.s}[name]


class TrafficPosition(NamedTuple):
    """The x of each axle, if the vehicle is on the span, and the stretches of x that carry the lane load."""

    axles: tuple[float, ...] = ()
    lane: tuple[tuple[float, float], ...] = ()
    # The load model, if any of it is on the span
    track: Track | None = None

    @property
    def name(self) -> str | None:
        """The name of the load model, if the file gives it one."""
        return self.track.traffic.name if self.track else None

    @property
    def is_on_the_span(self) -> bool:
        return bool(self.axles or self.lane)


NO_TRAFFIC = TrafficPosition()


class Cause(NamedTuple):
    """The case or combination that gives a value, with all that was chosen for it."""

    case: str
    choice: Picks | None = None
    traffic: TrafficPosition = NO_TRAFFIC
    imperfection: float | None = None  # its size, with its sign
    bow: Bow = FIRST_MODE  # its shape

    @classmethod
    def of(
        cls, choice: Choice, traffic: TrafficPosition = NO_TRAFFIC, imperfection: float | None = None
    ) -> "Cause":
        return cls(choice.combination.name, choice.picks or None, traffic, imperfection or None)

    def with_imperfection(self, size: float | None, bow: Bow) -> "Cause":
        return self._replace(imperfection=size or None, bow=bow)

    @property
    def label(self) -> str:
        """The name with the choice, such as uls [1 dead, 1.5 left]."""
        return labelled(self.case, self.choice)


class Extreme(NamedTuple):
    """The least or the greatest of something. What is not known of it, or has no meaning for it, is None."""

    value: float
    location: Location | None = None
    cause: Cause | None = None
    # The other forces that act at the same time and place, by name
    concurrent: Mapping[str, float] | None = None
    # The check of strength that gives a utilisation
    check: str | None = None


class Range(NamedTuple):
    """The two extremes of something. A utilisation has only the greatest."""

    min: Extreme | None
    max: Extreme

    @property
    def ends(self) -> dict[str, Extreme]:
        """The extremes that it has, as "min" and "max"."""
        if self.min is None:
            return {"max": self.max}
        return {"min": self.min, "max": self.max}

    @property
    def magnitude(self) -> float:
        """The larger size of its extremes."""
        return max(abs(end.value) for end in self.ends.values())


def magnitude(result: float | Range) -> float:
    """Return the size of a case's value, or the larger size of an envelope's extremes."""
    return result.magnitude if isinstance(result, Range) else abs(result)


class Station(NamedTuple, Generic[V]):
    """The results at one place, by name: just after it, and where something jumps, also just before it."""

    location: Location
    values: Mapping[str, V]
    before: Mapping[str, V] | None = None

    @property
    def sides(self) -> dict[str, Mapping[str, V]]:
        """The results under "just left" and "just right" at a jump, or else under an empty name."""
        if self.before is None:
            return {"": self.values}
        return {"just left": self.before, "just right": self.values}


class Rating(NamedTuple):
    """The factor on some load at which a utilisation first reaches 1, and that utilisation."""

    factor: float
    reached: Extreme
    note: str | None = None
