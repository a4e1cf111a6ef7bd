"""Place a vehicle where it makes an effect greatest. Many effects are handled at once."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....numerics.equals import equal_share
from ....numerics.piecewise import Array
from ..bounds import LineBounds, Segments
from ..laid_lane import LaidLane
from ..lines import Lines
from .train import TRIALS, Train
from .windows import Windows


class PeakSearch(NamedTuple):
    # So many of the highest intervals between trial positions are refined.
    intervals: int = 6
    # The parabola's step is half an interval over this.
    subdivisions: int = 32
    # A peak is found when it moves by no more than so many of those steps.
    converged_steps: float = 1.5
    max_iterations: int = 6


class Pruning(NamedTuple):
    # Bounds choose among the trials only if there are so many.
    least_trials: int = 480
    # Rows are filled to the longest of their batch, so lines that keep no more windows than this go apart.
    few_windows: int = 10
    # A line that keeps more than this share of the windows takes all the trials, which it shares with others.
    most_kept: float = 0.15
    # A batch of such lines holds about so many numbers.
    batch: int = 2_000_000


PEAK_SEARCH = PeakSearch()
PRUNING = Pruning()


@dataclass(frozen=True)
class Target:
    """A list of lines whose effects are made greatest, and any lane load that gives way to the vehicle."""

    lines: Lines
    bounds: LineBounds
    lane: LaidLane | None = None

    def __getitem__(self, index: Array) -> "Target":
        return Target(self.lines[index], self.bounds.of(index), self.lane[index] if self.lane else None)


class PositionSearch:
    """Takes a train's trial positions, and then climbs the highest peaks between them."""

    def __init__(self, train: Train, segments: Segments) -> None:
        self.train = train
        axles = len(train.weights)
        # Roughly the numbers that it holds for one line with all the trials, and as a rule
        self._full_size = (len(train.trials) + 18 * axles) * (axles + len(train.gap))
        self.size = self._full_size
        self._windows = None
        if len(train.trials) >= PRUNING.least_trials:
            self._windows = Windows(train, segments)
            self.size = round(PRUNING.most_kept * self._full_size)

    def displaced(self, target: Target, positions: Array) -> Array | float:
        """Return the effect of the lane load that gives way at each position (lines or 1, positions)."""
        if target.lane is None:
            return 0.0
        starts, ends = self.train.track.share(positions + self.train.gap[:, None, None])
        return target.lane.between(starts, ends)

    def _gains(self, target: Target, positions: Array) -> Array:
        """Return what the vehicle adds to each line's effect at its own positions (lines, positions)."""
        (effects,) = self.train.effects([target.lines], positions)
        return effects - self.displaced(target, positions)

    def worst(self, target: Target) -> tuple[Array, Array]:
        """Return the least position that makes each line's effect greatest, and how near its equals are."""
        positions = np.empty(target.lines.count)
        equal_within = np.empty(target.lines.count)
        for rows, chosen in self._batches(target):
            positions[rows], equal_within[rows] = self._worst_among(target[rows], chosen)
        return positions, equal_within

    def _batches(self, target: Target) -> Iterator[tuple[Array, Array | None]]:
        """Yield the numbers of some lines, with those of the trials that each needs, or None for all."""
        unpruned = np.arange(target.lines.count)
        if windows := self._windows:
            is_kept = self._worth_trying(target, windows)
            counts = is_kept.sum(axis=1)
            is_pruned = counts <= PRUNING.most_kept * windows.count
            is_short = counts <= PRUNING.few_windows
            for is_in_batch in (is_pruned & is_short, is_pruned & ~is_short):
                if is_in_batch.any():
                    yield np.flatnonzero(is_in_batch), windows.trials_where(is_kept[is_in_batch])
            unpruned = np.flatnonzero(~is_pruned)
        step = max(1, PRUNING.batch // self._full_size)
        for start in range(0, len(unpruned), step):
            yield unpruned[start : start + step], None

    def _worth_trying(self, target: Target, windows: Windows) -> Array:
        """Return whether each window's bound (lines, windows) reaches what the most promising one gives."""
        upper = windows.upper_bounds(target.bounds)
        highest = upper.argmax(axis=1)
        reached = self._gains_at_chosen(target, windows.trials_of(highest[:, None])).max(axis=1)
        size = np.maximum(upper.max(axis=1), self._size(target))
        # A vehicle that adds only noise stays off the span.
        to_reach = np.maximum(reached - self._equal_within(target, size), self._noise(target))
        is_kept: Array = upper > to_reach[:, None]
        is_kept[np.arange(len(highest)), highest] = True
        return is_kept

    def _gains_at_chosen(self, target: Target, chosen: Array) -> Array:
        effects = self.train.effects_at_chosen(target.lines, chosen)
        return effects - self.displaced(target, self.train.trials[chosen])

    def _noise(self, target: Target) -> Array:
        weight = self.train.weights.sum()
        if target.lane:
            weight += target.lane.weight * self.train.axis.length
        return np.asarray(weight * self.train.force.noise(target.lines))

    def _size(self, target: Target) -> Array:
        """Return about the size of each line's least effect, which trials that are passed over would show."""
        return np.asarray(self.train.weights.max() * np.abs(target.bounds.lower.min(axis=1)))

    def _equal_within(self, target: Target, size: Array) -> Array:
        return self._noise(target) + equal_share(self.train.force.tolerance) * size

    def _worst_among(self, target: Target, chosen: Array | None) -> tuple[Array, Array]:
        lines = target.lines
        positions, values = self._try(target, chosen)
        size = np.abs(values).max(axis=1)
        is_wide = np.diff(positions) > TRIALS.apart * self.train.round_off
        if chosen is not None:
            size = np.maximum(size, self._size(target))
            # An interval is none if trials were passed over in it.
            next_trials = self.train.trials.searchsorted(positions[:, :-1], "right")
            is_wide &= np.append(self.train.trials, np.inf)[next_trials] >= positions[:, 1:]
        equal_within = self._equal_within(target, size)
        intervals = _highest_intervals(values, is_wide)
        positions, values = self._with_peaks(target, positions, values, intervals, equal_within)
        is_equal = values >= (values.max(axis=1) - equal_within)[:, None]
        return self._least_position(lines, np.where(is_equal, positions, np.inf)), equal_within

    def _try(self, target: Target, chosen: Array | None) -> tuple[Array, Array]:
        """Return each line's trial positions in order, with those at its own section, and the gains."""
        lines = target.lines
        on_track = np.where(self.train.force.part.holds(lines.section), lines.section, self.train.track.last)
        sections, section_of_line = np.unique(on_track, return_inverse=True)
        at_sections = self.train.around(self.train.axis.at(sections).x)
        (own_values,) = self.train.effects([lines], at_sections, section_of_line)
        own_values -= self.displaced(target, at_sections[section_of_line])
        if chosen is None:
            # The lines of one section share their positions, which are sorted only once.
            positions = np.hstack([np.tile(self.train.trials, (len(sections), 1)), at_sections])
            values = self.train.effects_at_trials(lines) - self.displaced(target, self.train.trials[None])
            row_of_line: Array | slice = section_of_line
        else:
            positions = np.hstack([self.train.trials[chosen], at_sections[section_of_line]])
            values = self._gains_at_chosen(target, chosen)
            row_of_line = slice(None)
        order = np.argsort(positions, axis=1, kind="stable")
        positions = np.take_along_axis(positions, order, 1)[row_of_line]
        return positions, np.take_along_axis(np.hstack([values, own_values]), order[row_of_line], 1)

    def _with_peaks(
        self, target: Target, positions: Array, values: Array, intervals: Array, equal_within: Array
    ) -> tuple[Array, Array]:
        """Return the trials with the top of each of the highest intervals, in which an effect is smooth."""
        noise = self._noise(target)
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
        part = self.train.force.part
        least = equals.min(axis=1)
        section = self.train.axis.at(np.clip(lines.section, part.first, part.last)).x
        further = least + TRIALS.beside * self.train.round_off
        from_section = np.abs(further[:, None] + self.train.offsets - section[:, None])
        is_on_section = (from_section < self.train.round_off).any(axis=1)
        is_equal = (np.abs(equals - further[:, None]) < self.train.round_off).any(axis=1)
        return np.where(is_on_section & is_equal & ~lines.inclusive, further, least)


def _highest_intervals(values: Array, is_wide: Array) -> Array:
    """Return the numbers (lines, intervals) of the wide intervals beside the highest peaks of the trials."""
    is_rising = np.diff(values) > 0
    # An interval on a slope is of no interest, since the effect rises further in the next.
    is_on_slope = np.zeros_like(is_wide)
    is_on_slope[:, :-1] = is_rising[:, :-1] & is_rising[:, 1:] & is_wide[:, 1:]
    is_on_slope[:, 1:] |= ~is_rising[:, 1:] & ~is_rising[:, :-1] & is_wide[:, :-1]
    heights = np.where(is_wide & ~is_on_slope, np.maximum(values[:, 1:], values[:, :-1]), -np.inf)
    return _highest_columns(heights, PEAK_SEARCH.intervals)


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
