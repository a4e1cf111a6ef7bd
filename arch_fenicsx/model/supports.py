"""Supports and bars, placed on their members."""

import math
from typing import NamedTuple

from .elements import ElementId
from .schema import LOCAL_SUPPORTS, SUPPORT_TYPES, BarTable, Support


class Springs(NamedTuple):
    """A support as three springs, each from 0 to infinity, whose x axis lies at `angle`."""

    stiffness: tuple[float, ...]
    angle: float


class PlacedSupport(NamedTuple):
    id: ElementId  # of the kind "left", "right" or "support"
    key: tuple[str | int, ...]  # the path of its table
    t: float
    table: Support
    springs: Springs

    @property
    def name(self) -> str:
        return str(self.id)


class Tie(NamedTuple):
    """A tie or a hanger."""

    id: ElementId
    table: BarTable
    start: float  # t
    end: float
    area: float
    stiffness: float  # EA
    length: float


def springs_of(support: Support, slope: float) -> Springs:
    springs = zip((support.kx, support.ky, support.kr), SUPPORT_TYPES[support.type], strict=True)
    stiffness = tuple((math.inf if held else 0.0) if k is None else float(k) for k, held in springs)
    return Springs(stiffness, slope if support.type in LOCAL_SUPPORTS else math.radians(support.angle))
