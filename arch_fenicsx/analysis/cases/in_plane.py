"""The cases in the plane, to the order that the model asks for."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ...results.messages import Message
from ...results.records import CaseRecord
from ...studies.nonlinear.state import State
from ..deformed.case import Imperfection
from ..deformed.second_order import SignedCase, governing, second_order
from ..messages import combinations, imperfections, theory
from ..stability.shapes import modes_of
from ..summary import summarise
from .analysis import CaseAnalysis


@dataclass(frozen=True, eq=False)
class InPlaneCases:
    """The results by label. With an imperfection, they are under the one that has the largest |M|."""

    records: dict[str, CaseRecord]
    messages: list[Message]
    left_out: dict[str, str] = field(default_factory=dict)
    # The results under the other shapes and signs, if strength or deflection is checked
    other_imperfections: dict[str, list[CaseRecord]] = field(default_factory=dict)
    # The deformed equilibrium of the case that vibrates
    vibrating_state: State | None = None


class _SecondOrderCase(NamedTuple):
    record: CaseRecord
    others: list[CaseRecord]
    imperfection: Imperfection | None
    # Only the case that vibrates keeps it.
    state: State | None


def solve_in_plane(analysis: CaseAnalysis) -> InPlaneCases:
    if analysis.structure.model.analysis.order == 2:
        return _to_second_order(analysis)
    records = analysis.first_order.records
    warnings = theory.large_displacements(analysis.structure, records.values())
    return InPlaneCases(records, combinations.first_of_each(warnings, analysis.choices.values()))


def _to_second_order(analysis: CaseAnalysis) -> InPlaneCases:
    arch = analysis.arch
    structure = analysis.structure
    labels = analysis.first_order.preloads
    cases, left_out = analysis.each_alone("second order", labels, partial(_solve, analysis))
    shapes = {label: case.imperfection for label, case in cases.items()}
    designed_for = [(label, shape) for label, shape in shapes.items() if analysis.is_designed_for(label)]
    messages = [
        *imperfections.modes_taken(structure, shapes, analysis.every_member),
        *imperfections.harmless_modes(designed_for),
        *theory.edited_forms(arch.frame, arch.loading(list(structure.cases.values()))),
    ]
    return InPlaneCases(
        records={label: case.record for label, case in cases.items()},
        messages=messages,
        left_out=left_out,
        other_imperfections={label: case.others for label, case in cases.items()},
        vibrating_state=cases[structure.mass_case].state if structure.mass_case else None,
    )


def _solve(analysis: CaseAnalysis, label: str) -> _SecondOrderCase:
    structure = analysis.structure
    solutions = second_order(analysis.first_order.preloads[label], f"'{label}'", analysis.every_member)
    chosen = governing(solutions, analysis.arch.tolerance)
    linear = analysis.first_order.records[label]
    others = []
    if structure.checks or structure.deflection_limits:
        others = [deformed_record(linear, other) for other in solutions if other is not chosen]
    state = chosen.state if label == structure.mass_case else None
    return _SecondOrderCase(deformed_record(linear, chosen), others, chosen.deformed.imperfection, state)


def deformed_record(linear: CaseRecord, solution: SignedCase) -> CaseRecord:
    """Return the second-order record of the loads whose first-order one is given."""
    record = summarise(linear.structure, [linear.name], solution.response)[linear.name]
    record = record.with_imperfection(solution.deformed.imperfection_size, solution.deformed.bow)
    linear_moment = _largest_moment(linear)
    if linear_moment:
        record = replace(record, amplification=_largest_moment(record) / linear_moment)
    shape = solution.deformed.imperfection
    if shape:
        (mode,) = modes_of(solution.deformed.arch, np.zeros(1), shape.fields[None])
        record = replace(record, imperfect_mode=mode)
    return record


def _largest_moment(record: CaseRecord) -> float:
    return record.in_plane.arch.extremes["M"].magnitude
