"""The table [traffic], or the list [[traffic]] of several load models."""

from typing import Annotated, Any, Self

from pydantic import ConfigDict, PlainValidator, TypeAdapter, model_validator

from ..faults import Fault
from ..reading.values import Length, Name, Stretch, is_list, number, several, two
from .lateral import Face

MAX_AXLES = 100
MAX_LOAD_MODELS = 50

Axle = Annotated[
    tuple[
        Annotated[float, number("length", "zero or positive")],
        Annotated[float, number("force", "zero or positive")],
    ],
    two("[distance behind the first axle, weight]"),
]


class Traffic(Stretch):
    name: Name | None = None
    axles: Annotated[tuple[Axle, ...], several(MAX_AXLES)] = ()
    lane: Annotated[float, number("force per length", "zero or positive")] = 0.0
    level: Length | None = None
    spread: Annotated[float, number("plain number", "zero or positive")] = 0.0
    contact: Annotated[float, number("length", "zero or positive")] = 0.0
    face: Face = "axis"
    cover: Annotated[float, number("length", "zero or positive")] | None = None
    clear: Annotated[float, number("length", "zero or positive")] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.given("cover"):
            self.forbid("give level or cover, but not both", "level")
        elif self.spread:
            self.need("the axles spread from the height of the road. Give that, or its cover", "level")
        for key in self.given("level", "cover"):
            self.need(
                f"{key} only counts for axles that spread, by so much to each side over a unit of depth",
                "spread",
            )
        if self.given("clear"):
            self.need("clear keeps a lane load away from the axles", "axles", "lane")
        if not self.axles:
            self.need("traffic needs axles or a lane load", "lane")
        return self


_LOAD_MODELS: TypeAdapter[tuple[Traffic, ...]] = TypeAdapter(
    Annotated[tuple[Traffic, ...], several(MAX_LOAD_MODELS)], config=ConfigDict(defer_build=True)
)


def _read_traffic(value: Any) -> Traffic | tuple[Traffic, ...]:
    """Read one load model, or a list of them as a tuple."""
    if not is_list(value):
        return Traffic.model_validate(value)
    tables = _LOAD_MODELS.validate_python(value)
    taken = set()
    for index, table in enumerate(tables):
        if table.name is None and len(tables) > 1:
            raise Fault("this is missing: each of several load models needs one.", index, "name")
        folded = (table.name or "").casefold()
        if folded in taken:
            raise Fault(f"another load model is called {table.name!r} already.", index, "name")
        taken.add(folded)
    return tables


TrafficTables = Annotated[Any, PlainValidator(_read_traffic)]
