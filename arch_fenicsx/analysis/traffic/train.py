"""Place a vehicle where it makes an effect greatest. Many effects are handled at once.

A vehicle's position is the x of its first axle.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...fields import COUNT
from ...model.track import Track
from ...numerics.equals import equal_share
from ...numerics.piecewise import Array
from .laid_lane import LaidLane
from .lines import Lines
from .moving_force import MovingForce
from .placement import BESIDE, OFF, SAME_PLACE, Placement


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


class PeakSearch(NamedTuple):
    # So many of the highest intervals between trial positions are refined.
    intervals: int = 6
    # The parabola's step is half an interval over this.
    subdivisions: int = 32
    # A peak is found when it moves by no more than so many of those steps.
    converged_steps: float = 1.5
    max_iterations: int = 6


TRIALS = TrialPositions()
PEAK_SEARCH = PeakSearch()


class _Axles(NamedTuple):
    """Where each axle stands (..., axles), and its source times its weight (..., axles, fields)."""

    t: Array
    patch: Array
    source: Array


@dataclass(frozen=True)
class Target:
    """A list of lines whose effects are made greatest, and any lane load that gives way to the vehicle."""

    lines: Lines
    lane: LaidLane | None = None

    def __getitem__(self, index: Array) -> "Target":
        return Target(self.lines[index], self.lane[index] if self.lane else None)


class Train:
    """The axles in one direction of travel: to the right (1) or to the left (−1)."""

    def __init__(self, force: MovingForce, track: Track, direction: int) -> None:
        axles = track.traffic.axles
        self._force = force
        self._axis = force.axis
        self._track = track
        behind, self._weights = np.array(axles, float).T
        # The x of each axle, from the first
        self._offsets = -direction * behind
        # The x of the ends of any gap in the lane, likewise
        self._gap = track.gap(self._offsets) if track.keeps_clear else np.empty(0)
        largest_x = max(self._track.span, *np.abs(self._track.ends))
        self._round_off = SAME_PLACE * (largest_x * force.part.last + behind.max())
        self._trials = np.concatenate([self._even_trials(), self._trials_at_kinks()])
        # Roughly the numbers that the search holds for one field of one line
        self.size = (len(self._trials) + 18 * len(axles)) * (len(axles) + len(self._gap)) // COUNT

    def _even_trials(self) -> Array:
        track = self._track
        steps = max(TRIALS.steps, TRIALS.steps_per_patch * len(self._force.starts))
        even = np.linspace(0, 1, steps + 1)[1:-1]
        near_ends = np.append(even[: TRIALS.steep_steps], even[-TRIALS.steep_steps :])
        steep = self._axis.at(track.first + (track.last - track.first) * near_ends).x
        left, _ = track.ends
        x = np.concatenate([left + even * track.span, steep, self._beyond_the_ends()])
        grain = track.span / (TRIALS.grain * steps)
        return np.unique(np.round((x[:, None] - self._offsets) / grain)) * grain

    def _trials_at_kinks(self) -> Array:
        """Return each axle on each place where a line bends, and around each where it may jump."""
        starts = self._force.starts
        corners = self._axis.corners
        ends = [self._track.first, self._track.last, self._force.part.last]
        jumps = self._axis.at(np.unique(np.concatenate([starts, corners, ends]))).x
        bends = self._axis.at(np.setdiff1d(self._force.kinks, [*starts, *corners, self._track.last])).x
        return np.concatenate([(bends[:, None] - self._offsets).ravel(), self._around(jumps).ravel()])

    def _beyond_the_ends(self) -> Array:
        """Return further x of an axle that are worth a trial."""
        return np.empty(0)

    def _around(self, x: Array) -> Array:
        """Return the positions (places, positions) with each axle just before, on and just after each x.

        The ends of a gap in the lane stand on each x too, since the effect may have a kink there.
        """
        beside = np.array([-TRIALS.beside, 0, TRIALS.beside])[:, None] * self._round_off
        return x[:, None] + np.append(beside - self._offsets, -self._gap)

    def _axles_at(self, positions: Array) -> _Axles:
        """Return the axles of the vehicle at each position. One that is off the span weighs nothing."""
        x = positions[..., None] + self._offsets
        is_on = self._track.reaches(x, self._round_off)
        t = np.full(x.shape, self._track.first)
        t[is_on] = self._track.share(x[is_on])
        source = np.zeros((*x.shape, COUNT))
        source[is_on] = self._force.source(t[is_on]).T
        return _Axles(t, self._force.patch_of(t), source * self._weights[:, None])

    @cached_property
    def _axles_at_trials(self) -> _Axles:
        return self._axles_at(self._trials)

    def _effects_at_trials(self, lines: Lines) -> Array:
        """Return the effects (lines, trials)."""
        axles = self._axles_at_trials
        right = self._is_right_of_section(lines, axles.t.ravel())
        by_axle = lines.on_grid(axles.patch.ravel(), right, axles.source.reshape(-1, COUNT).T)
        return by_axle.reshape(lines.count, *axles.t.shape) @ np.ones(len(self._weights))

    def _is_right_of_section(self, lines: Lines, t: Array) -> Array:
        round_off = self._round_off / self._axis.length
        return t > (lines.section + np.where(lines.inclusive, round_off, -round_off))[:, None]

    def effects(
        self, columns: list[Lines], positions: Array, rows: Array | slice = slice(None)
    ) -> list[Array]:
        """Return each list of lines under the vehicle at `positions[rows]`, which is (lines, positions).

        All the lists have the same sections.
        """
        axles = self._axles_at(positions)
        source = axles.source[rows]
        count = len(source)
        patch = axles.patch[rows].reshape(count, -1)
        right = self._is_right_of_section(columns[0], axles.t[rows].reshape(count, -1))
        return [
            np.einsum("kpaj,kpaj->kp", lines.weights(patch, right).reshape(source.shape), source)
            for lines in columns
        ]

    def displaced(self, target: Target, positions: Array) -> Array | float:
        """Return the effect of the lane load that gives way at each position (lines or 1, positions)."""
        if target.lane is None:
            return 0.0
        starts, ends = self._track.share(positions + self._gap[:, None, None])
        return target.lane.between(starts, ends)

    def _gains(self, target: Target, positions: Array) -> Array:
        """Return what the vehicle adds to each line's effect at its own positions (lines, positions)."""
        (effects,) = self.effects([target.lines], positions)
        return effects - self.displaced(target, positions)

    def leftmost(self, positions: Array) -> Array:
        """Return the x of the axle that is furthest left."""
        return positions + self._offsets.min()

    def worst(self, target: Target) -> tuple[Array, Array]:
        """Return the least position that makes each line's effect greatest, and how near its equals are."""
        lines = target.lines
        positions, values = self._try(target)
        weight = self._weights.sum()
        if target.lane:
            weight += target.lane.weight * self._axis.length
        noise = weight * self._force.noise(lines)
        equal_within = noise + equal_share(self._force.tolerance) * np.abs(values).max(axis=1)
        positions, values = self._with_peaks(target, positions, values, noise, equal_within)
        is_equal = values >= (values.max(axis=1) - equal_within)[:, None]
        return self._least_position(lines, np.where(is_equal, positions, np.inf)), equal_within

    def _try(self, target: Target) -> tuple[Array, Array]:
        """Return each line's trial positions in order, with those at its own section, and the gains."""
        lines = target.lines
        on_track = np.where(self._force.part.holds(lines.section), lines.section, self._track.last)
        sections, section_of_line = np.unique(on_track, return_inverse=True)
        at_sections = self._around(self._axis.at(sections).x)
        positions = np.hstack([np.tile(self._trials, (len(sections), 1)), at_sections])
        (own_values,) = self.effects([lines], at_sections, section_of_line)
        shared_values = self._effects_at_trials(lines)
        if target.lane:
            own_values -= self.displaced(target, at_sections[section_of_line])
            shared_values -= self.displaced(target, self._trials[None])
        values = np.hstack([shared_values, own_values])
        order = np.argsort(positions, axis=1, kind="stable")
        positions = np.take_along_axis(positions, order, 1)[section_of_line]
        return positions, np.take_along_axis(values, order[section_of_line], 1)

    def _highest_intervals(self, positions: Array, values: Array) -> Array:
        """Return the numbers (lines, intervals) of the intervals beside the highest peaks of the trials."""
        is_wide = np.diff(positions) > TRIALS.apart * self._round_off
        is_rising = np.diff(values) > 0
        # An interval on a slope is of no interest, since the effect rises further in the next.
        is_on_slope = np.zeros_like(is_wide)
        is_on_slope[:, :-1] = is_rising[:, :-1] & is_rising[:, 1:] & is_wide[:, 1:]
        is_on_slope[:, 1:] |= ~is_rising[:, 1:] & ~is_rising[:, :-1] & is_wide[:, :-1]
        heights = np.where(is_wide & ~is_on_slope, np.maximum(values[:, 1:], values[:, :-1]), -np.inf)
        return _highest_columns(heights, PEAK_SEARCH.intervals)

    def _with_peaks(
        self, target: Target, positions: Array, values: Array, noise: Array, equal_within: Array
    ) -> tuple[Array, Array]:
        """Return the trials with the top of each of the highest intervals, in which an effect is smooth."""
        intervals = self._highest_intervals(positions, values)
        low = np.take_along_axis(positions, intervals, 1)
        high = np.take_along_axis(positions, intervals + 1, 1)
        at_low = np.take_along_axis(values, intervals, 1)
        at_high = np.take_along_axis(values, intervals + 1, 1)
        tops = (low + high) / 2
        heights = self._gains(target, tops)

        # An interval matters if it may hold the highest peak, and is not straight to round-off.
        bulge = 2 * heights - at_low - at_high
        highest = np.maximum(values.max(axis=1), heights.max(axis=1))
        reach = np.maximum(np.maximum(at_low, at_high), heights) + np.abs(bulge)
        matters = (reach >= (highest - equal_within)[:, None]) & (np.abs(bulge) > noise[:, None])
        line, _ = np.nonzero(matters)
        if len(line):
            guesses = _vertex(tops, (high - low) / 2, at_low, heights, at_high)[matters]
            peaks, at_peaks = self._climb(target[line], guesses, low[matters], high[matters])
            is_higher = at_peaks > heights[matters]
            tops[matters] = np.where(is_higher, peaks, tops[matters])
            heights[matters] = np.where(is_higher, at_peaks, heights[matters])
            # A trial on the flank of a peak is no equal of it.
            is_flank = (bulge[matters] > 0) & (heights[matters] > at_low[matters])
            values[line[is_flank], intervals[matters][is_flank]] = -np.inf
        return np.hstack([positions, tops]), np.hstack([values, heights])

    def _climb(self, target: Target, top: Array, low: Array, high: Array) -> tuple[Array, Array]:
        """Return the position and the height of each line's peak between two positions, from a guess."""
        step = (high - low) / (2 * PEAK_SEARCH.subdivisions)
        for _ in range(PEAK_SEARCH.max_iterations):
            middle = np.clip(top, low + step, high - step)
            around = self._gains(target, middle[:, None] + step[:, None] * [-1, 0, 1])
            top = np.clip(_vertex(middle, step, *around.T), low, high)
            if (np.abs(top - middle) <= PEAK_SEARCH.converged_steps * step).all():
                break
        return top, self._gains(target, top[:, None])[:, 0]

    def _least_position(self, lines: Lines, equals: Array) -> Array:
        """Return the least of each line's equal positions, but an axle on the section for one just before it.

        The forces that act with the effect are then those of the side of the section that was asked for.
        """
        part = self._force.part
        least = equals.min(axis=1)
        section = self._axis.at(np.clip(lines.section, part.first, part.last)).x
        further = least + TRIALS.beside * self._round_off
        from_section = np.abs(further[:, None] + self._offsets - section[:, None])
        is_on_section = (from_section < self._round_off).any(axis=1)
        is_equal = (np.abs(equals - further[:, None]) < self._round_off).any(axis=1)
        return np.where(is_on_section & is_equal & ~lines.inclusive, further, least)

    def placements(self, lines: Lines, positions: Array) -> list[Placement]:
        """Return the vehicle at each line's position. An axle at the section stands clearly on one side."""
        x = positions[:, None] + self._offsets
        t = self._axles_at(positions).t
        section = lines.section[:, None]
        beside = section + np.where(self._is_right_of_section(lines, t), BESIDE, -BESIDE)
        is_at_section = (np.abs(t - section) < BESIDE) & self._force.part.holds(section)
        t = np.where(is_at_section, np.clip(beside, self._track.first, self._track.last), t)
        return self._as_placements(x, t, self._track.reaches(x, self._round_off))

    def _as_placements(self, x: Array, t: Array, is_on: Array) -> list[Placement]:
        """Return placements from the x and the t (placements, axles), and whether each is on the span."""
        x = np.where(np.abs(x) > TRIALS.at_origin * self._round_off, x, 0.0)
        t = np.where(is_on, t, OFF)
        return [
            Placement(tuple(axle_x), tuple(axle_t))
            for axle_x, axle_t in zip(x.tolist(), t.tolist(), strict=True)
        ]


def _highest_columns(heights: Array, count: int) -> Array:
    """Return the columns of each row's highest values. `np.argpartition` is slow where most are equal."""
    remaining = np.maximum(heights, -1e300)
    rows = np.arange(len(heights))
    chosen = []
    for _ in range(count):
        columns = remaining.argmax(axis=1)
        remaining[rows, columns] = -np.inf
        chosen.append(columns)
    return np.column_stack(chosen)


def _vertex(middle: Array, step: Array, left: Array, centre: Array, right: Array) -> Array:
    """Return the top of the parabola through three evenly spaced values, or the higher end if it has none."""
    bend = 2 * centre - left - right
    return middle + step * np.divide(right - left, 2 * bend, out=np.sign(right - left), where=bend > 1e-300)
