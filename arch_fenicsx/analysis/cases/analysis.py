"""The cases and the choices of the combinations, solved to first order in the plane."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

from ...errors import AccuracyError, MechanismError, StabilityError
from ...model.combinations import Combination, Option
from ...model.frame.loading import case_of
from ...model.frame.scaled_arch import ScaledArch
from ...progress import progress
from ...results.records import CaseRecord
from ..choices import check_written_out, factor_rows, worth_solving
from ..deformed.contact import first_order
from ..first_order import Linear, added_up
from ..lateral.analysis import LateralAnalysis
from ..messages.combinations import why_left_out
from ..stability.preload import SolvedPreload
from ..summary import summarise

Solution = TypeVar("Solution")


class EachAlone(NamedTuple, Generic[Solution]):
    """The solutions by label, and why each case that has none was left out."""

    solved: dict[str, Solution]
    left_out: dict[str, str]


class FirstOrder(NamedTuple):
    """The results and the preloads by label, and why each case that has none was left out."""

    records: dict[str, CaseRecord]
    preloads: dict[str, SolvedPreload]
    left_out: dict[str, str]


class CaseAnalysis:
    """What every later step builds on. It does not change once it is made.

    A case is labelled by its name, and each choice of a combination has a label of its own. A case that
    cannot stand alone is left out, if it is part of a combination or if only the combinations count.
    """

    def __init__(
        self, arch: ScaledArch, only_combinations_count: bool = False, every_member: bool = False
    ) -> None:
        """With `every_member`, each slender member's own first mode is tried as an imperfection too."""
        structure = arch.structure
        combinations = structure.combinations
        self.arch = arch
        self.structure = structure
        self.every_member = every_member
        self.adds_up = structure.model.analysis.order == 1 and not arch.has_contact
        if not self.adds_up:
            check_written_out(combinations.values())

        optional = {case for combination in combinations.values() for case in combination.cases}
        if only_combinations_count and combinations:
            optional = set(structure.cases)
        self._optional = optional - {structure.mass_case}

        self.lateral = LateralAnalysis(arch, every_member) if structure.bracing else None
        # The cases' solution and response, if they add up to first order
        self.linear = None
        self.response = None
        if not arch.has_contact:
            self.linear = Linear.solve(arch, list(structure.cases.values()))
            self.response = self.linear.response()

        # By combination: the options of each choice that is solved
        self.options = {name: self._options(combination) for name, combination in combinations.items()}
        choices = [combinations[name].chosen(each) for name in combinations for each in self.options[name]]
        self.choices = {choice.label: choice for choice in choices}
        self.first_order = self._solve()

    def is_designed_for(self, label: str) -> bool:
        """Return whether it is a choice of a combination, or a case of a model without combinations."""
        return label in self.choices or not self.choices

    @property
    def partly_solved(self) -> list[str]:
        """The names of the combinations that have more choices than were solved."""
        combinations = self.structure.combinations
        return [name for name, options in self.options.items() if len(options) < combinations[name].ways]

    def each_alone(
        self, title: str, labels: Collection[str], solve: Callable[[str], Solution]
    ) -> EachAlone[Solution]:
        """Solve for each label in turn, and show the progress under a title.

        A case such as an uplift may give way without the other cases of its combinations. That is no error.
        """
        solved = {}
        left_out = {}
        with progress(title, len(labels)) as show:
            for done, label in enumerate(labels, 1):
                try:
                    solved[label] = solve(label)
                except (MechanismError, StabilityError, AccuracyError) as error:
                    if label not in self._optional:
                        raise
                    left_out[label] = why_left_out(error)
                show(done)
        return EachAlone(solved, left_out)

    def _options(self, combination: Combination) -> list[Sequence[Option]]:
        if not self.adds_up or not combination.terms:
            return list(combination.written_out())
        assert self.response is not None
        lateral_response = self.lateral.linear if self.lateral else None
        return worth_solving(self.structure, combination, self.response, lateral_response)

    def _solve(self) -> FirstOrder:
        factors: dict[str, dict[str, float]] = {name: {name: 1.0} for name in self.structure.cases}
        factors |= {label: choice.factors for label, choice in self.choices.items()}
        if self.linear is None or self.response is None:
            return self._solve_with_contact(factors)
        labels = list(factors)
        rows = factor_rows(self.structure, list(factors.values()))
        records = added_up(self.structure, labels, rows, self.response)
        return FirstOrder(records, self.linear.preloads(labels, rows), {})

    def _solve_with_contact(self, factors: Mapping[str, Mapping[str, float]]) -> FirstOrder:
        """Solve each case and choice alone, as one-sided ground and slack bars demand."""

        def solve(label: str) -> tuple[CaseRecord, SolvedPreload]:
            response, preload = first_order(self.arch, label, case_of(self.structure, factors[label]))
            return summarise(self.structure, [label], response)[label], preload

        solved, left_out = self.each_alone("contact", factors, solve)
        records = {label: record for label, (record, _) in solved.items()}
        preloads = {label: preload for label, (_, preload) in solved.items()}
        return FirstOrder(records, preloads, left_out)
