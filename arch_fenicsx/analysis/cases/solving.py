"""All the steps from the first-order solutions to the record of the cases."""

from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from ...model.combinations import by_combination
from ...results.deflection import greatest_deflection
from ...results.messages import Message
from ...results.quantities import IN_PLANE, LATERAL
from ...results.records import CaseRecord, SolveRecord
from ..deformed.missed_modes import missed_by_waves
from ..lateral.findings import LateralFindings
from ..messages import bars, combinations, inputs, stability, strength, theory
from ..messages.order import ordered
from ..stability.preload import SolvedPreload
from .analysis import CaseAnalysis
from .buckling import check_in_plane, listed_buckling
from .deflection import deflections_by_combination
from .governing import governing_choices, governing_utilisation, utilised_imperfections
from .in_plane import InPlaneCases, solve_in_plane
from .lateral import LateralCases, solve_laterally
from .vibration import vibrations


class SolvedCases(NamedTuple):
    """The record, and what `solve` and `envelope` go on from out of the plane."""

    record: SolveRecord
    lateral_factors: Mapping[str, float | None]
    lateral_findings: LateralFindings


def solve_cases(analysis: CaseAnalysis, checked: Container[str]) -> SolvedCases:
    """Find all that the model asks for without traffic. Only the `checked` labels get a stability check."""
    structure = analysis.structure
    first_order = analysis.first_order
    buckling = listed_buckling(structure, first_order.preloads)
    in_plane = solve_in_plane(analysis)
    preloads = {label: first_order.preloads[label] for label in in_plane.records if label in checked}
    check = check_in_plane(structure, preloads, buckling, analysis.linear)
    records = {
        label: replace(record, choice=analysis.choices.get(label)).with_buckling(
            IN_PLANE, buckling.get(label)
        )
        for label, record in in_plane.records.items()
    }
    lateral = solve_laterally(analysis, records, checked)
    check = (check | lateral.stability).weakest(analysis.choices.values())
    vibrating = vibrations(analysis, in_plane.vibrating_state)

    records, less_utilised = _with_utilisation(analysis, in_plane, lateral)
    candidates = [record for label, record in records.items() if analysis.is_designed_for(label)]
    utilisation = governing_utilisation(structure, candidates)
    deflections = deflections_by_combination(analysis, in_plane)
    left_out = first_order.left_out | in_plane.left_out | lateral.left_out
    errors = [
        *_errors(first_order.records, in_plane.records, lateral.records),
        *(other.error_estimate for others in in_plane.other_imperfections.values() for other in others),
        *(factors.error for factors in buckling.values()),
        *(vibration.error for vibration in vibrating.values()),
    ]
    messages = [
        *_of_the_model(analysis),
        *in_plane.messages,
        *_of_the_waves(analysis, preloads),
        *lateral.messages,
        *(message for vibration in vibrating.values() for message in vibration.messages),
        *stability.of_the_check(structure, check),
        *strength.without_stability(structure, utilisation, check),
        *bars.compressed_in_cases(structure, bars.compressions_in(records.values())),
        *combinations.left_out(left_out),
        *theory.round_off(max(errors), structure.model.analysis.tolerance),
    ]
    cases = {label: record for label, record in records.items() if label in structure.cases}
    record = SolveRecord(
        structure=structure,
        messages=ordered(messages),
        stability=check,
        utilisation=utilisation,
        deflection=greatest_deflection(deflections.values(), analysis.arch.tolerance),
        deflections=deflections,
        cases=cases | governing_choices(candidates),
        candidates=candidates + less_utilised,
        left_out=left_out,
        frequencies={plane: vibration.modes for plane, vibration in vibrating.items()},
    )
    return SolvedCases(record, lateral.factors, lateral.findings)


def _with_utilisation(
    analysis: CaseAnalysis, in_plane: InPlaneCases, lateral: LateralCases
) -> tuple[dict[str, CaseRecord], list[CaseRecord]]:
    """Return each record under the imperfection that governs, and the others of what is designed for."""
    if not analysis.structure.checks:
        return lateral.records, []
    records = {}
    less_utilised = []
    for label, record in lateral.records.items():
        others = in_plane.other_imperfections.get(label, [])
        governing, *lesser = utilised_imperfections(record, others, lateral.faces.get(label))
        records[label] = governing
        if analysis.is_designed_for(label):
            less_utilised += lesser
    return records, less_utilised


def _of_the_waves(analysis: CaseAnalysis, preloads: Mapping[str, SolvedPreload]) -> Iterator[Message]:
    """Warn of the modes that any waves miss, in each combination for strength, or else in each case."""
    if not analysis.structure.waves:
        return
    groups = [[label] for label in preloads]
    if analysis.choices:
        choices = [each for each in analysis.choices.values() if each.label in preloads]
        for_strength = [each for each in choices if not each.combination.service]
        groups = [[each.label for each in own] for own in by_combination(for_strength).values()]
    for labels in groups:
        yield from missed_by_waves({label: preloads[label] for label in labels}, analysis.every_member)


def _errors(*steps: Mapping[str, CaseRecord]) -> Iterable[float]:
    """Yield the estimated error of each record, and that of any lateral factors that it lists."""
    for records in steps:
        for record in records.values():
            yield record.error_estimate
            if buckling := record.buckling(LATERAL):
                yield buckling.error


def _of_the_model(analysis: CaseAnalysis) -> Iterator[Message]:
    """Yield the messages that follow from the model, whatever its results are."""
    structure = analysis.structure
    asked = structure.model.analysis
    yield from inputs.from_the_model([*structure.warnings, *structure.case_warnings])
    yield from inputs.idle_movements(structure)
    yield from inputs.no_loads(structure)
    yield from inputs.of_the_loads(structure)
    yield from theory.deep_section(structure)
    yield from stability.half_model(structure)
    yield from strength.scope(structure)
    yield from combinations.some_choices_checked(analysis.partly_solved)
    preloads = analysis.first_order.preloads.values()
    if asked.buckling or (asked.order == 1 and any(preload.compresses for preload in preloads)):
        yield from stability.lasting_contact(structure)
