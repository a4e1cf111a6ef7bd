"""Axles that spread through fill, and so act as even loads."""

from functools import cached_property

import numpy as np

from ...piecewise import Array
from .placement import Placement
from .train import Train
from .unit_load import Lines

# Points at which the edges of a footprint are tabulated, and the steps that then close in on a place
TABLE, STEPS = 401, 6
# Under a steep arch an edge turns back, and passes one place up to so many times.
PASSES = 3
# Trials beyond each end
BEYOND = 8


class SpreadTrain(Train):
    """An effect has a kink wherever an edge of a footprint passes what would be a jump.

    It jumps only where an axle leaves a track that ends inside the member.
    """

    @cached_property
    def _table(self) -> Array:
        """The x of an axle, from just before the track to just beyond it."""
        track = self._track
        on = self._axis.at(track.first + (track.last - track.first) * np.linspace(0, 1, TABLE)).x
        before, after = on[[0, -1]] + track.footprints(on[[0, -1]]) * [-0.51, 0.51]
        return np.concatenate([[before], on, [after]])

    def _beyond_the_ends(self) -> Array:
        return np.linspace(self._table[[0, -2]], self._table[[1, -1]], BEYOND).ravel()

    def _corners(self, x: Array) -> Array:
        table, sides = self._table, np.array([-0.5, 0.5])[:, None]
        misses = (table + sides * self._track.footprints(table))[None] - x[:, None, None]
        crossings = (misses[..., :-1] <= 0) != (misses[..., 1:] <= 0)
        counted = crossings.cumsum(axis=-1)
        # (places, sides, passes). Where there are fewer passes, the first stands again.
        cells = np.stack(
            [(counted > n * (counted[..., -1:] > n)).argmax(axis=-1) for n in range(PASSES)], axis=-1
        )
        low, high = table[cells], table[cells + 1]
        at_low, at_high = (np.take_along_axis(misses, cells + i, -1) for i in (0, 1))
        for _ in range(STEPS):
            share = np.divide(at_low, at_low - at_high, out=np.zeros(low.shape), where=at_low != at_high)
            root = low + (high - low) * np.clip(share, 0, 1)
            miss = root + sides * self._track.footprints(root) - x[:, None, None]
            like_high = (miss > 0) == (at_high > 0)
            low, at_low = np.where(like_high, low, root), np.where(like_high, at_low, miss)
            high, at_high = np.where(like_high, root, high), np.where(like_high, miss, at_high)
        at_edges = (root[..., None] - self._offsets).reshape(len(x), -1)
        return np.hstack([at_edges, super()._corners(x)])

    def _at_trials(self, lines: Lines) -> Array:
        return self.effects([lines], self._trials[None])[0]

    def effects(self, columns: list[Lines], p: Array, which: Array | slice = slice(None)) -> list[Array]:
        x = p[..., None] + self._offsets
        edges, loads = self._track.covered(x)
        t = np.moveaxis(edges, 0, -1)
        loads = (loads * self._weights * self._track.carries(x, self._slack))[which]
        integrals = np.moveaxis(self._unit.integrals(t.reshape(len(t), -1)), 0, -1)[which]
        up_to = (self._unit.integrated(lines, t.reshape(len(t), -1)[which], integrals) for lines in columns)
        return [
            (np.diff(each.reshape(len(each), *t.shape[1:]))[..., 0] * loads).sum(axis=-1) for each in up_to
        ]

    def placements(self, lines: Lines, first: Array) -> list[Placement]:
        x = first[:, None] + self._offsets
        return self._placed(x, self._track.share(x), self._track.carries(x, self._slack))
