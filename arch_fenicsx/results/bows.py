"""The name of an imperfection's shape."""

from typing import NamedTuple

from ..model.elements import ElementId

# This stands in place of a member, for a mode in which the members lean more than they bend.
SWAY = ElementId("sway")


class Bow(NamedTuple):
    """Which shape an imperfection has. With neither a wave nor a member, it is the first buckling mode."""

    # The number of half waves of a sine along the arch
    waves: int | None = None
    # The member whose own first mode it is, or `SWAY`
    member: ElementId | None = None

    @property
    def keys(self) -> dict[str, int | str]:
        """What the JSON and the CSV files say of it, beside the `imperfection` with its sign."""
        if self.waves:
            return {"imperfection_waves": self.waves}
        if self.member:
            return {"imperfection_member": str(self.member)}
        return {}


FIRST_MODE = Bow()


class SignedBow(NamedTuple):
    """An imperfection's size with its sign, which is 0 if there is none, and its shape."""

    size: float = 0.0
    bow: Bow = FIRST_MODE
