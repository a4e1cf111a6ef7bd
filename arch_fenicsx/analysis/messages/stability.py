"""Messages on buckling in either plane, and on snapping."""

import math
from collections.abc import Iterator

from ...model.schema import Lateral
from ...model.structure import Structure
from ...results.messages import Code, Message, note, warning
from ...results.quantities import IN_PLANE
from ...results.stability import (
    ONLY_SYMMETRIC,
    SAFE,
    Snap,
    StabilityCheck,
    digits_below,
    is_half,
    only_symmetric,
)
from .planes import WORDING, PlaneWording, what_buckles

UNREACHABLE = "These results describe a state that it cannot reach."

# Why a list of buckling factors ends early. These stand with the list, and not among the notes.
ENDS_AT_SHEAR = (
    "The list ends at shear buckling: at the factor {:.7g} the compression reaches the shear stiffness."
)
ENDS_AT_FLUTTER = (
    "The list ends at a complex eigenvalue, which a pressure that follows the axis can bring. "
    "Flutter is not checked. The warning goes by the factor with follows = false."
)
ENDS_AT_LATERAL_SHEAR = (
    "The list ends at the factor {:.7g}, where the compression reaches the stiffness against lateral shear "
    "or against torsion."
)


def of_the_check(structure: Structure, check: StabilityCheck) -> Iterator[Message]:
    """Warn of all that a stability check found, and of what it could not check."""
    describe = _low_factor
    if structure.model.analysis.order == 2:
        describe = _low_factor_of_a_perfect_arch
    for plane, wording in WORDING.items():
        for label, factor in check.low(plane).items():
            text = describe(wording, what_buckles(structure, plane), label, factor)
            yield warning(wording.low_factor, only_symmetric(structure, text), label)
    for label, snap in check.snaps.items():
        if snap.factor < check.low(IN_PLANE).get(label, math.inf):
            yield warning(Code.SNAPPING, only_symmetric(structure, _snap(label, snap)), label)
    for label, why in check.unchecked.items():
        text = f"Buckling under '{label}' could not be checked. {why}"
        yield warning(Code.STABILITY_UNCHECKED, text, label)


def _low_factor(wording: PlaneWording, what: str, label: str, factor: float) -> str:
    if factor < 1:
        return (
            f"{what.capitalize()} {wording.buckles} under '{label}': its {wording.adjective}buckling factor "
            f"is {digits_below(factor, 1)}. {UNREACHABLE}"
        )
    return (
        f"The {wording.adjective}buckling factor of '{label}' is {digits_below(factor, SAFE)}, below {SAFE}, "
        f"so the linear forces may be too small. {wording.to_second_order}"
    )


def _low_factor_of_a_perfect_arch(wording: PlaneWording, what: str, label: str, factor: float) -> str:
    return (
        f"The {wording.adjective}buckling factor of '{label}' is {digits_below(factor, SAFE)}, below {SAFE}, "
        f"and {what} is taken to be perfect that way. So its forces may be far too small. "
        f"Set {wording.table}.imperfection."
    )


def _snap(label: str, snap: Snap) -> str:
    if snap.factor < 1:
        factor = digits_below(snap.factor, 1)
        consequence = UNREACHABLE
    else:
        factor = f"{snap.factor:.3g}"
        consequence = f"The linear forces may be too small. {WORDING[IN_PLANE].to_second_order}"
    return (
        f"The arch deforms so much under '{label}' that {snap.what} at the factor {factor}, sooner than "
        f"linear buckling says. {consequence}"
    )


def at_most_one(factor: float) -> str:
    """Write a factor that is below 1, or that is 1 but for round-off."""
    if factor < 1:
        return digits_below(factor, 1)
    return "1"


def half_model(structure: Structure) -> Iterator[Message]:
    """Say what a guided end hides from the results of the cases."""
    if not is_half(structure):
        return
    yield note(Code.ONLY_SYMMETRIC_MODES, f"In buckling: {ONLY_SYMMETRIC}")
    model = structure.model
    is_given = {
        "buckling factors": model.analysis.buckling or (model.lateral or Lateral()).buckling,
        "frequencies": model.vibrates,
        "critical loads": model.analysis.order == 2,
    }
    results = [name for name in is_given if is_given[name]]
    if results:
        yield _hidden_modes(" and ".join(results))


def half_model_on_a_path(structure: Structure) -> Iterator[Message]:
    if is_half(structure):
        yield _hidden_modes("critical loads")


def _hidden_modes(results: str) -> Message:
    return warning(
        Code.HALF_MODEL,
        "A guided end leaves out the modes that are not symmetric, so the whole arch may have lower "
        f"{results}. Model the whole arch for these.",
    )


def lasting_contact(structure: Structure) -> Iterator[Message]:
    """Say what the buckling factors, listed or only checked, take for granted."""
    if any(bed.side and bed.normal for bed in structure.beds):
        yield note(
            Code.GROUND_KEEPS_HOLDING,
            "In buckling, ground that is under pressure keeps holding, both ways. Where the pressure is "
            "small, the arch can lift off sooner: use order = 2 with an imperfection.",
        )
    if any(bar.table.tension_only for bar in structure.bars):
        yield note(
            Code.BARS_STAY_TAUT,
            "In buckling, a taut tie stays taut. Where its tension is small, it can go slack sooner: "
            "use order = 2 with an imperfection.",
        )
