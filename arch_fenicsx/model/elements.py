"""The names of a structure's members, supports, bars and braces."""

from typing import NamedTuple


class ElementId(NamedTuple):
    """An element has a kind, such as "deck" or "tie", and a number from 1 where there may be several."""

    kind: str
    number: int | None = None

    def __str__(self) -> str:
        return self.kind if self.number is None else f"{self.kind}[{self.number}]"

    @property
    def in_a_sentence(self) -> str:
        """Return its name as a sentence has it, such as "the deck" or "tie[2]"."""
        return f"the {self.kind}" if self.number is None else str(self)

    @property
    def is_bar(self) -> bool:
        return self.kind in ("tie", "hanger")


ARCH = ElementId("arch")
DECK = ElementId("deck")
