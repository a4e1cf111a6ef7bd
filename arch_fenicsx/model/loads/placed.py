"""Loads placed on the axis, in its tangent and normal directions and in the model's units."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ...piecewise import Array
from ..axis import Axis, Points
from ..faults import Fault
from ..parts import Part
from ..reading.values import Place, Stretch
from ..schema import Distributed, Fill, Heat
from ..sections.cross_section import CrossSection, Locate, Properties

Parts = tuple[Array | float, Array | float]


@dataclass(frozen=True)
class PointForce:
    t: float
    fx: float
    fy: float
    moment: float
    index: int | None = None  # among the file's loads, from 0
    face: int = 0  # as in `FACES`


class SideForce(NamedTuple):
    t: float
    fz: float
    torque: float
    face: int


@dataclass(frozen=True)
class Spread:
    """Between two values of t: tangential and normal force per length, or else strain and curvature."""

    start: float
    end: float
    thermal: bool
    parts: Callable[[Array, Points, Properties], Parts]
    # Where the parts are not smooth, besides the axis's and the section's kinks
    kinks: tuple[float, ...] = ()
    # The part of the normal force that is a pressure, and stays normal to the deformed axis
    pressure: Callable[[Array, Points, Properties], Array | float] | None = None
    has_mass: bool = False  # its downward part is a weight that the arch carries
    index: int | None = None  # among the file's loads, from 0
    face: int = 0

    @property
    def follows(self) -> bool:
        return self.pressure is not None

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
    # dx, dy and the rotation in radians, by the support's index: the left, the right, and then the inner ones
    movement: dict[int, Array] = field(default_factory=dict)
    # The force by the bar's index: the ties, and then the hangers
    prestress: dict[int, float] = field(default_factory=dict)

    # Out of the plane. The first of such a spread's parts is the force along z.
    side_points: list[SideForce] = field(default_factory=list)
    side_spreads: list[Spread] = field(default_factory=list)

    def add_prestress(self, bar: int, force: float) -> None:
        self.prestress[bar] = self.prestress.get(bar, 0.0) + force

    @property
    def is_lateral(self) -> bool:
        return bool(self.side_points or self.side_spreads)

    @property
    def is_empty(self) -> bool:
        """In the plane."""
        moves = any(movement.any() for movement in self.movement.values())
        return not (self.points or self.spreads or moves or any(self.prestress.values()))


def to_local(x: Array | float, y: Array | float, slope: Array | float) -> Parts:
    """The tangential and normal parts of a vector. With the slope's sign changed, the way back."""
    cos, sin = np.cos(slope), np.sin(slope)
    return x * cos + y * sin, y * cos - x * sin


def self_weight(weight: float, part: Part, index: int) -> Spread:
    def parts(t: Array, points: Points, section: Properties) -> Parts:
        return to_local(0, -weight * section.area, points.slope)

    return Spread(part.first, part.last, False, parts, index=index)


def distributed(load: Distributed, axis: Axis, locate: Locate, index: int) -> Spread:
    start, end = extent(load, locate, "load", index)
    first, last = load.value
    projected, across = load.per == "projection", int(load.direction == "x")
    # The projected length is measured in stretches, between the points where the coordinate turns back.
    kinks = tuple(t for t in axis.turning_points(across) if projected and start < t < end)
    stops = np.array([start, *kinks, end])
    if projected and first != last:
        reached = axis.at(stops)[across]
        run = np.concatenate([[0], np.cumsum(np.abs(np.diff(reached)))])

    def parts(t: Array, points: Points, section: Properties) -> Parts:
        value: Array | float = first
        if first != last and projected:
            stretch = np.searchsorted(stops[1:-1], t)
            covered = run[stretch] + np.abs(points[across] - reached[stretch])
            value = first + (last - first) * np.minimum(covered / (run[-1] or 1), 1)
        elif first != last:
            value = first + (last - first) * (t - start) / (end - start)
        if projected:
            value = value * np.abs(np.sin(points.slope) if across else np.cos(points.slope))
        vector: Parts = (value, 0.0) if load.direction in ("x", "tangent", "z") else (0.0, value)
        return to_local(*vector, points.slope) if load.direction in ("x", "y") else vector

    def pressure(t: Array, points: Points, section: Properties) -> Array | float:
        return parts(t, points, section)[1]

    follows = load.follows and load.direction == "normal"
    return Spread(
        start, end, False, parts, kinks, pressure if follows else None, load.direction == "y", index
    )


def fill(load: Fill, axis: Axis, cross_section: CrossSection, locate: Locate, index: int) -> Spread:
    if load.width is None and not cross_section.has_width:
        raise Fault(
            "this is missing: the section has no width for the fill to act on.", "load", index, "width"
        )
    start, end = extent(load, locate, "load", index)
    changes = [*axis.crossings(load.level), *(() if load.uplift else axis.turning_points(0))]
    kinks = tuple(t for t in (locate(Place(arc=t)) for t in changes) if start < t < end)

    def vertical(t: Array, points: Points) -> Array:
        width = cross_section.width(t) if load.width is None else load.width
        return load.unit_weight * width * np.maximum(load.level - points.y, 0)

    def parts(t: Array, points: Points, section: Properties) -> Parts:
        # The outward normal is (−sin, cos).
        weight, cos, sin = vertical(t, points), np.cos(points.slope), np.sin(points.slope)
        facing_up = cos if load.uplift else np.maximum(cos, 0)
        return to_local(weight * load.lateral * sin, -weight * facing_up, points.slope)

    def pressure(t: Array, points: Points, section: Properties) -> Array:
        return -load.lateral * vertical(t, points)

    follows = load.is_pressure and load.lateral > 0
    return Spread(start, end, False, parts, kinks, pressure if follows else None, has_mass=True, index=index)


def temperature(load: Heat, part: Part, index: int) -> Spread:
    if (alpha := part.material.alpha) is None:
        raise Fault(f"this is missing: load[{index + 1}] is a temperature.", *part.material_path, "alpha")
    outer, inner = (np.array(load.uniform or face, float) for face in (load.outer, load.inner))
    if not part.section.has_depth and (outer != inner).any():
        raise Fault(
            f"this is missing: load[{index + 1}] heats the faces unequally.", *part.section_path, "depth"
        )
    start, end = extent(load, part.locate, "load", index)

    def parts(t: Array, points: Points, section: Properties) -> Parts:
        mean, difference = (np.interp(t, [start, end], pair) for pair in ((outer + inner) / 2, inner - outer))
        return alpha * mean, alpha * difference / section.depth if (outer != inner).any() else 0.0

    return Spread(start, end, True, parts, index=index)


def extent(stretch: Stretch, locate: Locate, *path: str | int) -> tuple[float, float]:
    start, end = locate(stretch.from_, *path, "from"), locate(stretch.to, *path, "to")
    if not start < end:
        raise Fault(f"from ({stretch.from_!r}) must lie to the left of to ({stretch.to!r}).", *path, "from")
    return start, end
