"""The limit analysis of each combination, with the least over its choices."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from ...model.combinations import Choice, Combination
from ...model.frame.scaled_arch import ScaledArch
from ...model.structure import Structure
from ...model.track import Track
from ...progress import progress
from ...results.masonry import (
    Assessment,
    Collapse,
    Mechanism,
    Standing,
    ThrustRange,
    ThrustState,
    governing_assessment,
    safety_of,
)
from ...results.messages import Message
from ...results.values import Cause
from ..choices import check_written_out
from ..open_fill import DesignFigure, try_outer_face
from ..traffic.placement import describe
from . import questions
from .crossing import Question, TrafficSearch, WorstTraffic
from .mechanism import mechanism_of, state_of
from .questions import Answer, Effort
from .states import ForceStates, Ring
from .vehicle import Vehicle

# An arch stands if its geometric factor is 1 to this accuracy. Answers that differ by less are equal.
EQUAL = 1e-7


class Assessed(NamedTuple):
    # By the combination's name
    assessments: dict[str, Assessment]
    # The warnings on assumptions that the model leaves open
    messages: list[Message]


def assess(arch: ScaledArch, combinations: Sequence[Combination], with_traffic: bool) -> Assessed:
    def safety(other: Structure) -> float:
        found = _assessments(ScaledArch(other), combinations, with_traffic)
        return safety_of(governing_assessment(found.values()))

    assessments = _assessments(arch, combinations, with_traffic)
    if not assessments:
        return Assessed(assessments, [])
    governing = governing_assessment(assessments.values())
    name = "collapse factor" if isinstance(governing, Collapse) else "geometric factor"
    known = DesignFigure(name, safety_of(governing), more_is_safer=True)
    return Assessed(assessments, list(try_outer_face(arch.structure, known, safety)))


def _assessments(
    arch: ScaledArch, combinations: Sequence[Combination], with_traffic: bool
) -> dict[str, Assessment]:
    check_written_out(combinations)
    ring = Ring(arch)
    vehicles = {track: Vehicle(ring, track) for track in arch.structure.tracks if with_traffic}
    assessments: dict[str, Assessment] = {}
    with progress("masonry", len(combinations)) as show:
        for combination in combinations:
            choices = [_ChoiceOnRing(ring, each, vehicles) for each in _choices(combination, with_traffic)]
            has_rising_load = any(choice.has_rising_load for choice in choices)
            assessments[combination.name] = _collapse(choices) if has_rising_load else _standing(choices)
            show(len(assessments))
    return assessments


def _choices(combination: Combination, with_traffic: bool) -> list[Choice]:
    if with_traffic:
        return combination.choices(combination.written_out())
    return [combination.chosen(options) for options in combination.written_out()]


class _ChoiceOnRing:
    """The questions about one choice, each with any traffic where it is worst for that question."""

    def __init__(self, ring: Ring, choice: Choice, vehicles: dict[Track, Vehicle]) -> None:
        self.ring = ring
        self.choice = choice
        rising_cases = ring.structure.rising.cases
        self._vehicle = vehicles[choice.track] if choice.track else None
        self._traffic_rises = not rising_cases
        self._fixed_factors = {
            case: each for case, each in choice.factors.items() if case not in rising_cases
        }
        self._fixed = ring.under(self._fixed_factors)
        rising = {case: each for case, each in choice.factors.items() if each and case in rising_cases}
        self._rising = [ring.under(rising)] if rising else []
        self.has_rising_load = bool(self._rising or (self._vehicle and self._traffic_rises))

    def cause(self, worst: WorstTraffic) -> Cause:
        (position,) = describe([worst.placement], [self.choice.track])
        return Cause.of(self.choice, position)

    def _worst(self, question: Question, counts_traffic: bool) -> WorstTraffic:
        if self._vehicle is None or not counts_traffic:
            return WorstTraffic(question([], Effort()))
        return TrafficSearch(question, self._vehicle, self.choice.traffic, self._traffic_rises).worst()

    @cached_property
    def geometric_factor(self) -> WorstTraffic:
        def question(traffic: Sequence[ForceStates], effort: Effort) -> Answer:
            return questions.geometric_factor(self.ring, [self._fixed, *traffic], effort)

        return self._worst(question, counts_traffic=not self._traffic_rises)

    @property
    def stands(self) -> bool:
        return self.geometric_factor.answer.value >= 1 - EQUAL

    def thrust(self, sign: int) -> WorstTraffic:
        def question(traffic: Sequence[ForceStates], effort: Effort) -> Answer:
            return questions.greatest_thrust(self.ring, [self._fixed, *traffic], sign, effort)

        return self._worst(question, counts_traffic=not self._traffic_rises)

    def collapse_factor(self) -> WorstTraffic:
        resistance = self.ring.resistance(self._fixed_factors)

        def question(traffic: Sequence[ForceStates], effort: Effort) -> Answer:
            if self._traffic_rises:
                return questions.collapse_factor(self.ring, [self._fixed], traffic, resistance, effort)
            return questions.collapse_factor(
                self.ring, [self._fixed, *traffic], self._rising, resistance, effort
            )

        return self._worst(question, counts_traffic=True)


class _Governing(NamedTuple):
    choice: _ChoiceOnRing
    worst: WorstTraffic

    @property
    def answer(self) -> Answer:
        return self.worst.answer

    @property
    def cause(self) -> Cause:
        return self.choice.cause(self.worst)

    @property
    def factors(self) -> dict[str, float]:
        return {case: factor for case, factor in self.choice.choice.factors.items() if factor}

    @property
    def mechanism(self) -> Mechanism | None:
        optimum = self.answer.optimum
        return mechanism_of(optimum) if optimum and self.answer.has_mechanism else None

    @property
    def state(self) -> ThrustState | None:
        optimum = self.answer.optimum
        return state_of(optimum) if optimum and self.answer.has_mechanism else None


def _least(choices: Sequence[_ChoiceOnRing], found: Iterable[WorstTraffic]) -> _Governing:
    """Return the first of the choices with the least answer."""
    candidates = list(map(_Governing, choices, found))
    least = min(each.answer.value for each in candidates)
    return next(each for each in candidates if math.isclose(each.answer.value, least, rel_tol=EQUAL))


def _standing(choices: Sequence[_ChoiceOnRing]) -> Standing:
    """The range of the thrust is the narrowest: the greatest of its least values, and the other way round."""
    weakest = _least(choices, (choice.geometric_factor for choice in choices))
    thrust = None
    if weakest.choice.stands:
        least, greatest = (_least(choices, (each.thrust(sign) for each in choices)) for sign in (-1, 1))
        if least.answer.optimum and greatest.answer.optimum:
            thrust = ThrustRange(least.state, greatest.state)
    factor = weakest.answer.value
    return Standing(
        1 / factor if factor else math.inf, weakest.cause, weakest.factors, weakest.mechanism, thrust
    )


def _collapse(choices: Sequence[_ChoiceOnRing]) -> Collapse:
    permanent = _standing(choices)
    rising = choices[0].ring.structure.rising.name
    if not permanent.stands:
        return Collapse(0.0, rising, permanent.cause, permanent.factors, None, permanent)
    weakest = _least(choices, (choice.collapse_factor() for choice in choices))
    return Collapse(
        factor=weakest.answer.value,
        rising=rising,
        cause=weakest.cause,
        factors=weakest.factors,
        mechanism=weakest.mechanism,
        permanent=permanent,
        traffic_factors=weakest.choice.choice.traffic,
        crossings=weakest.worst.crossings,
    )
