"""An envelope's buckling in the plane: for each combination, the least factor over all placements."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ...model.combinations import Choice, by_combination
from ...results.modes import Buckling, weakest_choices
from ...results.quantities import IN_PLANE
from ...results.stability import SAFE, StabilityCheck
from ..combinations import Combinations
from ..deformed.snapping import snaps
from ..static import CaseAnalysis, verdict_on
from ..traffic.placement import Placement, describe
from .choices import PROVEN_ABOVE, Destabiliser

PROVEN = (
    f"Wherever the traffic stands, the buckling factor in the plane is at least {SAFE} under each "
    "combination that has any. That is proven: it holds with every section and bar at its own greatest "
    "compression."
)
SEARCHED = (
    "The worst placement of the traffic for buckling in the plane was searched, to 1 %. That is no proof."
)
LETS_GO = (
    "A buckling factor jumps where a bar goes slack or the arch leaves the ground, so a placement between "
    "those that were tried may have a lower one."
)


class EnvelopeBuckling(NamedTuple):
    """What an envelope finds of buckling in the plane."""

    # By combination, if the model asks for the factors
    stabilities: dict[str, Buckling]
    verdict: StabilityCheck
    notes: list[str]


def buckling_in_plane(
    analysis: CaseAnalysis, combinations: Combinations, destabiliser: Destabiliser | None
) -> EnvelopeBuckling:
    """Check these combinations. Only those with traffic need a `destabiliser`."""
    structure = analysis.arch.structure
    asked = structure.model.analysis
    if asked.order == 2 and asked.imperfection and not asked.buckling:
        return EnvelopeBuckling({}, StabilityCheck(), [])
    still = replace(combinations, choices=[each for each in combinations.choices if not any(each.traffic)])
    moving = replace(combinations, choices=[each for each in combinations.choices if any(each.traffic)])

    preloads, linear = still.preloads(Placement())
    stabilities = analysis.stabilities(preloads)
    verdict = verdict_on(structure, preloads, stabilities, linear)
    notes = []
    if destabiliser and moving.choices:
        doubtful = moving.choices if asked.buckling else destabiliser.unproven(moving.choices)
        for choices in by_combination(doubtful).values():
            found, own = _under_the_worst(analysis, moving, destabiliser, choices)
            stabilities |= found
            verdict |= own
        if asked.order == 1:
            verdict |= _snaps(moving, destabiliser.compressing, verdict)
        verdict |= StabilityCheck(unchecked=dict(destabiliser.unsettled))
        is_proven = all(choice.label in destabiliser.proven for choice in moving.choices)
        notes.append(PROVEN if is_proven and not asked.buckling else SEARCHED)
        if analysis.arch.has_contact:
            notes.append(LETS_GO)
    choices = list(combinations.choices)
    return EnvelopeBuckling(weakest_choices(choices, stabilities), verdict.weakest(choices), notes)


def _under_the_worst(
    analysis: CaseAnalysis, moving: Combinations, destabiliser: Destabiliser, choices: Sequence[Choice]
) -> tuple[dict[str, Buckling], StabilityCheck]:
    """Return the factors and the stability check for the weakest of one combination's choices."""
    structure = analysis.arch.structure
    is_asked = structure.model.analysis.buckling
    target = math.inf if is_asked else PROVEN_ABOVE
    if weakest := destabiliser.in_plane(choices, target):
        placement = weakest.trial.placement
        preloads = {weakest.choice.label: weakest.trial.preload}
    elif is_asked:
        placement = Placement()
        preloads = {choices[0].label: moving.preload(choices[0], placement)}
    else:
        return {}, StabilityCheck()
    (traffic,) = describe([placement], structure.track.axis)
    found = {label: replace(each, traffic=traffic) for label, each in analysis.stabilities(preloads).items()}
    return found, verdict_on(structure, preloads, found, None)


def _snaps(moving: Combinations, placements: Sequence[Placement], verdict: StabilityCheck) -> StabilityCheck:
    """Check every choice for snapping, with its traffic at each of these placements.

    The least buckling factor of a combination stands for all its choices, since only that one is known.
    """
    known = verdict.low(IN_PLANE)
    low: dict[str, float] = {}
    for choices in by_combination(moving.choices).values():
        if factors := [known[choice.label] for choice in choices if choice.label in known]:
            low |= {choice.label: min(factors) for choice in choices}
    buckling = StabilityCheck({IN_PLANE: low}, unchecked=verdict.unchecked)
    found = StabilityCheck()
    for placement in placements:
        preloads, _ = moving.preloads(placement)
        found |= snaps(preloads, buckling)
    return found
