"""An envelope out of the plane: each choice with its traffic where a search finds it worst."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...equals import GREATEST_SHARE, first_least
from ...model.combinations import Choice, by_combination
from ...progress import progress
from ...results.modes import Buckling, weakest_choices
from ...results.stability import SAFE, StabilityCheck
from ...results.values import Cause
from .. import limits
from ..combinations import Combinations
from ..destabilising.choices import Destabiliser
from ..destabilising.planes import OutOfPlane
from ..traffic.moves import mirrored, passage
from ..traffic.placement import Placement, describe, distinct
from ..traffic.superpositions import Superpositions
from ..utilisation import LateralFaces
from .analysis import LateralAnalysis, LateralCase
from .assumptions import Least, assumption_warnings, least_of

# To second order, so many of a search's minima are solved, and so many steps of the traffic's passage.
MINIMA, STEPS = 8, 2

SEARCHED = "The worst placement of the traffic for lateral buckling was searched, to 1 %. That is no proof."
SOME_PLACEMENTS = (
    "The ranges out of the plane are over the placements that come nearest to lateral buckling, and a few "
    "others. Another may give more."
)


class LateralState(NamedTuple):
    number: int  # of the choice
    placement: Placement
    case: LateralCase


@dataclass(frozen=True, eq=False)
class LateralStates:
    """Some combinations out of the plane, in the order of their choices and then of the placements."""

    lateral: LateralAnalysis
    choices: Sequence[Choice]
    solved: list[LateralState]

    @cached_property
    def outcomes(self) -> Superpositions:
        """Each state under each sign of an imperfection, with its traffic standing still."""
        axis = self.lateral.structure.track.axis
        responses, choices, causes = [], [], []
        for number, placement, case in self.solved:
            (where,) = describe([placement], axis)
            for size, response in case.responses.items():
                responses.append(response)
                choices.append(self.choices[number])
                causes.append(Cause.of(self.choices[number], where, size))
        return Superpositions(responses, np.eye(len(responses)), choices, causes)

    @cached_property
    def faces(self) -> LateralFaces:
        """The most that each choice adds to the faces of the checks."""
        numbers = np.array([each.number for each in self.solved for _ in each.case.responses])
        firsts = numbers.searchsorted(np.arange(len(self.choices)))
        return LateralFaces(self.lateral.structure, self.outcomes.responses, firsts)

    @cached_property
    def weakest(self) -> dict[str, LateralState]:
        """The state with the least factor, by the label of each choice for strength."""
        states: dict[str, list[LateralState]] = {}
        for each in self.solved:
            if not (choice := self.choices[each.number]).combination.service:
                states.setdefault(choice.label, []).append(each)
        return {label: _first_weakest(own) for label, own in states.items()}

    @cached_property
    def stabilities(self) -> dict[str, Buckling]:
        """The factors by combination, if the model asks for them."""
        found = {}
        for label, (_, placement, case) in self.weakest.items():
            if self.lateral.asked.buckling and case.modes:
                (traffic,) = describe([placement], self.lateral.structure.track.axis)
                found[label] = replace(case.modes.stability(), traffic=traffic)
        return weakest_choices(self.choices, found)

    @property
    def factors(self) -> dict[str, float | None]:
        return {label: each.case.factor for label, each in self.weakest.items()}

    def displacement_warnings(self) -> list[str]:
        """Return at most one for each combination."""
        found: dict[str, str] = {}
        for number, _, case in self.solved:
            choice = self.choices[number]
            for warning in limits.sway_warnings(
                self.lateral.structure, choice.label, case.responses.values()
            ):
                found.setdefault(choice.combination.name, warning)
        return list(found.values())


def _first_weakest(states: list[LateralState]) -> LateralState:
    factors = {number: each.case.factor for number, each in enumerate(states) if each.case.factor is not None}
    return states[first_least(factors, GREATEST_SHARE) if factors else 0]


class LateralEnvelope:
    """The placements are searched once, and serve for any multiple of the traffic."""

    def __init__(
        self, lateral: LateralAnalysis, combinations: Combinations, destabiliser: Destabiliser | None
    ) -> None:
        self._lateral = lateral
        self._combinations = combinations
        self._destabiliser = destabiliser
        self._moving = [choice for choice in combinations.choices if any(choice.traffic)]

    def states(self, combinations: Combinations) -> LateralStates:
        """Solve the choices of its own combinations, or of those with another multiple of their traffic."""
        placements = self._placements
        choices = combinations.choices
        unloaded = [
            choice for choice in choices if Placement() in placements.get(choice.label, [Placement()])
        ]
        preloads, _ = replace(combinations, choices=unloaded).preloads(Placement())
        solved = []
        with progress("out of the plane", len(choices)) as show:
            for number, choice in enumerate(choices):
                own = distinct(
                    [each.only(choice.traffic) for each in placements.get(choice.label, [Placement()])]
                )
                for placement in sorted(own, key=Placement.order):
                    preload = preloads.get(choice.label) if placement == Placement() else None
                    preload = preload or combinations.preload(choice, placement)
                    case = self._lateral.case(choice.label, choice.factors, preload)
                    solved.append(LateralState(number, placement, case))
                show(number + 1)
        return LateralStates(self._lateral, choices, solved)

    def verdict(self, states: LateralStates) -> StabilityCheck:
        unsettled = self._destabiliser.unsettled_sideways if self._destabiliser else {}
        verdict = self._lateral.verdict(states.factors) | StabilityCheck(unchecked=dict(unsettled))
        return verdict.weakest(states.choices)

    def notes(self) -> list[str]:
        if not self._placements:
            return []
        return [SEARCHED, SOME_PLACEMENTS] if self._lateral.second_order else [SEARCHED]

    def assumption_warnings(self, states: LateralStates) -> list[str]:
        """Try the assumptions that the file leaves open, with the traffic searched again."""
        return assumption_warnings(
            self._lateral, states.factors, self._least, with_traffic=bool(self._moving)
        )

    def _least(self, plane: OutOfPlane, target: float) -> Least | None:
        for_strength = self._combinations.times(1)
        still = [choice for choice in for_strength.choices if not any(choice.traffic)]
        moving = [choice for choice in for_strength.choices if any(choice.traffic)]
        least = least_of(replace(for_strength, choices=still).preloads(Placement())[0], plane, target)
        target = least.factor if least else target
        weakest = self._destabiliser.out_of_plane(plane, moving, target) if self._destabiliser else None
        if weakest and weakest.trial.factor < target:
            return Least(weakest.choice.label, weakest.trial.factor)
        return least

    @cached_property
    def _placements(self) -> dict[str, list[Placement]]:
        """Those to solve, by the label of each choice that was searched."""
        lateral = self._lateral
        if self._destabiliser is None or not (lateral.second_order or lateral.structure.checks_laterally):
            return {}
        if lateral.second_order:
            return {choice.label: self._for_the_ranges(choice) for choice in self._moving}
        found: dict[str, list[Placement]] = {}
        for_strength = [choice for choice in self._moving if not choice.combination.service]
        for choices in by_combination(for_strength).values():
            found |= {choice.label: [Placement()] for choice in choices}
            target = math.inf if lateral.asked.buckling else SAFE
            if weakest := self._destabiliser.out_of_plane(lateral.plane, choices, target):
                found[weakest.choice.label] = [weakest.trial.placement]
        return found

    def _for_the_ranges(self, choice: Choice) -> list[Placement]:
        """To second order the response grows where the factor is low, in whichever mode that is."""
        assert self._destabiliser is not None
        track = self._lateral.structure.track
        weakest = self._destabiliser.out_of_plane(self._lateral.plane, [choice], math.inf)
        minima = weakest.minima[:MINIMA] if weakest else []
        images = [image for each in minima if (image := mirrored(each, track))]
        return [Placement(), *minima, *images, *passage(track, STEPS)]
