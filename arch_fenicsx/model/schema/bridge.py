"""The rest of a bridge: the tables [deck], [[hanger]], [[column]] and [[support]]."""

from typing import Annotated, Self

from pydantic import model_validator

from ..faults import Fault, KeyPath
from ..reading.values import Length, Place, Position, Table, positions, several, word
from .section import Material, Section
from .strength import Strength
from .supports import GLOBAL_SUPPORTS, BarTable, Support

MAX_HANGERS = 200
MAX_COLUMNS = 100
MAX_SUPPORTS = 100
MAX_DECK_HINGES = 200

Places = Place | tuple[Place, ...]
Joining = Annotated[str, word("rigid", "pinned")]


def each_of(places: Places) -> tuple[Place, ...]:
    return places if isinstance(places, tuple) else (places,)


def entries(places: Places, *path: str | int) -> list[tuple[Place, KeyPath]]:
    """Return each position with its own path. `path` is that of the key."""
    if isinstance(places, tuple):
        return [(place, (*path, index)) for index, place in enumerate(places)]
    return [(places, path)]


class Deck(Table):
    level: Length = 0.0
    from_: Length | None = None
    to: Length | None = None
    section: Section
    material: Material | None = None
    strength: Strength | None = None
    hinges: Annotated[tuple[Position, ...], several(MAX_DECK_HINGES)] = ()
    joints: Annotated[str, word("rigid", "pinned", "none")] = "rigid"


class Hanger(BarTable):
    at: Annotated[Places, positions(MAX_HANGERS)]
    to: Annotated[Places, positions(MAX_HANGERS)] | None = None

    @model_validator(mode="after")
    def _check_lists(self) -> Self:
        feet = len(each_of(self.at))
        heads = len(each_of(self.to or self.at))
        if feet != heads and min(feet, heads) > 1:
            raise Fault(f"there are {heads} positions here, and {feet} in at. Give as many, or one.", "to")
        return self

    @property
    def count(self) -> int:
        return max(len(each_of(self.at)), len(each_of(self.to or self.at)))


class Column(Table):
    at: Annotated[Places, positions(MAX_COLUMNS)]
    section: Section
    material: Material | None = None
    strength: Strength | None = None
    bottom: Joining = "rigid"
    top: Joining = "rigid"
    lateral: Joining = "rigid"  # its foot, out of the plane


class InnerSupport(Support):
    type: Annotated[str, word(*GLOBAL_SUPPORTS)]
    at: Annotated[Places, positions(MAX_SUPPORTS)]
    on: Annotated[str, word("arch", "deck")] = "arch"
