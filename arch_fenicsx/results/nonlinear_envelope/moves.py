"""Placements that are made from others."""

import numpy as np

from ...model.axis import Axis
from ...piecewise import Array
from ..traffic.placing import OFF, Placement

# A vehicle within this share of the span from an end stands on it.
SLACK = 1e-12
# An axis that misses its mirror image by this share of the span is symmetric but for round-off.
SYMMETRIC = 1e-10


def _vehicle(x: Array, axis: Axis) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """The `axles` and the `shares` of a placement."""
    span = axis.end[0]
    on = np.abs(x - span / 2) <= span / 2 * (1 + SLACK)
    if not on.any():
        return (), ()
    return tuple(x.tolist()), tuple(np.where(on, axis.share(np.clip(x, 0, span)), OFF).tolist())


def halfway(start: Placement, end: Placement, axis: Axis) -> Placement:
    """Half of the move from one placement to another. A vehicle that would have to turn round stays."""
    vehicle = start.axles, start.shares
    if start.axles and end.axles and (start.axles[0] < start.axles[-1]) == (end.axles[0] < end.axles[-1]):
        vehicle = _vehicle(np.mean([start.axles, end.axles], axis=0), axis)

    edges = np.unique([0, 1, *np.ravel(start.lane), *np.ravel(end.lane)])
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
    quarters = np.append(edges[:-1, None] + np.diff(edges)[:, None] * np.arange(4) / 4, 1)
    lane = quarters[np.diff(loaded, prepend=False, append=False)].reshape(-1, 2)
    return Placement(*vehicle, tuple(map(tuple, lane.tolist())))


def mirrored(placement: Placement, axis: Axis) -> Placement | None:
    """Its mirror image, or None if the axis has none."""
    span, t = axis.end[0], np.linspace(0, 1, 17)
    x = axis.at(t).x
    if np.abs(x + x[::-1] - span).max() > SYMMETRIC * span:
        return None
    return Placement(
        tuple(span - x for x in placement.axles),
        tuple(OFF if t == OFF else 1 - t for t in placement.shares),
        tuple((1 - end, 1 - start) for start, end in reversed(placement.lane)),
    )
