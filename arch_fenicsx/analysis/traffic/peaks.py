"""The extremes of an envelope over the whole arch, which may lie between its points."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...equals import equal_share, first_highest
from ...piecewise import Array
from ...results.quantities import MOTIONS
from ...results.values import Extreme, Range
from .ranges import ENDS, Outcomes, Ranges, counted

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
    top: Extreme
    # The slack within which peaks are equal, and that within which a bracket is level
    equal: float
    flat: float
    rivals: "list[_Bracket]"  # the peaks of the same curve

    @property
    def may_win(self) -> bool:
        known = max(other.height[1] for other in self.rivals)
        is_open = self.drop > self.flat and np.ptp(self.t) > NARROW * max(self.t[1], 1)
        return bool(is_open and self.height[1] + self.drop >= known - self.equal)

    @property
    def drop(self) -> float:
        """How much higher the peak may be: no more than the curve falls on its other side."""
        return float(self.height[1] - self.height.min())

    def trials(self) -> Array:
        low, middle, high = self.t
        shares = TOWARDS_START if middle == low else 1 - TOWARDS_START[::-1] if middle == high else EVEN
        return low + (high - low) * shares

    def narrow(self, points: Array, found: list[Extreme]) -> None:
        """Close in on the highest of its own three points and these, which lie between its ends."""
        low, middle, high = self.t
        # A trial may repeat the middle but for round-off, and would then be taken for its neighbour.
        tops = {t: item for t, item in zip(points, found, strict=True) if abs(t - middle) > NARROW / 100}
        tops = dict(sorted((tops | {middle: self.top}).items()))
        heights = {t: self.sign * item.value for t, item in tops.items()}
        top = list(tops)[first_highest(list(heights.values()), self.flat)]
        # A peak stays where it is, however close a trial comes. Only the start of a plateau is looked for.
        is_plateau = middle < high and self.height[2] >= self.height[1] - self.flat
        if not is_plateau and heights[middle] >= max(heights.values()) - self.flat:
            top = middle
        heights = {low: self.height[0], high: self.height[2]} | heights
        before = max((t for t in heights if t < top), default=top)
        after = min((t for t in heights if t > top), default=top)
        self.t, self.top = np.array([before, top, after]), tops[top]
        self.height = np.array([heights[t] for t in self.t])


class Sampled(NamedTuple):
    """The ranges along one member. Each of the `names` is the greatest of some of them, or simply one."""

    t: Array
    rows: list[dict[str, Range]]
    names: dict[str, Sequence[str]]


# For each member: by quantity and end, the range and its t
Extremes = list[dict[str, dict[str, tuple[Extreme, float]]]]


def extremes(ranges: Ranges, members: Sequence[Sampled], tolerance: float) -> Extremes:
    """Each quantity's least and greatest value on each member."""
    curves: dict[tuple[int, str, str], list[_Bracket]] = {}
    for number, (t, rows, names) in enumerate(members):
        for name, quantities in names.items():
            size = max(
                abs(found.value) for row in rows for each in quantities for found in row[each].ends.values()
            )
            equal = equal_share(tolerance) * size
            flat = FLAT * min(tolerance * size, equal)
            for end in rows[0][quantities[0]].ends:
                rivals = curves[number, name, end] = list[_Bracket]()
                for each in quantities:
                    found, sign, quantity = (
                        [row[each].ends[end] for row in rows],
                        ENDS[end],
                        ranges.names.index(each),
                    )
                    height = sign * np.array([item.value for item in found])
                    rivals += [
                        _Bracket(
                            quantity, sign, t[around], height[around], found[around[1]], equal, flat, rivals
                        )
                        for around in around_peaks(t, height, equal)
                    ]
                # The side before a jump ends a stretch, and comes before the side that starts the next.
                rivals.sort(key=lambda bracket: (bracket.t[1], bracket.t[2]))

    brackets = [bracket for rivals in curves.values() for bracket in rivals]
    while brackets := [bracket for bracket in brackets if bracket.may_win]:
        trials = np.array([bracket.trials() for bracket in brackets])
        inner = trials[:, 1:-1]
        quantities, signs = np.repeat([[b.quantity, b.sign] for b in brackets], inner.shape[1], axis=0).T
        tried = iter(ranges.sections(inner.ravel(), np.ones(inner.size, bool), quantities.astype(int), signs))
        for bracket, points in zip(brackets, inner, strict=True):
            bracket.narrow(points, [next(tried) for _ in points])

    winners = [
        rivals[first_highest([rival.height[1] for rival in rivals], rivals[0].equal)]
        for rivals in curves.values()
    ]
    result: Extremes = [{} for _ in members]
    for (number, name, end), winner, top in zip(curves, winners, _just_before(ranges, winners), strict=True):
        result[number].setdefault(name, {})[end] = top, winner.t[1]
    return result


def _just_before(ranges: Ranges, peaks: Sequence[_Bracket]) -> list[Extreme]:
    """Return each peak on the side before its place, if that has the same value, as it has under an axle."""
    t = np.array([peak.t[1] for peak in peaks])
    quantities = np.array([peak.quantity for peak in peaks])
    signs = np.array([peak.sign for peak in peaks])
    before = ranges.just_before(t, quantities, signs)
    return [
        found if peak.sign * found.value >= peak.height[1] - peak.equal else peak.top
        for peak, found in zip(peaks, before, strict=True)
    ]


def solved_extremes(
    ranges: Ranges, members: Sequence[Sampled], solved: Outcomes, tolerance: float
) -> Extremes:
    """The same over outcomes whose traffic stands still. Only the checks then need a search."""
    result: Extremes = []
    for sampled, _, groups in members:
        (first, last), names = sampled[[0, -1]], [name for name in groups if name in ranges.quantities]
        columns = [solved.responses[0].quantities.index(name) for name in names]
        each = np.array(
            [
                response.curves[0, columns].between(first, last).extremes(tolerance)
                for response in solved.responses
            ]
        )
        counts = counted(solved.choices, np.array([name in MOTIONS for name in names]))[:, None]
        signs = np.array([[-1.0], [1.0]])
        heights, places = signs * each[:, 0], np.clip(each[:, 1], first, last)  # (outcomes, 2, quantities)
        equal = equal_share(tolerance) * np.abs(heights * counts).max(axis=(0, 1))
        heights = np.where(counts, heights, -np.inf)
        # A curve that is level but for round-off has its extremes where it starts.
        noise = np.array([response.noise[0, columns] for response in solved.responses])[:, None]
        places = np.where(each[:, 0, 1:] - each[:, 0, :1] > 2 * noise, places, first)
        equal += (noise * counts).max(axis=(0, 1))
        t = np.where(heights >= heights.max(axis=0) - equal, places, np.inf).min(axis=0)
        # Both sides of each place, since an extreme may lie at a jump
        end, quantity, after = np.indices((*t.shape, 2)).reshape(3, -1)
        numbers = np.array([ranges.quantities.index(name) for name in names])[quantity]
        found = iter(ranges.sections(t[end, quantity], after == 1, numbers, signs[end, 0]))
        result.append({name: {} for name in names})
        for (key, sign), row in zip(ENDS.items(), t, strict=True):
            for name, place, slack in zip(names, row, equal, strict=True):
                sides = next(found), next(found)
                result[-1][name][key] = (
                    sides[first_highest([sign * side.value for side in sides], slack)],
                    place,
                )
    others = [
        each._replace(names={name: own for name, own in each.names.items() if name not in ranges.quantities})
        for each in members
    ]
    return [plain | checks for plain, checks in zip(result, extremes(ranges, others, tolerance), strict=True)]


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
