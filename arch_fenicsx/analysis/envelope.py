"""`envelope`: the least and greatest effects over all combinations, with the traffic where it is worst."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..model.frame.scaled_arch import ScaledArch
from ..model.model import Model, structure_of
from ..model.structure import Structure
from ..results.messages import Code, Message
from ..results.planes import ElementResult, EnvelopePlane, MemberRanges, PlaneResult
from ..results.public.envelope import Envelope
from ..results.quantities import IN_PLANE, LATERAL
from ..results.records import EnvelopeRecord
from ..results.values import Extreme, Range
from .cases.solving import SolvedCases, solve_cases
from .deflection import envelope_deflection
from .envelope_analysis import EnvelopeAnalysis, SolvedPlacements
from .envelope_utilisation import utilisation_with_traffic
from .lateral.envelope import LateralStates
from .lateral.findings import LateralFindings
from .masonry.commands import envelope_with_masonry
from .messages import bars, imperfections, order, stability, strength, theory, traffic
from .messages import lateral as lateral_messages
from .messages.deflection import above_the_limit
from .open_fill import try_utilisation
from .rating import Rated, greatest_utilisation, rate
from .traffic.members import member_ranges
from .traffic.ranges import Ranges

# An envelope drops these messages of the cases, and gives its own, which count the traffic too.
FOUND_ANEW = (Code.BARS_IN_COMPRESSION, Code.UTILISATION_WITHOUT_STABILITY)


class _InPlane(NamedTuple):
    """The ranges in the plane, and what follows from them."""

    members: Sequence[MemberRanges]
    supports: Sequence[ElementResult[Range]]
    bars: Sequence[ElementResult[Range]]
    error: float
    utilisation: Extreme | None
    rated: Rated
    # None where effects add up
    solved: SolvedPlacements | None


def envelope(model: Model) -> Envelope:
    """Return the least and the greatest effects over the combinations, with the traffic where it is worst.

    Args:
        model: A `Model`. Without combinations, all its loads act together.

    Returns:
        The ranges of the forces, stresses, deflections, reactions and ties.

    Raises:
        InputError: It is no `Model`, or its traffic has no one place on it.
        MechanismError: The structure is free to move.
        AccuracyError: The model's tolerance cannot be reached.
        StabilityError: With `order = 2`, a load lies past a critical point.
    """
    arch = ScaledArch(structure_of(model))
    record = envelope_with_masonry(_record(EnvelopeAnalysis(arch)), arch)
    order.announce(record.messages)
    return Envelope(record)


def _record(analysis: EnvelopeAnalysis) -> EnvelopeRecord:
    structure = analysis.structure
    cases = solve_cases(analysis.cases, checked=structure.cases)
    buckling, check, buckling_notes = analysis.buckling()
    states = analysis.lateral_states(analysis.combinations)
    if analysis.lateral and states:
        check |= analysis.lateral.stability_check(states, cases.lateral_findings)
    in_plane = _in_plane(analysis, states)
    deflected = envelope_deflection(analysis, in_plane.members)
    whole_check = cases.record.stability | check
    compressions = [*bars.compressions_in(cases.record.cases.values()), *_compressions(in_plane.bars)]
    messages = [
        *buckling_notes,
        *analysis.warnings(),
        *_of_the_search(analysis, in_plane),
        *_of_the_lateral_plane(analysis, cases, states, in_plane),
        *stability.of_the_check(structure, check),
        *strength.overload(in_plane.utilisation),
        *try_utilisation(structure, in_plane.utilisation, _utilisation_alone),
        *above_the_limit(deflected.deflection),
        *strength.without_stability(structure, in_plane.utilisation, whole_check),
        *bars.compressed_in_cases(structure, compressions),
        *theory.round_off(in_plane.error, analysis.arch.tolerance),
    ]
    if not deflected.settled:
        messages.append(traffic.UNSETTLED)
    if in_plane.rated.rating and structure.model.analysis.order == 1:
        messages.append(strength.RATING_OF_STRENGTH)
    inherited = [message for message in cases.record.messages if message.code not in FOUND_ANEW]

    planes = {
        IN_PLANE: PlaneResult(IN_PLANE, in_plane.members, in_plane.supports, in_plane.bars, buckling=buckling)
    }
    if states:
        planes[LATERAL] = _lateral(analysis, states)
    return EnvelopeRecord(
        structure=structure,
        messages=order.ordered(messages, order.ENVELOPE, inherited),
        stability=whole_check,
        utilisation=in_plane.utilisation,
        deflection=deflected.deflection,
        without_traffic=cases.record,
        planes=planes,
        error_estimate=in_plane.error,
        rating=in_plane.rated.rating,
    )


def _utilisation_alone(structure: Structure) -> Extreme:
    return utilisation_with_traffic(EnvelopeAnalysis(ScaledArch(structure)))


def _in_plane(analysis: EnvelopeAnalysis, states: LateralStates | None) -> _InPlane:
    structure = analysis.structure
    if analysis.cases.adds_up:
        solved = None
        ranges = analysis.linear_ranges
        error = float(analysis.linear_error)
        members = member_ranges(structure, ranges, structure.parts)
    else:
        solved = analysis.solve_placements(analysis.combinations, states)
        ranges = Ranges(analysis.arch, solved.superpositions)
        error = max(float(response.error.max()) for response in solved.superpositions.responses)
        members = member_ranges(structure, ranges, structure.parts, solved.superpositions)
    bar_ranges = ranges.bars()
    supports = ranges.reactions()
    utilisation = None
    rated = Rated(None)
    if structure.checks:
        utilisation = greatest_utilisation(structure, members, bar_ranges)
        rated = rate(analysis, members, utilisation)
    member_results = [member.ranges for member in members]
    return _InPlane(member_results, supports, bar_ranges, error, utilisation, rated, solved)


def _lateral(analysis: EnvelopeAnalysis, states: LateralStates) -> EnvelopePlane:
    structure = analysis.structure
    superpositions = analysis.lateral_superpositions(states)
    ranges = Ranges(analysis.arch, superpositions)
    solved = superpositions if superpositions.placed else None
    members = member_ranges(structure, ranges, [structure.arch, *structure.columns], solved)
    member_results = [member.ranges for member in members]
    return PlaneResult(LATERAL, member_results, braces=ranges.braces(), buckling=states.listed_buckling())


def _compressions(bar_ranges: Sequence[ElementResult[Range]]) -> Iterator[bars.Compression]:
    for index, bar in enumerate(bar_ranges):
        least = bar.values["force"].min
        if least and least.cause and least.value < 0:
            yield bars.Compression(index, least.cause.case)


def _of_the_search(analysis: EnvelopeAnalysis, in_plane: _InPlane) -> Iterator[Message]:
    """Yield the messages on the placements that were solved, where effects do not add up."""
    solved = in_plane.solved
    if solved is None:
        return
    yield from imperfections.harmless_modes(solved.imperfections)
    yield from analysis.missed_by_waves()
    if analysis.unit and solved.settled:
        yield traffic.SEARCHED
    if not (solved.settled and in_plane.rated.settled):
        yield traffic.UNSETTLED


def _of_the_lateral_plane(
    analysis: EnvelopeAnalysis, cases: SolvedCases, states: LateralStates | None, in_plane: _InPlane
) -> Iterator[Message]:
    if analysis.lateral is None or states is None:
        return
    findings = LateralFindings.joined([cases.lateral_findings, states.findings, *in_plane.rated.lateral])
    yield from lateral_messages.of_the_findings(analysis.structure, findings)
    yield from analysis.lateral.notes()
    yield from analysis.lateral.try_assumptions(states, analysis.factor_search)
    if not analysis.is_one_case:
        yield from states.large_displacements()
    if in_plane.solved and analysis.unit and analysis.structure.checks.lateral:
        yield traffic.LATERAL_FORCES_OF_ANY_PLACEMENT
