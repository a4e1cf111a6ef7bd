"""The loads that a verdict is on, and those that it would leave out."""

from collections.abc import Iterator, Sequence

from ...errors import listed
from ...model.combinations import Combination, all_together, part_of
from ...model.structure import Structure
from ...model.track import Track
from ...results.verdict import Reason, is_open
from ..messages.inputs import no_loads


def combinations_to_check(structure: Structure) -> list[Combination]:
    """Return the model's combinations. Without any, all loads act together, and each case also alone."""
    if structure.combinations:
        return list(structure.combinations.values())
    together = all_together(structure.tracks, list(structure.cases))
    if len(structure.cases) == 1:
        return [together]
    return [together, *(Combination(name, {name: 1.0}) for name in structure.cases)]


def loads_left_out(structure: Structure) -> Iterator[Reason]:
    """Yield a reason if there are no loads, or if some are in no combination for strength."""
    if any(no_loads(structure)):
        yield is_open("The model has no loads: add a [[load]].", "load")
    if not structure.combinations:
        return
    for_strength = [each for each in structure.combinations.values() if not each.service]
    used = {case for combination in for_strength for case in combination.acting_cases}
    acting = [name for name, case in structure.cases.items() if case.is_lateral or not case.is_empty]
    unused = [name for name in acting if name not in used]
    for track in structure.tracks:
        unused += _unused_parts(track, for_strength)
    if unused:
        yield is_open(
            f"No combination for strength has {listed(unused)}: give each a factor in [combinations].",
            "combinations",
        )


def _unused_parts(track: Track, combinations: Sequence[Combination]) -> list[str]:
    """Name a load model that has no factor, or its axles or its lane if only they have none."""
    factors = [
        each.factors for combination in combinations for each in combination.traffic if each.track is track
    ]
    if not any(map(any, factors)):
        return [track.name]
    is_left_out = {
        "axles": track.traffic.axles and not any(each.axles for each in factors),
        "lane": track.traffic.lane and not any(each.lane for each in factors),
    }
    return [part_of(track.name, part) for part, left_out in is_left_out.items() if left_out]
