"""An envelope out of the plane: each choice with its traffic where a search finds it worst."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from ...model.combinations import Choice, by_combination
from ...numerics.equals import GREATEST_SHARE, first_least
from ...progress import progress
from ...results.messages import Message
from ...results.modes import Buckling, weakest_choices
from ...results.stability import SAFE, StabilityCheck
from ...results.values import Cause, TrafficPosition
from ..combinations import Combinations
from ..destabilising.choices import Destabiliser
from ..destabilising.least import FactorSearch
from ..messages import theory, traffic
from ..messages.combinations import first_of_each
from ..messages.lateral import out_of_the_plane
from ..traffic.moves import mirrored, passage
from ..traffic.placement import Placement, describe, distinct
from ..traffic.superpositions import Superpositions
from ..utilisation import LateralFaces
from .analysis import LateralAnalysis, LateralCase
from .assumptions import least_below, try_assumptions
from .findings import LateralFindings


class SecondOrderPlacements(NamedTuple):
    """The placements that are solved to second order."""

    minima: int = 8  # of the search for the least factor, each with its mirror image
    steps: int = 2  # of the traffic's passage


PLACEMENTS = SecondOrderPlacements()
OFF_THE_SPAN = Placement()


class LateralState(NamedTuple):
    """One choice out of the plane, with its traffic standing still."""

    number: int  # the index of the choice
    placement: Placement
    case: LateralCase


@dataclass(frozen=True, eq=False)
class LateralStates:
    """Some combinations out of the plane, in the order of their choices and then of the placements."""

    lateral: LateralAnalysis
    choices: Sequence[Choice]
    solved: list[LateralState]

    @cached_property
    def superpositions(self) -> Superpositions:
        """Each state under each shape and sign of an imperfection, as a sum of itself alone."""
        responses = []
        choices = []
        causes = []
        for state in self.solved:
            choice = self.choices[state.number]
            position = self._position(state)
            for imperfection, response in state.case.responses.items():
                responses.append(response)
                choices.append(choice)
                causes.append(Cause.of(choice, position).with_imperfection(*imperfection))
        return Superpositions(responses, np.eye(len(responses)), choices, causes)

    @cached_property
    def faces(self) -> LateralFaces:
        """The most that each choice adds to the faces of the checks."""
        numbers = np.array([state.number for state in self.solved for _ in state.case.responses])
        firsts = numbers.searchsorted(np.arange(len(self.choices)))
        return LateralFaces(self.lateral.structure, self.superpositions.responses, firsts)

    @cached_property
    def weakest(self) -> dict[str, LateralState]:
        """The state with the least factor, by the label of each choice for strength."""
        by_label: dict[str, list[LateralState]] = {}
        for state in self.solved:
            choice = self.choices[state.number]
            if not choice.combination.service:
                by_label.setdefault(choice.label, []).append(state)
        return {label: _first_weakest(states) for label, states in by_label.items()}

    @property
    def factors(self) -> dict[str, float | None]:
        """The least factor, by the label of each choice for strength."""
        return {label: state.case.factor for label, state in self.weakest.items()}

    @property
    def findings(self) -> LateralFindings:
        return LateralFindings.joined(state.case.findings for state in self.solved)

    def listed_buckling(self) -> dict[str, Buckling]:
        """Return the factors by combination, if the model asks for them."""
        found = {}
        for label, state in self.weakest.items():
            if self.lateral.asked.buckling and state.case.buckling:
                found[label] = replace(state.case.buckling.record(), traffic=self._position(state))
        return weakest_choices(self.choices, found)

    def large_displacements(self) -> list[Message]:
        """Return at most one warning for each combination."""
        warnings: list[Message] = []
        for state in self.solved:
            label = self.choices[state.number].label
            responses = state.case.responses.values()
            warnings += theory.large_lateral_displacements(self.lateral.structure, label, responses)
        return first_of_each(warnings, self.choices)

    def _position(self, state: LateralState) -> TrafficPosition:
        (position,) = describe([state.placement], [self.choices[state.number].track])
        return position


class _Placements(NamedTuple):
    """What the searches found, by the label of each choice that was searched."""

    to_solve: dict[str, list[Placement]]
    # Why a search had to give up
    unsettled: dict[str, str]


def _first_weakest(states: list[LateralState]) -> LateralState:
    """Return the first state with the least factor, or the very first if none has a factor."""
    factors = {
        index: state.case.factor for index, state in enumerate(states) if state.case.factor is not None
    }
    if not factors:
        return states[0]
    return states[first_least(factors, GREATEST_SHARE)]


class LateralEnvelope:
    """Places the traffic for the lateral plane. One search serves for any multiple of the traffic."""

    def __init__(
        self, lateral: LateralAnalysis, combinations: Combinations, destabiliser: Destabiliser | None
    ) -> None:
        self._lateral = lateral
        self._combinations = combinations
        self._destabiliser = destabiliser
        self._moving = [choice for choice in combinations.choices if any(choice.traffic)]

    def states(self, combinations: Combinations) -> LateralStates:
        """Solve the choices of its own combinations, or of those with another multiple of their traffic."""
        choices = combinations.choices
        unloaded = [choice for choice in choices if OFF_THE_SPAN in self._placements_of(choice)]
        without_traffic, _ = replace(combinations, choices=unloaded).preloads(OFF_THE_SPAN)
        solved = []
        with progress("out of the plane", len(choices)) as show:
            for number, choice in enumerate(choices):
                placements = distinct([each.only(choice.traffic) for each in self._placements_of(choice)])
                for placement in sorted(placements, key=Placement.order):
                    if placement == OFF_THE_SPAN and choice.label in without_traffic:
                        preload = without_traffic[choice.label]
                    else:
                        preload = combinations.preload(choice, placement)
                    case = self._lateral.case(choice.label, choice.factors, preload)
                    solved.append(LateralState(number, placement, case))
                show(number + 1)
        return LateralStates(self._lateral, choices, solved)

    def stability_check(self, states: LateralStates, of_the_cases: LateralFindings) -> StabilityCheck:
        """Return the check of these states. What could not be checked without traffic stays unchecked."""
        findings = LateralFindings.joined([of_the_cases, states.findings])
        check = self._lateral.stability_check(states.factors, findings)
        check |= StabilityCheck(unchecked=out_of_the_plane(self._searched.unsettled))
        return check.weakest(states.choices)

    def notes(self) -> list[Message]:
        """Say how the placements were found, if any were searched."""
        if not self._searched.to_solve:
            return []
        if self._lateral.second_order:
            return [traffic.LATERAL_BUCKLING_SEARCHED, traffic.SOME_LATERAL_PLACEMENTS]
        return [traffic.LATERAL_BUCKLING_SEARCHED]

    def try_assumptions(self, states: LateralStates, search: FactorSearch) -> list[Message]:
        """Try the assumptions that the model leaves open, with the traffic searched again."""
        tracks = {choice.track for choice in self._moving if choice.track}
        return try_assumptions(self._lateral, states.factors.values(), partial(least_below, search), tracks)

    def _placements_of(self, choice: Choice) -> list[Placement]:
        return self._searched.to_solve.get(choice.label, [OFF_THE_SPAN])

    @cached_property
    def _searched(self) -> _Placements:
        if self._destabiliser and self._lateral.second_order:
            return self._for_the_ranges(self._destabiliser)
        if self._destabiliser and self._lateral.structure.checks_laterally:
            return self._for_buckling(self._destabiliser)
        return _Placements({}, {})

    def _for_buckling(self, destabiliser: Destabiliser) -> _Placements:
        """Find the worst placement for the weakest choice of each combination for strength."""
        for_strength = [choice for choice in self._moving if not choice.combination.service]
        found = _Placements({choice.label: [OFF_THE_SPAN] for choice in for_strength}, {})
        target = math.inf if self._lateral.asked.buckling else SAFE
        for choices in by_combination(for_strength).values():
            searched = destabiliser.out_of_plane(self._lateral.plane, choices, target)
            found.unsettled.update(searched.unsettled)
            if searched.weakest:
                found.to_solve[searched.weakest.choice.label] = [searched.weakest.trial.placement]
        return found

    def _for_the_ranges(self, destabiliser: Destabiliser) -> _Placements:
        """Find placements with low factors, in any mode. The second-order response grows most there."""
        found = _Placements({}, {})
        for choice in self._moving:
            track = choice.track
            assert track is not None
            searched = destabiliser.out_of_plane(self._lateral.plane, [choice], math.inf)
            found.unsettled.update(searched.unsettled)
            minima = searched.weakest.minima[: PLACEMENTS.minima] if searched.weakest else []
            images = [image for minimum in minima if (image := mirrored(minimum, track))]
            found.to_solve[choice.label] = [OFF_THE_SPAN, *minima, *images, *passage(track, PLACEMENTS.steps)]
            found.to_solve[choice.label] += self._for_slender_members(destabiliser, choice)
        return found

    def _for_slender_members(self, destabiliser: Destabiliser, choice: Choice) -> list[Placement]:
        """Return the placement that most compresses each member which may need a bow of its own."""
        structure = self._lateral.structure
        if not (self._lateral.every_member and structure.columns):
            return []
        preloads = destabiliser.most_severe(choice)
        slender = {part for preload in preloads for part in self._lateral.slender_members(preload)}
        return [destabiliser.most_compressing(choice, part) for part in structure.parts if part in slender]
