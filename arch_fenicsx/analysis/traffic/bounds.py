"""Cheap bounds on influence lines, which spare the searches most of a long track."""

from typing import NamedTuple

import numpy as np

from ...numerics.piecewise import Array, spread
from .lines import Lines
from .moving_force import MovingForce


class Segmenting(NamedTuple):
    # The member is cut into so many segments at least. A long one is cut to the mean length of a patch.
    segments: int = 32
    # A source's distance from its chord is taken at so many points of a segment, and then times the safety.
    points: int = 15
    safety: float = 1.25


SEGMENTING = Segmenting()


class LineBounds(NamedTuple):
    """Each line of a list stays between these values on each segment: (lines, segments)."""

    lower: Array
    upper: Array

    def of(self, rows: Array) -> "LineBounds":
        return LineBounds(self.lower[rows], self.upper[rows])


class Segments:
    """Stretches of the member that lie within one patch, and on which the source is one polynomial.

    A line differs from its chord there by no more than its weights times what the sources do.
    """

    def __init__(self, force: MovingForce) -> None:
        part = force.part
        nodes = np.concatenate([[part.first, part.last], force.starts, force.source.nodes])
        edges = np.unique(nodes.clip(part.first, part.last))
        count = max(SEGMENTING.segments, len(force.starts))
        is_long = np.diff(edges) * count > part.last - part.first
        even = np.linspace(part.first, part.last, count + 1)[1:-1]
        self.edges = np.union1d(edges, even[is_long[edges.searchsorted(even) - 1]])
        self._patch = force.patch_of(self.edges[:-1])

        # These arrays are (fields, segments).
        at_start = force.source(self.edges[:-1])
        at_end = force.source(self.edges[1:], "left")
        shares = np.linspace(0, 1, SEGMENTING.points + 2)[1:-1]
        chords = at_start[..., None] + (at_end - at_start)[..., None] * shares
        from_chord = np.abs(force.source(spread(self.edges, shares)) - chords).max(axis=-1)
        # And these are (segments, fields, ...).
        self._at_ends = np.stack([at_start.T, at_end.T], axis=-1)
        self._from_chord = SEGMENTING.safety * from_chord.T[..., None]

    def holding(self, t: Array) -> Array:
        """Return the number of the segment in which each t lies."""
        return self.edges[1:-1].searchsorted(t, "right")

    def bounds(self, lines: Lines) -> LineBounds:
        """Return the bounds of a list of lines."""
        table, row = lines.distinct()
        lower, upper = self._between(table.swapaxes(0, 1)[self._patch], slice(None))
        factor = lines.factor[:, None]
        ends = (factor * lower.T[row], factor * upper.T[row])
        bounds = LineBounds(np.minimum(*ends), np.maximum(*ends))

        # In its section's patch, a line has other weights beyond the section.
        reaches_beyond = self.edges[1:] >= lines.section[:, None]
        line, segment = np.nonzero((self._patch == lines.patch[:, None]) & reaches_beyond)
        weights = lines[line].weights(self._patch[segment, None], np.ones((len(line), 1), bool))
        lower, upper = self._between(weights, segment)
        has_both = self.edges[segment] <= lines.section[line]
        before = LineBounds(bounds.lower[line, segment], bounds.upper[line, segment])
        bounds.lower[line, segment] = np.minimum(lower[:, 0], np.where(has_both, before.lower, np.inf))
        bounds.upper[line, segment] = np.maximum(upper[:, 0], np.where(has_both, before.upper, -np.inf))
        return bounds

    def _between(self, weights: Array, segments: Array | slice) -> tuple[Array, Array]:
        """Return the lower and the upper bounds (segments, lines) for weights (segments, lines, fields)."""
        at_start, at_end = np.moveaxis(weights @ self._at_ends[segments], -1, 0)
        margin = (np.abs(weights) @ self._from_chord[segments])[..., 0]
        return np.minimum(at_start, at_end) - margin, np.maximum(at_start, at_end) + margin
