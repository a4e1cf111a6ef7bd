"""`check`: every item that could govern a design, and one verdict on them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from ...model.frame.scaled_arch import ScaledArch
from ...model.input_warnings import about_cases_named_twice, about_idle_keys
from ...model.model import Model, structure_of
from ...model.structure import Structure
from ...model.weight import weight_of
from ...results.messages import Message
from ...results.public.verdict import Verdict
from ...results.stability import SAFE
from ...results.values import Extreme, Rating
from ...results.verdict import BUCKLING, LATERAL_BUCKLING, Item, Reason, Status, VerdictRecord
from ..envelope_analysis import EnvelopeAnalysis
from ..envelope_utilisation import utilisation_with_traffic
from ..messages import combinations, inputs, masonry, order, stability, strength, theory, traffic
from ..open_fill import try_utilisation
from ..stability.vibration import NEAR_ONE
from . import collapse, scope
from .buckling import buckling_item
from .deflection import deflection_item
from .doubts import doubts
from .forces import DesignForces, design_forces
from .lateral import lateral_item, out_of_the_plane, with_braces_tried
from .loads import combinations_to_check
from .reasons import open_assumption
from .state import with_state
from .strength import strength_item


def check(model: Model) -> Verdict:
    """Check a design's strength, its stability in both planes and its deflection, with the traffic placed.

    Args:
        model: A `Model`. Without combinations, all its loads act together, and each case also alone.

    Returns:
        "pass" only if all that could govern has been checked. Otherwise, what fails or is still open.

    Raises:
        InputError: It is no `Model`, or its traffic has no one place on it.
        MechanismError: The structure is free to move in its plane.
        AccuracyError: The model's tolerance cannot be reached.
    """
    record = verdict_on(structure_of(model))
    order.announce(record.messages)
    return Verdict(record)


def verdict_on(structure: Structure) -> VerdictRecord:
    arch = ScaledArch(structure)
    if structure.model.masonry:
        return _verdict_on_masonry(arch)
    sideways = out_of_the_plane(arch)
    analysis = _in_the_plane_alone(structure) if isinstance(sideways, Reason) else _analysis_of(arch)
    lateral = []
    of_braces: list[Message] = []
    if sideways:
        item, of_braces = with_braces_tried(lateral_item(analysis, sideways), analysis, sideways)
        lateral.append(item)
    if structure.bracing and structure.model.analysis.order == 2 and any(map(_buckles, lateral)):
        analysis = _in_the_plane_alone(structure)

    least = analysis.factor_search.least()
    forces = design_forces(analysis, least.weakest)
    found = [_strength_item(analysis.structure, forces), buckling_item(analysis, least, forces), *lateral]
    if structure.deflection_limits:
        found.append(deflection_item(analysis))
    items = {item.name: with_state(analysis, item) for item in found}
    return VerdictRecord(
        structure=structure,
        messages=order.ordered(
            [*_of_the_model(analysis), *_of_the_searches(analysis, items), *forces.messages, *of_braces]
        ),
        items=items,
        rating=forces.rating,
        rating_covers_stability=_covers_stability(structure, forces.rating, items),
        weight=weight_of(structure),
        assumed=list(scope.assumed(structure)),
        not_checked=list(scope.not_checked(structure)),
    )


def _strength_item(structure: Structure, forces: DesignForces) -> Item:
    """Return the item, which is also open if it rests on where a fill acts."""

    def utilisation(other: Structure) -> Extreme:
        return utilisation_with_traffic(_analysis_of(ScaledArch(other)))

    item = strength_item(structure, forces)
    warnings = try_utilisation(structure, forces.utilisation, utilisation)
    return replace(item, reasons=[*item.reasons, *map(open_assumption, warnings)])


def _analysis_of(arch: ScaledArch) -> EnvelopeAnalysis:
    return EnvelopeAnalysis(arch, combinations_to_check(arch.structure), every_member=True)


def _verdict_on_masonry(arch: ScaledArch) -> VerdictRecord:
    """The elastic forces play no part in it, nor do the warnings on them. Any deflection is elastic."""
    structure = arch.structure
    found = collapse.assess_for_strength(arch)
    items = [collapse.collapse_item(structure, found)]
    if structure.deflection_limits:
        analysis = _analysis_of(arch)
        items.append(with_state(analysis, deflection_item(analysis)))
    return VerdictRecord(
        structure=structure,
        messages=order.ordered([*_slips(structure), *masonry.doubts(structure), *collapse.notes(structure)]),
        items={item.name: item for item in items},
        rating=collapse.masonry_rating(structure, found),
        rating_covers_stability=False,
        weight=weight_of(structure),
        assumed=list(collapse.assumed(structure)),
        not_checked=list(collapse.not_checked(structure)),
    )


def _in_the_plane_alone(structure: Structure) -> EnvelopeAnalysis:
    """Return the analysis of a structure that does not stand out of its plane."""
    return _analysis_of(ScaledArch(structure.without_bracing()))


def _buckles(item: Item) -> bool:
    return item.value is not None and NEAR_ONE.buckles(item.value)


def _covers_stability(structure: Structure, rating: Rating | None, items: Mapping[str, Item]) -> bool:
    """Tell whether the structure is shown to be stable under as much traffic as the rating allows."""
    if rating is None:
        return False
    factors = [item for name, item in items.items() if name in (BUCKLING, LATERAL_BUCKLING)]
    if any(item.status is not Status.PASS for item in factors):
        return False
    if structure.model.analysis.order == 2:
        return True
    return all(item.value is None or item.value >= SAFE * max(rating.factor, 1) for item in factors)


def _slips(structure: Structure) -> Iterator[Message]:
    yield from inputs.from_the_model(structure.warnings)
    yield from inputs.from_the_model(about_idle_keys(structure.model))
    yield from inputs.from_the_model(about_cases_named_twice(structure.combinations.values()))
    yield from inputs.from_the_model(doubts(structure))


def _of_the_searches(analysis: EnvelopeAnalysis, items: Mapping[str, Item]) -> Iterator[Message]:
    """Say which factors rest on a search among the placements of the traffic."""
    if not any(choice.track for choice in analysis.combinations.times(1).choices):
        return
    notes = {BUCKLING: traffic.BUCKLING_SEARCHED, LATERAL_BUCKLING: traffic.LATERAL_BUCKLING_SEARCHED}
    yield from (note for name, note in notes.items() if name in items and items[name].governing)
    if analysis.arch.has_contact:
        yield traffic.BUCKLING_FACTOR_JUMPS


def _of_the_model(analysis: EnvelopeAnalysis) -> Iterator[Message]:
    """Yield the warnings and the notes that no item gives as a reason."""
    structure = analysis.structure
    yield from _slips(structure)
    yield from inputs.idle_movements(structure)
    yield from inputs.of_the_loads(structure)
    yield from theory.deep_section(structure)
    yield from strength.scope(structure)
    yield from stability.lasting_contact(structure)
    cases = analysis.cases
    if structure.model.analysis.order == 1:
        records = [each for label, each in cases.first_order.records.items() if cases.is_designed_for(label)]
        yield from combinations.first_of_each(
            list(theory.large_displacements(structure, records)), cases.choices.values()
        )
    yield from theory.round_off(float(analysis.linear_error), analysis.arch.tolerance)
