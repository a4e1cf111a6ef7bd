"""The limit analysis of each combination, with the least over its choices."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...model.combinations import Choice, Combination
from ...model.frame.scaled_arch import ScaledArch
from ...model.structure import Structure
from ...progress import progress
from ...results.masonry import (
    Assessment,
    Collapse,
    LimitingThrust,
    Mechanism,
    Standing,
    ThrustRange,
    ThrustState,
    TieUse,
    TrafficWork,
    governing_assessment,
    name_of_factor,
    safety_of,
)
from ...results.messages import Message
from ...results.values import Cause, Extreme
from ..choices import check_written_out
from ..open_fill import DesignFigure, try_outer_face
from ..traffic.placement import Placement
from .choice import ChoiceOnRing
from .crossing import WorstTraffic
from .friction import enough_friction
from .mechanism import mechanism_of, state_of
from .questions import Answer
from .states import Ring
from .traffic_work import traffic_work
from .vehicle import Vehicle

# Answers that differ by less than this share are equal.
EQUAL = 1e-7
FEWER_WAYS = "Split it into several combinations, or put loads that share their factors in one case."


class Assessed(NamedTuple):
    # By the combination's name
    assessments: dict[str, Assessment]
    # The warnings on assumptions that the model leaves open
    messages: list[Message]


def assess(arch: ScaledArch, combinations: Sequence[Combination], with_traffic: bool) -> Assessed:
    check_written_out(combinations, FEWER_WAYS)
    ring = Ring(arch)
    vehicles = {track: Vehicle(ring, track) for track in arch.structure.tracks if with_traffic}
    found: dict[str, _Found] = {}
    with progress("masonry", len(combinations)) as show:
        for combination in combinations:
            choices = [ChoiceOnRing(ring, each, vehicles) for each in _choices(combination, with_traffic)]
            found[combination.name] = _assess(choices, any(each.has_rising_load for each in choices))
            show(len(found))
    for_strength = [found[each.name] for each in combinations if not each.service]
    assessments = {name: each.assessment for name, each in found.items()}
    return Assessed(assessments, list(_try_the_fill(arch.structure, for_strength)))


class _Found(NamedTuple):
    """An assessment, with the choice and the placement that govern it."""

    assessment: Assessment
    choice: Choice
    placement: Placement


def _try_the_fill(structure: Structure, found: Sequence[_Found]) -> Iterator[Message]:
    """Try any fill that acts on the axis on the outer face, under the loads that govern each combination."""
    governing = governing_assessment(each.assessment for each in found)
    rises = isinstance(governing, Collapse)
    alike = [each for each in found if isinstance(each.assessment, Collapse) == rises]

    def least_factor(other: Structure) -> float:
        ring = Ring(ScaledArch(other))
        vehicles = {track: Vehicle(ring, track) for each in alike if (track := each.choice.track)}
        choices = [ChoiceOnRing(ring, each.choice, vehicles, each.placement) for each in alike]
        return min(safety_of(_assess([choice], rises).assessment) for choice in choices)

    figure = DesignFigure(name_of_factor(governing), safety_of(governing), more_is_safer=True)
    return try_outer_face(structure, figure, least_factor)


def _choices(combination: Combination, with_traffic: bool) -> list[Choice]:
    if with_traffic:
        return combination.choices(combination.written_out())
    return [combination.chosen(options) for options in combination.written_out()]


class _Governing(NamedTuple):
    choice: ChoiceOnRing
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
    def state(self) -> ThrustState | None:
        optimum = self.answer.optimum
        return state_of(optimum) if optimum and self.answer.has_mechanism else None


def _least(choices: Sequence[ChoiceOnRing], found: Iterable[WorstTraffic]) -> _Governing:
    """Return the first of the choices with the least answer."""
    candidates = list(map(_Governing, choices, found))
    least = min(each.answer.value for each in candidates)
    return next(each for each in candidates if math.isclose(each.answer.value, least, rel_tol=EQUAL))


def _assess(choices: Sequence[ChoiceOnRing], has_rising_load: bool) -> _Found:
    weakest = _least(choices, (choice.geometric_factor for choice in choices))
    standing = _standing(choices, weakest)
    assessment: Assessment = standing
    rising = weakest.choice.ring.structure.rising.name
    if has_rising_load and not standing.stands:
        assessment = Collapse(0.0, rising, standing.cause, standing.factors, None, standing)
    elif has_rising_load:
        found = [choice.collapse_factor() for choice in choices]
        weakest = _least(choices, found)
        mechanism = _mechanism(weakest, ChoiceOnRing.collapse_factor)
        assessment = Collapse(
            factor=weakest.answer.value,
            rising=rising,
            cause=weakest.cause,
            factors=weakest.factors,
            mechanism=mechanism,
            permanent=standing,
            traffic_factors=weakest.choice.choice.traffic,
            crossings=weakest.worst.crossings,
            traffic_work=_traffic_work(weakest, mechanism),
            by_load_model=_by_load_model(list(map(_Governing, choices, found))),
        )
    return _Found(assessment, weakest.choice.choice, weakest.worst.placement)


def _mechanism(weakest: _Governing, ask: Callable[[ChoiceOnRing], WorstTraffic]) -> Mechanism | None:
    """Return the mechanism. If it slides, `ask` answers the same question with more friction."""
    optimum = weakest.answer.optimum
    if optimum is None or not weakest.answer.has_mechanism:
        return None
    mechanism = mechanism_of(optimum)
    if not mechanism.slides or weakest.answer.value < 1:
        return mechanism
    return replace(mechanism, enough_friction=enough_friction(weakest.choice, ask))


def _traffic_work(weakest: _Governing, mechanism: Mechanism | None) -> list[TrafficWork]:
    choice = weakest.choice.choice
    optimum = weakest.answer.optimum
    if not (mechanism and optimum and choice.track):
        return []
    return traffic_work(optimum, mechanism.scale, choice.track, weakest.worst.placement, choice.traffic)


def _by_load_model(found: Sequence[_Governing]) -> dict[str, Extreme]:
    tracks = found[0].choice.ring.structure.tracks
    least = {}
    for track in tracks if len(tracks) > 1 else ():
        if own := [each for each in found if each.choice.choice.track is track]:
            weakest = _least([each.choice for each in own], [each.worst for each in own])
            least[track.name] = Extreme(weakest.answer.value, cause=weakest.cause)
    return least


def _standing(choices: Sequence[ChoiceOnRing], weakest: _Governing) -> Standing:
    factor = weakest.answer.value
    return Standing(
        least_depth=1 / factor if factor else math.inf,
        cause=weakest.choice.standing_cause(weakest.worst),
        factors=weakest.factors,
        mechanism=_mechanism(weakest, lambda choice: choice.geometric_factor),
        thrust=_thrust_range(choices) if weakest.choice.stands else None,
        ties=list(_tie_uses(choices)),
    )


def _thrust_range(choices: Sequence[ChoiceOnRing]) -> ThrustRange | None:
    """The range is the narrowest: the greatest of the choices' least values, and the other way round."""

    def limit(end: _Governing) -> LimitingThrust:
        return LimitingThrust(end.state, end.choice.standing_cause(end.worst))

    highs = [choice.thrust(1) for choice in choices]
    low = _least(choices, (choice.thrust(-1) for choice in choices))
    high = _least(choices, highs)
    if not (low.answer.optimum and high.answer.optimum):
        return None
    highest = max(map(_Governing, choices, highs), key=lambda each: each.answer.value)
    if math.isclose(highest.answer.value, high.answer.value, rel_tol=EQUAL):
        return ThrustRange(limit(low), limit(high))
    return ThrustRange(limit(low), limit(high), limit(highest))


def _tie_uses(choices: Sequence[ChoiceOnRing]) -> Iterator[TieUse]:
    ring = choices[0].ring
    for index, capacity in ring.tie_capacities.items():
        needed = -min(choice.tie_force(index).answer.value for choice in choices)
        if math.isfinite(needed):
            yield TieUse(ring.structure.ties[index].id, max(0.0, needed), capacity)
