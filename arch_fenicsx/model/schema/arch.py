"""The table [arch]."""

from typing import Annotated, Self

from pydantic import model_validator

from ..faults import Fault
from ..reading.values import (
    MAX_POINTS,
    Angle,
    Flag,
    Length,
    Position,
    Size,
    Table,
    listed,
    number,
    several,
    two,
    word,
)

MAX_HINGES = 20
# The rise and the level in spans, and the span of an ellipse in rises
MAX_RATIO = 100

# The keys that give each shape
SHAPE_KEYS = {
    "circular": ("span", "rise", "level", "radius", "angle", "start_slope"),
    "parabolic": ("span", "rise", "level"),
    "catenary": ("span", "rise", "level"),
    "pointed": ("span", "rise", "radius"),
    "elliptical": ("span", "rise"),
    "arcs": ("arcs", "start_slope"),
    "polygon": ("points",),
    "spline": ("points",),
}

Arc = Annotated[tuple[Size, Angle], two("[radius, angle]")]
Vertex = Annotated[tuple[Length, ...], listed((2, 3), "[x, y], or [x, y, radius]")]


class Arch(Table):
    shape: Annotated[str, word(*SHAPE_KEYS)] = "circular"
    span: Size | None = None
    rise: Length | None = None
    level: Length = 0.0
    radius: Size | None = None
    angle: Annotated[float, number("angle", "positive")] | None = None
    start_slope: Angle | None = None
    arcs: Annotated[tuple[Arc, ...], several(MAX_POINTS)] = ()
    points: Annotated[tuple[Vertex, ...], several(MAX_POINTS)] = ()
    closed: Flag = False
    hinges: Annotated[tuple[Position, ...], several(MAX_HINGES)] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.points:
            self.need('points make a "polygon" or a "spline"', "shape")
        if self.arcs:
            self.need('arcs need the shape "arcs"', "shape")
        keys = SHAPE_KEYS[self.shape]
        others = [key for shape_keys in SHAPE_KEYS.values() for key in shape_keys if key not in keys]
        self.forbid(f'the shape "{self.shape}" takes only {", ".join(keys)}', *others)
        if self.shape == "circular":
            self._check_circle()
        elif self.shape == "arcs":
            self._check_arcs()
        elif self.shape in ("polygon", "spline"):
            self._check_points()
        else:
            self.need(f'the shape "{self.shape}" is given by span and rise', "span", "rise")
        if abs(self.start_slope or 0) > 180:
            raise Fault(f"{self.start_slope!r} must be from -180 to 180 degrees.", "start_slope")
        self._check_proportions()
        return self

    def _check_circle(self) -> None:
        either = "give span and rise, or radius and angle, but not both"
        if self.given("span", "rise", "level"):
            if self.given("rise"):
                self.forbid("give rise or radius, but not both", "radius")
            self.forbid(either, "angle", "start_slope")
            self.need("a circular arch without an angle needs it", "span")
            if not self.given("radius"):
                self.need("give it (0 for a straight beam), or radius", "rise")
        elif self.given("radius", "angle", "start_slope"):
            self.need("a circular arch without a span needs radius and angle", "radius", "angle")
        else:
            self.need("give span and rise (0 for a straight beam), or radius and angle", "span")
        if self.angle and not 1e-9 <= self.angle <= 360 + 1e-9:
            raise Fault(f"{self.angle!r} must be from 1e-9 to 360 degrees.", "angle")

    def _check_arcs(self) -> None:
        if not self.arcs:
            raise Fault("this is missing: give at least one [radius, angle].", "arcs")
        for i, (_, angle) in enumerate(self.arcs):
            if not 1e-9 <= abs(angle) <= 360 + 1e-9:
                raise Fault(f"the angle {angle!r} must be from 1e-9 to 360 degrees in size.", "arcs", i)

    def _check_points(self) -> None:
        if len(self.points) < 2:
            raise Fault("give at least two points [x, y], of which the first is [0, 0].", "points")
        if any(self.points[0][:2]):
            raise Fault("the first point must be [0, 0]: x and y count from the left end.", "points", 0)
        for i, (_, _, *radius) in enumerate(self.points):
            if radius and self.shape == "spline":
                raise Fault("a spline's point is [x, y]. Only a polygon has roundings.", "points", i)
            if radius and radius[0] < 0:
                raise Fault(f"the radius {radius[0]!r} must be zero or positive.", "points", i)
            if any(radius) and i in (0, len(self.points) - 1):
                advice = " Start the ring on a straight side." if self.closed else ""
                raise Fault(f"an end cannot be rounded.{advice}", "points", i)

    def _check_proportions(self) -> None:
        if self.span is None:
            return
        for name, size in (("rise", self.rise), ("level", self.level)):
            if size and abs(size) > MAX_RATIO * self.span:
                raise Fault(f"{size!r} is more than {MAX_RATIO} times the span, {self.span!r}.", name)
        if self.shape in ("pointed", "elliptical") and self.rise is not None:
            if self.rise <= 0:
                raise Fault(f'{self.rise!r} must be positive for the shape "{self.shape}".', "rise")
            if self.shape == "elliptical" and self.rise * MAX_RATIO < self.span:
                raise Fault(f"{self.rise!r} is less than 1/{MAX_RATIO} of the span, {self.span!r}.", "rise")
