"""The buckling check that every analysis makes unasked."""

import math

from ...errors import is_machine_fault, reason
from ...progress import progress
from ...solver.dpg import Factored
from .buckling import buckle
from .preload import Preload
from .screen import suspects

# Below this factor, design codes ask for forces in the deformed shape.
SAFE = 10
# The factor in a warning has three digits.
TOLERANCE = 1e-4


def unasked_warnings(preloads: dict[str, Preload], factored: Factored | None) -> list[str]:
    """`factored` is the mesh on which all the preloads were solved, if there is one.

    A check that cannot be made is a warning too. Only a fault of the machine is raised.
    """
    names, found = list(preloads), []
    try:
        if factored and names:
            names = [names[i] for i in suspects(list(preloads.values()), factored, SAFE)]
    except Exception as error:  # then each is checked in full
        if is_machine_fault(error):
            raise
    with progress("buckling", len(names)) as show:
        for done, name in enumerate(names, 1):
            try:
                found.append(warning(name, factor_below(SAFE, preloads[name], TOLERANCE)))
            except Exception as error:
                if is_machine_fault(error):
                    raise
                cause = reason(error).removeprefix("analysis.tolerance: ")
                found.append(f"Buckling under '{name}' could not be checked. {cause}")
            show(done)
    return [text for text in found if text]


def factor_below(limit: float, preload: Preload, tolerance: float) -> float | None:
    """The factor that a warning goes by. One above the limit may be left out."""
    dead = buckle(preload.dead(), 1, tolerance, limit).least
    if not preload.follows:
        return dead
    # Flutter at any factor puts the other one in charge.
    following = buckle(preload, 1, tolerance, limit if dead is None else math.inf)
    return dead if following.flutter else following.least


def warning(name: str, factor: float | None) -> str | None:
    if factor is None or factor >= SAFE:
        return None
    if factor < 1:
        return (
            f"The arch buckles under '{name}': its buckling factor is {digits(factor, 1)}. "
            "These results describe a state that it cannot reach."
        )
    return (
        f"The buckling factor of '{name}' is {digits(factor, SAFE)}, below {SAFE}, so the linear forces "
        "may be too small. Set order = 2 and an imperfection in [analysis]."
    )


def digits(factor: float, below: float) -> str:
    """Three digits, or as many as it takes to show that the factor is below a bound."""
    return next(text for count in range(3, 18) if float(text := f"{factor:.{count}g}") < below)
