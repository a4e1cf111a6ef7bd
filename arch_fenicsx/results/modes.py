"""Modes of buckling and vibration, as they are reported."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from .. import checks
from ..equals import GREATEST_SHARE
from ..errors import InputError
from ..model.combinations import Choice
from ..piecewise import Array, Piecewise
from .curves import Curves
from .positions import part_named


class Mode(NamedTuple):
    """A buckling factor or a frequency, with the displacements and the rotations of its shape."""

    value: float
    shape: Curves
    member: str = "arch"  # in which it mostly lies


def mode_records(key: str, modes: Sequence[Mode]) -> list[dict[str, Any]]:
    """The modes of one list, which share their mesh."""
    if not modes:
        return []
    first = modes[0].shape
    series = Piecewise(first.series.nodes, np.stack([mode.shape.series.coefficients for mode in modes]))
    shapes = replace(first, series=series, noise=np.stack([mode.shape.noise for mode in modes]))
    arch, *others = (shapes.on(part).stations(np.array(part.stations)) for part in first.structure.parts)
    found: list[dict[str, Any]] = [
        {key: mode.value, "stations": rows} for mode, rows in zip(modes, arch, strict=True)
    ]
    for number, record in enumerate(found if others else ()):
        record |= {"member": modes[number].member} | by_member(
            [{"stations": rows[number]} for rows in others]
        )
        if "uz" in first.names:  # the deck does not move out of the plane
            del record["deck"]
    return found


def by_member(others: Sequence[Any]) -> dict[str, Any]:
    """The keys of the JSON for the members after the arch."""
    return ({"deck": others[0]} if others else {}) | ({"columns": list(others[1:])} if others[1:] else {})


def mode_along(modes: Sequence[Mode], number: int, count: int, key: str, on: str) -> dict[str, Array]:
    if not modes:
        raise InputError(f"There is no mode here. They are asked for by {key}.")
    shape = modes[checks.whole("number", number, 1, len(modes)) - 1].shape
    return shape.on(part_named(shape.structure, on)).along(count, np.empty(0))


@dataclass(frozen=True, eq=False)
class Stability:
    """What is known of one case's buckling."""

    modes: Sequence[Mode] = ()
    note: str | None = None
    # The axial force at the first factor where the compression is greatest: value, x, s, buckling length
    critical_force: dict[str, Any] | None = None
    # The factor that the warning goes by, if there is one
    governing: float | None = None
    # In an envelope, the `axles` and the `lane` of the traffic that it is under
    traffic: Mapping[str, Any] = field(default_factory=dict)

    def records(self) -> list[dict[str, Any]]:
        """Return the list of the JSON. Its first entry says where any traffic stands."""
        found = mode_records("factor", self.modes)
        if found:
            found[0] |= self.traffic
        return found

    def under(self, label: str) -> "Stability":
        """With a note that names the choice."""
        return replace(
            self, note=f"These are of the choice that buckles first: {label}. {self.note or ''}".strip()
        )

    def is_below(self, other: "Stability | None") -> bool:
        """Return whether its factor is lower by more than round-off."""
        if other is None:
            return True
        return (self.governing or math.inf) < (other.governing or math.inf) * (1 - GREATEST_SHARE)


def weakest_choices(choices: Iterable[Choice], found: Mapping[str, Stability]) -> dict[str, Stability]:
    """By combination, from those by the choices' labels."""
    weakest: dict[str, Stability] = {}
    for choice in choices:
        if (each := found.get(choice.label)) and each.is_below(weakest.get(choice.combination.name)):
            weakest[choice.combination.name] = each.under(choice.label) if choice.picks else each
    return weakest
