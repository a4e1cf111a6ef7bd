"""The warnings of the check for buckling and snapping."""

import math

from ...model.structure import Structure
from ...results.quantities import IN_PLANE, LATERAL
from ...results.stability import SAFE, StabilityCheck, digits_below, only_symmetric


def stability_warnings(structure: Structure, check: StabilityCheck) -> list[str]:
    low, lateral = check.low(IN_PLANE), check.low(LATERAL)
    if structure.model.analysis.order == 2:
        found = [_perfect_warning(name, factor, "", "analysis") for name, factor in low.items()]
        found += [_perfect_warning(name, factor, "lateral ", "lateral") for name, factor in lateral.items()]
    else:
        found = [_warning(name, factor) for name, factor in low.items()]
        found += [_lateral_warning(name, factor) for name, factor in lateral.items()]
    sooner = {name: snap for name, snap in check.snaps.items() if snap.factor < low.get(name, math.inf)}
    found += [_snap_warning(name, *snap) for name, snap in sooner.items()]
    found = [only_symmetric(structure, warning) for warning in found]
    return found + [
        f"Buckling under '{name}' could not be checked. {why}" for name, why in check.unchecked.items()
    ]


def _perfect_warning(name: str, factor: float, kind: str, table: str) -> str:
    return (
        f"The {kind}buckling factor of '{name}' is {digits_below(factor, SAFE)}, below {SAFE}, and the arch "
        f"is taken to be perfect that way. So its forces may be far too small. Set {table}.imperfection."
    )


def _lateral_warning(name: str, factor: float) -> str:
    if factor < 1:
        return (
            f"The arch buckles out of its plane under '{name}': its lateral buckling factor is "
            f"{digits_below(factor, 1)}. These results describe a state that it cannot reach."
        )
    return (
        f"The lateral buckling factor of '{name}' is {digits_below(factor, SAFE)}, below {SAFE}, so the "
        "linear forces may be too small. Set order = 2 in [analysis] and an imperfection in [lateral]."
    )


def _snap_warning(name: str, factor: float, what: str) -> str:
    advice = "These results describe a state that it cannot reach."
    if factor >= 1:
        advice = "The linear forces may be too small. Set order = 2 and an imperfection in [analysis]."
    return (
        f"The arch deforms so much under '{name}' that {what} at the factor "
        f"{digits_below(factor, 1 if factor < 1 else math.inf)}, sooner than linear buckling says. {advice}"
    )


def _warning(name: str, factor: float) -> str:
    if factor < 1:
        return (
            f"The arch buckles under '{name}': its buckling factor is {digits_below(factor, 1)}. "
            "These results describe a state that it cannot reach."
        )
    return (
        f"The buckling factor of '{name}' is {digits_below(factor, SAFE)}, below {SAFE}, so the linear "
        "forces may be too small. Set order = 2 and an imperfection in [analysis]."
    )
