"""A vehicle's effects at any position, and the positions that are worth a trial.

A vehicle's position is the x of its first axle.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ....fields import COUNT
from ....model.track import Track
from ....numerics.piecewise import Array
from ..lines import Lines
from ..moving_force import MovingForce
from ..placement import BESIDE, OFF, SAME_PLACE, Placement


class TrialPositions(NamedTuple):
    # Each axle crosses the span in so many steps at least, and in so many for each patch.
    steps: int = 96
    steps_per_patch: int = 8
    # At each end, so many steps are also taken along the arc, since a steep part is short in x.
    steep_steps: int = 4
    # Positions are rounded to a step over this, so that the axles share their trials.
    grain: int = 4
    # An axle just beside a place is so many times the round-off in x from it.
    beside: int = 4
    # Trials that are nearer than so many times that round-off have no interval between them.
    apart: int = 10
    # An axle within so many times that round-off of x = 0 is reported at 0.
    at_origin: int = 1000


TRIALS = TrialPositions()


class _Axles(NamedTuple):
    """Where each axle stands (..., axles), and its source times its weight (..., axles, fields)."""

    t: Array
    patch: Array
    source: Array


class Train:
    """The axles in one direction of travel: to the right (1) or to the left (−1)."""

    def __init__(self, force: MovingForce, track: Track, direction: int) -> None:
        axles = track.traffic.axles
        self.force = force
        self.axis = force.axis
        self.track = track
        behind, self.weights = np.array(axles, float).T
        # The x of each axle, from the first
        self.offsets = -direction * behind
        # The x of the ends of any gap in the lane, likewise
        self.gap = track.gap(self.offsets) if track.keeps_clear else np.empty(0)
        largest_x = max(self.track.span, *np.abs(self.track.ends))
        self.round_off = SAME_PLACE * (largest_x * force.part.last + behind.max())
        self.trials = np.sort(np.append(self._even_trials(), self._trials_at_kinks()))

    def half_footprint(self) -> float:
        """Return how far an axle's load may lie from it."""
        return 0.0

    def _even_trials(self) -> Array:
        track = self.track
        steps = max(TRIALS.steps, TRIALS.steps_per_patch * len(self.force.starts))
        even = np.linspace(0, 1, steps + 1)[1:-1]
        near_ends = np.append(even[: TRIALS.steep_steps], even[-TRIALS.steep_steps :])
        steep = self.axis.at(track.first + (track.last - track.first) * near_ends).x
        left, _ = track.ends
        x = np.concatenate([left + even * track.span, steep, self._beyond_the_ends()])
        grain = track.span / (TRIALS.grain * steps)
        return np.unique(np.round((x[:, None] - self.offsets) / grain)) * grain

    def _trials_at_kinks(self) -> Array:
        """Return each axle on each place where a line bends, and around each where it may jump."""
        starts = self.force.starts
        corners = self.axis.corners
        ends = [self.track.first, self.track.last, self.force.part.last]
        jumps = self.axis.at(np.unique(np.concatenate([starts, corners, ends]))).x
        bends = self.axis.at(np.setdiff1d(self.force.kinks, [*starts, *corners, self.track.last])).x
        return np.concatenate([(bends[:, None] - self.offsets).ravel(), self.around(jumps).ravel()])

    def _beyond_the_ends(self) -> Array:
        """Return further x of an axle that are worth a trial."""
        return np.empty(0)

    def around(self, x: Array) -> Array:
        """Return the positions (places, positions) with each axle just before, on and just after each x.

        The ends of a gap in the lane stand on each x too, since the effect may have a kink there.
        """
        beside = np.array([-TRIALS.beside, 0, TRIALS.beside])[:, None] * self.round_off
        return x[:, None] + np.append(beside - self.offsets, -self.gap)

    def _axles_at(self, positions: Array) -> _Axles:
        """Return the axles of the vehicle at each position. One that is off the span weighs nothing."""
        x = positions[..., None] + self.offsets
        is_on = self.track.reaches(x, self.round_off)
        t = np.full(x.shape, self.track.first)
        t[is_on] = self.track.share(x[is_on])
        source = np.zeros((*x.shape, COUNT))
        source[is_on] = self.force.source(t[is_on]).T
        return _Axles(t, self.force.patch_of(t), source * self.weights[:, None])

    @cached_property
    def _axles_at_trials(self) -> _Axles:
        return self._axles_at(self.trials)

    def effects_at_trials(self, lines: Lines) -> Array:
        """Return the effects (lines, trials)."""
        axles = self._axles_at_trials
        right = self._is_right_of_section(lines, axles.t.ravel())
        by_axle = lines.on_grid(axles.patch.ravel(), right, axles.source.reshape(-1, COUNT).T)
        return by_axle.reshape(lines.count, *axles.t.shape) @ np.ones(len(self.weights))

    def effects_at_chosen(self, lines: Lines, chosen: Array) -> Array:
        """Return the effects at the trials with these numbers (lines, trials)."""
        (effects,) = self._effects_of([lines], _Axles(*(array[chosen] for array in self._axles_at_trials)))
        return effects

    def _is_right_of_section(self, lines: Lines, t: Array) -> Array:
        round_off = self.round_off / self.axis.length
        return t > (lines.section + np.where(lines.inclusive, round_off, -round_off))[:, None]

    def effects(
        self, columns: list[Lines], positions: Array, rows: Array | slice = slice(None)
    ) -> list[Array]:
        """Return each list of lines under the vehicle at `positions[rows]`, which is (lines, positions).

        All the lists have the same sections.
        """
        return self._effects_of(columns, _Axles(*(array[rows] for array in self._axles_at(positions))))

    def _effects_of(self, columns: list[Lines], axles: _Axles) -> list[Array]:
        source = axles.source
        count = len(source)
        patch = axles.patch.reshape(count, -1)
        right = self._is_right_of_section(columns[0], axles.t.reshape(count, -1))
        return [
            np.einsum("kpaj,kpaj->kp", lines.weights(patch, right).reshape(source.shape), source)
            for lines in columns
        ]

    def leftmost(self, positions: Array) -> Array:
        """Return the x of the axle that is furthest left."""
        return positions + self.offsets.min()

    def placements(self, lines: Lines, positions: Array) -> list[Placement]:
        """Return the vehicle at each line's position. An axle at the section stands clearly on one side."""
        x = positions[:, None] + self.offsets
        t = self._axles_at(positions).t
        section = lines.section[:, None]
        beside = section + np.where(self._is_right_of_section(lines, t), BESIDE, -BESIDE)
        is_at_section = (np.abs(t - section) < BESIDE) & self.force.part.holds(section)
        t = np.where(is_at_section, np.clip(beside, self.track.first, self.track.last), t)
        return self._as_placements(x, t, self.track.reaches(x, self.round_off))

    def _as_placements(self, x: Array, t: Array, is_on: Array) -> list[Placement]:
        """Return placements from the x and the t (placements, axles), and whether each is on the span."""
        x = np.where(np.abs(x) > TRIALS.at_origin * self.round_off, x, 0.0)
        t = np.where(is_on, t, OFF)
        return [
            Placement(tuple(axle_x), tuple(axle_t))
            for axle_x, axle_t in zip(x.tolist(), t.tolist(), strict=True)
        ]
