"""The greatest deflection beside its limit, with the traffic where it is worst."""

from collections.abc import Container, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..results.deflection import Deflection, greatest_deflection
from ..results.planes import MemberRanges
from ..results.values import Range
from .envelope_analysis import EnvelopeAnalysis
from .traffic.members import extremes_of
from .traffic.ranges import Ranges


class PlacedDeflection(NamedTuple):
    # None if the model has no limits
    deflection: Deflection | None
    # False if a search for the worst placements had to give up
    settled: bool = True


def envelope_deflection(analysis: EnvelopeAnalysis, members: Sequence[MemberRanges] = ()) -> PlacedDeflection:
    """Return the greatest |uy| over its limit. It is exact where effects add up, and else searched to 1 %.

    Only the service combinations are solved. An envelope passes the ranges of its `members`, which may hold
    the answer already.

    Raises:
        StabilityError: To second order, a service combination is not carried.
    """
    structure = analysis.structure
    limits = structure.deflection_limits
    candidates = []
    for member in members:
        if member.part is structure.carrier:
            for end in member.extremes["uy"].ends.values():
                if end.cause and end.cause.case in limits:
                    candidates.append(Deflection(end._replace(concurrent=None), limits[end.cause.case]))

    # Combinations with one limit have one range of uy between them.
    names_by_limit: dict[float, list[str]] = {}
    for name, limit in limits.items():
        names_by_limit.setdefault(limit, []).append(name)
    service = [name for name, combination in structure.combinations.items() if combination.service]
    settled = True
    for limit, names in names_by_limit.items():
        if not members or names != service:
            uy, is_settled = _range_of_uy(analysis, names)
            candidates += [Deflection(end._replace(concurrent=None), limit) for end in uy.ends.values()]
            settled &= is_settled
    return PlacedDeflection(greatest_deflection(candidates, analysis.arch.tolerance), settled)


def _range_of_uy(analysis: EnvelopeAnalysis, names: Container[str]) -> tuple[Range, bool]:
    """Return the range over the combinations with these names, and whether any search has settled."""
    structure = analysis.structure
    part = structure.carrier
    if analysis.cases.adds_up:
        ranges = Ranges(analysis.arch, analysis.linear.of_combinations(names), analysis.unit)
        return extremes_of("uy", structure, ranges, part), True
    choices = [choice for choice in analysis.combinations.choices if choice.combination.name in names]
    solved = analysis.solve_placements(replace(analysis.combinations, choices=choices), None)
    ranges = Ranges(analysis.arch, solved.superpositions)
    return extremes_of("uy", structure, ranges, part, solved.superpositions), solved.settled
