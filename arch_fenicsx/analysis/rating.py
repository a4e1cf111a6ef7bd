"""An envelope's greatest utilisation, and the multiple of its traffic that the strength allows."""

import math
from collections.abc import Sequence

from ..errors import AccuracyError, MechanismError, StabilityError
from ..model.structure import Structure
from ..progress import progress
from ..results.planes import ElementResult
from ..results.quantities import UTILISATION
from ..results.values import Extreme, Range, Rating
from .design import Design
from .traffic.members import Enveloped, member_ranges
from .traffic.ranges import Ranges
from .traffic.superpositions import Superpositions
from .utilisation import greatest_of, in_a_bar

# Where effects do not add up, a rating is within this share of the root. The search for the worst placement
# may add about half as much.
NEAR_ROOT = 1e-4
# It is within this share of the multiple at which the arch gives way.
NEAR_COLLAPSE = 2e-3
# An envelope's own utilisation that is this near to 1 is found again, as closely as any trial's.
DECIDING = 1e-2
# A trial is at most so many times the last one that was carried.
MAX_GROWTH, MAX_TRIALS = 8, 30


def greatest_utilisation(
    structure: Structure, members: Sequence[Enveloped], bars: Sequence[ElementResult[Range]]
) -> Extreme:
    ranges = [member.ranges.extremes for member in members]
    candidates = [own[UTILISATION].max for own in ranges if UTILISATION in own]
    for number, bar in enumerate(bars):
        if UTILISATION in bar.values:
            candidates.append(in_a_bar(structure, number, bar.values[UTILISATION].max))
    return greatest_of(structure, candidates)


def _only_utilisation(design: Design, outcomes: Superpositions) -> Extreme:
    """Without any traffic that still moves."""
    structure, ranges = design.arch.structure, Ranges(design.arch, outcomes)
    members = member_ranges(structure, ranges, list(structure.checks.faces), only_checks=True)
    return greatest_utilisation(structure, members, ranges.bars())


def _at(design: Design, multiple: float) -> Extreme:
    if design.analysis.adds_up:
        assert not multiple
        return _only_utilisation(design, design.linear)
    combinations = design.combinations.times(multiple)
    sideways = (
        design.sideways(combinations)
        if design.analysis.lateral
        and (design.analysis.lateral.second_order or design.arch.structure.checks.lateral)
        else None
    )
    return _only_utilisation(design, design.solved_outcomes(combinations, sideways, only_checks=True))


def rate(design: Design, members: Sequence[Enveloped], utilisation: Extreme) -> Rating | None:
    """None if no multiple of the traffic brings a utilisation to 1."""
    if not any(any(choice.traffic) for choice in design.combinations.times(1).choices):
        return None
    structure = design.arch.structure
    is_needed = utilisation.value >= 1 or not design.analysis.adds_up
    if is_needed and (permanent := _at(design, 0)).value >= 1:
        assert permanent.cause is not None
        why = (
            f"Without any traffic, the utilisation is already {permanent.value:.3g} under "
            f"'{permanent.cause.label}': the permanent load alone exceeds the strength."
        )
        return Rating(0.0, permanent, why)
    if not design.analysis.adds_up:
        return _root(design, permanent, utilisation)
    inverses = [member.inverse_rating for member in members if member.inverse_rating]
    inverses += [in_a_bar(structure, *each) for each in enumerate(design.linear_ranges.bar_ratings())]
    found = greatest_of(structure, inverses)
    return Rating(1 / found.value, found) if found.value > 0 else None


def _root(design: Design, at_0: Extreme, at_1: Extreme) -> Rating | None:
    """By the secant method, within a bracket. The traffic is placed anew for each trial."""
    if abs(at_1.value - 1) < DECIDING:
        at_1 = _at(design, 1)
    tried = {0.0: at_0, 1.0: at_1}
    gives_way, why = math.inf, ""
    with progress("rating") as show:
        for done in range(MAX_TRIALS):
            misses = {multiple: found.value - 1 for multiple, found in tried.items()}
            nearest, second = sorted(misses, key=lambda multiple: abs(misses[multiple]))[:2]
            slope = (misses[second] - misses[nearest]) / (second - nearest)
            # The utilisation's rise for the whole of the traffic, or less where it levels off
            rise = min(-misses[0], slope * nearest) if slope > 0 else -misses[0]
            if abs(misses[nearest]) <= NEAR_ROOT * rise:
                return Rating(nearest, tried[nearest])
            high = min([gives_way, *(multiple for multiple, miss in misses.items() if miss > 0)])
            low = max(multiple for multiple, miss in misses.items() if miss < 0 and multiple < high)
            if high - low <= NEAR_COLLAPSE * low and high == gives_way:
                used = tried[low].value
                note = f"More traffic is not carried, though the utilisation is only {used:.3g}. {why}"
                return Rating(low, tried[low]._replace(check="stability"), note)
            if high - low <= NEAR_ROOT * low:
                return Rating(low, tried[high])
            guess = nearest - misses[nearest] / slope if slope > 0 else math.inf
            if not low < guess < high:
                guess = (low + high) / 2
            guess = min(guess, MAX_GROWTH * max(low, 1))
            try:
                tried[guess] = _at(design, guess)
            except (StabilityError, MechanismError, AccuracyError) as error:
                gives_way, why = guess, str(error)
            show(done + 1)
    if high < math.inf:
        raise AccuracyError(
            f"The rating lies between {low:.4g} and {high:.4g}, and could not be found more closely."
        )
    return None
