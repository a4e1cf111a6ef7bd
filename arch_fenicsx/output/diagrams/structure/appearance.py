"""What the picture of a distributed load needs to know of it."""

from typing import NamedTuple

from ....model.loads import Spread
from ....model.schema import Fill, Heat, SelfWeight
from ....model.structure import Structure


class Ground(NamedTuple):
    level: float
    is_water: bool


class Appearance(NamedTuple):
    arrows: bool = True
    note: str = ""
    projected_on: int | None = None
    follows_kinks: bool = False
    labelled_by_peak: bool = False
    ground: Ground | None = None


def appearance_of(structure: Structure, spread: Spread) -> Appearance:
    load = structure.model.load[spread.index or 0]
    if isinstance(load, SelfWeight):
        return Appearance(False, "self-weight")
    if isinstance(load, Fill):
        note = f"{'water' if load.lateral == 1 else 'fill'} of {load.unit_weight!r}"
        return Appearance(True, note, None, True, True, Ground(load.level, load.lateral == 1))
    if isinstance(load, Heat):
        faces = (
            f"{face} {' to '.join(dict.fromkeys(map(repr, getattr(load, face))))}"
            for face in load.given("uniform", "outer", "inner")
        )
        note = f"temperature ({', '.join(faces)})"
        if load.given("from_", "to"):
            note += f" from {load.from_!r} to {load.to!r}"
        return Appearance(False, note + {"deck": " on the deck", "all": " on all members"}.get(load.on, ""))
    if getattr(load, "per", "") == "projection":
        return Appearance(projected_on=int(getattr(load, "direction", "") == "x"))
    return Appearance()
