"""Placements to try that come from no influence line."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...model.track import Track
from ...piecewise import Array
from ..traffic.placement import OFF, Placement

# A vehicle within this share of the span from an end stands on it.
SLACK = 1e-12


def passage(track: Track, count: int) -> list[Placement]:
    """Return the vehicle at so many even steps along the track, with the lane over half a span around it.

    Its direction changes at every step.
    """
    assert track.traffic is not None
    behind = np.array([distance for distance, _ in track.traffic.axles])
    weights = [weight for _, weight in track.traffic.axles]
    offsets = behind[np.argmax(weights)] - behind if weights else behind
    placements = []
    for step in range(count):
        x = track.ends[0] + track.span * (step + 0.5) / count
        edges = track.share(x + track.span * np.array([-0.25, 0.25]))
        placements.append(_placement(track, x + (-1) ** step * offsets, edges if track.traffic.lane else ()))
    return placements


def neighbours(placement: Placement, track: Track, step: float) -> Iterator[Placement]:
    """Yield the placement with its vehicle, or one edge of its lane, moved by a share of the track."""
    x = np.array(placement.axles)
    edges = np.ravel(placement.lane)
    for share in (-step, step):
        if len(x):
            yield _placement(track, x + share * track.span, edges)
        for number in range(len(edges)):
            moved = edges.copy()
            moved[number] += share * (track.last - track.first)
            yield _placement(track, x, np.sort(moved).clip(track.first, track.last))


def _placement(track: Track, x: Array, edges: Array | Sequence[float]) -> Placement:
    """Return that with the axles at x, and the lane between each pair of the t in `edges`."""
    lane = tuple((start, end) for start, end in np.reshape(edges, (-1, 2)).tolist() if start < end)
    on = track.carries(x, SLACK * track.span) if len(x) else x
    if not on.any():
        return Placement(lane=lane)
    return Placement(tuple(x.tolist()), tuple(np.where(on, track.share(x), OFF).tolist()), lane)
