"""Placements that come from no influence line: they are made from others, or at even steps."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...model.track import Track
from ...numerics.equals import first_highest
from ...numerics.piecewise import Array
from ...results.values import TrafficPosition
from .placement import OFF, Placement, Stretches


class MoveSizes(NamedTuple):
    """Each is a share of the span."""

    # A vehicle this near to an end stands on it.
    on_the_end: float = 1e-12
    # An axis that misses its mirror image by this much is symmetric but for round-off.
    symmetric: float = 1e-10
    # A vehicle that crosses the span stops at every such step.
    step: float = 1 / 32
    # Two placements of a vehicle lie on one hump if no axle has moved further than this.
    same_hump: float = 1.1 / 32
    # A vehicle is shifted by each of these.
    shifts: tuple[float, ...] = tuple(2.0 ** np.arange(-18, -3))


MOVES = MoveSizes()


def _with_axles_at(x: Array, lane: Stretches, track: Track) -> Placement:
    """Return the placement with its axles at x, or without a vehicle if none of them is on the span."""
    if not len(x):
        return Placement(lane=lane)
    is_on = track.carries(x, MOVES.on_the_end * track.span)
    if not is_on.any():
        return Placement(lane=lane)
    t = np.where(is_on, track.share(x), OFF)
    return Placement(tuple(x.tolist()), tuple(t.tolist()), lane)


def standing_at(position: TrafficPosition) -> Placement:
    """Return the placement that a result describes."""
    track = position.track
    if track is None:
        return Placement()
    stretches = track.share(np.array(position.lane).reshape(-1, 2)).tolist()
    return _with_axles_at(np.array(position.axles), tuple(map(tuple, stretches)), track)


def _stretches(edges: Array) -> Stretches:
    """Return the stretches between each pair of these t, without any that has no length."""
    return tuple((start, end) for start, end in edges.reshape(-1, 2).tolist() if start < end)


def passage(track: Track, count: int) -> list[Placement]:
    """Return the vehicle at so many even steps along the track, with the lane over half a span around it.

    Its heaviest axle stands on each step, and its direction changes at every step.
    """
    offsets = np.empty(0)
    if track.traffic.axles:
        behind, weights = np.array(track.traffic.axles).T
        offsets = behind[first_highest(weights, 0.0)] - behind
    left, _ = track.ends
    placements = []
    for step in range(count):
        x = left + track.span * (step + 0.5) / count
        lane: Stretches = ()
        if track.traffic.lane:
            lane = _stretches(track.share(x + track.span * np.array([-0.25, 0.25])))
        direction = (-1) ** step
        placements.append(_with_axles_at(x + direction * offsets, lane, track))
    return placements


def crossings(start: Placement, track: Track) -> Iterator[Placement]:
    """Yield the placement with its vehicle at even steps across the span, in each direction of travel."""
    if not start.axle_x:
        return
    behind = np.abs(np.subtract(start.axle_x, start.axle_x[0])).round(12)
    travelled = np.arange(0, track.span + behind[-1], MOVES.step * track.span)[1:]
    left, right = track.ends
    for distance in travelled:
        yield _with_axles_at(left + distance - behind, start.lane, track)
    if behind.any():
        for distance in travelled:
            yield _with_axles_at(right - distance + behind, start.lane, track)


def shifts(start: Placement, direction: int, track: Track) -> Iterator[Placement]:
    """Yield the placement with its vehicle ever further to the right (1) or to the left (−1)."""
    if not start.axle_x:
        return
    for shift in MOVES.shifts:
        yield _with_axles_at(np.add(start.axle_x, direction * shift * track.span), start.lane, track)


def neighbours(start: Placement, track: Track, step: float) -> Iterator[Placement]:
    """Yield the placement with its vehicle, or one edge of its lane, moved by a share of the track."""
    x = np.array(start.axle_x)
    edges = np.ravel(start.lane)
    for shift in (-step, step):
        if len(x):
            yield _with_axles_at(x + shift * track.span, _stretches(edges), track)
        for number in range(len(edges)):
            moved = edges.copy()
            moved[number] += shift * (track.last - track.first)
            lane = _stretches(np.sort(moved).clip(track.first, track.last))
            yield _with_axles_at(x, lane, track)


def halfway(start: Placement, end: Placement, track: Track) -> Placement:
    """Return half of the move from one placement to another. A vehicle that would have to turn stays."""
    lane = _lane_halfway(start.lane, end.lane, track)
    if start.axle_x and end.axle_x and _travels_left(start) == _travels_left(end):
        return _with_axles_at(np.mean([start.axle_x, end.axle_x], axis=0), lane, track)
    return start._replace(lane=lane)


def beyond(start: Placement, end: Placement, multiple: float, track: Track) -> Placement | None:
    """Return so many times the move from one placement to another, or None if they differ in kind."""
    if len(start.lane) != len(end.lane) or len(start.axle_x) != len(end.axle_x):
        return None
    if start.axle_x and _travels_left(start) != _travels_left(end):
        return None
    x = start.axle_x + multiple * np.subtract(end.axle_x, start.axle_x)
    edges = np.ravel(start.lane) + multiple * (np.ravel(end.lane) - np.ravel(start.lane))
    return _with_axles_at(x, _stretches(np.sort(edges).clip(track.first, track.last)), track)


def _travels_left(placement: Placement) -> bool:
    return placement.axle_x[0] < placement.axle_x[-1]


def _lane_halfway(start: Stretches, end: Stretches, track: Track) -> Stretches:
    """Move each old edge half of the way. A new stretch, or a new gap, gets half of its length."""
    edges = np.unique([track.first, track.last, *np.ravel(start), *np.ravel(end)])
    middles = (edges[1:] + edges[:-1]) / 2
    was_loaded = np.ravel(start).searchsorted(middles) % 2 == 1
    will_be_loaded = np.ravel(end).searchsorted(middles) % 2 == 1
    # Each cell between two edges is cut into quarters. The two that are nearest to an old edge change.
    starts_at_old_edge = np.append(False, np.diff(was_loaded))[:, None]
    ends_at_old_edge = np.append(np.diff(was_loaded), False)[:, None]
    changes = np.select(
        [starts_at_old_edge & ends_at_old_edge, starts_at_old_edge, ends_at_old_edge],
        [[True, False, False, True], [True, True, False, False], [False, False, True, True]],
        default=[False, True, True, False],
    )
    is_loaded = np.where(changes, will_be_loaded[:, None], was_loaded[:, None]).ravel()
    quarters = np.append(edges[:-1, None] + np.diff(edges)[:, None] * np.arange(4) / 4, track.last)
    lane = quarters[np.diff(is_loaded, prepend=False, append=False)].reshape(-1, 2)
    return tuple(map(tuple, lane.tolist()))


def mirrored(placement: Placement, track: Track) -> Placement | None:
    """Return the mirror image of a placement, or None if the axis is not symmetric."""
    samples = track.axis.at(np.linspace(track.first, track.last, 17)).x
    across = sum(track.ends)
    if np.abs(samples + samples[::-1] - across).max() > MOVES.symmetric * track.span:
        return None

    def image(t: float) -> float:
        if t == OFF:
            return OFF
        return min(max(track.first + (track.last - t), track.first), track.last)

    return Placement(
        axle_x=tuple(across - x for x in placement.axle_x),
        axle_t=tuple(image(t) for t in placement.axle_t),
        lane=tuple((image(end), image(start)) for start, end in reversed(placement.lane)),
    )


def hump_tops(
    placements: Sequence[Placement], heights: Array, equal_within: float, track: Track
) -> Iterator[int]:
    """Yield the number of each placement that is the first of the highest near its vehicle's place."""
    for number, placement in enumerate(placements):
        is_near = [_is_near(placement, other, MOVES.same_hump * track.span) for other in placements]
        if first_highest(np.where(is_near, heights, -np.inf), equal_within) == number:
            yield number


def _is_near(first: Placement, second: Placement, distance: float) -> bool:
    if len(first.axle_x) != len(second.axle_x):
        return False
    return all(abs(x - other) <= distance for x, other in zip(first.axle_x, second.axle_x, strict=True))
