"""The order in which to factor a frame, so that few unknowns are in the front at any time.

Along x, every hanger of a bridge would wait in the front from the arch until the deck. In Cuthill and McKee's
order the factorisation moves along both together, so its cost is linear in the frame's length.
"""

from collections.abc import Sequence

import numpy as np

from ...numerics.piecewise import Array


def narrow_order(opens: Array, linked: Sequence[Sequence[int]]) -> Array | None:
    """A rank for the stretch that follows each point, or None if their own order is as good.

    `opens` says whether a stretch follows a point, and `linked` lists the points that each joint connects.
    """
    if len(linked) < 2:
        return None
    along = [(point, point + 1) for point in np.flatnonzero(opens).tolist()]
    edges = [*along, *((points[0], other) for points in linked for other in points[1:])]
    neighbours: list[list[int]] = [[] for _ in opens]
    for first, second in edges:
        neighbours[first].append(second)
        neighbours[second].append(first)
    # The point that is reached last lies at one end of the frame.
    order = _breadth_first(neighbours, _breadth_first(neighbours, 0)[-1])
    ranks = np.empty(len(order), int)
    ranks[order] = np.arange(len(order))
    # A stretch of a member holds about twice as many unknowns in the front as a joint's link does.
    pairs = np.array([*along, *edges])
    if _cost(ranks[pairs]) >= _cost(pairs):
        return None
    return np.maximum(ranks, np.roll(ranks, -1))


def _breadth_first(neighbours: list[list[int]], start: int) -> list[int]:
    order: list[int] = []
    seen = set()
    for root in (start, *range(len(neighbours))):
        if root not in seen:
            seen.add(root)
            part = [root]
            for point in part:  # grows
                new = sorted(set(neighbours[point]) - seen, key=lambda other: len(neighbours[other]))
                seen.update(new)
                part += new
            order += part
    return order


def _cost(pairs: Array) -> float:
    """The sum of the squares of the front's widths, if the two ends of each edge are reached at these
    ranks."""
    size = pairs.max() + 1
    changes = np.bincount(pairs.min(axis=1), minlength=size) - np.bincount(pairs.max(axis=1), minlength=size)
    return float(np.sum(changes.cumsum() ** 2))
