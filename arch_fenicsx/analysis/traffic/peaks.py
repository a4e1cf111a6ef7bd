"""The extremes of an envelope over a whole member, which may lie between its sections."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...numerics.equals import equal_share, first_highest
from ...numerics.piecewise import Array, leftmost_summit
from ...results.quantities import MOTIONS
from ...results.values import Extreme, Range
from .ranges import SIGNS, Ranges
from .sections import Measure, SectionQuery
from .superpositions import Superpositions, has_a_say


class BracketSearch(NamedTuple):
    # Of one curve, at most so many peaks are followed.
    peaks: int = 8
    # Values that differ by less than this share of the tolerance are level, and the first is the top.
    level: float = 1e-3
    # A peak is found when the values beside it are level with it, or this near to it.
    narrowest: float = 1e-13
    # A trial this near to the top repeats it but for round-off, and must not be taken for its neighbour.
    repeated: float = 1e-15


BRACKET_SEARCH = BracketSearch()
# The trial points inside a bracket, as shares of it. They close in on an end that is the highest so far.
EVEN = np.linspace(0, 1, 9)[1:-1]
TOWARDS_START = 6.0 ** np.arange(-7, 0)
TOWARDS_END = 1 - TOWARDS_START[::-1]


class Sampled(NamedTuple):
    """The ranges at the sections of one member."""

    t: Array
    rows: list[dict[Measure, Range]]
    # Each quantity is the greatest of its measures. Only a check has several, one for each face.
    measures: dict[str, list[Measure]]


class Peak(NamedTuple):
    """An extreme over a member, and where it is."""

    extreme: Extreme
    t: float


# One member's peaks, by quantity and by the end of the range
MemberPeaks = dict[str, dict[str, Peak]]


class _Point(NamedTuple):
    t: float
    height: float


@dataclass
class _Bracket:
    """Three points around a peak of sign × measure. The top is the highest, and may be one of the ends."""

    measure: Measure
    sign: float
    before: _Point
    top: _Point
    after: _Point
    extreme: Extreme  # at the top

    @property
    def drop(self) -> float:
        """How much higher the peak may be, which is no more than the curve falls on its other side."""
        return self.top.height - min(self.before.height, self.top.height, self.after.height)

    @property
    def is_narrow(self) -> bool:
        return self.after.t - self.before.t <= BRACKET_SEARCH.narrowest * max(self.top.t, 1)

    def trials(self) -> list[SectionQuery]:
        if self.top.t == self.before.t:
            shares = TOWARDS_START
        elif self.top.t == self.after.t:
            shares = TOWARDS_END
        else:
            shares = EVEN
        places = self.before.t + (self.after.t - self.before.t) * shares
        return [SectionQuery(t, True, self.measure, self.sign) for t in places.tolist()]

    def narrow(self, tried: dict[float, Extreme], level_within: float) -> None:
        """Close in on the highest of its top and these extremes, which are at t between its ends."""
        extremes = {t: each for t, each in tried.items() if abs(t - self.top.t) > BRACKET_SEARCH.repeated}
        extremes[self.top.t] = self.extreme
        heights = {t: self.sign * extremes[t].value for t in sorted(extremes)}
        top = list(heights)[first_highest(list(heights.values()), level_within)]
        # A peak stays where it is, however close a trial comes. Only the start of a plateau is looked for.
        is_plateau = self.top.t < self.after.t and self.after.height >= self.top.height - level_within
        if not is_plateau and heights[self.top.t] >= max(heights.values()) - level_within:
            top = self.top.t
        heights = {self.before.t: self.before.height, self.after.t: self.after.height} | heights
        before = max((t for t in heights if t < top), default=top)
        after = min((t for t in heights if t > top), default=top)
        self.before = _Point(before, heights[before])
        self.top = _Point(top, heights[top])
        self.after = _Point(after, heights[after])
        self.extreme = extremes[top]


class _Curve:
    """One end of one quantity's range along a member, with a bracket around each of its highest peaks."""

    def __init__(self, member: Sampled, quantity: str, end: str, size: float, tolerance: float) -> None:
        """`size` is the quantity's largest magnitude on the member."""
        self.quantity = quantity
        self.end = end
        self.equal_within = equal_share(tolerance) * size
        self.level_within = BRACKET_SEARCH.level * min(tolerance * size, self.equal_within)
        self.brackets: list[_Bracket] = []
        sign = SIGNS[end]
        for measure in member.measures[quantity]:
            extremes = [row[measure].ends[end] for row in member.rows]
            heights = sign * np.array([extreme.value for extreme in extremes])
            for around in around_peaks(member.t, heights, self.equal_within):
                before, top, after = map(_Point, member.t[around].tolist(), heights[around].tolist())
                _, at_top, _ = around
                self.brackets.append(_Bracket(measure, sign, before, top, after, extremes[at_top]))
        # The side before a jump ends a stretch, and comes before the side that starts the next.
        self.brackets.sort(key=lambda bracket: (bracket.top.t, bracket.after.t))

    def may_win(self, bracket: _Bracket) -> bool:
        """Return whether one of its brackets is still open, and may hold the highest peak."""
        if bracket.drop <= self.level_within or bracket.is_narrow:
            return False
        highest = max(other.top.height for other in self.brackets)
        return bracket.top.height + bracket.drop >= highest - self.equal_within

    def winner(self) -> _Bracket:
        heights = [bracket.top.height for bracket in self.brackets]
        return self.brackets[first_highest(heights, self.equal_within)]


def searched_peaks(ranges: Ranges, members: Sequence[Sampled], tolerance: float) -> list[MemberPeaks]:
    """Return each quantity's least and greatest value on each member."""
    by_member = [_curves_of(member, tolerance) for member in members]
    curves = [curve for own in by_member for curve in own]
    _narrow_all(ranges, curves)
    peaks = iter(_winning_peaks(ranges, curves))
    found = []
    for own in by_member:
        member_peaks: MemberPeaks = {}
        for curve in own:
            member_peaks.setdefault(curve.quantity, {})[curve.end] = next(peaks)
        found.append(member_peaks)
    return found


def _curves_of(member: Sampled, tolerance: float) -> list[_Curve]:
    curves = []
    for quantity, measures in member.measures.items():
        ranges = [row[measure] for row in member.rows for measure in measures]
        size = max(abs(extreme.value) for each in ranges for extreme in each.ends.values())
        curves += [_Curve(member, quantity, end, size, tolerance) for end in ranges[0].ends]
    return curves


def _narrow_all(ranges: Ranges, curves: Sequence[_Curve]) -> None:
    """Narrow the brackets until none may win. The trials of one round are all answered together."""
    contenders = [(curve, bracket) for curve in curves for bracket in curve.brackets]
    while contenders := [(curve, bracket) for curve, bracket in contenders if curve.may_win(bracket)]:
        trials = [bracket.trials() for _, bracket in contenders]
        answers = iter(ranges.answer([query for own in trials for query in own]))
        for (curve, bracket), own in zip(contenders, trials, strict=True):
            bracket.narrow({query.t: next(answers) for query in own}, curve.level_within)


def _winning_peaks(ranges: Ranges, curves: Sequence[_Curve]) -> list[Peak]:
    """Return each curve's peak, on the side before its place if that is as high, as it is under an axle."""
    winners = [curve.winner() for curve in curves]
    queries = [
        SectionQuery(ranges.just_before(each.top.t), False, each.measure, each.sign) for each in winners
    ]
    peaks = []
    for curve, winner, before in zip(curves, winners, ranges.answer(queries), strict=True):
        if winner.sign * before.value >= winner.top.height - curve.equal_within:
            peaks.append(Peak(before, winner.top.t))
        else:
            peaks.append(Peak(winner.extreme, winner.top.t))
    return peaks


def solved_peaks(
    ranges: Ranges, members: Sequence[Sampled], solved: Superpositions, tolerance: float
) -> list[MemberPeaks]:
    """Return the peaks over solved cases whose traffic stands still. Only the checks then need a search."""
    of_quantities = []
    only_checks = []
    for member in members:
        checks = {
            name: measures
            for name, measures in member.measures.items()
            if any(measure.face is not None for measure in measures)
        }
        names = [name for name in member.measures if name not in checks]
        of_quantities.append(_peaks_of_curves(ranges, member, names, solved, tolerance))
        only_checks.append(member._replace(measures=checks))
    of_checks = searched_peaks(ranges, only_checks, tolerance)
    return [plain | checked for plain, checked in zip(of_quantities, of_checks, strict=True)]


def _peaks_of_curves(
    ranges: Ranges, member: Sampled, names: Sequence[str], solved: Superpositions, tolerance: float
) -> MemberPeaks:
    """Return the peaks of quantities that each solved case has as a curve."""
    t, equal_within = _places_of_peaks(member, names, solved, tolerance)
    # Both sides of each place are asked for, since an extreme may lie at a jump.
    queries = [
        SectionQuery(place, right, Measure(name), sign)
        for sign, places in zip(SIGNS.values(), t.tolist(), strict=True)
        for name, place in zip(names, places, strict=True)
        for right in (False, True)
    ]
    answers = iter(ranges.answer(queries))
    peaks: MemberPeaks = {name: {} for name in names}
    for (end, sign), places in zip(SIGNS.items(), t.tolist(), strict=True):
        for name, place, within in zip(names, places, equal_within, strict=True):
            sides = [next(answers), next(answers)]
            higher = first_highest([sign * side.value for side in sides], within)
            peaks[name][end] = Peak(sides[higher], place)
    return peaks


def _places_of_peaks(
    member: Sampled, names: Sequence[str], solved: Superpositions, tolerance: float
) -> tuple[Array, Array]:
    """Return the t (ends, quantities) of the extremes, and how near each quantity's equal values are."""
    first = member.t[0]
    last = member.t[-1]
    columns = [solved.responses[0].quantities.index(name) for name in names]
    extremes = [each.curves[0, columns].between(first, last).extremes(tolerance) for each in solved.responses]
    # These arrays are (cases, ends, quantities).
    values = np.array([own for own, _ in extremes])
    places = np.clip([own for _, own in extremes], first, last)
    noise = np.array([response.noise[0, columns] for response in solved.responses])[:, None]
    counts = has_a_say(solved.choices, np.array([name in MOTIONS for name in names]))[:, None]
    heights = np.array(list(SIGNS.values()))[:, None] * values

    # A curve that is level but for round-off has its extremes where it starts.
    places = np.where(np.diff(values, axis=1) > 2 * noise, places, first)
    equal_within = equal_share(tolerance) * np.abs(heights * counts).max(axis=(0, 1))
    equal_within += (noise * counts).max(axis=(0, 1))
    case = leftmost_summit(np.where(counts, heights, -np.inf), places, equal_within)
    return np.take_along_axis(places, case[None], axis=0)[0], equal_within


def around_peaks(t: Array, heights: Array, equal_within: float) -> Array:
    """Return the indices (peaks, 3) before, at and after the highest peaks of a sampled curve, in order.

    Where t stands twice, the curve ends and starts anew. The first of the highest samples is always a peak.
    """
    index = np.arange(len(t))
    is_joined = np.diff(t) > 0
    before = index - np.append(False, is_joined)
    after = index + np.append(is_joined, False)
    around = np.column_stack([before, index, after])
    peaks = np.flatnonzero(heights >= heights[around].max(axis=1))
    reach = 2 * heights[peaks] - heights[around[peaks]].min(axis=1)
    highest = peaks[np.argsort(-reach, kind="stable")[: BRACKET_SEARCH.peaks]]
    return around[np.union1d(highest, first_highest(heights, equal_within))]
