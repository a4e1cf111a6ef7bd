"""Supports, bars and bedding, placed on their members."""

import math
from typing import NamedTuple

from .elements import ElementId
from .faults import KeyPath
from .schema import LOCAL_SUPPORTS, SUPPORT_TYPES, BarTable, Support


class Springs(NamedTuple):
    """A support is three springs kx, ky and kr, each from 0 to infinity. Their x axis lies at `angle`."""

    stiffness: tuple[float, ...]
    angle: float


class PlacedSupport(NamedTuple):
    id: ElementId  # of the kind "left", "right" or "support"
    key: KeyPath  # the path of its table, and of its entry in `at` if it is an inner support
    t: float
    table: Support
    springs: Springs

    @property
    def name(self) -> str:
        return str(self.id)

    @property
    def table_path(self) -> KeyPath:
        return self.key[:2]


class Tie(NamedTuple):
    """A tie or a hanger joins two values of t."""

    id: ElementId
    table: BarTable
    table_path: KeyPath
    start: float
    end: float
    area: float
    stiffness: float  # EA
    length: float


class Bed(NamedTuple):
    """Springs hold the arch between two values of t."""

    start: float
    end: float
    normal: float
    tangent: float
    side: int  # 0 if it pushes and pulls; 1 for ground on the outer face, −1 on the inner


def springs_of(support: Support, slope: float) -> Springs:
    """Return the springs of a support where the axis has this slope. A given spring overrides the type."""
    stiffness = []
    for spring, is_held in zip(
        (support.kx, support.ky, support.kr), SUPPORT_TYPES[support.type], strict=True
    ):
        if spring is not None:
            stiffness.append(float(spring))
        elif is_held:
            stiffness.append(math.inf)
        else:
            stiffness.append(0.0)
    angle = slope if support.type in LOCAL_SUPPORTS else math.radians(support.angle)
    return Springs(tuple(stiffness), angle)
