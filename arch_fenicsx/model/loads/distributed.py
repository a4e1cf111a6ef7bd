"""A force per length that is constant, or varies linearly."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Annotated, Self

import numpy as np
from pydantic import ValidationInfo, field_validator, model_validator

from ...numerics.piecewise import Array
from ..axis import Axis, Points
from ..faults import Fault
from ..reading.units import Measured, scaled
from ..reading.values import Flag, Size, Stretch, read_ramp, word
from ..sections.cross_section import Properties
from .base import RIGID_DECK, Concern, LoadTable, Site, Slip, SpreadLoad
from .placed import Appearance, MassRule, Parts, Spread, to_local


class Distributed(Stretch, SpreadLoad):
    """Once it is read and standardised, the value is a force per length, and "down" has become y."""

    direction: Annotated[str, word("x", "y", "down", "tangent", "normal", "z")]
    width: Size | None = None
    value: tuple[Measured, Measured]
    per: Annotated[str, word("length", "projection")] = "length"
    follows: Flag = True

    @field_validator("value", mode="plain")
    @classmethod
    def _read_value(cls, value: object, info: ValidationInfo) -> tuple[Measured, Measured]:
        if "width" not in info.data:  # it is at fault itself, so the value's dimension is unknown
            return read_ramp(0, "force per area")
        if (width := info.data["width"]) is None:
            return read_ramp(value, "force per length")
        return _times(read_ramp(value, "force per area"), width, lambda end: f"{end!r} × {width!r}")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.direction in ("x", "y", "down"):
            self.need('say whether the value is per "length" of the axis or per "projection"', "per")
        elif self.per == "projection":
            raise Fault(f"'projection' is only for the directions x and y, not {self.direction}.", "per")
        if self.follows and self.direction != "normal":
            self.forbid("only a load in the direction normal can follow the arch", "follows")
        if self.is_lateral and self.on == "deck":
            raise Fault(f"{RIGID_DECK}.", "direction")
        return self

    def standardised(self) -> LoadTable:
        if self.direction != "down":
            return self
        keys = vars(self) | {"direction": "y", "value": _times(self.value, -1, _negated)}
        return Downward.model_construct(self.model_fields_set, **keys)

    @property
    def is_lateral(self) -> bool:
        return self.direction == "z"

    @property
    def has_face(self) -> bool:
        return True

    @property
    def tells_faces_apart(self) -> bool:
        return self.direction == "normal"

    def slips(self, site: Site) -> Iterable[Slip]:
        return ()

    @property
    def mass_rule(self) -> MassRule:
        if self.direction == "y":
            return MassRule.CARRIED
        if self.direction in ("x", "z"):
            return MassRule.NEVER_DOWNWARD
        return MassRule.MASSLESS

    @property
    def projected_on(self) -> int | None:
        """Return the coordinate across the force, 0 for x and 1 for y, if the value is per projection."""
        if self.per != "projection":
            return None
        return 1 if self.direction == "x" else 0

    def appearance(self, site: Site) -> Appearance:
        return Appearance(projected_on=self.projected_on)

    def distribution(self, site: Site) -> Spread:
        start, end = site.extent(self)
        projection = None
        if self.projected_on is not None:
            projection = _Projection(site.part.axis, self.projected_on, start, end)
        first, last = self.value

        def parts(t: Array, points: Points, section: Properties) -> Parts:
            value: Array | float = first
            if first != last and projection:
                value = first + (last - first) * projection.share_covered(t, points)
            elif first != last:
                value = first + (last - first) * (t - start) / (end - start)
            if projection:
                value = value * projection.per_length(points)
            return self._in_local_axes(value, points.slope)

        def pressure(t: Array, points: Points, section: Properties) -> Array | float:
            _, normal = parts(t, points, section)
            return normal

        follows = self.follows and self.direction == "normal"
        return Spread(
            start,
            end,
            thermal=False,
            parts=parts,
            kinks=projection.turning_points if projection else (),
            pressure=pressure if follows else None,
        )

    def _in_local_axes(self, value: Array | float, slope: Array) -> Parts:
        if self.direction == "x":
            return to_local(value, 0.0, slope)
        if self.direction == "y":
            return to_local(0.0, value, slope)
        if self.direction == "normal":
            return 0.0, value
        return value, 0.0  # The first part is along the tangent, or else along z.


class Downward(Distributed):
    """A load was given in the direction "down", and is now in y with the other sign."""

    def slips(self, site: Site) -> Iterator[Slip]:
        if min(self.value) >= 0 and max(self.value) > 0:
            warning = f'{site.name}.value: a negative value in the direction "down" acts upward.'
            yield Slip(Concern.VALUE, warning)


class _Projection:
    """A stretch of the axis is projected on x (0) or y (1). Where it turns back, the length still adds up."""

    def __init__(self, axis: Axis, coordinate: int, start: float, end: float) -> None:
        self._axis = axis
        self._coordinate = coordinate
        self.turning_points = tuple(t for t in axis.turning_points(coordinate) if start < t < end)
        self._stops = np.array([start, *self.turning_points, end])

    @cached_property
    def _coordinates_at_stops(self) -> Array:
        return self._axis.at(self._stops)[self._coordinate]

    @cached_property
    def _lengths_at_stops(self) -> Array:
        return np.concatenate([[0], np.cumsum(np.abs(np.diff(self._coordinates_at_stops)))])

    def share_covered(self, t: Array, points: Points) -> Array:
        """Return the share of the projected length that lies before each t."""
        stop = np.searchsorted(self._stops[1:-1], t)
        beyond_stop = np.abs(points[self._coordinate] - self._coordinates_at_stops[stop])
        whole = self._lengths_at_stops[-1] or 1
        return np.minimum((self._lengths_at_stops[stop] + beyond_stop) / whole, 1)

    def per_length(self, points: Points) -> Array:
        """Return the projection of a unit length of the axis."""
        if self._coordinate == 0:
            return np.abs(np.cos(points.slope))
        return np.abs(np.sin(points.slope))


def _negated(value: Measured) -> str:
    """Return how the value with the other sign would be written."""
    if not value:
        return value.written
    if value < 0:
        return value.written[1:].lstrip()
    return "-" + value.written.lstrip("+")


def _times(
    pair: tuple[Measured, Measured], factor: float, write: Callable[[Measured], str]
) -> tuple[Measured, Measured]:
    """Return a multiple of a ramp. One value that stood for both ends still does."""
    start, end = pair
    scaled_start = scaled(start, factor, write(start))
    if end is start:
        return scaled_start, scaled_start
    return scaled_start, scaled(end, factor, write(end))
