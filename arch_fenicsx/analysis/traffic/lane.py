"""Find where a lane load makes an effect greater."""

from typing import NamedTuple

import numpy as np

from ...model.track import Track
from ...numerics.piecewise import Array
from ...numerics.roots import Brackets, regula_falsi
from .bounds import LineBounds, Segments
from .lines import Lines
from .moving_force import MovingForce
from .placement import BESIDE, Stretches


class LaneSearch(NamedTuple):
    # A line's sign is taken at so many points at least, and at so many for each patch.
    points: int = 401
    points_per_patch: int = 16
    # So many steps then close in on each root.
    steps: int = 5


LANE_SEARCH = LaneSearch()


class _Pieces(NamedTuple):
    """Stretches on which a line is positive. Each array has one entry for each of them."""

    line: Array
    start: Array
    end: Array


class Lane:
    """Finds the stretches of a track on which lines are positive.

    Their bounds settle most segments. The others are cut into cells, each of which lies in one patch and on
    one side of every section.
    """

    def __init__(self, force: MovingForce, track: Track, segments: Segments) -> None:
        self._force = force
        self._first, self._last = track.share(np.array(track.ends))
        self._segment_edges = segments.edges.clip(self._first, self._last)
        part = force.part
        count = max(LANE_SEARCH.points, LANE_SEARCH.points_per_patch * len(force.starts))
        graded = part.first + (part.last - part.first) * (1 - np.cos(np.linspace(0, np.pi, count))) / 2
        self._cell_edges = np.concatenate([graded, segments.edges, force.kinks])

    def stretches(self, lines: Lines, bounds: LineBounds) -> list[Stretches]:
        """Return where the load begins and ends, for each of a list of lines."""
        noise = self._force.noise(lines)
        is_covered = bounds.lower > noise[:, None]
        is_open = ~is_covered & (bounds.upper > noise[:, None])
        # Along each line, the starts and the ends of the runs of covered segments alternate.
        line, edge = np.nonzero(np.diff(is_covered, axis=1, prepend=False, append=False))
        covered = _Pieces(line[::2], self._segment_edges[edge[::2]], self._segment_edges[edge[1::2]])
        in_cells = self._in_cells(lines, is_open, noise)
        return _joined(_Pieces(*map(np.append, covered, in_cells)), lines.count)

    def _in_cells(self, lines: Lines, is_open: Array, noise: Array) -> _Pieces:
        """Return the positive pieces of the segments that are open for each line (lines, segments)."""
        force = self._force
        edges = np.unique(np.append(self._cell_edges, lines.section).clip(self._first, self._last))
        first_cells = edges.searchsorted(self._segment_edges)
        line, segment = np.nonzero(is_open)
        counts = np.diff(first_cells)[segment]
        line = line.repeat(counts)
        cell = np.arange(len(line)) + (first_cells[segment + 1] - counts.cumsum()).repeat(counts)

        cells, place = np.unique(cell, return_inverse=True)
        start = edges[cell]
        end = edges[cell + 1]
        right = start >= lines.section[line]
        weights = lines[line].weights(force.patch_of(edges[cells])[place, None], right[:, None])[:, 0]
        at_start = np.einsum("kj,kj->k", weights, force.source(edges[cells]).T[place])
        at_end = np.einsum("kj,kj->k", weights, force.source(edges[cells + 1], "left").T[place])
        is_positive = np.maximum(at_start, at_end) > noise[line]
        crosses = is_positive & (np.minimum(at_start, at_end) < -noise[line])

        # Where a line crosses zero, the load covers the part of the cell from or up to the root.
        brackets = Brackets(start[crosses], end[crosses], at_start[crosses], at_end[crosses])
        roots = self._roots(weights[crosses], brackets)
        is_rising = brackets.at_high > 0
        start[crosses] = np.where(is_rising, roots, brackets.low)
        end[crosses] = np.where(is_rising, brackets.high, roots)
        return _Pieces(line[is_positive], start[is_positive], end[is_positive])

    def _roots(self, weights: Array, brackets: Brackets) -> Array:
        def values(t: Array) -> Array:
            return np.einsum("kj,jk->k", weights, self._force.source(t))

        return regula_falsi(values, brackets, LANE_SEARCH.steps)


def _joined(pieces: _Pieces, count: int) -> list[Stretches]:
    """Return the stretches of each of so many lines in order, with pieces that touch made one."""
    order = np.lexsort((pieces.start, pieces.line))
    order = order[pieces.start[order] < pieces.end[order]]
    line, start, end = (array[order] for array in pieces)
    is_first = np.ones(len(line), bool)
    is_first[1:] = (line[1:] != line[:-1]) | (start[1:] > end[:-1] + BESIDE)
    is_last = np.roll(is_first, -1)
    stretches = list(zip(start[is_first].tolist(), end[is_last].tolist(), strict=True))
    firsts = line[is_first].searchsorted(np.arange(count + 1)).tolist()
    return [tuple(stretches[firsts[number] : firsts[number + 1]]) for number in range(count)]
