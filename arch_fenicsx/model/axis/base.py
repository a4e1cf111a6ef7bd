"""What every axis offers, and all that follows from its points alone."""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from ...numerics.piecewise import Array

if TYPE_CHECKING:
    from .surveyed import Surveyed

Side = Literal["left", "right"]

# Directions that differ by fewer radians differ by round-off.
PARALLEL = 1e-12
# Coordinates that differ by less than this share of the arc length differ by round-off.
COINCIDENT = 1e-14
# An end that is this near to vertical or level, in radians, was meant to be: 90° is not exact in radians.
SQUARE = 1e-9
# Enough for bisection alone to reach round-off
MAX_NEWTON_STEPS = 60


class Points(NamedTuple):
    x: Array
    y: Array
    slope: Array  # the tangent's angle, without jumps of a whole turn
    curvature: Array  # −d(slope)/ds, positive for an arch


class Outline(NamedTuple):
    """Neither x nor y turns back between two of these stops."""

    stops: Array
    points: Points


class Axis(ABC):
    """An axis is an exact curve of t, the share of the arc length from the left end."""

    length: float
    slopes: tuple[float, float]  # at the two ends
    closed = False
    hangs = False  # then the crown is the lowest point
    # The inner t at which the slope or any of its derivatives jumps, and those at which the slope does
    kinks: Array = np.empty(0)
    corners: Array = np.empty(0)
    # The t of each of the file's `points`
    marks: Array = np.empty(0)
    surveyed: "Surveyed | None" = None  # how it was found from them

    @abstractmethod
    def at(self, t: Array, side: Side = "right") -> Points:
        """Return the points at t, of any shape. At a kink, take the slope and curvature on this side."""

    @abstractmethod
    def _stops(self) -> Array:
        """Return rising t from 0 to 1, with every kink, between which neither x nor y turns back."""

    def _open_turn(self) -> float:
        return abs(self.slopes[0] - self.slopes[1])

    def stages(self) -> Array:
        """Return the t between which, and the kinks, the curve is smooth enough for one element."""
        return np.empty(0)

    def share(self, x: Array) -> Array:
        """Return the t at each x of an axis that does not overhang. On a vertical leg it is the top."""
        stops = self._outline.stops
        reached = self._outline.points.x
        stretch = np.searchsorted(reached[1:-1], x)
        return self._find(0, np.clip(x, 0, reached[-1]), stops, reached, stretch)

    @cached_property
    def end(self) -> tuple[float, float]:
        right = self.at(np.array(1.0))
        return float(right.x), float(right.y)

    @cached_property
    def span(self) -> float:
        """Return the L of a limit such as L / 400: the width between the ends.

        A ring has its whole width instead, and an axis whose ends lie one above the other has its length.
        """
        width = abs(self.end[0])
        if self.closed:
            width = float(np.ptp(self.at(np.array([0.0, *self.turning_points(0)])).x))
        return width if width > SQUARE * self.length else self.length

    @property
    def seam(self) -> float:
        """Return the angle through which a ring turns clockwise where its ends meet, or 0 if it is open."""
        angle = math.remainder(self.slopes[1] - self.slopes[0], math.tau)
        return angle if self.closed and abs(angle) > SQUARE else 0.0

    @property
    def turn(self) -> float:
        """Return the sum of all turning either way, corners included."""
        return self._open_turn() + abs(self.seam)

    def sags(self) -> bool:
        """Tell whether the axis dips below both of its ends, and rises above neither."""
        y = self.at(np.array([0, 1.0, *self.turning_points(1)])).y
        margin = COINCIDENT * self.length
        return bool(y.max() <= y[:2].max() + margin and y.min() < y[:2].min() - margin)

    def is_corner(self, t: float) -> bool:
        return t in self.corners or (t in (0, 1) and self.seam != 0)

    @cached_property
    def overhangs(self) -> bool:
        return bool((self._headings[0] < 0).any())

    @cached_property
    def has_vertical_leg(self) -> bool:
        return bool((self._headings[0] == 0).any())

    def turning_points(self, coordinate: int) -> list[float]:
        """Return the corners, and the inner t at which x (0) or y (1) turns back, stops or starts."""
        changes = np.diff(self._headings[coordinate]) != 0
        return np.union1d(self._outline.stops[1:-1][changes], self.corners).tolist()

    @cached_property
    def crown(self) -> float:
        """Return the t of the highest point, or of the lowest if the axis hangs.

        It is the first of several, and the middle of a flat.
        """
        stops, points = self._outline
        upward = -1 if self.hangs else 1
        height = upward * points.y
        rising = upward * self._headings[1]
        # Only a summit counts: beside one, the height differs by the square of a small distance.
        summit = np.append(True, rising >= 0) & np.append(rising <= 0, True)
        level_with_top = height >= height[summit].max() - COINCIDENT * self.length
        first = last = int(np.argmax(summit & level_with_top))
        while last < len(rising) and rising[last] == 0:
            last += 1
        start = stops[first]
        if self.closed and first == 0:  # the flat may begin before the seam
            start = stops[np.flatnonzero(rising)[-1] + 1] - 1
        middle = float(start + stops[last]) / 2
        return middle + 1 if middle < -COINCIDENT else max(middle, 0.0)

    def passes(self, x: float) -> list[float]:
        """Return every t at this x. A vertical leg gives both its edges, unless one is an end."""
        if self.overhangs or self.has_vertical_leg:
            stretches = self._meetings(0, x)
        else:
            stops = self._outline.stops
            reached = self._outline.points.x
            nearest = np.abs(reached - x).argmin()
            if abs(reached[nearest] - x) <= COINCIDENT * self.length:
                return [float(stops[nearest])]
            return [float(self.share(np.array(x)))] if 0 < x < reached[-1] else []
        shares: set[float] = set()
        for edges in stretches:
            shares.update([t for t in edges if t in (0, 1)] or edges)
        return sorted(shares - {1.0} if self.closed else shares)

    def crossings(self, height: float) -> list[float]:
        """Return every t at which the axis meets or leaves this height."""
        return sorted({t for edges in self._meetings(1, height) for t in edges})

    @cached_property
    def _outline(self) -> Outline:
        stops = self._stops()
        return Outline(stops, self.at(stops))

    @cached_property
    def _headings(self) -> Array:
        """Tell whether x and y rise (1), fall (−1) or stay (0) from each stop to the next, as two rows."""
        stops = self._outline.stops
        _, _, slope, curvature = self.at((stops[:-1] + stops[1:]) / 2)
        direction = np.array([np.cos(slope), np.sin(slope)])
        return np.where((np.abs(direction) > PARALLEL) | (curvature != 0), np.sign(direction), 0)

    def _meetings(self, coordinate: int, value: float) -> list[tuple[float, float]]:
        """Return the first and last t of each point or stretch at which x (0) or y (1) has this value."""
        stops = self._outline.stops
        reached = self._outline.points[coordinate]
        beyond = np.where(np.abs(reached - value) > COINCIDENT * self.length, np.sign(reached - value), 0)
        on = np.concatenate([[False], beyond == 0, [False]])
        firsts = stops[on[1:-1] & ~on[:-2]]
        lasts = stops[on[1:-1] & ~on[2:]]
        crossed = np.flatnonzero(beyond[:-1] * beyond[1:] < 0)
        roots = self._find(coordinate, np.array(value), stops, reached, crossed).tolist()
        return [*zip(firsts.tolist(), lasts.tolist(), strict=True), *((t, t) for t in roots)]

    def _find(self, coordinate: int, value: Array, stops: Array, reached: Array, stretch: Array) -> Array:
        """Find the t in each stretch at which a coordinate has a value, by Newton's method in a bracket."""
        low = stops[stretch]
        high = stops[stretch + 1]
        gain = reached[stretch + 1] - reached[stretch]
        t = low + (high - low) * np.clip((value - reached[stretch]) / np.where(gain == 0, 1, gain), 0, 1)
        for _ in range(MAX_NEWTON_STEPS):
            points = self.at(t)
            miss = points[coordinate] - value
            low = np.where(miss * gain < 0, t, low)
            high = np.where(miss * gain > 0, t, high)
            rate = self.length * (np.sin(points.slope) if coordinate else np.cos(points.slope))
            guess = t - miss / np.where(rate == 0, np.finfo(float).eps, rate)
            inside = (low <= guess) & (guess <= high)
            found = np.abs(miss) <= 4 * np.finfo(float).eps * self.length
            t = np.where(inside, guess, np.where(found, t, (low + high) / 2))
            if found.all():
                break
        return t


def square_slopes(first: float, last: float) -> list[float]:
    """Return the level and vertical slopes that a steady turn passes between these two, in its order."""
    low, high = sorted((first, last))
    margin = SQUARE * min(high - low, 1)
    quarters = range(math.floor(low / (math.pi / 2)), math.ceil(high / (math.pi / 2)) + 1)
    slopes = [k * math.pi / 2 for k in quarters if low + margin < k * math.pi / 2 < high - margin]
    return slopes if first < last else slopes[::-1]
