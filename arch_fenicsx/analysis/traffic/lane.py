"""Lay a lane load wherever it makes an effect greater."""

import numpy as np

from ...piecewise import Array
from .placement import BESIDE
from .train import STEPS_A_PATCH
from .unit_load import Lines, UnitLoad, runs

# Points at which the lane's line is searched for roots, and the steps that then close in on each
LANE_POINTS, LANE_STEPS = 401, 5


class Lane:
    """A unit lane load that lies wherever each of a list of lines is positive."""

    def __init__(self, unit: UnitLoad, lines: Lines) -> None:
        self._unit = unit
        first, last = unit.track.share(np.array(unit.track.ends))
        count = max(LANE_POINTS, 2 * STEPS_A_PATCH * len(unit.starts))
        even = (
            unit.part.first
            + (unit.part.last - unit.part.first) * (1 - np.cos(np.linspace(0, np.pi, count))) / 2
        )
        t = np.concatenate([even, unit.starts, unit.kinks, lines.section])
        t = self._t = np.unique(np.clip(t, first, last))
        # Each cell between two of those points lies in one patch, and on one side of each section.
        self._patch, self._right = unit.patch_of(t[:-1]), t[:-1] >= lines.section[:, None]
        start = lines.on_grid(self._patch, self._right, unit.source(t[:-1]))
        end = lines.on_grid(self._patch, self._right, unit.source(t[1:], "left"))
        noise, low, high = unit.noise(lines)[:, None], np.minimum(start, end), np.maximum(start, end)
        self._whole = (high > noise) & (low >= -noise)
        self._line, self._cell = part = np.nonzero((high > noise) & (low < -noise))
        root = self._roots(lines, start[part], end[part])
        rising = end[part] > 0
        self._from, self._to = (
            np.where(rising, root, t[self._cell]),
            np.where(rising, t[self._cell + 1], root),
        )
        # The source's integral over the cells that are wholly covered: by patch, and beyond the section
        gained, self._beyond = np.diff(unit.integrals(t)).T, np.zeros(lines.beyond.shape)
        self._by_patch = np.empty(lines.by_patch.shape)
        for number, cells in enumerate(runs(self._patch, len(unit.starts))):
            self._by_patch[:, number] = self._whole[:, cells] @ gained[cells]
            if len(here := np.flatnonzero(lines.patch == number)):
                self._beyond[here] = (self._whole[here, cells] & self._right[here, cells]) @ gained[cells]
        self._partly_gained = unit.integrals(self._to) - unit.integrals(self._from)

    def _weights_at_roots(self, lines: Lines) -> Array:
        right = self._right[self._line, self._cell]
        return lines[self._line].weights(self._patch[self._cell, None], right[:, None])[:, 0]

    def _roots(self, lines: Lines, at_a: Array, at_b: Array) -> Array:
        """Regula falsi, in cells on which the line is nearly straight."""
        a, b, weights = self._t[self._cell], self._t[self._cell + 1], self._weights_at_roots(lines)
        for _ in range(LANE_STEPS):
            root = a + (b - a) * at_a / (at_a - at_b)
            value = np.einsum("kj,jk->k", weights, self._unit.source(root))
            like_b = (value > 0) == (at_b > 0)
            a, at_a = np.where(like_b, a, root), np.where(like_b, at_a, value)
            b, at_b = np.where(like_b, root, b), np.where(like_b, value, at_b)
        return root

    def effect(self, lines: Lines) -> Array:
        """The effect on each of some lines that have the same sections."""
        total = np.einsum("lpj,lpj->l", lines.by_patch, self._by_patch) + (lines.beyond * self._beyond).sum(
            axis=1
        )
        np.add.at(
            total, self._line, np.einsum("kj,jk->k", self._weights_at_roots(lines), self._partly_gained)
        )
        return total

    def stretches(self) -> list[tuple[tuple[float, float], ...]]:
        """For each line, where the load begins and ends."""
        edges = np.diff(self._whole, axis=1, prepend=False, append=False)
        line, point = np.nonzero(edges)
        pieces: list[list[tuple[float, float]]] = [[] for _ in edges]
        starts, ends = np.append(self._t[point[::2]], self._from), np.append(self._t[point[1::2]], self._to)
        for i, start, end in zip(
            np.append(line[::2], self._line).tolist(), starts.tolist(), ends.tolist(), strict=True
        ):
            pieces[i].append((start, end))
        return [_joined(sorted(found)) for found in pieces]


def _joined(pieces: list[tuple[float, float]]) -> tuple[tuple[float, float], ...]:
    joined = pieces[:1]
    for start, end in pieces[1:]:
        if start <= joined[-1][1] + BESIDE:
            joined[-1] = joined[-1][0], end
        else:
            joined.append((start, end))
    return tuple(joined)
