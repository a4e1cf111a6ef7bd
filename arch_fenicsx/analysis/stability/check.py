"""The buckling check that every analysis makes automatically."""

import math

from ...dpg.factored import Factored
from ...errors import AccuracyError, is_machine_fault, reason
from ...progress import progress
from ...results.quantities import IN_PLANE
from ...results.stability import SAFE, StabilityCheck
from .buckling import buckle
from .preload import Carried
from .screen import suspects

# The factor in a warning has three digits.
TOLERANCE = 1e-4


def automatic(preloads: dict[str, Carried], factored: Factored | None) -> StabilityCheck:
    """`factored` is the mesh on which all the preloads were solved, if there is one.

    A check that cannot be made is part of the verdict. Only a fault of the machine is raised.
    """
    names, factors, unchecked = list(preloads), {}, {}
    try:
        if factored and names:
            names = [names[i] for i in suspects(list(preloads.values()), factored, SAFE)]
    except Exception as error:  # then each is checked in full
        if is_machine_fault(error):
            raise
    with progress("buckling", len(names)) as show:
        for done, name in enumerate(names, 1):
            try:
                factors[name] = factor_below(SAFE, preloads[name], TOLERANCE)
            except Exception as error:
                if is_machine_fault(error):
                    raise
                unchecked[name] = error.args[0] if isinstance(error, AccuracyError) else reason(error)
            show(done)
    return StabilityCheck.of(IN_PLANE, factors) | StabilityCheck(unchecked=unchecked)


def factor_below(limit: float, preload: Carried, tolerance: float) -> float | None:
    """The factor that a warning goes by. One above the limit may be left out."""
    dead = buckle(preload.dead(), 1, tolerance, limit).least
    if not preload.follows:
        return dead
    # Flutter at any factor puts the other one in charge.
    following = buckle(preload, 1, tolerance, limit if dead is None else math.inf)
    return dead if following.flutter else following.least
