"""Out of the plane: the tables [lateral] and [[brace]]."""

import math
from typing import Annotated, Self

from pydantic import ValidationInfo, field_validator, model_validator

from ..faults import Fault
from ..reading.values import Flag, Place, Size, Stretch, Table, bounded, fold, number, positions, whole, word

MAX_BRACES = 500
MAX_MODES = 50

# Each face's distance from the axis, in half depths
FACES = {"axis": 0, "outer": 1, "inner": -1}
Face = Annotated[str, word(*FACES)]
RIGID_WORD = "rigid"
# The kind of value that each spring of a brace is
POINT_SPRINGS = {"stiffness": "force per length", "twist": "rotational stiffness"}
CONTINUOUS_SPRINGS = {"stiffness": "bedding stiffness", "twist": "rotational stiffness per length"}


class Lateral(Table):
    buckling: Annotated[int, whole(0, MAX_MODES)] = 0
    frequencies: Annotated[int, whole(0, MAX_MODES)] = 0
    imperfection: Annotated[float, number("length", "zero or positive")] | None = None
    held: Flag = False


class Brace(Stretch):
    at: Annotated[Place | tuple[Place, ...], positions(MAX_BRACES)] | None = None
    spacing: Size | None = None
    face: Face = "axis"
    stiffness: float | str | None = None
    twist: float | str | None = None

    @field_validator("stiffness", "twist", mode="plain")
    @classmethod
    def _read_spring(cls, value: object, info: ValidationInfo) -> float | str:
        at_points = any(info.data.get(key, "at fault") for key in ("at", "spacing"))
        if isinstance(value, str) and fold(value) == RIGID_WORD:
            if not at_points:
                raise Fault("a continuous brace cannot be rigid. Give its stiffness per length.")
            return RIGID_WORD
        kinds = POINT_SPRINGS if at_points else CONTINUOUS_SPRINGS
        return bounded(kinds[str(info.field_name)], "zero or positive", value)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.at:
            self.forbid(
                "give at for braces at points, or from and to, but not both", "from_", "to", "spacing"
            )
        elif not self.spacing:
            if not self.given("from_", "to"):
                self.need(
                    "give it or spacing for braces at points, or from and to for a continuous one", "at"
                )
            if not self.given("twist"):
                self.need("a continuous brace needs stiffness or twist", "stiffness")
        return self

    @property
    def is_continuous(self) -> bool:
        return not (self.at or self.spacing)

    @property
    def springs(self) -> tuple[float, float]:
        """Return the stiffness and the twist, which are infinite if they are rigid."""
        stiffness = self.stiffness
        if stiffness is None:
            stiffness = 0.0 if self.is_continuous else RIGID_WORD
        return _as_number(stiffness), _as_number(self.twist or 0)


def _as_number(spring: float | str) -> float:
    return math.inf if spring == RIGID_WORD else float(spring)
