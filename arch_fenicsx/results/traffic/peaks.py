"""The extremes of an envelope over the whole arch, which may lie between its points."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...equals import equal_share, first_highest
from ...piecewise import Array
from .ranges import ENDS, Found, Outcomes, Ranges

# Of one curve, at most so many peaks are followed.
PEAKS = 8
# A peak is found when the values beside it are lower by this share of the tolerance, or this near.
# Within a bracket, values that differ by less are level, and the first of them is the top.
FLAT, NARROW = 1e-3, 1e-13
# The trial points in a bracket: even, or closing in on an end that is the highest so far
EVEN = np.linspace(0, 1, 9)
TOWARDS_START = np.array([0, *(6.0 ** np.arange(-7, 1))])


@dataclass
class _Bracket:
    """Three values around a peak of sign × quantity. The middle one is the highest, and may be at an end."""

    quantity: int
    sign: float
    t: Array
    height: Array
    top: Found

    @property
    def drop(self) -> float:
        """How much higher the peak may be: no more than the curve falls on its other side."""
        return float(self.height[1] - self.height.min())

    def trials(self) -> Array:
        low, middle, high = self.t
        shares = TOWARDS_START if middle == low else 1 - TOWARDS_START[::-1] if middle == high else EVEN
        return low + (high - low) * shares

    def narrow(self, points: Array, found: list[Found], flat: float) -> None:
        """Close in on the highest of its own three points and these, which lie between its ends."""
        low, middle, high = self.t
        # A trial may repeat the middle but for round-off, and would then be taken for its neighbour.
        tops = {t: item for t, item in zip(points, found, strict=True) if abs(t - middle) > NARROW / 100}
        tops = dict(sorted((tops | {middle: self.top}).items()))
        heights = {t: self.sign * item["value"] for t, item in tops.items()}
        top = list(tops)[first_highest(list(heights.values()), flat)]
        heights = {low: self.height[0], high: self.height[2]} | heights
        before = max((t for t in heights if t < top), default=top)
        after = min((t for t in heights if t > top), default=top)
        self.t, self.top = np.array([before, top, after]), tops[top]
        self.height = np.array([heights[t] for t in self.t])


def extremes(
    ranges: Ranges, t: Array, along: list[dict[str, Any]], tolerance: float
) -> dict[str, dict[str, tuple[Found, float]]]:
    """Each quantity's least and greatest value, with its t. `along` has the ranges at the points `t`."""
    equal, flat = {}, {}
    peaks: dict[tuple[int, float], list[_Bracket]] = {}
    for quantity, name in enumerate(ranges.quantities):
        size = max(abs(found["value"]) for row in along for found in row[name].values())
        equal[quantity] = equal_share(tolerance) * size
        flat[quantity] = FLAT * min(tolerance * size, equal[quantity])
        for end, sign in ENDS.items():
            found = [row[name][end] for row in along]
            height = sign * np.array([item["value"] for item in found])
            peaks[quantity, sign] = [
                _Bracket(quantity, sign, t[around], height[around], found[around[1]])
                for around in around_peaks(t, height, equal[quantity])
            ]

    def may_win(bracket: _Bracket) -> bool:
        known = max(other.height[1] for other in peaks[bracket.quantity, bracket.sign])
        open_ = bracket.drop > flat[bracket.quantity] and np.ptp(bracket.t) > NARROW
        return bool(open_ and bracket.height[1] + bracket.drop >= known - equal[bracket.quantity])

    brackets = [bracket for some in peaks.values() for bracket in some]
    while brackets := list(filter(may_win, brackets)):
        trials = np.array([bracket.trials() for bracket in brackets])
        inner = trials[:, 1:-1]
        quantities, signs = np.repeat([[b.quantity, b.sign] for b in brackets], inner.shape[1], axis=0).T
        tried = iter(ranges.sections(inner.ravel(), np.ones(inner.size, bool), quantities.astype(int), signs))
        for bracket, points in zip(brackets, inner, strict=True):
            bracket.narrow(points, [next(tried) for _ in points], flat[bracket.quantity])

    def first_peak(quantity: int, sign: float) -> tuple[Found, float]:
        rivals = peaks[quantity, sign]
        bracket = rivals[first_highest([rival.height[1] for rival in rivals], equal[quantity])]
        return bracket.top, bracket.t[1]

    return {
        name: {end: first_peak(quantity, sign) for end, sign in ENDS.items()}
        for quantity, name in enumerate(ranges.quantities)
    }


def solved_extremes(
    ranges: Ranges, solved: Outcomes, tolerance: float
) -> dict[str, dict[str, tuple[Found, float]]]:
    """The same over outcomes whose traffic stands still, which needs no search."""
    columns = [solved.responses[0].quantities.index(name) for name in ranges.quantities]
    each = np.array([response.curves[0, columns].extremes(tolerance) for response in solved.responses])
    signs = np.array([[-1.0], [1.0]])
    heights, places = signs * each[:, 0], each[:, 1]  # (outcomes, 2, quantities)
    equal = equal_share(tolerance) * np.abs(heights).max(axis=(0, 1))
    t = np.where(heights >= heights.max(axis=0) - equal, places, np.inf).min(axis=0)
    # Both sides of each place, since an extreme may lie at a jump
    end, quantity, after = np.indices((*t.shape, 2)).reshape(3, -1)
    at = t[end, quantity]
    found = iter(ranges.sections(at, np.where(after, at < 1, at == 0), quantity, signs[end, 0]))
    extremes: dict[str, dict[str, tuple[Found, float]]] = {name: {} for name in ranges.quantities}
    for (key, sign), row in zip(ENDS.items(), t, strict=True):
        for name, place, slack in zip(ranges.quantities, row, equal, strict=True):
            sides = next(found), next(found)
            extremes[name][key] = sides[first_highest([sign * side["value"] for side in sides], slack)], place
    return extremes


def around_peaks(t: Array, height: Array, equal: float) -> Array:
    """The indices (peaks, 3) before, at and after the highest peaks of a sampled curve, along the arch.

    Where t stands twice, the curve ends and starts anew. The first of the highest samples is always a peak.
    """
    index, joined = np.arange(len(t)), np.diff(t) > 0
    around = np.column_stack([index - np.append(False, joined), index, index + np.append(joined, False)])
    peaks = np.flatnonzero(height >= height[around].max(axis=1))
    reach = 2 * height[peaks] - height[around[peaks]].min(axis=1)
    highest = peaks[np.argsort(-reach, kind="stable")[:PEAKS]]
    return around[np.union1d(highest, first_highest(height, equal))]
