"""The verdict on masonry. Its item `collapse` takes the place of strength and buckling."""

import math
from collections.abc import Iterator, Mapping

from ...errors import listed
from ...model.combinations import Combination, all_together
from ...model.faults import dotted
from ...model.frame.scaled_arch import ScaledArch
from ...model.loads.fill import Fill
from ...model.loads.self_weight import SelfWeight
from ...model.structure import Structure
from ...model.weight import weight_left_out
from ...results.masonry import Assessment, Collapse, governing_assessment, safety_of, standing_of
from ...results.messages import Code, Message, note
from ...results.positions import location_of
from ...results.stability import digits_below
from ...results.values import Extreme, Rating
from ...results.verdict import COLLAPSE, Item, Reason, fails, is_open
from ..masonry.assessment import Assessed, assess
from ..messages import masonry
from .loads import loads_left_out
from .reasons import missing_strength, open_assumption
from .scope import deflections_left_out

NEVER_CHECKED = (
    "movement of the abutments",
    "separation of the rings",
    "spandrel walls",
    "buckling and snapping",
    "the arch across its width",
    "fatigue",
)
RATING_SCOPE = "That is the collapse factor, with no further margin."


def assess_for_strength(arch: ScaledArch) -> Assessed:
    return assess(arch, _combinations(arch.structure), with_traffic=True)


def _combinations(structure: Structure) -> list[Combination]:
    """Return the combinations for strength.

    Without any, all loads act together. Masonry stands only by its weight, so each case then also acts alone
    with those that hold the self-weight and the fill, and these without any other.
    """
    if structure.combinations:
        return [each for each in structure.combinations.values() if not each.service]
    weighty = {load.case.casefold() for load in structure.model.load if isinstance(load, SelfWeight | Fill)}
    weight = [case for case in structure.cases if case.casefold() in weighty]
    others = [case for case in structure.cases if case not in weight]
    together = all_together(structure.tracks, list(structure.cases))
    if not (weight and others):
        return [together]
    groups = [weight, *([*weight, case] for case in others if len(others) > 1)]
    alone = [
        Combination(" + ".join(cases), dict.fromkeys(cases, 1.0), traffic=together.traffic)
        for cases in groups
    ]
    return [together, *alone]


def collapse_item(structure: Structure, found: Assessed) -> Item:
    governing = governing_assessment(found.assessments.values())
    factor = safety_of(governing)
    failures = list(_collapses(governing))
    reasons = [
        *failures,
        *_without_strength(structure),
        *_slides(found.assessments, has_failed=bool(failures)),
        *map(open_assumption, found.messages),
        *(is_open(each.text, "supports") for each in masonry.symmetric_traffic(structure, found.assessments)),
        *loads_left_out(structure),
    ]
    value = None if math.isinf(factor) else Extreme(factor, cause=governing.cause)
    return Item(COLLAPSE, value, reasons, masonry=governing, by_load_model=_by_load_model(found))


def _by_load_model(found: Assessed) -> dict[str, Extreme]:
    """Return the least factor with each load model, over the combinations."""
    least: dict[str, Extreme] = {}
    for each in found.assessments.values():
        if not isinstance(each, Collapse):
            continue
        for name, factor in each.by_load_model.items():
            if name not in least or factor.value < least[name].value:
                least[name] = factor
    return least


def _collapses(governing: Assessment) -> Iterator[Reason]:
    if not standing_of(governing).stands:
        without = ", even without the rising load" if isinstance(governing, Collapse) else ""
        yield fails(
            f"No line of thrust fits within the ring{without}.{masonry.weak_ties(standing_of(governing))}"
        )
    elif isinstance(governing, Collapse) and governing.factor < 1:
        yield fails(f"The collapse factor is {digits_below(governing.factor, 1)}, below 1.")


def _without_strength(structure: Structure) -> Iterator[Reason]:
    assert structure.model.masonry is not None
    keys = [dotted((*tie.table_path, "strength")) for tie in structure.ties if not tie.table.strength]
    if not structure.model.masonry.strength:
        keys.insert(0, "masonry.strength")
    if keys:
        yield missing_strength(keys)


def _slides(assessments: Mapping[str, Assessment], has_failed: bool) -> Iterator[Reason]:
    names = masonry.sliding(assessments)
    if not names:
        return
    text = f"Sliding governs under {listed(names)}"
    if has_failed:
        yield is_open(f"{text}.")
        return
    text += (
        ", and limit analysis can overrate an arch that slides. It is settled only by a masonry.friction at "
        "which no joint slides."
    )
    yield is_open(text + masonry.enough_friction(assessments), "masonry.friction")


def masonry_rating(structure: Structure, found: Assessed) -> Rating | None:
    """Return the least collapse factor if the traffic rises, at the joint that turns most."""
    collapses = [each for each in found.assessments.values() if isinstance(each, Collapse)]
    if structure.rising.cases or not collapses:
        return None
    weakest = min(collapses, key=safety_of)
    if math.isinf(weakest.factor):
        return None
    location = location_of(structure, structure.axis.crown)
    if weakest.mechanism and weakest.mechanism.hinges:
        location = max(weakest.mechanism.hinges, key=lambda hinge: abs(hinge.rotation)).location
    reached = Extreme(1.0, location, weakest.cause, check=COLLAPSE)
    return Rating(weakest.factor, reached, weakest.note or RATING_SCOPE)


def notes(structure: Structure) -> Iterator[Message]:
    """Say which of the model's keys the verdict does not read."""
    model = structure.model
    if model.strength or structure.checks_laterally:
        yield note(
            Code.SCOPE_OF_MASONRY, "With [masonry], only solve and envelope read [strength] and [lateral]."
        )
    is_heated = any(load.thermal for case in structure.cases.values() for load in case.spreads)
    if is_heated or any(case.prestress for case in structure.cases.values()):
        yield note(Code.SCOPE_OF_MASONRY, "Heat and prestress do not change the factor.")


def assumed(structure: Structure) -> Iterator[str]:
    yield from masonry.assumed(structure)
    if not structure.combinations:
        yield (
            "With no combinations, the loads have no factors. They act together, and each case also alone "
            "with the self-weight and the fill."
        )
    if sentence := weight_left_out(structure):
        yield sentence
    yield "The strengths are design values, and a factor of 1 passes: no safety factor is added."
    if structure.deflection_limits:
        yield "The deflection is that of an elastic arch without cracks, so it may be far too small."
    if structure.ties:
        yield "Ties are straight and weightless, take no compression, and yield without breaking."


def not_checked(structure: Structure) -> Iterator[str]:
    assert structure.model.masonry is not None
    if not structure.model.masonry.friction:
        yield "sliding of the joints (masonry.friction)"
    yield from NEVER_CHECKED
    yield from deflections_left_out(structure)
