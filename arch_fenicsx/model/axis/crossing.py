"""Find where an axis meets itself."""

import math

import numpy as np

from ...numerics.piecewise import Array
from .base import Axis

# The search follows chords that turn this much, and so lie within 4e-5 of the radius from the curve.
CHORD_TURN = math.radians(1)
# Chords that come within this share of the arc length touch.
TOUCHING = 1e-12
# Ends that are closer than this share of the arc length meet.
MEETING = 1e-9
# Pairs of boxes that are compared at once, which bounds the memory
BATCH = 20_000


def ends_meet(axis: Axis) -> bool:
    return math.hypot(*axis.end) <= MEETING * axis.length


def first_crossing(axis: Axis) -> tuple[float, float] | None:
    """Return two values of t near which the axis crosses or touches itself. Its two ends may meet."""
    if not axis.overhangs:
        return None
    t = _samples(axis)
    x, y, _, _ = axis.at(t)
    points = (x + 1j * y) / axis.length
    levels = _boxes(points)
    # Descend a tree of boxes round runs of chords, keeping the pairs of runs whose boxes overlap.
    waiting = [(len(levels) - 1, np.zeros((2, 1), int))]
    while waiting:
        level, pairs = waiting.pop()
        low, high = levels[level]
        pairs = pairs[:, (pairs[0] <= pairs[1]) & (pairs[1] < len(low))]
        first, second = pairs
        pairs = pairs[:, ((low[first] <= high[second]) & (low[second] <= high[first])).all(axis=1)]
        if level:
            halves = np.hstack([2 * pairs + [[i], [j]] for i in (0, 1) for j in (0, 1)])
            waiting += [(level - 1, halves[:, k : k + BATCH]) for k in range(0, halves.shape[1], BATCH)]
            continue
        apart = pairs[1] - pairs[0]
        neighbours = (apart <= 1) | ((apart == len(low) - 1) & ends_meet(axis))
        first, second = pairs[:, ~neighbours]
        for k in np.flatnonzero(_meet(points[first], points[first + 1], points[second], points[second + 1])):
            return float(t[first[k] : first[k] + 2].mean()), float(t[second[k] : second[k] + 2].mean())
    return None


def _samples(axis: Axis) -> Array:
    edges = np.unique(np.concatenate([[0, 1], axis.kinks, axis.stages()]))
    curvatures = np.abs([axis.at(edges[:-1]).curvature, axis.at(edges[1:], "left").curvature])
    turns = curvatures.max(axis=0) * np.diff(edges) * axis.length
    counts = np.append(0, np.cumsum(np.floor(turns / CHORD_TURN) + 1))
    t = np.interp(np.arange(counts[-1] + 1), counts, edges)
    # The neighbours of a very short chord would seem to touch.
    return t[np.append(True, np.diff(t) > MEETING)]


def _boxes(points: Array) -> list[tuple[Array, Array]]:
    """Return the lowest and highest x and y of each chord, then of each two, each four and so on."""
    xy = np.column_stack([points.real, points.imag])
    levels = [(np.minimum(xy[:-1], xy[1:]) - TOUCHING, np.maximum(xy[:-1], xy[1:]) + TOUCHING)]
    while len(levels[-1][0]) > 1:
        low, high = levels[-1]
        starts = np.arange(0, len(low), 2)
        levels.append((np.minimum.reduceat(low, starts), np.maximum.reduceat(high, starts)))
    return levels


def _meet(a: Array, b: Array, c: Array, d: Array) -> Array:
    """Tell whether the chords ab and cd, whose boxes overlap, cross or touch."""

    def reaches(start: Array, end: Array, p: Array, q: Array) -> Array:
        """Tell whether pq reaches the line through `start` and `end`."""
        offsets = ((np.array([p, q]) - start) * np.conj(end - start)).imag / np.abs(end - start)
        return (offsets.min(axis=0) <= TOUCHING) & (offsets.max(axis=0) >= -TOUCHING)

    return reaches(a, b, c, d) & reaches(c, d, a, b)
