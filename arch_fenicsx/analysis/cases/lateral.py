"""The cases out of the plane, under the forces that they have in it."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ...results.messages import Message
from ...results.quantities import LATERAL
from ...results.records import CaseRecord
from ...results.stability import StabilityCheck
from ..lateral.analysis import LateralAnalysis
from ..lateral.findings import LateralFindings
from ..messages import combinations, theory
from ..messages import lateral as lateral_messages
from ..stability.preload import SolvedPreload
from ..summary import summarise_lateral
from ..utilisation import LateralFaces
from .analysis import CaseAnalysis


@dataclass(frozen=True, eq=False)
class LateralCases:
    """The results in both planes by label, and what else was found out of the plane."""

    records: dict[str, CaseRecord]
    messages: list[Message] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)
    stability: StabilityCheck = field(default_factory=StabilityCheck)
    findings: LateralFindings = field(default_factory=LateralFindings)
    # The least factor of each case that is checked. None stands for a high one, or for none.
    factors: dict[str, float | None] = field(default_factory=dict)
    # What the forces out of the plane add to the checks of strength
    faces: dict[str, LateralFaces] = field(default_factory=dict)


class _Case(NamedTuple):
    record: CaseRecord
    factor: float | None
    findings: LateralFindings
    faces: LateralFaces | None
    warnings: list[Message]


def solve_laterally(
    analysis: CaseAnalysis, records: Mapping[str, CaseRecord], checked: Container[str]
) -> LateralCases:
    """Add the lateral plane to the records, if the model has one.

    Only the `checked` labels are warned of for their buckling factor or their displacements.
    """
    lateral = analysis.lateral
    if lateral is None:
        return LateralCases(dict(records))
    preloads = analysis.first_order.preloads
    cases, left_out = analysis.each_alone(
        "out of the plane", records, lambda label: _solve(lateral, records[label], preloads[label])
    )
    findings = LateralFindings.joined(case.findings for case in cases.values())
    factors = {label: case.factor for label, case in cases.items() if label in checked}
    warnings = [warning for label in factors for warning in cases[label].warnings]
    messages = [
        *lateral_messages.of_the_method(lateral.frame, findings),
        *lateral_messages.of_the_findings(analysis.structure, findings),
        *combinations.first_of_each(warnings, analysis.choices.values()),
    ]
    return LateralCases(
        records={label: case.record for label, case in cases.items()},
        messages=messages,
        left_out=left_out,
        stability=lateral.stability_check(factors, findings),
        findings=findings,
        factors=factors,
        faces={label: case.faces for label, case in cases.items() if case.faces},
    )


def _solve(lateral: LateralAnalysis, record: CaseRecord, preload: SolvedPreload) -> _Case:
    structure = lateral.structure
    label = record.name
    case = lateral.case(label, record.factors, preload)
    imperfection = case.governing_imperfection(preload.arch.tolerance)
    response = case.responses[imperfection]
    record = replace(record, error_estimate=max(record.error_estimate, float(response.error[0])))
    record = record.with_plane(summarise_lateral(structure, response, imperfection))
    if case.buckling and lateral.asked.buckling:
        record = record.with_buckling(LATERAL, case.buckling.record())
    responses = list(case.responses.values())
    faces = LateralFaces(structure, responses) if structure.checks.lateral else None
    warnings = list(theory.large_lateral_displacements(structure, label, responses))
    return _Case(record, case.factor, case.findings, faces, warnings)
