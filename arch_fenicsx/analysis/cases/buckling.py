"""The buckling factors and the stability check of some preloads, in the plane."""

from collections.abc import Mapping

from ...model.structure import Structure
from ...progress import progress
from ...results.modes import Buckling
from ...results.quantities import IN_PLANE
from ...results.stability import StabilityCheck
from ..deformed.snapping import snaps
from ..first_order import Linear
from ..stability import check
from ..stability.buckling import buckle
from ..stability.preload import SolvedPreload


def listed_buckling(structure: Structure, preloads: Mapping[str, SolvedPreload]) -> dict[str, Buckling]:
    """Return the buckling factors of each preload, if the model asks for them."""
    count = structure.model.analysis.buckling
    if not count:
        return {}
    found = {}
    with progress("buckling", len(preloads)) as show:
        for label, preload in preloads.items():
            found[label] = buckle(preload, count, preload.arch.tolerance).record(check.TOLERANCE)
            show(len(found))
    return found


def check_in_plane(
    structure: Structure,
    preloads: dict[str, SolvedPreload],
    known: Mapping[str, Buckling],
    linear: Linear | None,
) -> StabilityCheck:
    """Check the preloads by the factors that are `known`, or else by the automatic check.

    To second order, a low factor counts only if the arch is taken to be perfect, and a snap is an error.
    """
    asked = structure.model.analysis
    if asked.order == 2 and asked.imperfection:
        return StabilityCheck()
    if known:
        stability = StabilityCheck.of(IN_PLANE, {label: known[label].governing for label in preloads})
    else:
        factored = linear.converged.solved.factored if linear else None
        stability = check.automatic(preloads, factored)
    if asked.order == 1:
        stability |= snaps(preloads, stability)
    return stability
