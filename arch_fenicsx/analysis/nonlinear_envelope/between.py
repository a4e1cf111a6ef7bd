"""Further sections to look at, where a greatest value may lie between two that there are."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...numerics.equals import GREATEST_SHARE
from ...numerics.piecewise import Array
from ..traffic.peaks import around_peaks
from .tally import Tally
from .tuning import ALLOWANCES, CHECKS, GUIDANCE, SUBDIVISIONS

# The t of two sections that are neighbours
Cell = tuple[float, float]


class NewSections(NamedTuple):
    t: Array
    # Whether each effect at each of them may come near its overall extreme, and so is worth a search
    is_pursued: Array


class _SampledPeak(NamedTuple):
    curve: int  # the place of its effect among those of a section
    effects: Array  # those of its curve, along its member
    reach: float  # the most that it may reach
    cells: set[Cell]  # those on its two sides


def beside_extremes(tally: Tally) -> NewSections:
    """Return further sections wherever an overall extreme may lie between two."""
    limits = tally.effects.overall(tally.best) + ALLOWANCES.close * tally.peaks
    return _beside_peaks(tally, limits, SUBDIVISIONS.of_extremes)


def beside_checks(tally: Tally) -> NewSections:
    """Return further sections wherever the greatest utilisation may lie between two."""
    greatest = tally.greatest_check
    limits = np.full(tally.effects.count, np.inf)
    limits[greatest.effects] = greatest.value - 2 * CHECKS.roughly * greatest.allowance
    return _beside_peaks(tally, limits, SUBDIVISIONS.of_checks)


def _beside_peaks(tally: Tally, limits: Array, parts: int) -> NewSections:
    """Cut into so many parts the cells beside each peak that may pass the limit of its effects."""
    peaks = list(_sampled_peaks(tally))
    promising = [peak for peak in peaks if peak.reach > limits[peak.effects].min()]
    cells = sorted({(start, end) for peak in promising for start, end in peak.cells if start < end})
    near_top = tally.effects.overall(tally.best) - GUIDANCE.rival * tally.peaks
    is_pursued = np.zeros((len(cells), tally.effects.at_sections[0].size), bool)
    for peak in peaks:
        if peak.reach >= near_top[peak.effects].min():
            is_pursued[[cell in peak.cells for cell in cells], peak.curve] = True
    t = np.ravel([np.linspace(start, end, parts + 1)[1:-1] for start, end in cells])
    return NewSections(t, is_pursued.repeat(parts - 1, axis=0))


def _sampled_peaks(tally: Tally) -> Iterator[_SampledPeak]:
    """Yield the highest peaks of each curve along each member."""
    for sections in tally.effects.members:
        t = tally.effects.t[sections]
        for curve, effects in enumerate(tally.effects.at_sections[sections].reshape(len(t), -1).T):
            heights = tally.best[effects]
            for before, top, after in around_peaks(t, heights, GREATEST_SHARE * tally.peaks[effects].max()):
                # It rises no more than it falls on its other side.
                reach = 2 * heights[top] - min(heights[before], heights[after])
                yield _SampledPeak(curve, effects, reach, {(t[before], t[top]), (t[top], t[after])})
