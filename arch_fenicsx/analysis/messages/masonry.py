"""Messages on the limit analysis of masonry: what it finds, and what it assumes."""

from collections.abc import Iterator, Mapping

import numpy as np

from ...errors import listed
from ...model.faults import dotted
from ...model.loads.fill import Fill
from ...model.masonry import resisting_fills
from ...model.structure import Structure
from ...model.weight import weight_left_out
from ...results.masonry import Assessment, Collapse, Standing, safety_of, standing_of
from ...results.messages import Code, Message, note, warning
from ...results.stability import digits_above

# A fill that is more than so many times as wide as the ring is a slip.
WIDEST_FILL = 1.5

EACH_CASE_ALONE = note(
    Code.SCOPE_OF_MASONRY,
    "Without combinations, the limit analysis takes each load case alone. `check` and `envelope` take them "
    "together.",
)


def doubts(structure: Structure) -> list[Message]:
    """Return the warnings on input that probably misleads the limit analysis."""
    texts = [*_without_weight(structure), *_wide_fills(structure), *_yielding_supports(structure)]
    return [warning(Code.DOUBTFUL_INPUT, text) for text in texts]


def _without_weight(structure: Structure) -> Iterator[str]:
    if weight_left_out(structure):
        (key,) = structure.model.material.given("unit_weight", "density")
        yield (
            f"material.{key}: no load is the self-weight, so the masonry is assessed without it. Add a load "
            'with type = "self-weight", unless another load includes it.'
        )


def _wide_fills(structure: Structure) -> Iterator[str]:
    width = float(structure.section.width(np.linspace(0, 1, 101)).max())
    for number, load in enumerate(structure.model.load, 1):
        if isinstance(load, Fill) and load.width and load.width > WIDEST_FILL * width:
            yield (
                f"load[{number}].width: {load.width!r} is {load.width / width:.3g} times the ring's width, "
                "and all that weight steadies the ring. For a strip of a bridge, leave the key out."
            )


def _yielding_supports(structure: Structure) -> Iterator[str]:
    tables = {support.table_path: support.table for support in structure.all_supports}

    def given(*keys: str) -> str:
        names = [
            dotted((*path, key)) for path, table in tables.items() for key in keys if getattr(table, key)
        ]
        return listed(names, quoted=False) if names else ""

    if springs := given("kx", "ky", "kr"):
        yield (
            f"{springs}: a stiffness has no effect on the limit analysis, which takes any spring as a rigid "
            "abutment. Give 0 where the support cannot resist."
        )
    if movements := given("dx", "dy", "rotation"):
        yield (
            f"{movements}: a movement has no effect on the limit analysis, which keeps the shape as it is "
            "given. For a large movement, give the shape that the arch has taken."
        )


def only_elastic(structure: Structure, result: str) -> Iterator[Message]:
    """Warn of a result, such as "path", that does not read [masonry]."""
    if structure.model.masonry:
        yield warning(
            Code.MASONRY_AS_ELASTIC,
            f"This {result} is that of an elastic arch that takes tension: [masonry] has no effect on it. "
            "`check` gives the collapse of the masonry.",
        )


def of_the_assessments(structure: Structure, assessments: Mapping[str, Assessment]) -> Iterator[Message]:
    """Yield the warnings on combinations that the arch is meant to carry."""
    if names := [name for name, each in assessments.items() if not standing_of(each).stands]:
        text = f"The masonry cannot stand under {listed(names)}: no line of thrust fits within it"
        if any(isinstance(assessments[name], Collapse) for name in names):
            text += ", even without the rising load"
        ties = weak_ties(min((standing_of(assessments[name]) for name in names), key=safety_of))
        yield warning(Code.COLLAPSES, f"{text}.{ties}", *names)
    weak = {name: each for name, each in assessments.items() if standing_of(each).stands}
    if names := [name for name, each in weak.items() if isinstance(each, Collapse) and safety_of(each) < 1]:
        yield warning(Code.COLLAPSES, f"The collapse factor is below 1 under {listed(names)}.", *names)
    if names := sliding(assessments):
        yield warning(
            Code.SLIDING_GOVERNS,
            f"Sliding governs under {listed(names)}. A joint that slides is taken to open as it does so, "
            f"which can overrate the arch.{enough_friction(assessments)}",
            *names,
        )
    yield from symmetric_traffic(structure, assessments)


def weak_ties(standing: Standing) -> str:
    """Return a sentence, with a space before it, on each tie that is too weak for the arch to stand."""
    return "".join(
        f" {tie.id} yields: the arch needs {digits_above(tie.utilisation, 1)} times its strength."
        for tie in standing.ties
        if tie.utilisation > 1
    )


def sliding(assessments: Mapping[str, Assessment]) -> list[str]:
    return [name for name, each in assessments.items() if each.mechanism and each.mechanism.slides]


def enough_friction(assessments: Mapping[str, Assessment]) -> str:
    """Return a sentence, with a space before it, on the friction that stops all sliding, if that is known."""
    slide = [assessments[name] for name in sliding(assessments)]
    frictions = [each.mechanism.enough_friction or 0 for each in slide if each.mechanism]
    if not all(frictions):
        return ""
    scope = " for the choice that governs" if any(each.cause.choice for each in slide) else ""
    return f" A friction of {max(frictions):g} is enough{scope}."


def symmetric_traffic(structure: Structure, assessments: Mapping[str, Assessment]) -> Iterator[Message]:
    is_half = any(support.type == "guided" for support in structure.supports)
    if is_half and any(each.cause.traffic.is_on_the_span for each in assessments.values()):
        yield warning(
            Code.FEW_MECHANISMS,
            "A guided end mirrors the traffic, and traffic on one side alone is usually far worse for "
            "masonry. Model the whole arch.",
        )


def scope(structure: Structure) -> list[Message]:
    """Return what the limit analysis assumes, as notes. There are none without [masonry]."""
    return [note(Code.SCOPE_OF_MASONRY, text) for text in (*assumed(structure), *unlimited(structure))]


def assumed(structure: Structure) -> Iterator[str]:
    if structure.model.masonry is None:
        return
    yield (
        "The limit analysis assumes rigid abutments, one ring that does not separate, joints normal to the "
        "axis that take no tension, small displacements, and no spandrel walls."
    )
    if any(resisting_fills(structure.model)):
        yield (
            "The passive pressure acts in full wherever it helps at collapse, although it takes a large "
            "movement to arise."
        )


def unlimited(structure: Structure) -> Iterator[str]:
    """Name the defaults that err on the unsafe side."""
    masonry = structure.model.masonry
    if masonry is None:
        return
    if not masonry.strength:
        yield "Without masonry.strength the masonry never crushes, which overrates the arch."
    if not masonry.friction:
        yield "Without masonry.friction no joint slides."
    if ties := [str(tie.id) for tie in structure.ties if not tie.table.strength]:
        names = listed(ties, quoted=False)
        yield f"A tie without a strength never yields, which can overrate the arch: {names}."
