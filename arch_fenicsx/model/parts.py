"""The members of a structure, and positions on them.

One number t names a place on any member. On the arch it is the share of the arc, from 0 to 1. The deck and
the columns follow on from there, at the same scale. No two members share a t: each starts a hair after the
last.
"""

import math
from bisect import bisect_left
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..numerics.piecewise import Array
from .axis import Axis, Points, Side
from .elements import ARCH, ElementId
from .faults import Fault, KeyPath
from .reading.values import Place
from .schema import Material, Strength

if TYPE_CHECKING:
    from .sections.cross_section import CrossSection, Properties

# Positions closer than this share of the arc are one: "crown" and its x must not differ by round-off.
SAME = 1e-13
# A tie or a span shorter than this share of the arc joins a point to itself.
SHORTEST_CHORD = 1e-9


class SampleCache(NamedTuple):
    """A solve asks for the same points many times, so each member keeps its latest samples."""

    samples: int = 12
    points: int = 5000  # a larger sample is not kept


SAMPLE_CACHE = SampleCache()


class Part:
    """This is one member, whose t runs from `first` to `last`.

    In the frame it has the length `extent`, from `start`.
    """

    section: "CrossSection"
    material: Material
    strength: Strength | None = None  # only if the deck or a column has a table of its own
    # The paths of those three tables
    section_path: KeyPath = ("section",)
    material_path: KeyPath = ("material",)
    strength_path: KeyPath = ("strength",)
    # Whether a column turns about its normal where it meets the arch
    pinned_sideways = False

    def __init__(
        self, id: ElementId, axis: Axis, start: float, extent: float, first: float, last: float
    ) -> None:
        self.id = id
        self.name = str(id)
        self.axis = axis
        self.start = start
        self.extent = extent
        self.first = first
        self.last = last
        self.hinges: list[float] = []
        self.stations: list[float] = []
        self._samples: dict[tuple, tuple[Points, Properties]] = {}
        self._known = sorted({first, last, *axis.kinks.tolist()})

    @property
    def positions(self) -> int:
        """Return how many distinct positions have been located on it."""
        return len(self._known)

    def sample(self, t: Array, side: Side = "right") -> tuple[Points, "Properties"]:
        """Return the points at t, and the section there. They are shared, and must not be changed."""
        if np.size(t) > SAMPLE_CACHE.points:
            return self._sample(t, side)
        key = side, np.shape(t), np.asarray(t, float).tobytes()
        if key not in self._samples:
            if len(self._samples) >= SAMPLE_CACHE.samples:
                oldest = next(iter(self._samples))
                del self._samples[oldest]
            self._samples[key] = self._sample(t, side)
        return self._samples[key]

    def _sample(self, t: Array, side: Side) -> tuple[Points, "Properties"]:
        points = self.axis.at(t, side)
        return points, self.section.at(t, points.slope, side)

    def holds(self, t: Array) -> Array:
        return (t >= self.first) & (t <= self.last)

    def locate(self, place: Place, *path: str | int) -> float:
        """Return the t at which a position lies. `path` names it in a message."""
        raise NotImplementedError

    def locate_depth(self, place: Place, *path: str | int) -> float:
        """Return the t at which the section's table gives a depth."""
        surveyed = self.axis.surveyed
        return self.locate(surveyed.on_the_axis(place) if surveyed else place, *path)

    def snapped(self, t: float) -> float:
        """Return an earlier position that differs from this one by round-off, or else remember this one."""
        t = min(max(t, self.first), self.last)
        index = bisect_left(self._known, t - SAME)
        if self._known[index] > t + SAME:
            self._known.insert(index, t)
        return self._known[index]


class ArchPart(Part):
    def __init__(self, axis: Axis, unit: str, alone: bool) -> None:
        """`unit` follows a length in a message. The arch is `alone` if there is no deck."""
        extent = 1.0 if alone else math.nextafter(1, 2)
        super().__init__(ARCH, axis, start=0.0, extent=extent, first=0.0, last=1.0)
        self._known = sorted({*self._known, axis.crown})
        self.unit = unit

    def locate(self, place: Place, *path: str | int) -> float:
        if place.span is not None:
            t = self._at_share_of_span(place.span, place, *path)
        elif place.word:
            return {"left": self.first, "crown": self.axis.crown, "right": self.last}[place.word]
        elif place.point is not None:
            t = self._at_point(place.point, *path)
        elif place.x is not None:
            t = self._at_x(place.x, place, *path)
        else:
            t = place.arc or 0.0
        return self.snapped(t)

    def above(self, x: float, place: Place, *path: str | int) -> float:
        """Return the t at the x of a position on another member."""
        return self.snapped(self._at_x(x, place, *path))

    def _at_share_of_span(self, share: float, place: Place, *path: str | int) -> float:
        span, _ = self.axis.end
        if span <= SHORTEST_CHORD * self.axis.length:
            raise Fault(
                f"{place!r} is a share of the span, and this axis has none. Write {{ arc = 0.25 }}.", *path
            )
        if share in (0, 1):
            return share
        return self._at_x(share * span, place, *path)

    def _at_point(self, number: int, *path: str | int) -> float:
        count = len(self.axis.marks)
        if number > count:
            why = f"arch.points has {count}" if count else "only a polygon or a spline has points"
            raise Fault(f"there is no point {number}: {why}.", *path)
        return float(self.axis.marks[number - 1])

    def _at_x(self, x: float, place: Place, *path: str | int) -> float:
        shares = self.axis.passes(x)
        if not shares:
            reached = self.axis.at(np.array([0, *self.axis.turning_points(0), 1.0])).x
            extent = f"from {reached.min():.10g} to {reached.max():.10g}{self.unit}"
            raise Fault(f"{place!r} is off the arch, whose x runs {extent}.", *path)
        if len(shares) > 1:
            choices = " or ".join(f"{{ arc = {share:.10g} }}" for share in shares[:4])
            if not self.axis.overhangs:
                raise Fault(f"a vertical leg stands at x = {place!r}. For its ends, write {choices}.", *path)
            times = "twice" if len(shares) == 2 else "several times"
            raise Fault(f"the arch overhangs and passes x = {place!r} {times}. Write {choices}.", *path)
        return shares[0]


class Line(Axis):
    """This is the axis of a level or upright member. It runs from `origin`, where t is `start`, to `tip`.

    `length` is that of a unit of t.
    """

    def __init__(self, origin: complex, tip: complex, start: float, length: float) -> None:
        self.origin = origin
        self.tip = tip
        self.length = length
        self._start = start
        self.direction = (tip - origin) / abs(tip - origin)
        self._slope = math.atan2(self.direction.imag, self.direction.real)
        self.slopes = (self._slope, self._slope)

    def at(self, t: Array, side: Side = "right") -> Points:
        place = self.origin + (np.asarray(t) - self._start) * self.length * self.direction
        return Points(place.real, place.imag, np.full(np.shape(t), self._slope), np.zeros(np.shape(t)))

    def share(self, x: Array) -> Array:
        return self._start + (x - self.origin.real) / self.length

    def _stops(self) -> Array:
        return self._start + np.array([0, abs(self.tip - self.origin) / self.length])


class StraightPart(Part):
    """This is the deck or a column, whose t follows the member `before`."""

    axis: Line

    def __init__(self, id: ElementId, origin: complex, tip: complex, before: Part, arch: ArchPart) -> None:
        start = before.start + before.extent
        extent = abs(tip - origin) / arch.axis.length
        first = math.nextafter(start, math.inf)
        last = math.nextafter(start + extent, 0)
        super().__init__(id, Line(origin, tip, start, arch.axis.length), start, extent, first, last)
        self._arch = arch

    def locate(self, place: Place, *path: str | int) -> float:
        if place.word == "left":
            return self.first
        if place.word == "right":
            return self.last
        if place.arc is not None:
            return self.snapped(self.start + place.arc * self.extent)
        is_column = self.axis.direction.imag != 0
        if is_column:
            raise Fault(
                f'{place!r} is no position on a column. Write "left" for its end at the arch, '
                '"right" for that at the deck, or { arc = 0.5 }.',
                *path,
            )
        return self.at_x(self._x_of(place, *path), repr(place), *path)

    def _x_of(self, place: Place, *path: str | int) -> float:
        """A share of the span, the crown and a numbered point are those of the arch."""
        arch = self._arch
        if place.span is not None:
            span, _ = arch.axis.end
            return place.span * span
        if place.x is not None:
            return float(place.x)
        t = arch.locate(place, *path)
        return float(arch.axis.at(np.array(t)).x)

    def reaches(self, x: float) -> bool:
        margin = SAME * self.axis.length
        return self.axis.origin.real - margin <= x <= self.axis.tip.real + margin

    def at_x(self, x: float, what: str, *path: str | int) -> float:
        """Return the t at an x on the deck. A message calls the position `what`."""
        if not self.reaches(x):
            extent = f"from {self.axis.origin.real:.10g} to {self.axis.tip.real:.10g}{self._arch.unit}"
            raise Fault(f"{what} is off the deck, whose x runs {extent}.", *path)
        return self.snapped(float(self.axis.share(np.array(x))))
