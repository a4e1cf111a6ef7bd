"""What every type of load must say of itself."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum, auto
from typing import Annotated, Any, ClassVar, NamedTuple

from pydantic import PlainValidator

from ..complete import refuse_incomplete
from ..faults import Fault
from ..parts import Part
from ..reading.values import Name, Place, Stretch, Table, Title, fold, word
from ..schema import Material
from ..schema.lateral import FACES, Face
from ..supports import Tie
from .placed import Appearance, LoadCase, MassRule, Spread

MAX_LOADS = 5000
RIGID_DECK = "the deck is taken to be rigid out of the plane, so only the arch takes such a load"


def extent(stretch: Stretch, locate: Callable[..., float], *path: str | int) -> tuple[float, float]:
    """Return the t at which a stretch starts and ends. `path` is that of its table."""
    start = locate(stretch.from_, *path, "from")
    end = locate(stretch.to, *path, "to")
    if not start < end:
        raise Fault(f"from ({stretch.from_!r}) must lie to the left of to ({stretch.to!r}).", *path, "from")
    return start, end


@dataclass(frozen=True)
class Site:
    """One load of the file is placed on one member."""

    part: Part
    index: int  # among the file's loads, from 0
    gravity: float | None  # unknown in a file without units, unless it is given

    @property
    def path(self) -> tuple[str, int]:
        """Return the path of the load's table, for a `Fault`."""
        return "load", self.index

    @property
    def name(self) -> str:
        """Return the load's name in a message, such as "load[2]"."""
        return f"load[{self.index + 1}]"

    def extent(self, stretch: Stretch) -> tuple[float, float]:
        return extent(stretch, self.part.locate, *self.path)


class Concern(IntEnum):
    """This says what a slip is about. Slips are reported in this order."""

    NO_EFFECT = auto()
    LOADED_FACE = auto()  # left out if the whole axis seems to be reversed, which is the likelier cause
    VALUE = auto()


class Slip(NamedTuple):
    """A load is valid, but is probably not what was meant."""

    concern: Concern
    warning: str


class LoadKeys(Table):
    """Every [[load]] has these keys."""

    type: Annotated[str, PlainValidator(fold)]
    case: Name = "default"
    name: Title = ""  # a label; see `Tables` for when it is the case
    on: Annotated[str, word("arch", "deck")] = "arch"
    face: Face = "axis"


class LoadTable(LoadKeys):
    """A subclass is one type of load: its keys, and all that the rest of the program asks about it.

    A subclass that leaves out an abstract member cannot be defined. `LOAD_TYPES` gives each its word.
    """

    # What the report's table of loads says of one whose own keys were all left out
    without_keys: ClassVar[str] = "with its default values"

    def __init_subclass__(cls, is_base: bool = False, **options: Any) -> None:
        super().__init_subclass__(**options)
        if not is_base:
            refuse_incomplete(cls)

    @abstractmethod
    def place(self, site: Site, case: LoadCase) -> None:
        """Add what acts on one member to the load case."""

    @property
    @abstractmethod
    def is_lateral(self) -> bool:
        """Tell whether it acts out of the plane, wholly or in part."""

    @property
    @abstractmethod
    def has_face(self) -> bool:
        """Tell whether it may act above or below the axis, so that a missing `face` is an assumption."""

    @property
    @abstractmethod
    def tells_faces_apart(self) -> bool:
        """Tell whether it would act otherwise if the outer and the inner face were swapped."""

    @abstractmethod
    def slips(self, site: Site) -> Iterable[Slip]:
        """Return the warnings about keys that were probably not meant."""

    @property
    def loaded_face(self) -> int:
        """Return the face on which it acts, as in `FACES`."""
        return FACES[self.face]

    @property
    def places(self) -> tuple[Place, ...]:
        """Return the positions of a load that acts at points."""
        return ()

    @property
    def stretch(self) -> Stretch | None:
        """Return the part of its member that it is limited to, if the file names one."""
        if isinstance(self, Stretch) and self.given("from_", "to"):
            return self
        return None

    def standardised(self) -> "LoadTable":
        """Return it in its one standard form, if there are several ways to write it."""
        return self

    def place_on_bars(self, bars: Sequence[Tie], material: Material, case: LoadCase) -> None:
        """Add what acts on the ties and hangers, which is usually nothing. The material is the arch's."""

    def notes(self, has_other_elements: bool) -> Iterable[str]:
        """Return what the results should say of it. The other elements are a deck, ties or hangers."""
        return ()


class SpreadLoad(LoadTable, is_base=True):
    """A subclass is a type of load that is spread along a member."""

    @abstractmethod
    def distribution(self, site: Site) -> Spread:
        """Return where it acts on one member, and how strongly. `place` cuts it to any `from` and `to`."""

    @property
    @abstractmethod
    def mass_rule(self) -> MassRule:
        """Say what it adds to the mass that vibrates."""

    @abstractmethod
    def appearance(self, site: Site) -> Appearance:
        """Say how a picture shows it, and what the key calls it."""

    def place(self, site: Site, case: LoadCase) -> None:
        spread = replace(
            self.distribution(site),
            index=site.index,
            face=self.loaded_face,
            mass=self.mass_rule,
            appearance=self.appearance(site),
        )
        if self.stretch:
            start, end = site.extent(self.stretch)
            spread = replace(spread, start=max(spread.start, start), end=min(spread.end, end))
        if self.is_lateral:
            case.side_spreads.append(spread)
        else:
            case.spreads.append(spread)
