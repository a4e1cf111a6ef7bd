"""The table [arch]."""

import os
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import ConfigDict, PlainValidator, TypeAdapter, ValidationInfo, field_validator, model_validator

from ...errors import quote
from ..faults import Fault, UnitFault
from ..reading.survey import Survey, SurveyFile, SurveyFolder, read_survey
from ..reading.units import Measured, measure, scaled
from ..reading.values import (
    MAX_POINTS,
    MAX_SURVEYED,
    Angle,
    Flag,
    Length,
    Position,
    Size,
    Table,
    is_list,
    listed,
    number,
    several,
    two,
    whole,
    word,
)
from .lateral import FACES, Face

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
    "polygon": ("points", "unit", "columns"),
    "spline": ("points", "unit", "columns", "accuracy", "face"),
}

Arc = Annotated[tuple[Size, Angle], two("[radius, angle]")]
Vertex = Annotated[tuple[Length, ...], listed((2, 3), "[x, y], or [x, y, radius]")]
_VERTICES: TypeAdapter[tuple[Vertex, ...]] = TypeAdapter(
    Annotated[tuple[Vertex, ...], several(MAX_SURVEYED)], config=ConfigDict(defer_build=True)
)
_COLUMN_NUMBER: TypeAdapter[int] = TypeAdapter(
    Annotated[int, whole(1, 1000)], config=ConfigDict(defer_build=True)
)


def _read_unit(value: object) -> Measured:
    """Return one of the unit, so that the model counts as one with units."""
    if isinstance(value, Measured):
        return value
    try:
        one = measure(f"1 {value}", "length")
    except Fault:
        one = None
    if not (one and one.unit):
        raise UnitFault(f'{quote(value)} is no unit of length, such as "m", "mm" or "ft".')
    return scaled(one, 1, str(value).strip())


def _read_columns(value: Any) -> tuple[str | int, ...]:
    if not is_list(value) or len(value) not in (2, 3):
        raise Fault(
            f'{quote(value)} must name the horizontal and the vertical column, as ["x", "z"] or [2, 3].'
        )
    return tuple(map(_read_column, value))


def _read_column(value: object) -> str | int:
    if isinstance(value, str) and not value.isdecimal():
        return value
    return _COLUMN_NUMBER.validate_python(value)


class Arch(Table):
    shape: Annotated[str, word(*SHAPE_KEYS)] = "circular"
    span: Size | None = None
    rise: Length | None = None
    level: Length = 0.0
    radius: Size | None = None
    angle: Annotated[float, number("angle", "positive")] | None = None
    start_slope: Angle | None = None
    arcs: Annotated[tuple[Arc, ...], several(MAX_POINTS)] = ()
    # A file of points is read with these two, so they come first.
    unit: Annotated[Measured, PlainValidator(_read_unit)] | None = None
    columns: Annotated[tuple[str | int, ...], PlainValidator(_read_columns)] = ()
    points: tuple[Vertex, ...] | Survey = ()
    accuracy: Size | None = None
    face: Face = "axis"
    closed: Flag = False
    hinges: Annotated[tuple[Position, ...], several(MAX_HINGES)] = ()

    @field_validator("points", mode="plain")
    @classmethod
    def _read_points(cls, value: object, info: ValidationInfo) -> tuple[Vertex, ...] | Survey:
        if isinstance(value, Survey):
            return value
        if not isinstance(value, str | os.PathLike | SurveyFile):
            return _VERTICES.validate_python(value)
        if not {"unit", "columns"} <= info.data.keys():  # one is at fault itself
            return ()
        file = value if isinstance(value, SurveyFile) else SurveyFolder(Path()).file(value)
        return read_survey(file, info.data["columns"], info.data["unit"])

    @property
    def is_surveyed(self) -> bool:
        """Tell whether the axis is more than a line through points that the model lists."""
        return bool(isinstance(self.points, Survey) or self.accuracy or FACES[self.face])

    @property
    def lengths(self) -> list[float | None]:
        """Return the lengths that give the axis, as they were written. A file of points has its unit."""
        vertices = () if isinstance(self.points, Survey) else self.points
        radii = [radius for radius, _ in self.arcs]
        return [self.span, self.radius, self.unit, *radii, *(length for each in vertices for length in each)]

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
            raise Fault("give at least two points [x, y], or the name of a CSV file.", "points")
        if len(self.points) > MAX_POINTS and self.accuracy is None:
            raise Fault(
                f"there are {len(self.points):,} points; the limit is {MAX_POINTS:,}, or {MAX_SURVEYED:,} "
                "for a spline with an accuracy.",
                "points",
            )
        if self.closed:
            self.forbid("a closed ring cannot be smoothed", "accuracy")
        if self.closed and FACES[self.face]:
            raise Fault("the points of a closed ring must lie on its axis.", "face")
        if not isinstance(self.points, Survey):
            self.forbid("it is only for a file of points", "unit", "columns")
            self._check_roundings(self.points)

    def _check_roundings(self, points: tuple[Vertex, ...]) -> None:
        for i, (_, _, *radius) in enumerate(points):
            if radius and self.shape == "spline":
                raise Fault("a spline's point is [x, y]. Only a polygon has roundings.", "points", i)
            if radius and radius[0] < 0:
                raise Fault(f"the radius {radius[0]!r} must be zero or positive.", "points", i)
            if any(radius) and i in (0, len(points) - 1):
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
