"""An envelope's greatest utilisation, and the multiple of its traffic that the strength allows."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..errors import AccuracyError, MechanismError, StabilityError
from ..model.structure import Structure
from ..progress import progress
from ..results.planes import ElementResult
from ..results.quantities import UTILISATION
from ..results.values import Extreme, Range, Rating
from .envelope_analysis import EnvelopeAnalysis
from .lateral.findings import LateralFindings
from .traffic.members import Enveloped, member_ranges
from .traffic.ranges import Ranges
from .traffic.superpositions import Superpositions
from .utilisation import greatest_of, in_a_bar


class RatingSearch(NamedTuple):
    """How a rating is found where effects do not add up."""

    # It is within this share of the root. The search for the worst placement may add about half as much.
    near_root: float = 1e-4
    # It is within this share of the multiple at which the arch gives way.
    near_collapse: float = 2e-3
    # An envelope's own utilisation that is this near to 1 is found again, as closely as any trial's.
    deciding: float = 1e-2
    # A trial is at most so many times the last one that was carried.
    max_growth: int = 8
    max_trials: int = 30


RATING_SEARCH = RatingSearch()


class Rated(NamedTuple):
    """A rating, and what its trials found that an envelope must warn of."""

    # None if no multiple of the traffic brings a utilisation to 1
    rating: Rating | None
    # False if a search for the worst placements had to give up
    settled: bool = True
    lateral: Sequence[LateralFindings] = ()


class _Trial(NamedTuple):
    utilisation: Extreme
    settled: bool = True
    lateral: LateralFindings | None = None


def greatest_utilisation(
    structure: Structure, members: Sequence[Enveloped], bars: Sequence[ElementResult[Range]]
) -> Extreme:
    """Return the greatest utilisation of any member or bar."""
    return greatest_of(structure, utilisations(structure, members, bars))


def utilisations(
    structure: Structure, members: Sequence[Enveloped], bars: Sequence[ElementResult[Range]]
) -> list[Extreme]:
    """Return the greatest utilisation of each member and bar that has a strength."""
    ranges = [member.ranges.extremes for member in members]
    candidates = [own[UTILISATION].max for own in ranges if UTILISATION in own]
    for number, bar in enumerate(bars):
        if UTILISATION in bar.values:
            candidates.append(in_a_bar(structure, number, bar.values[UTILISATION].max))
    return candidates


def _only_utilisation(analysis: EnvelopeAnalysis, superpositions: Superpositions) -> Extreme:
    """Return the greatest utilisation over some superpositions, without any traffic that still moves."""
    structure = analysis.structure
    ranges = Ranges(analysis.arch, superpositions)
    members = member_ranges(structure, ranges, list(structure.checks.faces), only_checks=True)
    return greatest_utilisation(structure, members, ranges.bars())


def _at(analysis: EnvelopeAnalysis, multiple: float) -> _Trial:
    """Return the greatest utilisation under a multiple of the traffic, which is 0 if effects add up."""
    if analysis.cases.adds_up:
        assert not multiple
        return _Trial(_only_utilisation(analysis, analysis.linear))
    combinations = analysis.combinations.times(multiple)
    lateral = analysis.cases.lateral
    states = None
    if lateral and (lateral.second_order or analysis.structure.checks.lateral):
        states = analysis.lateral_states(combinations)
    solved = analysis.solve_placements(combinations, states, only_checks=True)
    findings = states.findings if states else None
    return _Trial(_only_utilisation(analysis, solved.superpositions), solved.settled, findings)


def rate(analysis: EnvelopeAnalysis, members: Sequence[Enveloped], utilisation: Extreme) -> Rated:
    """Find the multiple of the traffic that brings a utilisation to 1."""
    trials = []

    def utilisation_at(multiple: float) -> Extreme:
        trial = _at(analysis, multiple)
        trials.append(trial)
        return trial.utilisation

    rating = _rating(analysis, members, utilisation, utilisation_at)
    settled = all(trial.settled for trial in trials)
    return Rated(rating, settled, [trial.lateral for trial in trials if trial.lateral])


def _rating(
    analysis: EnvelopeAnalysis,
    members: Sequence[Enveloped],
    utilisation: Extreme,
    utilisation_at: Callable[[float], Extreme],
) -> Rating | None:
    if not any(any(choice.traffic) for choice in analysis.combinations.times(1).choices):
        return None
    if analysis.cases.adds_up and utilisation.value < 1:
        return _linear_rating(analysis, members)
    permanent = utilisation_at(0)
    if permanent.value >= 1:
        assert permanent.cause is not None
        why = (
            f"Without any traffic, the utilisation is already {permanent.value:.3g} under "
            f"'{permanent.cause.label}': the permanent load alone exceeds the strength."
        )
        return Rating(0.0, permanent, why)
    if analysis.cases.adds_up:
        return _linear_rating(analysis, members)
    return _searched_rating(utilisation_at, permanent, utilisation)


def _linear_rating(analysis: EnvelopeAnalysis, members: Sequence[Enveloped]) -> Rating | None:
    """Return the least rating of any section or bar."""
    structure = analysis.structure
    inverses = [member.inverse_rating for member in members if member.inverse_rating]
    for number, inverse in enumerate(analysis.linear_ranges.bar_ratings()):
        inverses.append(in_a_bar(structure, number, inverse))
    found = greatest_of(structure, inverses)
    if found.value <= 0:
        return None
    return Rating(1 / found.value, found)


def _searched_rating(
    utilisation_at: Callable[[float], Extreme], permanent: Extreme, as_given: Extreme
) -> Rating | None:
    """Find the rating by the secant method, within a bracket. The traffic is placed anew for each trial.

    SciPy's finders need a bracket to start from, and a value at every trial. Here the arch may give way.
    """
    if abs(as_given.value - 1) < RATING_SEARCH.deciding:
        as_given = utilisation_at(1)
    trials = _Trials(permanent, as_given)
    with progress("rating") as show:
        for done in range(RATING_SEARCH.max_trials):
            if rating := trials.rating():
                return rating
            low, high = trials.bracket()
            multiple = trials.next_multiple()
            try:
                trials.utilisations[multiple] = utilisation_at(multiple)
            except (StabilityError, MechanismError, AccuracyError) as error:
                trials.gives_way_at = multiple
                trials.why = str(error)
            show(done + 1)
    if high < math.inf:
        raise AccuracyError(
            f"The rating lies between {low:.4g} and {high:.4g}, and could not be found more closely."
        )
    return None


class _Trials:
    """The multiples of the traffic that have been tried, and what they say of the rating."""

    def __init__(self, permanent: Extreme, as_given: Extreme) -> None:
        self.utilisations = {0.0: permanent, 1.0: as_given}
        # The least multiple that was not carried, and the reason
        self.gives_way_at = math.inf
        self.why = ""

    def _miss(self, multiple: float) -> float:
        return self.utilisations[multiple].value - 1

    def _secant(self) -> tuple[float, float]:
        """Return the multiple whose utilisation is nearest to 1, and the slope to the second nearest."""
        nearest, second, *_ = sorted(self.utilisations, key=lambda multiple: abs(self._miss(multiple)))
        return nearest, (self._miss(second) - self._miss(nearest)) / (second - nearest)

    def bracket(self) -> tuple[float, float]:
        """Return the multiples between which the rating lies. The upper one may be infinite."""
        too_much = [multiple for multiple in self.utilisations if self._miss(multiple) > 0]
        high = min([self.gives_way_at, *too_much])
        low = max(multiple for multiple in self.utilisations if self._miss(multiple) < 0 and multiple < high)
        return low, high

    def rating(self) -> Rating | None:
        """Return the rating, if it is known closely enough."""
        nearest, slope = self._secant()
        # The utilisation's rise for the whole of the traffic, or less where it levels off
        rise = -self._miss(0)
        if slope > 0:
            rise = min(rise, slope * nearest)
        if abs(self._miss(nearest)) <= RATING_SEARCH.near_root * rise:
            return Rating(nearest, self.utilisations[nearest])
        low, high = self.bracket()
        if high == self.gives_way_at and high - low <= RATING_SEARCH.near_collapse * low:
            carried = self.utilisations[low]
            note = (
                f"More traffic is not carried, though the utilisation is only {carried.value:.3g}. {self.why}"
            )
            return Rating(low, carried._replace(check="stability"), note)
        if high - low <= RATING_SEARCH.near_root * low:
            return Rating(low, self.utilisations[high])
        return None

    def next_multiple(self) -> float:
        """Return the secant's root, or the middle of the bracket if that root lies outside it."""
        nearest, slope = self._secant()
        low, high = self.bracket()
        guess = math.inf
        if slope > 0:
            guess = nearest - self._miss(nearest) / slope
        if not low < guess < high:
            guess = (low + high) / 2
        return min(guess, RATING_SEARCH.max_growth * max(low, 1))
