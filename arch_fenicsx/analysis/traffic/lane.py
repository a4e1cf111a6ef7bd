"""Lay a lane load wherever it makes an effect greater."""

from typing import NamedTuple

import numpy as np

from ...model.track import Track
from ...numerics.piecewise import Array
from ...numerics.roots import Brackets, regula_falsi
from .lines import Lines, patch_runs
from .moving_force import MovingForce
from .placement import BESIDE, Stretches


class LaneSearch(NamedTuple):
    # A line's sign is taken at so many points at least, and at so many for each patch.
    points: int = 401
    points_per_patch: int = 16
    # So many steps then close in on each root.
    steps: int = 5


LANE_SEARCH = LaneSearch()


class _Crossings(NamedTuple):
    """The cells in which a line changes its sign. Each array has one entry for each of them."""

    line: Array
    cell: Array


class Lane:
    """A unit lane load that lies wherever each of a list of lines is positive.

    The track is cut into cells, each of which lies in one patch and on one side of every section.
    """

    def __init__(self, force: MovingForce, track: Track, lines: Lines) -> None:
        self._force = force
        self._edges = _cell_edges(force, track, lines)
        starts = self._edges[:-1]
        self._patch = force.patch_of(starts)
        self._right = starts >= lines.section[:, None]

        at_start = lines.on_grid(self._patch, self._right, force.source(starts))
        at_end = lines.on_grid(self._patch, self._right, force.source(self._edges[1:], "left"))
        noise = force.noise(lines)[:, None]
        is_positive = np.maximum(at_start, at_end) > noise
        is_negative = np.minimum(at_start, at_end) < -noise
        self._is_covered = is_positive & ~is_negative
        self._crossings = _Crossings(*np.nonzero(is_positive & is_negative))

        # Where a line crosses zero, the load covers the part of the cell from or up to the root.
        cell = self._crossings.cell
        brackets = Brackets(
            self._edges[cell], self._edges[cell + 1], at_start[self._crossings], at_end[self._crossings]
        )
        roots = self._roots(lines, brackets)
        is_rising = brackets.at_high > 0
        self._partial_starts = np.where(is_rising, roots, brackets.low)
        self._partial_ends = np.where(is_rising, brackets.high, roots)

        self._by_patch, self._beyond = self._covered_integrals(lines)
        self._partial_integrals = force.integrals(self._partial_ends) - force.integrals(self._partial_starts)

    def _weights_at_crossings(self, lines: Lines) -> Array:
        line, cell = self._crossings
        return lines[line].weights(self._patch[cell, None], self._right[line, cell][:, None])[:, 0]

    def _roots(self, lines: Lines, brackets: Brackets) -> Array:
        weights = self._weights_at_crossings(lines)

        def values(t: Array) -> Array:
            return np.einsum("kj,jk->k", weights, self._force.source(t))

        return regula_falsi(values, brackets, LANE_SEARCH.steps)

    def _covered_integrals(self, lines: Lines) -> tuple[Array, Array]:
        """Return the source's integral over the wholly covered cells: by patch, and beyond the section."""
        over_cells = np.diff(self._force.integrals(self._edges)).T
        by_patch = np.empty(lines.by_patch.shape)
        beyond = np.zeros(lines.beyond.shape)
        for number, cells in enumerate(patch_runs(self._patch, len(self._force.starts))):
            by_patch[:, number] = self._is_covered[:, cells] @ over_cells[cells]
            here = np.flatnonzero(lines.patch == number)
            if len(here):
                beyond[here] = (self._is_covered[here, cells] & self._right[here, cells]) @ over_cells[cells]
        return by_patch, beyond

    def effect(self, lines: Lines) -> Array:
        """Return the load's effect on each of some lines that have the same sections as its own."""
        total = np.einsum("lpj,lpj->l", lines.by_patch, self._by_patch)
        total += (lines.beyond * self._beyond).sum(axis=1)
        partial = np.einsum("kj,jk->k", self._weights_at_crossings(lines), self._partial_integrals)
        np.add.at(total, self._crossings.line, partial)
        return total

    def stretches(self) -> list[Stretches]:
        """Return where the load begins and ends, for each line."""
        # Along each line, the starts and the ends of the runs of covered cells alternate.
        line, edge = np.nonzero(np.diff(self._is_covered, axis=1, prepend=False, append=False))
        owners = np.append(line[::2], self._crossings.line)
        starts = np.append(self._edges[edge[::2]], self._partial_starts)
        ends = np.append(self._edges[edge[1::2]], self._partial_ends)
        pieces: list[list[tuple[float, float]]] = [[] for _ in self._is_covered]
        for owner, start, end in zip(owners.tolist(), starts.tolist(), ends.tolist(), strict=True):
            pieces[owner].append((start, end))
        return [_joined(sorted(own)) for own in pieces]


def _cell_edges(force: MovingForce, track: Track, lines: Lines) -> Array:
    """Return t that are densest at the ends, with every patch's start, every kink and every section."""
    part = force.part
    count = max(LANE_SEARCH.points, LANE_SEARCH.points_per_patch * len(force.starts))
    graded = part.first + (part.last - part.first) * (1 - np.cos(np.linspace(0, np.pi, count))) / 2
    t = np.concatenate([graded, force.starts, force.kinks, lines.section])
    first, last = track.share(np.array(track.ends))
    return np.unique(np.clip(t, first, last))


def _joined(pieces: list[tuple[float, float]]) -> Stretches:
    """Return sorted stretches with those that touch made one."""
    joined = pieces[:1]
    for start, end in pieces[1:]:
        last_start, last_end = joined[-1]
        if start <= last_end + BESIDE:
            joined[-1] = (last_start, end)
        else:
            joined.append((start, end))
    return tuple(joined)
