"""Axles whose weight disperses through fill, so that each acts as a uniform load on its footprint."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ....numerics.piecewise import Array
from ....numerics.roots import Brackets, regula_falsi
from ..lines import Lines
from ..placement import Placement
from .train import Train


class FootprintSearch(NamedTuple):
    # The edges of a footprint are tabulated at so many points. So many steps then close in on a place.
    points: int = 401
    steps: int = 6
    # The table goes on beyond each end by this share of a footprint, and so many trials stand there.
    overrun: float = 0.51
    trials_beyond: int = 8
    # Under a steep arch an edge turns back, and passes one place up to so many times.
    passes: int = 3


FOOTPRINT_SEARCH = FootprintSearch()
# The two edges of a footprint, in its own lengths from the axle
EDGES = np.array([[-0.5], [0.5]])


class DispersedTrain(Train):
    """An effect has a kink wherever an edge of a footprint passes what would be a jump.

    It jumps only where an axle leaves a track that ends inside the member.
    """

    @cached_property
    def _table(self) -> Array:
        """The x of an axle, from just before the track to just beyond it."""
        track = self.track
        t = track.first + (track.last - track.first) * np.linspace(0, 1, FOOTPRINT_SEARCH.points)
        x = self.axis.at(t).x
        ends = x[[0, -1]]
        before, after = ends + track.footprints(ends) * [-FOOTPRINT_SEARCH.overrun, FOOTPRINT_SEARCH.overrun]
        return np.concatenate([[before], x, [after]])

    def half_footprint(self) -> float:
        return FOOTPRINT_SEARCH.overrun * float(self.track.footprints(self._table).max())

    def _beyond_the_ends(self) -> Array:
        # They stand in the first and the last interval of the table.
        starts = self._table[[0, -2]]
        ends = self._table[[1, -1]]
        return np.linspace(starts, ends, FOOTPRINT_SEARCH.trials_beyond).ravel()

    def around(self, x: Array) -> Array:
        """Return also the positions at which an edge of each axle's footprint lies on each x."""
        at_edges = (self._with_an_edge_at(x)[..., None] - self.offsets).reshape(len(x), -1)
        return np.hstack([at_edges, super().around(x)])

    def _with_an_edge_at(self, x: Array) -> Array:
        """Return the x (places, edges, passes) of an axle whose footprint has an edge on each place.

        Where there are fewer passes, the first stands again.
        """

        def misses(axle: Array) -> Array:
            return axle + EDGES * self.track.footprints(axle) - x[:, None, None]

        tabulated = misses(self._table)
        crosses = (tabulated[..., :-1] <= 0) != (tabulated[..., 1:] <= 0)
        passed = crosses.cumsum(axis=-1)
        by_pass = []
        for number in range(FOOTPRINT_SEARCH.passes):
            earlier_passes = np.where(passed[..., -1:] > number, number, 0)
            by_pass.append((passed > earlier_passes).argmax(axis=-1))
        cells = np.stack(by_pass, axis=-1)
        brackets = Brackets(
            low=self._table[cells],
            high=self._table[cells + 1],
            at_low=np.take_along_axis(tabulated, cells, -1),
            at_high=np.take_along_axis(tabulated, cells + 1, -1),
        )
        return regula_falsi(misses, brackets, FOOTPRINT_SEARCH.steps)

    def effects_at_trials(self, lines: Lines) -> Array:
        (effects,) = self.effects([lines], self.trials[None])
        return effects

    def effects_at_chosen(self, lines: Lines, chosen: Array) -> Array:
        (effects,) = self.effects([lines], self.trials[chosen])
        return effects

    def effects(
        self, columns: list[Lines], positions: Array, rows: Array | slice = slice(None)
    ) -> list[Array]:
        x = positions[..., None] + self.offsets
        edges, intensities = self.track.covered(x)
        loads = (intensities * self.weights * self.track.carries(x, self.round_off))[rows]
        edges = np.moveaxis(edges, 0, -1)  # (rows, positions, axles, 2)
        t = edges.reshape(len(edges), -1)
        integrals = np.moveaxis(self.force.integrals(t), 0, -1)[rows]
        effects = []
        for lines in columns:
            up_to_edges = self.force.integrated(lines, t[rows], integrals)
            over_footprints = np.diff(up_to_edges.reshape(lines.count, *edges.shape[1:]))[..., 0]
            effects.append((over_footprints * loads).sum(axis=-1))
        return effects

    def placements(self, lines: Lines, positions: Array) -> list[Placement]:
        x = positions[:, None] + self.offsets
        return self._as_placements(x, self.track.share(x), self.track.carries(x, self.round_off))
