"""The combinations of an envelope, and the analyses that place their traffic."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..model.combinations import all_together
from ..model.frame.scaled_arch import ScaledArch
from ..progress import progress
from . import limits
from .choices import Chooser, factor_rows
from .combinations import Combinations
from .deformed.case import Imperfection
from .deformed.imperfection import imperfection_warnings
from .first_order import Linear, added_up
from .lateral.analysis import LateralCase
from .modes import Stability, weakest_choices
from .nonlinear_envelope.search import Search
from .nonlinear_envelope.states import States
from .response import Response
from .stability.verdict import Verdict
from .static import CaseAnalysis, verdict_on
from .traffic.destabilising import compressing, distinct, tipping
from .traffic.members import sections_of
from .traffic.placement import Placement, describe
from .traffic.ranges import Outcomes, Ranges
from .traffic.unit_load import UnitLoad
from .utilisation import LateralFaces

UNSETTLED = (
    "The search for the worst placements of the traffic did not settle, so another placement may be worse "
    "by more than 1 %. Try some as load cases."
)


@dataclass(frozen=True, eq=False)
class Sideways:
    """Some combinations out of the plane."""

    outcomes: Outcomes
    stabilities: dict[str, Stability]
    verdict: Verdict
    # The most that each combination adds to the faces of the checks
    faces: LateralFaces


class Design:
    def __init__(self, arch: ScaledArch) -> None:
        self.arch, self.analysis = arch, CaseAnalysis(arch, only_combinations_count=True)
        structure = self._structure = arch.structure
        given = list(structure.combinations.values()) or [
            all_together(structure.model, list(structure.cases))
        ]
        # With the choices of their cases still open, and with those made
        self._open = [each.chosen((), traffic) for each in given for traffic in each.traffic]
        made = [
            each.chosen(options, traffic)
            for each in given
            for options in self.analysis.options.get(each.name, [()])
            for traffic in each.traffic
        ]
        self.combinations = Combinations(arch, made, self.analysis.linear)
        self.unit = UnitLoad(arch) if any(each.has_traffic for each in given) else None
        self._response = (
            self.analysis.response or Linear.solve(arch, list(structure.cases.values())).response()
        )
        self.linear = self._adding_up(self._response)
        self.linear_ranges = Ranges(arch, self.linear, self.unit)
        # False if a search for the worst placements had to give up
        self.settled = True
        # Those of every placement that was solved, with its combination's label
        self._imperfections: list[tuple[str, Imperfection | None]] = []
        used = [any(case in each.cases for each in given) for case in structure.cases]
        self.linear_error = max(
            self._response.error[used].max(initial=0), self.unit.error if self.unit else 0
        )

    def _adding_up(self, response: Response) -> Outcomes:
        """From the load cases' response, in the plane or out of it."""
        structure, lateral = self._structure, self.analysis.lateral
        return Outcomes(
            [response],
            factor_rows(structure, [choice.factors for choice in self._open]),
            self._open,
            choosers={
                i: Chooser(structure, each.combination)
                for i, each in enumerate(self._open)
                if each.combination.terms
            },
            lateral=LateralFaces(structure, [lateral.linear])
            if lateral and structure.checks.lateral and self.analysis.adds_up
            else None,
        )

    def warnings(self) -> list[str]:
        structure = self._structure
        found: list[str] = []
        if self.analysis.adds_up and not structure.combinations and len(structure.cases) > 1:
            together = added_up(structure, [self._open[0].label], self.linear.factors, self._response)
            found += limits.displacement_warnings(structure, together.values())
        found += imperfection_warnings(self._imperfections)
        found += self.analysis.lateral.warnings() if self.analysis.lateral else []
        if not self.settled:
            found.append(UNSETTLED)
        if structure.model.traffic and not self.unit:
            found.append("No combination has a factor for traffic, so the envelope leaves it out.")
        elif self.unit and not any(any(each.traffic) for each in self._open if not each.combination.service):
            found.append(
                "Only service combinations have a factor for traffic, so the forces and any utilisation "
                "leave it out."
            )
        return found

    def stability(self) -> tuple[dict[str, Stability], Verdict]:
        """The buckling of the combinations for strength, with the traffic where it compresses most."""
        structure, analysis = self._structure, self._structure.model.analysis
        one_case = not structure.combinations and not self.unit and len(structure.cases) == 1
        if not analysis.buckling and (analysis.order == 2 or one_case):
            return {}, Verdict()
        stabilities, verdict, combinations = dict[str, Stability](), Verdict(), self.combinations.times(1)
        for placement in self._compressing:
            preloads, linear = combinations.preloads(placement)
            found = self.analysis.stabilities(preloads)
            stabilities |= {
                label: each for label, each in found.items() if each.is_below(stabilities.get(label))
            }
            if analysis.order == 1:
                verdict |= verdict_on(preloads, found, linear)
        return weakest_choices(combinations.choices, stabilities), verdict.weakest(combinations.choices)

    @cached_property
    def _compressing(self) -> list[Placement]:
        return compressing(self.arch, self.linear_ranges) if self.unit else [Placement()]

    @cached_property
    def _tried_sideways(self) -> list[Placement]:
        return distinct([*self._compressing, *(tipping(self.arch, self.linear_ranges) if self.unit else [])])

    def sideways(self, combinations: Combinations) -> Sideways | None:
        if not (lateral := self.analysis.lateral):
            return None
        choices, placements = combinations.choices, self._tried_sideways
        solved: list[tuple[int, Placement, LateralCase]] = []
        stabilities, verdict = dict[str, Stability](), Verdict()
        with progress("out of the plane", len(placements) * len(choices)) as show:
            for count, placement in enumerate(placements):
                preloads = combinations.preloads(placement)[0]
                for number, choice in enumerate(choices):
                    if count and not any(choice.traffic):
                        continue
                    case = lateral.case(choice.label, choice.factors, preloads[choice.label])
                    solved.append((number, placement.only(choice.traffic), case))
                    if not choice.combination.service:
                        verdict |= lateral.verdict({choice.label: case.factor})
                        if (
                            lateral.asked.buckling
                            and case.modes
                            and (own := case.modes.stability()).is_below(stabilities.get(choice.label))
                        ):
                            stabilities[choice.label] = own
                    show(count * len(choices) + number)
        solved.sort(key=lambda each: (each[0], each[1].order()))
        each = [
            (number, placement, size, response)
            for number, placement, case in solved
            for size, response in case.responses.items()
        ]
        numbers, responses = np.array([number for number, *_ in each]), [response for *_, response in each]
        faces = LateralFaces(self._structure, responses, numbers.searchsorted(np.arange(len(choices))))
        if lateral.second_order:
            places = describe([placement for _, placement, _, _ in each], self._structure.track.axis)
            labels = [
                where | ({"imperfection": size} if size else {})
                for where, (*_, size, _) in zip(places, each, strict=True)
            ]
            outcomes = Outcomes(responses, np.eye(len(each)), [choices[number] for number in numbers], labels)
        else:
            outcomes = self._adding_up(lateral.linear)
        return Sideways(outcomes, weakest_choices(choices, stabilities), verdict.weakest(choices), faces)

    def solved_outcomes(
        self, combinations: Combinations, sideways: Sideways | None, only_checks: bool = False
    ) -> Outcomes:
        """Each combination solved by itself, with each placement that a search finds worth solving."""
        states = States(combinations, sideways.faces if sideways and self._structure.checks.lateral else None)
        if any(any(choice.traffic) for choice in combinations.choices):
            search = Search(states, *sections_of(self._structure, self._structure.parts), only_checks)
            search.run()
            self.settled &= search.settled
        if not only_checks:
            self._imperfections = [
                (combinations.choices[placed.family.combination].label, placed.deformed.imperfection)
                for placed in states.all
            ]
        return states.outcomes()
