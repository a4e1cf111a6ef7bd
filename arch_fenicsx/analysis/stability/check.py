"""The check for buckling in the plane that every analysis makes automatically."""

import math
from collections.abc import Mapping

from ...dpg.factored import Factored
from ...errors import AccuracyError, is_machine_fault, reason
from ...progress import progress
from ...results.quantities import IN_PLANE
from ...results.stability import SAFE, StabilityCheck
from .buckling import buckle
from .preload import SolvedPreload
from .screen import suspects

# The factor in a warning has three digits.
TOLERANCE = 1e-4


def automatic(preloads: Mapping[str, SolvedPreload], factored: Factored | None) -> StabilityCheck:
    """Check each preload. `factored` is the mesh on which they were all solved, if there is one.

    A preload that cannot be checked is named in the result. Only a fault of the machine is raised.
    """
    labels = _not_cleared(preloads, factored)
    factors = {}
    unchecked = {}
    with progress("buckling", len(labels)) as show:
        for done, label in enumerate(labels, 1):
            try:
                factors[label] = factor_below(SAFE, preloads[label], TOLERANCE)
            except Exception as error:
                if is_machine_fault(error):
                    raise
                unchecked[label] = error.args[0] if isinstance(error, AccuracyError) else reason(error)
            show(done)
    return StabilityCheck.of(IN_PLANE, factors, unchecked)


def _not_cleared(preloads: Mapping[str, SolvedPreload], factored: Factored | None) -> list[str]:
    """Return the labels that the cheap screen does not clear, or all of them if it cannot be used."""
    labels = list(preloads)
    if not (factored and labels):
        return labels
    try:
        return [labels[index] for index in suspects(list(preloads.values()), factored, SAFE)]
    except Exception as error:
        if is_machine_fault(error):
            raise
        return labels


def factor_below(limit: float, preload: SolvedPreload, tolerance: float) -> float | None:
    """Return the factor that a warning goes by. One above the limit may be left out."""
    dead = buckle(preload.dead(), 1, tolerance, limit).least
    if not preload.follows:
        return dead
    # Flutter at any factor puts the dead load's factor in charge, so the search must then go on to the end.
    if dead is not None:
        limit = math.inf
    following = buckle(preload, 1, tolerance, limit)
    if following.flutter:
        return dead
    return following.least
