"""Loads placed on the axis, in the model's units. Analyses and pictures read these, whatever their type."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ...numerics.piecewise import Array
from ..axis import Points
from ..sections.cross_section import Properties

# The tangential and the normal part of a vector, or else a strain and a curvature
Parts = tuple[Array | float, Array | float]


class MassRule(Enum):
    """This says what a spread load adds to the mass that vibrates, if `analysis.mass` names its case."""

    CARRIED = auto()  # Its downward part is a weight that the structure carries.
    OWN = auto()  # It is the structure's own weight, whose mass is counted anyway.
    MASSLESS = auto()  # It adds nothing, and the user is warned if it acts downward.
    NEVER_DOWNWARD = auto()  # It adds nothing, since it is horizontal or no force at all.


class Ground(NamedTuple):
    """Soil or water lies on the outer face, up to this level."""

    level: float
    is_water: bool


@dataclass(frozen=True)
class Appearance:
    """This is all that a picture needs to know of a spread load, besides its size and direction."""

    arrows: bool = True  # whether a row of arrows shows it
    note: str = ""  # what the key says of it, without a combination's factor
    projected_on: int | None = None  # the coordinate that its value is per: 0 for x, 1 for y, or else the arc
    follows_kinks: bool = False  # whether the row of arrows breaks at the load's kinks
    labelled_by_peak: bool = False  # whether the label gives the greatest size, and not those at the ends
    ground: Ground | None = None


@dataclass(frozen=True)
class PointForce:
    """A force and a moment act in the plane at one t. A downward fy is a weight, and has mass."""

    t: float
    fx: float
    fy: float
    moment: float
    index: int | None = None  # among the file's loads, from 0
    face: int = 0  # as in `FACES`
    is_drawn: bool = True  # not if it is the share of a spread load that falls on a corner


class SideForce(NamedTuple):
    """A force and a torque act out of the plane at one t."""

    t: float
    fz: float
    torque: float
    face: int


@dataclass(frozen=True)
class Spread:
    """A load acts between two values of t.

    Its parts are the tangential and the normal force per length, or the strain and the curvature if it is
    thermal.
    """

    start: float
    end: float
    thermal: bool
    parts: Callable[[Array, Points, Properties], Parts]
    # Where the parts are not smooth, besides the axis's and the section's kinks
    kinks: tuple[float, ...] = ()
    # The part of the normal force that is a pressure, and stays normal to the deformed axis
    pressure: Callable[[Array, Points, Properties], Array | float] | None = None
    # Whether it acts on its `face` in the plane too, so that its tangential part has a moment about the axis
    has_lever_arm: bool = False
    # `SpreadLoad.place` fills in the rest for a load of the file.
    index: int | None = None  # among the file's loads, from 0
    face: int = 0  # as in `FACES`
    mass: MassRule = MassRule.MASSLESS
    appearance: Appearance = Appearance()

    @property
    def follows(self) -> bool:
        return self.pressure is not None

    @property
    def has_mass(self) -> bool:
        return self.mass is MassRule.CARRIED

    def times(self, factor: float) -> "Spread":
        def parts(t: Array, points: Points, section: Properties) -> Parts:
            first, second = self.parts(t, points, section)
            return factor * first, factor * second

        def pressure(t: Array, points: Points, section: Properties) -> Array | float:
            assert self.pressure
            return factor * self.pressure(t, points, section)

        return replace(self, parts=parts, pressure=pressure if self.follows else None)


@dataclass
class LoadCase:
    points: list[PointForce] = field(default_factory=list)
    spreads: list[Spread] = field(default_factory=list)
    # dx, dy and the rotation in radians, by the index in `Structure.all_supports`
    movement: dict[int, Array] = field(default_factory=dict)
    # The force, by the index in `Structure.bars`
    prestress: dict[int, float] = field(default_factory=dict)

    # These act out of the plane. The first of such a spread's parts is the force along z.
    side_points: list[SideForce] = field(default_factory=list)
    side_spreads: list[Spread] = field(default_factory=list)

    def add_prestress(self, bar: int, force: float) -> None:
        self.prestress[bar] = self.prestress.get(bar, 0.0) + force

    @property
    def is_lateral(self) -> bool:
        return bool(self.side_points or self.side_spreads)

    @property
    def is_empty(self) -> bool:
        """Tell whether nothing acts in the plane."""
        moves = any(movement.any() for movement in self.movement.values())
        return not (self.points or self.spreads or moves or any(self.prestress.values()))


def to_local(x: Array | float, y: Array | float, slope: Array | float) -> Parts:
    """Return the tangential and the normal part of a vector. The opposite slope turns them back."""
    cos = np.cos(slope)
    sin = np.sin(slope)
    return x * cos + y * sin, y * cos - x * sin
