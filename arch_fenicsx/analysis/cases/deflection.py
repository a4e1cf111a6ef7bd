"""The deflections of the service combinations without their traffic, beside their limits."""

from ...results.deflection import Deflection, greatest_deflection
from ...results.values import Cause
from .analysis import CaseAnalysis
from .in_plane import InPlaneCases


def deflections_by_combination(analysis: CaseAnalysis, in_plane: InPlaneCases) -> dict[str, Deflection]:
    """Return the greatest over the choices and the imperfections of each combination that has a limit."""
    limits = analysis.structure.deflection_limits
    candidates: dict[str, list[Deflection]] = {name: [] for name in limits}
    for label, choice in analysis.choices.items():
        name = choice.combination.name
        if name not in limits:
            continue
        for record in [in_plane.records[label], *in_plane.other_imperfections.get(label, [])]:
            plane = record.in_plane
            cause = Cause.of(choice).with_imperfection(plane.imperfection, plane.bow)
            ends = (plane.deck or plane.arch).extremes["uy"].ends.values()
            candidates[name] += [Deflection(end._replace(cause=cause), limits[name]) for end in ends]
    tolerance = analysis.arch.tolerance
    return {name: found for name, own in candidates.items() if (found := greatest_deflection(own, tolerance))}
