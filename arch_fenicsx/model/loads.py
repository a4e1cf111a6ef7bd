"""Loads placed on the axis, in its tangent and normal directions and in the model's units."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ..piecewise import Array
from .axis import Axis, Points
from .faults import Fault
from .schema import Distributed, Fill, Heat, Material
from .section import CrossSection, Locate, Properties
from .values import Place, Stretch

Parts = tuple[Array | float, Array | float]


@dataclass(frozen=True)
class PointForce:
    t: float
    fx: float
    fy: float
    moment: float


@dataclass(frozen=True)
class Spread:
    """Between two values of t: tangential and normal force per length, or else strain and curvature."""

    start: float
    end: float
    thermal: bool
    parts: Callable[[Array, Points, Properties], Parts]
    kinks: tuple[
        float, ...
    ] = ()  # where the parts are not smooth, besides the axis's and the section's kinks
    follows: bool = False  # a pressure, which stays normal to the deformed axis
    has_mass: bool = False  # its downward part is a weight that the arch carries


@dataclass
class LoadCase:
    points: list[PointForce] = field(default_factory=list)
    spreads: list[Spread] = field(default_factory=list)
    # dx, dy and the rotation in radians, of the left and the right support
    movement: Array = field(default_factory=lambda: np.zeros((2, 3)))
    # The force by the tie's index, from 0
    prestress: dict[int, float] = field(default_factory=dict)

    @property
    def is_empty(self) -> bool:
        return not (self.points or self.spreads or self.movement.any() or any(self.prestress.values()))


def to_local(x: Array | float, y: Array | float, slope: Array | float) -> Parts:
    """The tangential and normal parts of a vector. With the slope's sign changed, the way back."""
    cos, sin = np.cos(slope), np.sin(slope)
    return x * cos + y * sin, y * cos - x * sin


def self_weight(weight: float) -> Spread:
    return Spread(0, 1, False, lambda t, points, section: to_local(0, -weight * section.area, points.slope))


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
        vector: Parts = (value, 0.0) if load.direction in ("x", "tangent") else (0.0, value)
        return to_local(*vector, points.slope) if load.direction in ("x", "y") else vector

    follows = load.follows and load.direction == "normal"
    return Spread(start, end, False, parts, kinks, follows=follows, has_mass=load.direction == "y")


def fill(load: Fill, axis: Axis, cross_section: CrossSection, locate: Locate, index: int) -> Spread:
    if load.width is None and not cross_section.has_width:
        raise Fault(
            "this is missing: the section has no width for the fill to act on.", "load", index, "width"
        )
    start, end = extent(load, locate, "load", index)
    shores = (locate(Place(arc=t)) for t in axis.crossings(load.level))

    def parts(t: Array, points: Points, section: Properties) -> Parts:
        width = cross_section.width(t) if load.width is None else load.width
        pressure = load.unit_weight * width * np.maximum(load.level - points.y, 0)
        # The outward normal is (−sin, cos).
        cos, sin = np.cos(points.slope), np.sin(points.slope)
        return to_local(pressure * load.lateral * sin, -pressure * cos, points.slope)

    return Spread(start, end, False, parts, tuple(t for t in shores if start < t < end), has_mass=True)


def temperature(load: Heat, material: Material, has_depth: bool, locate: Locate, index: int) -> Spread:
    if (alpha := material.alpha) is None:
        raise Fault(f"this is missing: load[{index + 1}] is a temperature.", "material", "alpha")
    outer, inner = (np.array(load.uniform or face, float) for face in (load.outer, load.inner))
    if not has_depth and (outer != inner).any():
        raise Fault(f"this is missing: load[{index + 1}] heats the faces unequally.", "section", "depth")
    start, end = extent(load, locate, "load", index)

    def parts(t: Array, points: Points, section: Properties) -> Parts:
        mean, difference = (np.interp(t, [start, end], pair) for pair in ((outer + inner) / 2, inner - outer))
        return alpha * mean, 0.0 if section.depth is None else alpha * difference / section.depth

    return Spread(start, end, True, parts)


def extent(stretch: Stretch, locate: Locate, *path: str | int) -> tuple[float, float]:
    start, end = locate(stretch.from_, *path, "from"), locate(stretch.to, *path, "to")
    if not start < end:
        raise Fault(f"from ({stretch.from_!r}) must lie to the left of to ({stretch.to!r}).", *path, "from")
    return start, end
