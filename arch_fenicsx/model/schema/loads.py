"""The tables [[load]] and [traffic]."""

from collections.abc import Callable, Mapping
from typing import Annotated, Self

from pydantic import PlainValidator, ValidationInfo, field_validator, model_validator

from ...errors import quote
from ..faults import Fault
from ..reading.units import Measured, scaled
from ..reading.values import (
    Flag,
    Force,
    Length,
    Name,
    Place,
    Size,
    Stretch,
    Table,
    Title,
    UnitWeight,
    choose,
    fold,
    number,
    positions,
    ramp,
    read_ramp,
    several,
    two,
    word,
)
from .lateral import Face

MAX_LOADS = 5000
MAX_AXLES = 100
RIGID_DECK = "the deck is taken to be rigid out of the plane, so only the arch takes such a load"

Temperature = Annotated[tuple[Measured, Measured], ramp("temperature change")]


class LoadTable(Table):
    type: Annotated[str, PlainValidator(fold)]
    case: Name = "default"
    name: Title = ""  # a label; see `Tables` for when it is the case
    on: Annotated[str, word("arch", "deck")] = "arch"
    face: Face = "axis"

    @property
    def is_lateral(self) -> bool:
        """Whether it acts out of the plane, wholly or in part."""
        return False


class Point(LoadTable):
    at: Annotated[Place | tuple[Place, ...], positions(MAX_LOADS)]
    fx: Force = 0.0
    fy: Force = 0.0
    tangent: Force = 0.0
    normal: Force = 0.0
    moment: Annotated[float, number("moment")] = 0.0
    fz: Force = 0.0
    torque: Annotated[float, number("moment")] = 0.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (self.in_plane or self.is_lateral):
            raise Fault(
                "a point load needs at least one of fx, fy, tangent, normal and moment, or fz or torque."
            )
        if self.on == "deck":
            self.forbid(RIGID_DECK, "fz", "torque")
        return self

    @property
    def in_plane(self) -> bool:
        return bool(self.given("fx", "fy", "tangent", "normal", "moment"))

    @property
    def is_lateral(self) -> bool:
        return bool(self.given("fz", "torque"))

    @property
    def places(self) -> tuple[Place, ...]:
        return self.at if isinstance(self.at, tuple) else (self.at,)


class Distributed(Stretch, LoadTable):
    """Once `read_load` has it, the value is a force per length and "down" has become y."""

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

    @property
    def is_lateral(self) -> bool:
        return self.direction == "z"


class Downward(Distributed):
    """A load that was given in the direction "down", and is now in y with the other sign."""

    @classmethod
    def of(cls, load: Distributed) -> "Downward":
        value = _times(load.value, -1, _negated)
        return cls.model_construct(load.model_fields_set, **vars(load) | {"direction": "y", "value": value})


def _negated(value: Measured) -> str:
    if not value:
        return value.written
    return value.written[1:].lstrip() if value < 0 else "-" + value.written.lstrip("+")


def _times(
    pair: tuple[Measured, Measured], factor: float, write: Callable[[Measured], str]
) -> tuple[Measured, Measured]:
    """A multiple of a ramp. One value that stood for both ends still does."""
    start, end = (scaled(value, factor, write(value)) for value in pair)
    return start, start if pair[0] is pair[1] else end


class SelfWeight(LoadTable):
    on: Annotated[str, word("arch", "deck", "all")] = "all"


class Fill(Stretch, LoadTable):
    on: Annotated[str, word("arch")] = "arch"
    level: Length
    unit_weight: UnitWeight
    lateral: Annotated[float, number("plain number", "zero or positive")] = 0.0
    width: Size | None = None
    follows: Flag | None = None
    uplift: Flag = True

    @property
    def is_pressure(self) -> bool:
        """Whether its lateral part follows the axis, as water does by default."""
        return self.lateral == 1 if self.follows is None else self.follows


class Heat(Stretch, LoadTable):
    on: Annotated[str, word("arch", "deck", "all")] = "arch"
    uniform: Temperature | None = None
    outer: Temperature | None = None
    inner: Temperature | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.uniform:
            self.forbid("give uniform, or outer and inner, but not both", "outer", "inner")
        else:
            self.need("a temperature load needs uniform, or outer and inner", "outer", "inner")
        if self.on == "all":
            self.forbid(
                'with on = "all", the temperature is the same everywhere', "from_", "to", "outer", "inner"
            )
            if self.uniform and self.uniform[0] != self.uniform[1]:
                raise Fault('with on = "all", give one value.', "uniform")
        return self


LOADS: dict[str, type[LoadTable]] = {
    "point": Point,
    "distributed": Distributed,
    "self-weight": SelfWeight,
    "temperature": Heat,
    "fill": Fill,
}


def read_load(value: object) -> LoadTable:
    if isinstance(value, LoadTable):
        return value
    if not isinstance(value, Mapping):
        raise Fault(f"{quote(value)} is not a table of keys.")
    types = [item for key, item in value.items() if fold(key) == "type"]
    if not types:
        keys = {fold(name) for table in LOADS.values() for name in table.model_fields}
        LoadTable.model_validate(
            {key: item for key, item in value.items() if fold(key) not in keys} | {"type": ""}
        )
        raise Fault(f"this is missing. The choices are: {', '.join(LOADS)}.", "type")
    try:
        table = LOADS[choose(types[0], tuple(LOADS))]
    except Fault as fault:
        raise Fault(fault.text, "type") from None
    load = table.model_validate(value)
    return Downward.of(load) if isinstance(load, Distributed) and load.direction == "down" else load


Axle = Annotated[
    tuple[
        Annotated[float, number("length", "zero or positive")],
        Annotated[float, number("force", "zero or positive")],
    ],
    two("[distance behind the first axle, weight]"),
]


class Traffic(Stretch):
    axles: Annotated[tuple[Axle, ...], several(MAX_AXLES)] = ()
    lane: Annotated[float, number("force per length", "zero or positive")] = 0.0
    level: Length | None = None
    spread: Annotated[float, number("plain number", "zero or positive")] = 0.0
    contact: Annotated[float, number("length", "zero or positive")] = 0.0
    face: Face = "axis"

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.spread:
            self.need("the axles spread from the height of the road", "level")
        elif self.given("level"):
            self.need(
                "level only counts for axles that spread, by so much to each side over a unit of depth",
                "spread",
            )
        if not self.axles:
            self.need("traffic needs axles or a lane load", "lane")
        return self
