"""The utilisation of an envelope, without the rest of it."""

from ..results.values import Extreme
from .envelope_analysis import EnvelopeAnalysis
from .rating import utilisation_in
from .traffic.ranges import Ranges


def utilisation_with_traffic(analysis: EnvelopeAnalysis) -> Extreme:
    structure = analysis.structure
    ranges = analysis.linear_ranges
    if not analysis.cases.adds_up:
        combinations = analysis.combinations.times(1)
        lateral = analysis.lateral_states(combinations) if structure.checks.lateral else None
        solved = analysis.solve_placements(combinations, lateral, only_checks=True)
        ranges = Ranges(analysis.arch, solved.superpositions)
    return utilisation_in(structure, ranges)
