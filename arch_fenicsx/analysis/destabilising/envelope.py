"""An envelope's buckling in the plane: for each combination, the least factor over all placements."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ...model.combinations import Choice, by_combination, by_placing
from ...results.messages import Message
from ...results.modes import Buckling, weakest_choices
from ...results.quantities import IN_PLANE
from ...results.stability import StabilityCheck
from ..cases.buckling import check_in_plane, listed_buckling
from ..combinations import Combinations
from ..deformed.snapping import snaps
from ..messages.traffic import BUCKLING_FACTOR_JUMPS, BUCKLING_PROVEN, BUCKLING_SEARCHED
from ..traffic.placement import Placement, describe
from .choices import PROVEN_ABOVE, Destabiliser, WeakestChoice


class EnvelopeBuckling(NamedTuple):
    """What an envelope finds of buckling in the plane."""

    # By combination, if the model asks for the factors
    listed: dict[str, Buckling]
    check: StabilityCheck
    notes: list[Message]


def buckling_in_plane(combinations: Combinations, destabiliser: Destabiliser | None) -> EnvelopeBuckling:
    """Check these combinations. Only those with traffic need a `destabiliser`."""
    structure = combinations.arch.structure
    asked = structure.model.analysis
    if asked.order == 2 and asked.imperfection and not asked.buckling:
        return EnvelopeBuckling({}, StabilityCheck(), [])
    still = replace(combinations, choices=[each for each in combinations.choices if not any(each.traffic)])
    moving = replace(combinations, choices=[each for each in combinations.choices if any(each.traffic)])

    preloads, linear = still.preloads(Placement())
    listed = listed_buckling(structure, preloads)
    check = check_in_plane(structure, preloads, listed, linear)
    notes = []
    if destabiliser and moving.choices:
        unproven = moving.choices if asked.buckling else destabiliser.unproven(moving.choices)
        unsettled: dict[str, str] = {}
        is_proven = not asked.buckling
        for choices in by_combination(unproven).values():
            searched = destabiliser.in_plane(choices, math.inf if asked.buckling else PROVEN_ABOVE)
            own_listed, own_check = _under_the_worst(moving, choices, searched.weakest)
            listed |= own_listed
            check |= own_check
            unsettled |= searched.unsettled
            is_proven &= all(choice.label in searched.proven for choice in choices)
        if asked.order == 1:
            check |= snaps_under_traffic(moving, destabiliser, check)
        check |= StabilityCheck(unchecked=unsettled)
        notes.append(BUCKLING_PROVEN if is_proven else BUCKLING_SEARCHED)
        if combinations.arch.has_contact:
            notes.append(BUCKLING_FACTOR_JUMPS)
    choices = list(combinations.choices)
    return EnvelopeBuckling(weakest_choices(choices, listed), check.weakest(choices), notes)


def _under_the_worst(
    moving: Combinations, choices: Sequence[Choice], weakest: WeakestChoice | None
) -> tuple[dict[str, Buckling], StabilityCheck]:
    """Return the factors and the stability check for the weakest of one combination's choices."""
    structure = moving.arch.structure
    track = None
    if weakest:
        track = weakest.choice.track
        placement = weakest.trial.placement
        preloads = {weakest.choice.label: weakest.trial.preload}
    elif structure.model.analysis.buckling:
        placement = Placement()
        preloads = {choices[0].label: moving.preload(choices[0], placement)}
    else:
        return {}, StabilityCheck()
    (traffic,) = describe([placement], [track])
    listed = listed_buckling(structure, preloads)
    listed = {label: replace(buckling, traffic=traffic) for label, buckling in listed.items()}
    return listed, check_in_plane(structure, preloads, listed, None)


def snaps_under_traffic(
    moving: Combinations, destabiliser: Destabiliser, check: StabilityCheck
) -> StabilityCheck:
    """Check every choice for snapping, with its traffic where that compresses the members most.

    The least buckling factor of a combination stands for all its choices, since only that one is known.
    """
    known = check.low(IN_PLANE)
    low: dict[str, float] = {}
    for choices in by_combination(moving.choices).values():
        if factors := [known[choice.label] for choice in choices if choice.label in known]:
            low |= {choice.label: min(factors) for choice in choices}
    buckling = StabilityCheck({IN_PLANE: low}, unchecked=check.unchecked)
    found = StabilityCheck()
    for placing, members in by_placing(moving.choices).items():
        alike = replace(moving, choices=[moving.choices[index] for index in members])
        for placement in destabiliser.compressing(placing):
            preloads, _ = alike.preloads(placement)
            found |= snaps(preloads, buckling)
    return found
