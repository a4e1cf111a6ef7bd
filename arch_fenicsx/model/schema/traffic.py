"""The table [traffic]."""

from typing import Annotated, Self

from pydantic import model_validator

from ..reading.values import Length, Stretch, number, several, two
from .lateral import Face

MAX_AXLES = 100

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
