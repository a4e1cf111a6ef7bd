"""Modes of buckling and of vibration, in either plane."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .. import checks
from ..errors import InputError
from ..model.combinations import Choice
from ..model.elements import ARCH, ElementId
from ..numerics.equals import GREATEST_SHARE, first_least
from ..numerics.piecewise import Array
from .curves import Curves
from .positions import part_named
from .values import NO_TRAFFIC, Location, TrafficPosition


class Mode(NamedTuple):
    """A buckling factor or a frequency, with the displacements and the rotations of its shape."""

    value: float
    shape: Curves
    member: ElementId = ARCH  # in which it mostly lies


class CriticalForce(NamedTuple):
    """The axial force at the first factor where the compression is greatest, and its buckling length."""

    value: float
    location: Location
    length: float


@dataclass(frozen=True, eq=False)
class Buckling:
    """The buckling factors of one case or combination, in one plane."""

    modes: Sequence[Mode] = ()
    # Why the list ends early, and which choice it belongs to
    note: str | None = None
    critical_force: CriticalForce | None = None
    # The factor that the warning goes by, if there is one
    governing: float | None = None
    # In an envelope, where the traffic stands
    traffic: TrafficPosition = NO_TRAFFIC
    # The factors' estimated relative error
    error: float = 0.0

    def under(self, label: str) -> "Buckling":
        """Return the same with a note that names the choice."""
        note = f"These are of the choice that buckles first: {label}. {self.note or ''}"
        return replace(self, note=note.strip())

    def is_below(self, other: "Buckling | None") -> bool:
        """Return whether its factor is lower by more than round-off."""
        if other is None:
            return True
        return (self.governing or math.inf) < (other.governing or math.inf) * (1 - GREATEST_SHARE)


def weakest(found: Mapping[str, Buckling]) -> str | None:
    """Return the name with the least factor, if any has a factor."""
    factors = {name: each.governing for name, each in found.items() if each.governing is not None}
    if not factors:
        return None
    return first_least(factors, GREATEST_SHARE)


def weakest_choices(choices: Iterable[Choice], found: Mapping[str, Buckling]) -> dict[str, Buckling]:
    """Return the factors by combination, from those by the labels of its choices."""
    least: dict[str, Buckling] = {}
    for choice in choices:
        name = choice.combination.name
        buckling = found.get(choice.label)
        if buckling and buckling.is_below(least.get(name)):
            least[name] = buckling.under(choice.label) if choice.picks else buckling
    return least


def mode_along(modes: Sequence[Mode], number: int, count: int, key: str, on: str) -> dict[str, Array]:
    """Return one mode's curves on a member, for a user's arguments. `key` asks for such modes."""
    if not modes:
        raise InputError(f"There is no mode here. They are asked for by {key}.")
    number = checks.whole("number", number, 1, len(modes))
    shape = modes[number - 1].shape
    return shape.on(part_named(shape.structure, on)).along(count, np.empty(0))
