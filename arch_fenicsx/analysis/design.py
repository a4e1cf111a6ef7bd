"""The combinations of an envelope, and the analyses that place their traffic."""

from ..model.combinations import all_together
from ..model.frame.scaled_arch import ScaledArch
from ..results.stability import StabilityCheck
from . import limits
from .choices import Chooser, factor_rows
from .combinations import Combinations
from .deformed.case import Imperfection
from .deformed.imperfection import imperfection_warnings
from .destabilising.choices import Destabiliser
from .destabilising.envelope import EnvelopeBuckling, buckling_in_plane
from .first_order import Linear, added_up
from .lateral.envelope import LateralEnvelope, LateralStates
from .nonlinear_envelope.search import Search
from .nonlinear_envelope.states import States
from .response import Response
from .static import CaseAnalysis
from .traffic.members import sections_of
from .traffic.ranges import Ranges
from .traffic.superpositions import Superpositions
from .traffic.unit_load import UnitLoad
from .utilisation import LateralFaces

UNSETTLED = (
    "The search for the worst placements of the traffic did not settle, so another placement may be worse "
    "by more than 1 %. Try some as load cases."
)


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
        self.unit = UnitLoad.solve(arch) if any(each.has_traffic for each in given) else None
        linear = self.analysis.linear or Linear.solve(arch, list(structure.cases.values()))
        self._response = self.analysis.response or linear.response()
        self._destabiliser = Destabiliser(self.combinations, self.unit, linear) if self.unit else None
        self.lateral = None
        if self.analysis.lateral:
            self.lateral = LateralEnvelope(self.analysis.lateral, self.combinations, self._destabiliser)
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

    def _adding_up(self, response: Response) -> Superpositions:
        """From the load cases' response, in the plane or out of it."""
        structure, lateral = self._structure, self.analysis.lateral
        return Superpositions(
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

    def buckling(self) -> EnvelopeBuckling:
        """Return that of the combinations for strength, in the plane."""
        if self._is_one_case and not self._structure.model.analysis.buckling:
            return EnvelopeBuckling({}, StabilityCheck(), [])
        return buckling_in_plane(self.analysis, self.combinations.times(1), self._destabiliser)

    @property
    def _is_one_case(self) -> bool:
        """Whether the only combination is the only load case, whose results have all the warnings."""
        return not self._structure.combinations and not self.unit and len(self._structure.cases) == 1

    def sideways(self, combinations: Combinations) -> LateralStates | None:
        return self.lateral.states(combinations) if self.lateral else None

    def lateral_outcomes(self, states: LateralStates) -> Superpositions:
        """To first order the traffic changes nothing out of the plane, and the cases add up."""
        return states.outcomes if states.lateral.second_order else self._adding_up(states.lateral.linear)

    def lateral_warnings(self, states: LateralStates) -> list[str]:
        assert self.lateral is not None
        warnings = self.lateral.assumption_warnings(states)
        return warnings if self._is_one_case else warnings + states.displacement_warnings()

    def solved_outcomes(
        self, combinations: Combinations, sideways: LateralStates | None, only_checks: bool = False
    ) -> Superpositions:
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
