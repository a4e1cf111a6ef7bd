"""Placements that are made from others."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...equals import first_highest
from ...model.track import Track
from ...piecewise import Array
from ..traffic.placement import OFF, Placement

# A vehicle within this share of the span from an end stands on it.
SLACK = 1e-12
# An axis that misses its mirror image by this share of the span is symmetric but for round-off.
SYMMETRIC = 1e-10
# The shares of the span by which a vehicle is shifted
SHIFTS = 2.0 ** np.arange(-18, -3)
# A vehicle that crosses the span stops at every such share of it.
STEP = 1 / 32
# Two placements of a vehicle lie on one hump if no axle has moved by more than this share of the span.
SAME_HUMP = 1.1 * STEP


def _vehicle(x: Array, track: Track) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """The `axles` and the `shares` of a placement."""
    on = track.carries(x, SLACK * track.span)
    if not on.any():
        return (), ()
    return tuple(x.tolist()), tuple(np.where(on, track.share(x), OFF).tolist())


def steps(start: Placement, track: Track) -> Iterator[Placement]:
    """Yield the placement with its vehicle at even steps across the span, in each way of travel."""
    if not start.axles:
        return
    behind = np.abs(np.subtract(start.axles, start.axles[0])).round(12)
    travelled = np.arange(0, track.span + behind[-1], STEP * track.span)[1:]
    left, right = track.ends
    positions = [left + distance - behind for distance in travelled]
    if behind.any():
        positions += [right - distance + behind for distance in travelled]
    for x in positions:
        yield Placement(*_vehicle(x, track), start.lane)


def tops(placements: Sequence[Placement], heights: Array, equal: float, track: Track) -> Iterator[int]:
    """Yield the number of each placement that is the first of the highest near its vehicle's place."""
    for number, placement in enumerate(placements):
        near = [_is_near(placement, other, SAME_HUMP * track.span) for other in placements]
        if first_highest(np.where(near, heights, -np.inf), equal) == number:
            yield number


def _is_near(first: Placement, second: Placement, distance: float) -> bool:
    if len(first.axles) != len(second.axles):
        return False
    return all(abs(x - other) <= distance for x, other in zip(first.axles, second.axles, strict=True))


def shifts(start: Placement, way: int, track: Track) -> Iterator[Placement]:
    """Yield the placement with its vehicle ever further to the right (1) or to the left (−1)."""
    for shift in SHIFTS if start.axles else ():
        yield Placement(*_vehicle(np.add(start.axles, way * shift * track.span), track), start.lane)


def halfway(start: Placement, end: Placement, track: Track) -> Placement:
    """Half of the move from one placement to another. A vehicle that would have to turn round stays."""
    vehicle = start.axles, start.shares
    if start.axles and end.axles and (start.axles[0] < start.axles[-1]) == (end.axles[0] < end.axles[-1]):
        vehicle = _vehicle(np.mean([start.axles, end.axles], axis=0), track)

    edges = np.unique([track.first, track.last, *np.ravel(start.lane), *np.ravel(end.lane)])
    middles = (edges[1:] + edges[:-1]) / 2
    was, will_be = (np.ravel(lane).searchsorted(middles) % 2 == 1 for lane in (start.lane, end.lane))
    # Where they differ, an old edge moves half the way. A new stretch, or a new gap, has half its length.
    after_edge, before_edge = np.append(False, np.diff(was)), np.append(np.diff(was), False)
    changing = np.select(
        [(after_edge & before_edge)[:, None], after_edge[:, None], before_edge[:, None]],
        [[True, False, False, True], [True, True, False, False], [False, False, True, True]],
        [False, True, True, False],
    )
    loaded = np.where(changing, will_be[:, None], was[:, None]).ravel()
    quarters = np.append(edges[:-1, None] + np.diff(edges)[:, None] * np.arange(4) / 4, track.last)
    lane = quarters[np.diff(loaded, prepend=False, append=False)].reshape(-1, 2)
    return Placement(*vehicle, tuple(map(tuple, lane.tolist())))


def mirrored(placement: Placement, track: Track) -> Placement | None:
    """Its mirror image, or None if the axis has none."""
    x, across = track.axis.at(np.linspace(track.first, track.last, 17)).x, sum(track.ends)
    if np.abs(x + x[::-1] - across).max() > SYMMETRIC * track.span:
        return None

    def image(t: float) -> float:
        return min(max(track.first + (track.last - t), track.first), track.last)

    return Placement(
        tuple(across - x for x in placement.axles),
        tuple(OFF if t == OFF else image(t) for t in placement.shares),
        tuple((image(end), image(start)) for start, end in reversed(placement.lane)),
    )
