"""The tables of a model file, and the checks that each can make by itself."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, PlainValidator, model_validator

from ..errors import quote
from .faults import Fault
from .units import Measured
from .values import (
    Flag,
    Name,
    Place,
    Position,
    Profile,
    Table,
    Title,
    choose,
    fold,
    number,
    profile,
    ramp,
    several,
    two,
    word,
)

MAX_LOADS = 5000
MAX_CASES = 200
MAX_COMBINATIONS = 1000
MAX_STATIONS = 2000
MAX_AXLES = 100

Length = Annotated[float, number("length")]
Size = Annotated[float, number("length", "positive")]
Angle = Annotated[float, number("angle")]
Force = Annotated[float, number("force")]
Modulus = Annotated[float, number("stress", "positive")]
Plain = Annotated[float, number("plain number")]
Spring = Annotated[float, number("force per length", "zero or positive")]
Temperature = Annotated[tuple[Measured, Measured], ramp("temperature change")]
Dimension = Annotated[Profile, profile("length")]
Area = Annotated[Profile, profile("area")]


class Arch(Table):
    shape: Annotated[str, word("circular", "parabolic", "catenary")] = "circular"
    span: Size | None = None
    rise: Annotated[float, number("length", "zero or positive")] | None = None
    level: Length = 0.0
    radius: Size | None = None
    angle: Annotated[float, number("angle", "positive")] | None = None
    start_slope: Angle | None = None
    hinges: Annotated[tuple[Position, ...], several(20)] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        by_angle = ("radius", "angle", "start_slope")
        if self.shape != "circular":
            self.forbid(f"a {self.shape} arch is given by span and rise", *by_angle)
        if self.given("span", "rise", "level"):
            self.forbid("give span and rise, or radius and angle, but not both", *by_angle)
        if self.given(*by_angle):
            self.need("a circular arch without a span needs radius and angle", "radius", "angle")
        else:
            self.need("give span and rise (0 for a straight beam), or radius and angle", "span", "rise")
        if self.angle and not 1e-9 <= self.angle <= 360 + 1e-9:
            raise Fault(f"{self.angle!r} must be from 1e-9 to 360 degrees.", "angle")
        if abs(self.start_slope or 0) > 180:
            raise Fault(f"{self.start_slope!r} must be from -180 to 180 degrees.", "start_slope")
        for name, size in (("rise", self.rise), ("level", self.level)):
            if self.span and size and abs(size) > 100 * self.span:
                raise Fault(f"{size!r} is more than 100 times the span, {self.span!r}.", name)
        return self


SECTION_SIZES = {"rectangle": ("width", "depth"), "circle": ("diameter",), "tube": ("diameter", "wall")}


class Section(Table):
    shape: Annotated[str, word(*SECTION_SIZES)] | None = None
    width: Dimension | None = None
    depth: Dimension | None = None
    diameter: Dimension | None = None
    wall: Dimension | None = None
    area: Area | None = None
    inertia: Annotated[Profile, profile("second moment of area")] | None = None
    shear_area: Area | None = None
    secant: Flag = False

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.shape is None:
            if self.given("width", "diameter", "wall"):
                self.need(f"a section given by its sizes is one of: {', '.join(SECTION_SIZES)}", "shape")
            self.need("a section without a shape needs area and inertia", "area", "inertia")
            return self
        sizes = SECTION_SIZES[self.shape]
        why = f"a {self.shape} is given by {' and '.join(sizes)}"
        self.forbid(
            why, *(n for n in ("width", "depth", "diameter", "wall", "area", "inertia") if n not in sizes)
        )
        self.need(why, *sizes)
        return self


class Material(Table):
    E: Modulus
    nu: Plain | None = None
    G: Modulus | None = None
    alpha: Annotated[float, number("thermal expansion coefficient")] | None = None
    unit_weight: Annotated[float, number("weight per volume", "zero or positive")] | None = None
    density: Annotated[float, number("density", "zero or positive")] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.nu is not None:
            self.forbid("give nu or G, but not both", "G")
            if not -1 < self.nu <= 0.5:
                raise Fault(f"{self.nu!r} must be above -1 and at most 0.5.", "nu")
        if self.unit_weight is not None:
            self.forbid("give unit_weight or density, but not both", "density")
        return self


# What each type holds: along its x, along its y, and the rotation.
GLOBAL_SUPPORTS = {"clamped": (1, 1, 1), "pinned": (1, 1, 0), "roller": (0, 1, 0), "free": (0, 0, 0)}
# The same along the tangent and the normal.
LOCAL_SUPPORTS = {
    "sliding": (0, 1, 1),
    "axially-fixed": (1, 0, 0),
    "rotational-restraint": (0, 0, 1),
    "guided": (1, 0, 1),
}
SUPPORT_TYPES = GLOBAL_SUPPORTS | LOCAL_SUPPORTS


class Support(Table):
    type: Annotated[str, word(*SUPPORT_TYPES)]
    angle: Angle = 0.0
    kx: Spring | None = None
    ky: Spring | None = None
    kr: Annotated[float, number("rotational stiffness", "zero or positive")] | None = None
    dx: Length = 0.0
    dy: Length = 0.0
    rotation: Angle = 0.0
    case: Name = "default"

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.type in LOCAL_SUPPORTS:
            self.forbid(
                f"a {self.type} support follows the tangent and the normal, and takes no angle", "angle"
            )
        if not self.moves:
            self.forbid("a case belongs to a movement, and there is no dx, dy or rotation", "case")
        return self

    @property
    def moves(self) -> bool:
        return bool(self.given("dx", "dy", "rotation"))


def _support(value: object) -> object:
    return value if isinstance(value, Mapping | Support) else {"type": choose(value, tuple(SUPPORT_TYPES))}


class Supports(Table):
    left: Annotated[Support, BeforeValidator(_support)]
    right: Annotated[Support, BeforeValidator(_support)]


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


class Partial(Load):
    from_: Position = Place("left")
    to: Position = Place("right")


class Distributed(Partial):
    direction: Annotated[str, word("x", "y", "tangent", "normal")]
    value: Annotated[tuple[Measured, Measured], ramp("force per length")]
    per: Annotated[str, word("length", "projection")] = "length"

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.direction in ("x", "y"):
            self.need('say whether the value is per "length" of the axis or per "projection"', "per")
        elif self.per == "projection":
            raise Fault(f"'projection' is only for the directions x and y, not {self.direction}.", "per")
        return self


class SelfWeight(Load):
    pass


class Heat(Partial):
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
}


def _load(value: object) -> Load:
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


class Analysis(Table):
    theory: Annotated[str, word("timoshenko", "euler-bernoulli", "bending-only")] = "timoshenko"
    tolerance: Plain = 1e-8

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not 1e-14 <= self.tolerance <= 0.1:
            raise Fault(f"{self.tolerance!r} must be from 1e-14 to 0.1.", "tolerance")
        return self


class Output(Table):
    at: Annotated[tuple[Position, ...], several(MAX_STATIONS)] = (
        Place("left"),
        Place(arc=0.25),
        Place(arc=0.5),
        Place(arc=0.75),
        Place("right"),
    )


def _named(what: str, limit: int) -> BeforeValidator:
    def check(value: object) -> object:
        if not isinstance(value, Mapping):
            raise Fault(f"{quote(value)} must be a table of {what}.")
        if len(value) > limit:
            raise Fault(f"there are {len(value):,} entries; the limit is {limit:,}.")
        names = [" ".join(str(key).casefold().split()) for key in value]
        for place, key in enumerate(value):
            if names.index(names[place]) < place:
                raise Fault(
                    "this is given twice: names differ by more than letter case and spaces.", str(key)
                )
        return value

    return BeforeValidator(check)


Combination = Annotated[dict[Name, Plain], _named("factors, such as { default = 1.35 }", MAX_CASES + 1)]


class Tables(Table):
    title: Title = ""
    arch: Arch
    section: Section
    material: Material
    supports: Supports
    load: Annotated[tuple[Annotated[Load, PlainValidator(_load)], ...], several(MAX_LOADS)] = ()
    combinations: Annotated[dict[Name, Combination], _named("combinations", MAX_COMBINATIONS)] = {}  # noqa: RUF012
    traffic: Traffic | None = None
    analysis: Analysis = Analysis()
    output: Output = Output()
    sweep: Any = None
