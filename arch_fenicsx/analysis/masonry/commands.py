"""The limit analysis as `solve` and `envelope` add it to their elastic results."""

from dataclasses import replace

from ...model.combinations import Combination, all_together
from ...model.frame.scaled_arch import ScaledArch
from ...results.records import EnvelopeRecord, SolveRecord
from ..messages import masonry, order


def solve_with_masonry(record: SolveRecord, arch: ScaledArch) -> SolveRecord:
    """Assess each combination without its traffic, or else each case."""
    structure = arch.structure
    if structure.model.masonry is None:
        return record
    from .assessment import assess  # slow to import, and most models have no masonry

    combinations = list(structure.combinations.values())
    cases_alone = [Combination(name, {name: 1.0}) for name in structure.cases]
    found = assess(arch, combinations or cases_alone, with_traffic=False)
    messages = [*masonry.doubts(structure), *masonry.scope(structure)]
    if combinations or len(cases_alone) == 1:
        messages += [*masonry.of_the_assessments(structure, found.assessments), *found.messages]
    else:
        messages.append(masonry.EACH_CASE_ALONE)
    cases = {name: replace(case, masonry=found.assessments.get(name)) for name, case in record.cases.items()}
    return replace(record, cases=cases, messages=order.ordered([*record.messages, *messages]))


def envelope_with_masonry(record: EnvelopeRecord, arch: ScaledArch) -> EnvelopeRecord:
    """Assess each combination with its traffic, or else all loads together."""
    structure = arch.structure
    if structure.model.masonry is None:
        return record
    from .assessment import assess  # slow to import, and most models have no masonry

    together = all_together(structure.tracks, list(structure.cases))
    found = assess(arch, list(structure.combinations.values()) or [together], with_traffic=True)
    own = [
        *masonry.of_the_assessments(structure, found.assessments),
        *found.messages,
        *masonry.doubts(structure),
        *masonry.scope(structure),
    ]
    return replace(record, assessments=found.assessments, messages=[*order.ordered(own), *record.messages])
