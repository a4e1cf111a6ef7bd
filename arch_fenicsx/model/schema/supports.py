"""What holds the arch: the tables [supports], [[tie]] and [[bedding]]."""

from collections.abc import Mapping
from typing import Annotated, Self

from pydantic import BeforeValidator, model_validator

from ..reading.values import Angle, Flag, Force, Length, Modulus, Name, Stretch, Table, choose, number, word

Spring = Annotated[float, number("force per length", "zero or positive")]
BedStiffness = Annotated[float, number("bedding stiffness", "zero or positive")]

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
# Out of the plane, the other types are forks.
LATERAL_DEFAULTS = {"clamped": "fixed", "free": "free", "guided": "symmetric"}


class Support(Table):
    type: Annotated[str, word(*SUPPORT_TYPES)]
    angle: Angle = 0.0
    kx: Spring | None = None
    ky: Spring | None = None
    kr: Annotated[float, number("rotational stiffness", "zero or positive")] | None = None
    dx: Length = 0.0
    dy: Length = 0.0
    rotation: Angle = 0.0
    lateral: Annotated[str, word("fork", "fixed", "free", "symmetric")] | None = None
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
    def lateral_type(self) -> str:
        return self.lateral or LATERAL_DEFAULTS.get(self.type, "fork")

    @property
    def moves(self) -> bool:
        return bool(self.given("dx", "dy", "rotation"))


def _support(value: object) -> object:
    return value if isinstance(value, Mapping | Support) else {"type": choose(value, tuple(SUPPORT_TYPES))}


class Supports(Table):
    left: Annotated[Support, BeforeValidator(_support)]
    right: Annotated[Support, BeforeValidator(_support)] | None = None  # a ring has none


class BarTable(Table):
    """A tie and a hanger share these keys."""

    heading = "tie"

    area: Annotated[float, number("area", "positive")]
    E: Modulus | None = None
    prestress: Force = 0.0
    tension_only: Flag = False
    strength: Modulus | None = None
    buckling_resistance: Annotated[float, number("force", "positive")] | None = None
    alpha: Annotated[float, number("thermal expansion coefficient")] | None = None
    case: Name = "default"

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.given("prestress"):
            self.forbid(
                "a case belongs to a prestress, and there is none. The tie acts in every case", "case"
            )
        if self.tension_only:
            self.forbid("with tension_only it goes slack, and takes no compression", "buckling_resistance")
        return self


class TieBar(BarTable, Stretch):
    pass


class Bedding(Stretch):
    normal: BedStiffness = 0.0
    tangent: BedStiffness = 0.0
    side: Annotated[str, word("both", "outer", "inner")] = "both"

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.given("tangent"):
            self.need("bedding needs normal or tangent, or both", "normal")
        if self.side != "both":
            self.need("side says where the normal part pushes", "normal")
        return self
