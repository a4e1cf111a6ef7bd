"""The combinations of an envelope, and the analyses that place their traffic."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..model.combinations import Combination, all_together, by_combination
from ..model.frame.scaled_arch import ScaledArch
from ..results.messages import Message
from ..results.stability import StabilityCheck
from ..results.values import Cause
from .cases.analysis import CaseAnalysis
from .choices import Chooser, factor_rows
from .combinations import Combinations
from .deformed.case import Imperfection
from .deformed.missed_modes import missed_by_waves
from .destabilising.choices import Destabiliser
from .destabilising.envelope import EnvelopeBuckling, buckling_in_plane
from .destabilising.least import FactorSearch
from .first_order import Linear, added_up
from .lateral.envelope import LateralEnvelope, LateralStates
from .messages import theory, traffic
from .nonlinear_envelope.again import solve_again
from .nonlinear_envelope.bows import Bows, BowsOfEveryMember
from .nonlinear_envelope.search import Search
from .nonlinear_envelope.states import States
from .response import Response
from .traffic.members import sections_of
from .traffic.placement import Placement
from .traffic.ranges import Ranges
from .traffic.superpositions import Superpositions
from .traffic.unit_load import UnitLoad
from .utilisation import LateralFaces


class SolvedPlacements(NamedTuple):
    """Combinations whose effects do not add up, with their traffic at each placement that was solved."""

    superpositions: Superpositions
    # False if the search for the worst placements had to give up
    settled: bool
    # The imperfection under each placement, with the label of its choice
    imperfections: Sequence[tuple[str, Imperfection | None]]


class EnvelopeAnalysis:
    """What an envelope and its rating are found from. Without combinations, all loads act together."""

    def __init__(
        self, arch: ScaledArch, given: Sequence[Combination] = (), every_member: bool = False
    ) -> None:
        """The `given` combinations may stand in for those of a model that has none.

        With `every_member`, each slender member's own first mode is tried as an imperfection too.
        """
        structure = arch.structure
        if structure.tracks and structure.carrier.axis.overhangs:
            raise InputError(
                "traffic: the arch overhangs and passes some x twice, so traffic has no one place on it."
            )
        self.arch = arch
        self.structure = structure
        self.cases = CaseAnalysis(arch, only_combinations_count=True, every_member=every_member)
        given = given or list(structure.combinations.values())
        if not given:
            given = [all_together(structure.tracks, list(structure.cases))]

        # Where effects add up, each result chooses its own cases. So these have only the traffic chosen.
        self._open_choices = [choice for each in given for choice in each.choices([()])]
        made_choices = [
            choice for each in given for choice in each.choices(self.cases.options.get(each.name, [()]))
        ]
        self.combinations = Combinations(arch, made_choices, self.cases.linear)

        # The influence lines serve every load model.
        self.unit = UnitLoad.solve(arch) if any(each.has_traffic for each in given) else None
        linear = self.cases.linear or Linear.solve(arch, list(structure.cases.values()))
        self._response = self.cases.response or linear.response()
        self.destabiliser = Destabiliser(self.combinations, self.unit, linear) if self.unit else None
        some_ways = {name: self.cases.options[name] for name in self.cases.partly_solved}
        self.factor_search = FactorSearch(self.combinations.times(1), self.destabiliser, some_ways)
        self.lateral = None
        if self.cases.lateral:
            self.lateral = LateralEnvelope(self.cases.lateral, self.combinations, self.destabiliser)

        self.linear = self._added_up(self._response)
        self.linear_ranges = Ranges(arch, self.linear, self.unit)
        is_used = [any(case in each.cases for each in given) for case in structure.cases]
        self.linear_error = self._response.error[is_used].max(initial=0)
        if self.unit:
            self.linear_error = max(self.linear_error, self.unit.error)

    @property
    def is_one_case(self) -> bool:
        """Whether the only combination is the only load case, whose results have all the warnings."""
        return not self.structure.combinations and not self.unit and len(self.structure.cases) == 1

    def warnings(self) -> Iterator[Message]:
        """Warn of what the cases do only together, and of traffic that the combinations leave out."""
        structure = self.structure
        if self.cases.adds_up and not structure.combinations and len(structure.cases) > 1:
            label = self._open_choices[0].label
            together = added_up(structure, [label], self.linear.factors, self._response)
            yield from theory.large_displacements(structure, together.values())
        for_strength = [choice for choice in self._open_choices if not choice.combination.service]
        if structure.model.traffic and not self.unit:
            yield traffic.NO_FACTOR
        elif self.unit and not any(any(choice.traffic) for choice in for_strength):
            yield traffic.ONLY_IN_SERVICE
        if self.unit:
            yield from map(traffic.no_factor_for, structure.unused_tracks)

    def buckling(self) -> EnvelopeBuckling:
        """Return the buckling of the combinations for strength, in the plane."""
        if self.is_one_case and not self.structure.model.analysis.buckling:
            return EnvelopeBuckling({}, StabilityCheck(), [])
        return buckling_in_plane(self.combinations.times(1), self.destabiliser)

    def missed_by_waves(self) -> Iterator[Message]:
        """Warn of the modes that any waves miss, under the traffic that most compresses the arch."""
        if not self.structure.waves or self.is_one_case:
            return
        for choices in by_combination(self.combinations.times(1).choices).values():
            preloads = {}
            for choice in choices:
                placement = Placement()
                if self.destabiliser and choice.track:
                    placement = self.destabiliser.most_compressing(choice, self.structure.arch)
                preloads[choice.label] = self.combinations.preload(choice, placement)
            yield from missed_by_waves(preloads, self.cases.every_member)

    def lateral_states(self, combinations: Combinations) -> LateralStates | None:
        """Solve some combinations out of the plane, if the model has one."""
        return self.lateral.states(combinations) if self.lateral else None

    def lateral_superpositions(self, states: LateralStates) -> Superpositions:
        """Return what the ranges out of the plane are taken over."""
        if states.lateral.second_order:
            return states.superpositions
        # To first order the traffic changes nothing out of the plane, and the cases add up.
        return self._added_up(states.lateral.linear)

    def solve_placements(
        self,
        combinations: Combinations,
        lateral: LateralStates | None,
        only_checks: bool = False,
        starts: Mapping[str, Placement] | None = None,
    ) -> SolvedPlacements:
        """Solve each combination alone, with each placement that a search finds worth solving.

        `starts` are placements that are solved in any case, by the label of their choice.
        """
        structure = self.structure
        states = States(combinations, self._faces(lateral), self._bows(combinations))
        settled = True
        if any(any(choice.traffic) for choice in combinations.choices):
            search = Search(states, *sections_of(structure, structure.parts), only_checks)
            search.run(starts or {})
            settled = search.settled
        imperfections = [
            (combinations.choices[placed.family.combination].label, placed.deformed.imperfection)
            for placed in states.all
        ]
        return SolvedPlacements(states.outcomes(), settled, imperfections)

    def solve_again(self, alone: Combinations, lateral: LateralStates | None, cause: Cause) -> Superpositions:
        """Solve the only choice of some combinations, with a cause's placement and imperfection."""
        response = solve_again(cause, self._bows(alone))
        return Superpositions([response], np.eye(1), alone.choices, [cause], lateral=self._faces(lateral))

    def _faces(self, lateral: LateralStates | None) -> LateralFaces | None:
        return lateral.faces if lateral and self.structure.checks.lateral else None

    def _bows(self, combinations: Combinations) -> Bows:
        if self.cases.every_member:
            return BowsOfEveryMember(combinations, self.destabiliser)
        return Bows(combinations)

    def _added_up(self, response: Response) -> Superpositions:
        """Return the combinations as sums of the load cases' response, in the plane or out of it."""
        structure = self.structure
        choices = self._open_choices
        factors = factor_rows(structure, [choice.factors for choice in choices])
        choosers = {
            index: Chooser(structure, choice.combination, choice.combination.idle_term(choice.load_model))
            for index, choice in enumerate(choices)
            if choice.combination.terms
        }
        faces = None
        if self.cases.lateral and structure.checks.lateral and self.cases.adds_up:
            faces = LateralFaces(structure, [self.cases.lateral.linear])
        return Superpositions([response], factors, choices, choosers=choosers, lateral=faces)
