"""Sorted points along a frame."""

import numpy as np

from .piecewise import Array

# Points closer than this are one node.
SHORTEST = 1e-15


def nearest(nodes: Array, x: Array) -> Array:
    """The index of the node nearest to each x."""
    right = nodes[1:-1].searchsorted(x) + 1
    return right - (x - nodes[right - 1] < nodes[right] - x)


def merged(fixed: Array, extra: Array, gap: Array | float) -> Array:
    """The sorted points `fixed`, and those of `extra` that are further than `gap` from all of them."""
    apart = np.abs(extra - fixed[nearest(fixed, extra)]) > gap
    return np.unique(np.concatenate([fixed, extra[apart]]))


def distinct(points: Array, gap: float = SHORTEST, ends: Array | None = None) -> Array:
    """These points in order, without any that is within `gap` of the one before or of an end.

    The `ends`, by default 0 and 1, are added.
    """
    ends = np.array([0.0, 1.0]) if ends is None else ends
    if not len(points):
        return ends
    inner = np.sort(points[(points > gap) & (points < ends[-1] * (1 - gap))])
    if not len(inner):
        return ends
    keep = np.ones(len(inner), bool)
    keep[1:] = inner[1:] - inner[:-1] > gap
    return (
        merged(ends, inner[keep], gap * np.maximum(inner[keep], 1))
        if len(ends) > 2
        else np.concatenate([ends[:1], inner[keep], ends[1:]])
    )


def split(nodes: Array, parts: Array | int) -> Array:
    """Cut each element into so many equal parts, unless it is tiny."""
    lengths = nodes[1:] - nodes[:-1]
    counts = np.where(lengths > 2 * SHORTEST * parts, parts, 1)
    parents = np.arange(len(lengths)).repeat(counts)
    place = np.arange(len(parents)) - (counts.cumsum() - counts)[parents]
    return np.concatenate([nodes[parents] + place * (lengths / counts)[parents], nodes[-1:]])


def cell_of(nodes: Array, finer: Array) -> Array:
    """The element of `nodes` that holds the middle of each element of `finer`."""
    return nodes[1:-1].searchsorted((finer[1:] + finer[:-1]) / 2)
