"""The limit analysis of each combination, with the least over its choices."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ...model.combinations import Choice, Combination
from ...model.frame.scaled_arch import ScaledArch
from ...model.structure import Structure
from ...progress import progress
from ...results.masonry import (
    Assessment,
    Collapse,
    Mechanism,
    Standing,
    ThrustRange,
    ThrustState,
    governing_assessment,
    name_of_factor,
    safety_of,
)
from ...results.messages import Message
from ...results.values import Cause
from ..choices import check_written_out
from ..open_fill import DesignFigure, try_outer_face
from ..traffic.placement import Placement
from .choice import ChoiceOnRing
from .crossing import WorstTraffic
from .mechanism import mechanism_of, state_of
from .questions import Answer
from .states import Ring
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
    def mechanism(self) -> Mechanism | None:
        optimum = self.answer.optimum
        return mechanism_of(optimum) if optimum and self.answer.has_mechanism else None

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
        weakest = _least(choices, (choice.collapse_factor() for choice in choices))
        assessment = Collapse(
            factor=weakest.answer.value,
            rising=rising,
            cause=weakest.cause,
            factors=weakest.factors,
            mechanism=weakest.mechanism,
            permanent=standing,
            traffic_factors=weakest.choice.choice.traffic,
            crossings=weakest.worst.crossings,
        )
    return _Found(assessment, weakest.choice.choice, weakest.worst.placement)


def _standing(choices: Sequence[ChoiceOnRing], weakest: _Governing) -> Standing:
    """The range of the thrust is the narrowest: the greatest of its least values, and the other way round."""
    thrust = None
    if weakest.choice.stands:
        least, greatest = (_least(choices, (each.thrust(sign) for each in choices)) for sign in (-1, 1))
        if least.answer.optimum and greatest.answer.optimum:
            thrust = ThrustRange(least.state, greatest.state)
    factor = weakest.answer.value
    least_depth = 1 / factor if factor else math.inf
    return Standing(least_depth, weakest.cause, weakest.factors, weakest.mechanism, thrust)
