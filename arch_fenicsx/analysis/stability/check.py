"""The buckling check that every analysis makes unasked."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from ...errors import AccuracyError, is_machine_fault, reason
from ...forms import stability as forms
from ...piecewise import Array
from ...progress import progress
from ...solver.dpg import Factored
from ...solver.eigen.krylov import above
from ...solver.eigen.pencil import Pencil
from .buckling import buckle, governing_factor
from .preload import Preload

# Below this factor, design codes ask for forces in the deformed shape.
SAFE = 10
# The factor in a warning has three digits.
TOLERANCE = 1e-4
# The screen uses the static solve's mesh, which was not made for modes, and so asks for this much more.
SCREEN_MARGIN = 1.1


def unasked_warnings(preloads: dict[str, Preload], factored: Factored | None) -> list[str]:
    """`factored` is the mesh on which all the preloads were solved, if there is one.

    A check that cannot be made is a warning too. Only a fault of the machine is raised.
    """
    suspects, found = list(preloads), []
    if factored:
        with suppress(AccuracyError):  # then each is checked in full
            suspects = _suspects(suspects, preloads, factored)
    with progress("buckling", len(suspects)) as show:
        for done, name in enumerate(suspects, 1):
            try:
                found.append(warning(name, least_factor(preloads[name])))
            except Exception as error:
                if is_machine_fault(error):
                    raise
                found.append(f"Buckling under '{name}' could not be checked. {reason(error)}")
            show(done)
    return [text for text in found if text]


def least_factor(preload: Preload) -> float | None:
    return governing_factor(buckle(preload, 1, TOLERANCE), TOLERANCE)


def warning(name: str, factor: float | None) -> str | None:
    if factor is None or factor >= SAFE:
        return None
    if factor < 1:
        return (
            f"The arch buckles under '{name}': its buckling factor is {_digits(factor, 1)}. "
            "These results describe a state that it cannot reach."
        )
    return (
        f"The buckling factor of '{name}' is {_digits(factor, SAFE)}, below {SAFE}, so the linear forces "
        "may be too small. Set order = 2 and an imperfection in [analysis]."
    )


def _digits(factor: float, below: float) -> str:
    """Three digits, or as many as it takes to show that the factor is below a bound."""
    return next(text for count in range(3, 18) if float(text := f"{factor:.{count}g}") < below)


def _suspects(names: Sequence[str], preloads: dict[str, Preload], factored: Factored) -> list[str]:
    """Those that a cheap look does not clear.

    No case buckles sooner than the greatest compression of them all would, so one look can clear many. That
    does not hold for a pressure that follows, which is looked at by itself as well.
    """
    x, points = factored.elements.x, factored.elements.forms.points
    arch, unloaded = factored.elements.equations.arch(x), forms.Preload(0, 0)
    compressions = {name: np.minimum(preloads[name].n.sample(points), 0) for name in names}
    names = [name for name in names if compressions[name].any() or (preloads[name].ties < 0).any()]

    def may_buckle(scaled: forms.Preload, like: Preload, ties: Array) -> bool:
        pencil = Pencil(
            factored, forms.buckling, like.tie_terms(ties), arch=arch, scaled=scaled, fixed=unloaded
        )
        return above(pencil.roughly, pencil.size, 1 / (SCREEN_MARGIN * SAFE)) is not None

    def among(group: list[str]) -> list[str]:
        if not group:
            return []
        n = np.min([compressions[name] for name in group], axis=0)
        ties = np.minimum(np.min([preloads[name].ties for name in group], axis=0), 0)
        if not may_buckle(forms.Preload(n, 0), preloads[group[0]], ties):
            return []
        return group if len(group) == 1 else among(group[: len(group) // 2]) + among(group[len(group) // 2 :])

    found = set(among(names))
    for name in names:
        preload = preloads[name]
        if name not in found and preload.follows and may_buckle(preload.at(x), preload, preload.ties):
            found.add(name)
    return [name for name in names if name in found]
