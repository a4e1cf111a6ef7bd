"""Further sections to look at, where a greatest value may lie between two that there are."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...numerics.equals import GREATEST_SHARE
from ...numerics.piecewise import Array
from ..traffic.peaks import around_peaks
from .tally import Tally
from .tuning import ALLOWANCES, CHECKS, SUBDIVISIONS

# The t of two sections that are neighbours
Cell = tuple[float, float]


class _SampledPeak(NamedTuple):
    effects: Array  # those of its curve, along its member
    reach: float  # the most that it may reach
    cells: set[Cell]  # those on its two sides


def beside_extremes(tally: Tally) -> Array:
    """Return further t wherever an overall extreme may lie between two sections."""
    cells = set()
    for peak in _sampled_peaks(tally):
        if peak.reach > tally.best[peak.effects].max() + ALLOWANCES.close * tally.peaks[peak.effects].max():
            cells |= peak.cells
    return _inside(cells, SUBDIVISIONS.of_extremes)


def beside_checks(tally: Tally) -> Array:
    """Return further t wherever the greatest utilisation may lie between two sections."""
    greatest = tally.greatest_check
    limits = np.full(tally.effects.count, np.inf)
    limits[greatest.effects] = greatest.value - 2 * CHECKS.roughly * greatest.allowance
    cells = set()
    for peak in _sampled_peaks(tally):
        if peak.reach > limits[peak.effects].min():
            cells |= peak.cells
    return _inside(cells, SUBDIVISIONS.of_checks)


def _sampled_peaks(tally: Tally) -> Iterator[_SampledPeak]:
    """Yield the highest peaks of each curve along each member."""
    for sections in tally.effects.members:
        t = tally.effects.t[sections]
        for effects in tally.effects.at_sections[sections].reshape(len(t), -1).T:
            heights = tally.best[effects]
            for before, top, after in around_peaks(t, heights, GREATEST_SHARE * tally.peaks[effects].max()):
                # It rises no more than it falls on its other side.
                reach = 2 * heights[top] - min(heights[before], heights[after])
                yield _SampledPeak(effects, reach, {(t[before], t[top]), (t[top], t[after])})


def _inside(cells: set[Cell], parts: int) -> Array:
    """Return the t that cut each cell into so many parts."""
    return np.ravel([np.linspace(start, end, parts + 1)[1:-1] for start, end in sorted(cells) if start < end])
