"""The forces that a verdict needs. Where effects do not add up, only the states that govern are solved."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...errors import AccuracyError, StabilityError
from ...model.supports import Tie
from ...results.messages import Message
from ...results.planes import ElementResult
from ...results.values import Extreme, Range, Rating
from ..destabilising.least import WeakestState
from ..envelope_analysis import EnvelopeAnalysis
from ..lateral.findings import LateralFindings
from ..messages import imperfections, traffic
from ..rating import rate, utilisations
from ..traffic.members import member_ranges
from ..traffic.ranges import Ranges
from ..utilisation import greatest_of

# A bar whose first-order force never falls below this share of its greatest stays in tension to second order.
SURELY_TAUT = 0.2


@dataclass(frozen=True, eq=False)
class DesignForces:
    """What the combinations for strength do to a structure."""

    # Why a load is not carried. Nothing else is known then.
    not_carried: str = ""
    # The ranges over all placements to first order, and over those that were solved one by one
    ranges: Sequence[Ranges] = ()
    utilisation: Extreme | None = None
    rating: Rating | None = None
    # Those that are compressed, and for which the model does not say what that does
    compressed_bars: Sequence[Tie] = ()
    # False if the search for the worst placements had to give up
    settled: bool = True
    lateral: LateralFindings = field(default_factory=LateralFindings)
    messages: Sequence[Message] = ()
    # The greatest utilisation of each member and bar
    by_element: Sequence[Extreme] = ()


class _Solved(NamedTuple):
    ranges: Ranges
    settled: bool
    lateral: LateralFindings
    messages: list[Message]


def design_forces(analysis: EnvelopeAnalysis, weakest: WeakestState | None) -> DesignForces:
    """`weakest` is the state that is nearest to buckling in the plane."""
    try:
        solved = _solve(analysis, weakest)
    except StabilityError as error:
        return DesignForces(not_carried=str(error))
    structure = analysis.structure
    bars = solved.ranges.bars()
    messages = solved.messages
    settled = solved.settled
    utilisation = None
    by_element = []
    rating = None
    if structure.checks:
        members = member_ranges(structure, solved.ranges, list(structure.checks.faces), only_checks=True)
        by_element = utilisations(structure, members, bars)
        utilisation = greatest_of(structure, by_element)
        try:
            rated = rate(analysis, members, utilisation)
            rating = rated.rating
            if settled and not rated.settled:
                messages.append(traffic.UNSETTLED)
        except AccuracyError as error:
            messages.append(traffic.no_rating(error.args[0]))
    if analysis.unit and not analysis.cases.adds_up:
        # A search among placements pursues only the greatest of all, so the others may be too low.
        by_element = []
    ranges = list(dict.fromkeys([analysis.linear_ranges, solved.ranges]))
    compressed = _below(analysis, bars, share=0)
    return DesignForces(
        ranges=ranges,
        utilisation=utilisation,
        rating=rating,
        compressed_bars=compressed,
        settled=settled,
        lateral=solved.lateral,
        messages=messages,
        by_element=by_element,
    )


def _solve(analysis: EnvelopeAnalysis, weakest: WeakestState | None) -> _Solved:
    structure = analysis.structure
    combinations = analysis.combinations.times(1)
    lateral = analysis.cases.lateral if structure.checks and structure.checks.lateral else None
    if analysis.cases.adds_up:
        twisted = lateral.twisted_to_first_order if lateral else frozenset()
        return _Solved(analysis.linear_ranges, True, LateralFindings(twisted=twisted), [])
    starts = {}
    if weakest and structure.model.analysis.order == 2:
        starts[weakest.choice.label] = weakest.placement
    states = analysis.lateral_states(combinations) if lateral else None
    only_checks = bool(structure.checks) and not _may_compress_a_bar(analysis)
    placements = analysis.solve_placements(combinations, states, only_checks, starts)
    messages = list(imperfections.harmless_modes(placements.imperfections))
    if analysis.unit and placements.settled:
        messages.append(traffic.SEARCHED)
    findings = LateralFindings()
    if states:
        findings = states.findings
        messages += states.large_displacements()
    return _Solved(Ranges(analysis.arch, placements.superpositions), placements.settled, findings, messages)


def _may_compress_a_bar(analysis: EnvelopeAnalysis) -> bool:
    """Tell whether the search must also look for the bars' least forces."""
    if analysis.arch.has_contact:
        return any(map(_takes_no_compression, analysis.structure.bars))
    return bool(_below(analysis, analysis.linear_ranges.bars(), SURELY_TAUT))


def _below(analysis: EnvelopeAnalysis, ranges: Sequence[ElementResult[Range]], share: float) -> list[Tie]:
    """Return the bars that take no compression, and whose force falls below a share of its greatest."""
    found = []
    for bar, result in zip(analysis.structure.bars, ranges, strict=True):
        force = result.values["force"]
        if _takes_no_compression(bar) and force.min and force.min.value < share * force.max.value:
            found.append(bar)
    return found


def _takes_no_compression(bar: Tie) -> bool:
    """Tell whether the model says neither that it goes slack nor when it buckles."""
    return not (bar.table.tension_only or bar.table.buckling_resistance)
