"""An envelope's greatest utilisation, and the multiple of its traffic that the strength allows."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple, Protocol

from ..errors import AccuracyError, MechanismError, StabilityError
from ..model.combinations import Choice
from ..model.structure import Structure
from ..progress import progress
from ..results.planes import ElementResult
from ..results.quantities import UTILISATION
from ..results.values import Cause, Extreme, Range, Rating
from .combinations import Combinations
from .envelope_analysis import EnvelopeAnalysis
from .lateral.envelope import LateralStates
from .lateral.findings import LateralFindings
from .traffic.members import Enveloped, member_ranges
from .traffic.moves import standing_at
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
    # So many trials are estimated from the last governing placement, each by solving it at most so often.
    estimated_trials: int = 3
    estimating_steps: int = 12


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


class _Searched(Protocol):
    def __call__(self, multiple: float, start: Cause | None) -> Extreme:
        """Return the greatest utilisation under a multiple of the traffic, searched from a placement."""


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


def utilisation_in(structure: Structure, ranges: Ranges) -> Extreme:
    """Return the greatest utilisation in some ranges, without finding any other quantity."""
    members = member_ranges(structure, ranges, list(structure.checks.faces), only_checks=True)
    return greatest_utilisation(structure, members, ranges.bars())


def _only_utilisation(analysis: EnvelopeAnalysis, superpositions: Superpositions) -> Extreme:
    """Return the greatest utilisation over some superpositions, without any traffic that still moves."""
    return utilisation_in(analysis.structure, Ranges(analysis.arch, superpositions))


def _lateral_states(analysis: EnvelopeAnalysis, combinations: Combinations) -> LateralStates | None:
    lateral = analysis.cases.lateral
    if lateral and (lateral.second_order or analysis.structure.checks.lateral):
        return analysis.lateral_states(combinations)
    return None


def _at(analysis: EnvelopeAnalysis, multiple: float, start: Cause | None = None) -> _Trial:
    """Return the greatest utilisation under a multiple of the traffic, which is 0 if effects add up.

    The search begins with the placement of any `start`.
    """
    if analysis.cases.adds_up:
        assert not multiple
        return _Trial(_only_utilisation(analysis, analysis.linear))
    combinations = analysis.combinations.times(multiple)
    states = _lateral_states(analysis, combinations)
    starts = {}
    if start and start.traffic.track:
        starts[_choice_of(start, combinations).label] = standing_at(start.traffic)
    solved = analysis.solve_placements(combinations, states, only_checks=True, starts=starts)
    findings = states.findings if states else None
    return _Trial(_only_utilisation(analysis, solved.superpositions), solved.settled, findings)


def _standing(analysis: EnvelopeAnalysis, cause: Cause, multiple: float) -> Extreme:
    """Return the utilisation of one cause's choice and placement, under a multiple of its traffic."""
    combinations = analysis.combinations.times(multiple)
    alone = replace(combinations, choices=[_choice_of(cause, combinations)])
    return _only_utilisation(analysis, analysis.solve_again(alone, _lateral_states(analysis, alone), cause))


def _choice_of(cause: Cause, combinations: Combinations) -> Choice:
    """Return the choice that a cause with traffic names."""
    return next(
        choice
        for choice in combinations.choices
        if Cause.of(choice) == Cause(cause.case, cause.choice) and choice.track is cause.traffic.track
    )


def rate(analysis: EnvelopeAnalysis, members: Sequence[Enveloped], utilisation: Extreme) -> Rated:
    """Find the multiple of the traffic that brings a utilisation to 1."""
    trials = []

    def utilisation_at(multiple: float, start: Cause | None) -> Extreme:
        trial = _at(analysis, multiple, start)
        trials.append(trial)
        return trial.utilisation

    rating = _rating(analysis, members, utilisation, utilisation_at)
    settled = all(trial.settled for trial in trials)
    return Rated(rating, settled, [trial.lateral for trial in trials if trial.lateral])


def _rating(
    analysis: EnvelopeAnalysis, members: Sequence[Enveloped], utilisation: Extreme, utilisation_at: _Searched
) -> Rating | None:
    if not any(any(choice.traffic) for choice in analysis.combinations.times(1).choices):
        return None
    if analysis.cases.adds_up and utilisation.value < 1:
        return _linear_rating(analysis, members)
    permanent = utilisation_at(0, None)
    if permanent.value >= 1:
        assert permanent.cause is not None
        why = (
            f"Without any traffic, the utilisation is already {permanent.value:.3g} under "
            f"'{permanent.cause.label}': the permanent load alone exceeds the strength."
        )
        return Rating(0.0, permanent, why)
    if analysis.cases.adds_up:
        return _linear_rating(analysis, members)
    return _searched_rating(analysis, utilisation_at, permanent, utilisation)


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
    analysis: EnvelopeAnalysis, utilisation_at: _Searched, permanent: Extreme, as_given: Extreme
) -> Rating | None:
    """Find the rating by the secant method, within a bracket. The traffic is placed anew for each trial.

    SciPy's finders need a bracket to start from, and a value at every trial. Here the arch may give way.
    """
    if abs(as_given.value - 1) < RATING_SEARCH.deciding:
        as_given = utilisation_at(1, as_given.cause)
    trials = _Trials({0.0: permanent, 1.0: as_given})
    multiple = 1.0
    with progress("rating") as show:
        for done in range(RATING_SEARCH.max_trials):
            if rating := trials.rating():
                return rating
            low, high = trials.bracket()
            last = trials.utilisations.get(multiple)
            cause = last.cause if last else None
            if cause and cause.traffic.track and done < RATING_SEARCH.estimated_trials:
                multiple = _estimate(partial(_standing, analysis, cause), trials, multiple)
            else:
                multiple = trials.next_multiple()
            trials.add(multiple, partial(utilisation_at, start=cause))
            show(done + 1)
    if high < math.inf:
        raise AccuracyError(
            f"The rating lies between {low:.4g} and {high:.4g}, and could not be found more closely."
        )
    return None


def _estimate(standing: Callable[[float], Extreme], trials: "_Trials", last: float) -> float:
    """Return the multiple to try next: the rating of the placement that governed the last trial.

    That takes no search, and the worst placement moves so little that the next trial is often the last.
    """
    own = _Trials({0.0: trials.utilisations[0], last: trials.utilisations[last]})
    own.gives_way_at = trials.gives_way_at
    own.why = trials.why
    for _ in range(RATING_SEARCH.estimating_steps):
        if own.rating() or own.is_about_to_converge() or own.next_multiple() >= trials.highest_multiple():
            break
        own.add(own.next_multiple(), standing)
    trials.gives_way_at = own.gives_way_at
    trials.why = own.why
    rating = own.rating()
    multiple = min(rating.factor if rating else own.next_multiple(), trials.highest_multiple())
    low, high = trials.bracket()
    if low < multiple < high:
        return multiple
    return trials.next_multiple()


class _Trials:
    """The multiples of the traffic that have been tried, and what they say of the rating."""

    def __init__(self, utilisations: dict[float, Extreme]) -> None:
        """The first `utilisations` are those under two multiples, one of which is 0."""
        self.utilisations = utilisations
        # The least multiple that was not carried, and the reason
        self.gives_way_at = math.inf
        self.why = ""

    def add(self, multiple: float, utilisation_at: Callable[[float], Extreme]) -> None:
        """Try a multiple, which the structure may not carry."""
        try:
            self.utilisations[multiple] = utilisation_at(multiple)
        except (StabilityError, MechanismError, AccuracyError) as error:
            self.gives_way_at = multiple
            self.why = str(error)

    def is_about_to_converge(self) -> bool:
        """Return whether the secant's next root will do. It misses by the product of the last two misses."""
        nearest, second, *_ = sorted(abs(self._miss(each) / self._miss(0)) for each in self.utilisations)
        return nearest * second <= RATING_SEARCH.near_root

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
        return min(guess, self.highest_multiple())

    def highest_multiple(self) -> float:
        """Return the most that the next trial may have."""
        low, _ = self.bracket()
        return RATING_SEARCH.max_growth * max(low, 1)
