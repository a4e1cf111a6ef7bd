"""The tables [[load]] and [traffic]."""

from collections.abc import Mapping
from typing import Annotated, Self

from pydantic import PlainValidator, model_validator

from ...errors import quote
from ..faults import Fault
from ..units import Measured
from ..values import (
    Flag,
    Force,
    Length,
    Name,
    Position,
    Size,
    Stretch,
    Table,
    UnitWeight,
    choose,
    fold,
    number,
    ramp,
    several,
    two,
    word,
)

MAX_AXLES = 100

Temperature = Annotated[tuple[Measured, Measured], ramp("temperature change")]


class Load(Table):
    type: Annotated[str, PlainValidator(fold)]
    case: Name = "default"


class Point(Load):
    at: Position
    fx: Force = 0.0
    fy: Force = 0.0
    tangent: Force = 0.0
    normal: Force = 0.0
    moment: Annotated[float, number("moment")] = 0.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.given("fx", "fy", "tangent", "normal", "moment"):
            raise Fault("a point load needs at least one of fx, fy, tangent, normal and moment.")
        return self


class Distributed(Stretch, Load):
    direction: Annotated[str, word("x", "y", "tangent", "normal")]
    value: Annotated[tuple[Measured, Measured], ramp("force per length")]
    per: Annotated[str, word("length", "projection")] = "length"
    follows: Flag = True

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.direction in ("x", "y"):
            self.need('say whether the value is per "length" of the axis or per "projection"', "per")
        elif self.per == "projection":
            raise Fault(f"'projection' is only for the directions x and y, not {self.direction}.", "per")
        if self.follows and self.direction != "normal":
            self.forbid("only a load in the direction normal can follow the arch", "follows")
        return self


class SelfWeight(Load):
    pass


class Fill(Stretch, Load):
    level: Length
    unit_weight: UnitWeight
    lateral: Annotated[float, number("plain number", "zero or positive")] = 0.0
    width: Size | None = None


class Heat(Stretch, Load):
    uniform: Temperature | None = None
    outer: Temperature | None = None
    inner: Temperature | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.uniform:
            self.forbid("give uniform, or outer and inner, but not both", "outer", "inner")
        else:
            self.need("a temperature load needs uniform, or outer and inner", "outer", "inner")
        return self


LOADS: dict[str, type[Load]] = {
    "point": Point,
    "distributed": Distributed,
    "self-weight": SelfWeight,
    "temperature": Heat,
    "fill": Fill,
}


def read_load(value: object) -> Load:
    if isinstance(value, Load):
        return value
    if not isinstance(value, Mapping):
        raise Fault(f"{quote(value)} is not a table of keys.")
    types = [item for key, item in value.items() if fold(key) == "type"]
    if not types:
        keys = {fold(name) for table in LOADS.values() for name in table.model_fields}
        Load.model_validate(
            {key: item for key, item in value.items() if fold(key) not in keys} | {"type": ""}
        )
        raise Fault(f"this is missing. The choices are: {', '.join(LOADS)}.", "type")
    try:
        table = LOADS[choose(types[0], tuple(LOADS))]
    except Fault as fault:
        raise Fault(fault.text, "type") from None
    return table.model_validate(value)


Axle = Annotated[
    tuple[
        Annotated[float, number("length", "zero or positive")],
        Annotated[float, number("force", "zero or positive")],
    ],
    two("[distance behind the first axle, weight]"),
]


class Traffic(Table):
    axles: Annotated[tuple[Axle, ...], several(MAX_AXLES)] = ()
    lane: Annotated[float, number("force per length", "zero or positive")] = 0.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.axles:
            self.need("traffic needs axles or a lane load", "lane")
        return self
