"""The table [masonry]."""

from typing import Annotated

from ..reading.values import Modulus, Name, Table, number


class Masonry(Table):
    strength: Modulus | None = None
    friction: Annotated[float, number("plain number", "positive")] | None = None
    rising: Name | None = None
