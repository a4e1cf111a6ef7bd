"""The loads that a verdict is on, and those that it would leave out."""

from collections.abc import Iterator

from ...errors import listed
from ...model.combinations import Combination, all_together
from ...model.structure import Structure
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
    used = {case for combination in for_strength for case in combination.cases}
    acting = [name for name, case in structure.cases.items() if case.is_lateral or not case.is_empty]
    unused = [name for name in acting if name not in used]
    tracks = {track for combination in for_strength for track in combination.tracks}
    unused += [track.name for track in structure.tracks if track not in tracks]
    if unused:
        yield is_open(
            f"No combination for strength has {listed(unused)}: give each a factor in [combinations].",
            "combinations",
        )
