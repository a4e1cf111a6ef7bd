"""The extremes of an envelope over the whole arch, which may lie between its points."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...piecewise import Array
from .ranges import ENDS, Found, Ranges

# Of one curve, at most so many peaks are followed.
PEAKS = 8
# A peak is found when the values beside it are lower by this share of the tolerance, or this near.
FLAT, NARROW = 1e-3, 1e-13
# Values that differ by this share are equal, and the first stands.
EQUAL = 1e-12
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

    @property
    def drop(self) -> float:
        """How much higher the peak may be: no more than the curve falls on its other side."""
        return float(self.height[1] - self.height.min())

    def trials(self) -> Array:
        low, middle, high = self.t
        shares = TOWARDS_START if middle == low else 1 - TOWARDS_START[::-1] if middle == high else EVEN
        return low + (high - low) * shares


def extremes(
    ranges: Ranges, t: Array, along: list[dict[str, Any]], tolerance: float
) -> dict[str, dict[str, tuple[Found, float]]]:
    """Each quantity's least and greatest value, with its t. `along` has the ranges at the points `t`."""
    best: dict[tuple[int, float], tuple[Found, float]] = {}
    brackets, sizes = [], []
    for quantity, name in enumerate(ranges.quantities):
        heights = {
            sign: np.array([sign * row[name][end]["value"] for row in along]) for end, sign in ENDS.items()
        }
        sizes.append(max(np.abs(height).max() for height in heights.values()))
        for end, sign in ENDS.items():
            top = int(heights[sign].argmax())
            best[quantity, sign] = along[top][name][end], t[top]
            brackets += _brackets(quantity, sign, t, heights[sign])

    def may_win(bracket: _Bracket) -> bool:
        known = bracket.sign * best[bracket.quantity, bracket.sign][0]["value"]
        open_ = bracket.drop > FLAT * tolerance * sizes[bracket.quantity] and np.ptp(bracket.t) > NARROW
        return bool(open_ and bracket.height[1] + bracket.drop > known)

    while brackets := list(filter(may_win, brackets)):
        trials = np.array([bracket.trials() for bracket in brackets])
        inner = trials[:, 1:-1]
        quantities, signs = np.repeat([[b.quantity, b.sign] for b in brackets], inner.shape[1], axis=0).T
        found = iter(ranges.sections(inner.ravel(), np.ones(inner.size, bool), quantities.astype(int), signs))
        for bracket, points in zip(brackets, trials, strict=True):
            items = [next(found) for _ in points[1:-1]]
            height = np.array(
                [bracket.height[0], *(bracket.sign * item["value"] for item in items), bracket.height[2]]
            )
            top = int(height.argmax())
            known = bracket.sign * best[bracket.quantity, bracket.sign][0]["value"]
            if height[top] - known > EQUAL * abs(known):
                best[bracket.quantity, bracket.sign] = items[top - 1], points[top]
            around = np.clip([top - 1, top, top + 1], 0, len(points) - 1)
            bracket.t, bracket.height = points[around], height[around]
    return {
        name: {end: best[quantity, sign] for end, sign in ENDS.items()}
        for quantity, name in enumerate(ranges.quantities)
    }


def _brackets(quantity: int, sign: float, t: Array, height: Array) -> list[_Bracket]:
    """Around the highest peaks of a sampled curve. Where t stands twice, the curve ends and starts anew."""
    index, joined = np.arange(len(t)), np.diff(t) > 0
    around = np.column_stack([index - np.append(False, joined), index, index + np.append(joined, False)])
    peaks = around[height >= height[around].max(axis=1)]
    reach = 2 * height[peaks[:, 1]] - height[peaks].min(axis=1)
    return [
        _Bracket(quantity, sign, t[i], height[i]) for i in peaks[np.argsort(-reach, kind="stable")[:PEAKS]]
    ]
