"""A deflection beside its limit."""

from collections.abc import Iterable
from typing import NamedTuple

from ..numerics.equals import first_greatest
from .values import Extreme


class Deflection(NamedTuple):
    """The uy that is largest beside its limit, on the deck or else on the arch."""

    # With its sign, its place and its cause
    uy: Extreme
    # That of its combination, as a length
    limit: float

    @property
    def size(self) -> float:
        return abs(self.uy.value)

    @property
    def value(self) -> float:
        """Its size over its limit, which it exceeds above 1."""
        return self.size / self.limit


def greatest_deflection(candidates: Iterable[Deflection], tolerance: float) -> Deflection | None:
    """Return the first that is greatest beside its limit, or None if there are none."""
    listed = list(candidates)
    if not listed:
        return None
    return listed[first_greatest({index: each.value for index, each in enumerate(listed)}, tolerance)]
