"""Messages on what the analysis out of the plane assumes or leaves out."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ...errors import listed
from ...model.lateral.frame import LateralFrame
from ...model.structure import Structure
from ...results.messages import Code, Message, note, warning
from ...results.quantities import LATERAL
from ...results.stability import SAFE, digits_below
from ..lateral.findings import LateralFindings
from .imperfections import in_another_member


def of_the_findings(structure: Structure, findings: LateralFindings) -> Iterator[Message]:
    """Warn of imperfections that miss the arch, and of forces that no check of strength counts."""
    labels = findings.imperfect_elsewhere
    if labels and structure.is_held_laterally:
        text = (
            f"Under {listed(labels)} the lateral imperfection is one mode. A column that it does not bend is "
            "perfect, and its moments may be far too small."
        )
        yield warning(Code.LATERAL_IMPERFECTION_ELSEWHERE, text, *labels)
    else:
        yield from in_another_member(LATERAL, labels)
    for text in structure.checks.lateral_warnings(findings.twisted):
        yield warning(Code.LATERAL_FORCES_UNCHECKED, text)


def of_the_method(lateral: LateralFrame, findings: LateralFindings) -> Iterator[Message]:
    """Say how the cases were solved out of the plane."""
    model = lateral.structure.model
    if model.analysis.order == 2:
        if not (model.lateral and model.lateral.imperfection):
            what = "its plane the arch is"
            if lateral.structure.is_held_laterally:
                what = "the plane the columns are"
            text = f"Out of {what} taken to be perfect. Design codes ask for a lateral.imperfection."
            yield note(Code.NO_LATERAL_IMPERFECTION, text, "lateral.imperfection")
        yield note(
            Code.FIRST_ORDER_PRELOAD,
            "Out of the plane, the forces in it count at their first-order size, which may be too small.",
        )
    if findings.perfect:
        text = f"There is no lateral mode under {listed(findings.perfect)}, and so no lateral imperfection."
        yield note(Code.NO_MODE_FOR_LATERAL_IMPERFECTION, text, *findings.perfect)
    if lateral.unwarped:
        members = listed(lateral.unwarped, quoted=False)
        text = f"The resistance to warping of {members} is too small to count, and is left out."
        yield note(Code.WARPING_LEFT_OUT, text, *lateral.unwarped)


def out_of_the_plane(reasons: Mapping[str, str]) -> dict[str, str]:
    """Return why some cases could not be checked for buckling, with the plane named."""
    return {label: f"Out of the plane: {why}" for label, why in reasons.items()}


class Default(NamedTuple):
    """The words for a default that can err on the unsafe side, and the keys that would settle it."""

    taken: str
    other_way: str
    remedy: str
    keys: Sequence[str]


def loads_on_the_axis(keys: Sequence[str]) -> Default:
    return Default(
        taken="with the loads on the axis",
        other_way="with them on the outer face",
        remedy=f"Say where they act: set {listed(keys, quoted=False)}.",
        keys=keys,
    )


def braces_on_the_axis(keys: Sequence[str]) -> Default:
    return loads_on_the_axis(keys)._replace(taken="with the braces on the axis")


def rigid_feet(keys: Sequence[str]) -> Default:
    return Default(
        taken="with the columns' pinned feet rigid sideways",
        other_way="if they turn that way too",
        remedy=f'Say which it is: set {listed(keys, quoted=False)} to "rigid" or "pinned".',
        keys=keys,
    )


def default_matters(default: Default, factor: float, other_factor: float, label: str) -> Message:
    """Warn that the least factor falls to `other_factor` the other way, under the case with this label."""
    finding = f"The least lateral buckling factor is {factor:.3g}"
    if factor == math.inf:
        finding = "There is no lateral buckling factor"
    bound = 1 if other_factor < 1 else SAFE
    text = (
        f"{finding} {default.taken}, which is only the default. It is {digits_below(other_factor, bound)} "
        f"{default.other_way}, under '{label}'. {default.remedy}"
    )
    return warning(Code.OPEN_ASSUMPTION, text, *default.keys)


def default_untried(default: Default, why: str) -> Message:
    text = f"The lateral factor could not be found {default.other_way}. {why} {default.remedy}"
    return warning(Code.OPEN_ASSUMPTION, text, *default.keys)


def faces_untried(keys: Sequence[str]) -> Message:
    text = (
        "The lateral buckling factors take the loads to act on the axis. On the outer face they may be "
        "far lower, which cannot be tried without section.depth. Give that, or set "
        f"{listed(keys, quoted=False)}."
    )
    return warning(Code.FACES_UNTRIED, text, *keys)
