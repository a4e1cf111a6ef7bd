"""Pass over the trial positions at which a vehicle cannot be at its worst."""

import numpy as np

from ....numerics.piecewise import Array
from ..bounds import LineBounds, Segments
from .train import TRIALS, Train

# So many trials that follow each other are kept or dropped together.
WINDOW = 12


class Windows:
    """Runs of a vehicle's sorted trial positions, each with a bound on its effect there."""

    def __init__(self, train: Train, segments: Segments) -> None:
        trials = len(train.trials)
        starts = np.arange(0, trials, WINDOW)
        self.count = len(starts)
        self._trials = np.minimum(starts[:, None] + np.arange(WINDOW), trials - 1)
        # A window's bound reaches to the trial before it and the one after it, so no peak lies between two.
        earliest = train.trials[np.maximum(starts - 1, 0), None] + train.offsets
        latest = train.trials[np.minimum(starts + WINDOW, trials - 1), None] + train.offsets
        reach = train.half_footprint() + TRIALS.apart * train.round_off
        ends = train.axis.at(segments.edges[[0, -1]]).x
        # The first and the last segment (windows, axles) that each axle can load
        self._first = segments.holding(train.axis.share(np.clip(earliest - reach, *ends)))
        self._last = segments.holding(train.axis.share(np.clip(latest + reach, *ends)))
        self._weights = train.weights

    def upper_bounds(self, bounds: LineBounds) -> Array:
        """Return the most (lines, windows) that the vehicle can give in each window."""
        # An axle may be off the span, where it gives 0.
        by_segment = np.ascontiguousarray(np.maximum(bounds.upper, 0).T)
        total = np.zeros((self.count, by_segment.shape[1]))
        for weight, first, last in zip(self._weights, self._first.T, self._last.T, strict=True):
            highest = by_segment[first]
            for step in range(1, (last - first).max() + 1):
                np.maximum(highest, by_segment[np.minimum(first + step, last)], out=highest)
            total += weight * highest
        return total.T

    def trials_of(self, windows: Array) -> Array:
        """Return the numbers of the trials (lines, trials) in some windows for each line."""
        return self._trials[windows].reshape(len(windows), -1)

    def trials_where(self, is_kept: Array) -> Array:
        """Return the trials of the windows that each line keeps. A shorter row repeats its last trial."""
        counts = is_kept.sum(axis=1)
        _, windows = np.nonzero(is_kept)
        ends = counts.cumsum()[:, None]
        places = np.minimum(ends - counts[:, None] + np.arange(counts.max()), ends - 1)
        return np.maximum.accumulate(self.trials_of(windows[places]), axis=1)
