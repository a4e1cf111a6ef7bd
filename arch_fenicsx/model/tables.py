"""The file as a whole, with [analysis], [output] and [combinations]."""

from typing import Annotated, Any, Self

from pydantic import PlainValidator, ValidationInfo, field_validator, model_validator

from .axis.wave import MAX_HALF_WAVES
from .faults import Fault, KeyPath
from .loads.base import MAX_LOADS, LoadTable
from .loads.registry import read_load
from .reading.values import Name, Place, Plain, Position, Table, Title, number, several, whole, word
from .schema.arch import Arch
from .schema.bridge import MAX_COLUMNS, MAX_HANGERS, MAX_SUPPORTS, Column, Deck, Hanger, InnerSupport, each_of
from .schema.combinations import MAX_COMBINATIONS, AlternativesTable, CombinationsTable
from .schema.lateral import MAX_BRACES, MAX_MODES, Brace, Lateral
from .schema.limits import Limits
from .schema.masonry import Masonry
from .schema.section import Material, Section
from .schema.strength import Strength
from .schema.supports import Bedding, Supports, TieBar
from .schema.traffic import Traffic, TrafficTables

MAX_STATIONS = 2000
MAX_TIES = 100
MAX_BEDS = 100
MAX_WAVES = 20

HalfWaves = Annotated[int, whole(1, MAX_HALF_WAVES)]


class Analysis(Table):
    theory: Annotated[str, word("timoshenko", "euler-bernoulli", "bending-only")] = "timoshenko"
    tolerance: Plain = 1e-8
    buckling: Annotated[int, whole(0, MAX_MODES)] = 0
    frequencies: Annotated[int, whole(0, MAX_MODES)] = 0
    mass: Name | None = None
    gravity: Annotated[float, number("acceleration", "positive")] | None = None
    service: Annotated[tuple[Name, ...], several(MAX_COMBINATIONS)] = ()
    order: Annotated[int, whole(1, 2)] = 1
    imperfection: Annotated[float, number("length", "zero or positive")] | None = None
    imperfection_waves: Annotated[tuple[HalfWaves, ...], several(MAX_WAVES)] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not 1e-14 <= self.tolerance <= 0.1:
            raise Fault(f"{self.tolerance!r} must be from 1e-14 to 0.1.", "tolerance")
        if self.imperfection and self.order != 2:
            raise Fault("an imperfection needs order = 2.", "imperfection")
        if self.given("imperfection_waves"):
            self.need("imperfection_waves need their size", "imperfection")
            if not self.imperfection_waves:
                raise Fault("the list is empty: give at least one number.", "imperfection_waves")
        return self


class Output(Table):
    at: Annotated[tuple[Position, ...], several(MAX_STATIONS)] = (
        Place("left"),
        Place(arc=0.25),
        Place(arc=0.5),
        Place(arc=0.75),
        Place("right"),
    )
    deck: Annotated[tuple[Position, ...], several(MAX_STATIONS)] = at


class Tables(Table):
    title: Title = ""
    arch: Arch
    section: Section
    material: Material
    supports: Supports
    tie: Annotated[tuple[TieBar, ...], several(MAX_TIES)] = ()
    bedding: Annotated[tuple[Bedding, ...], several(MAX_BEDS)] = ()
    deck: Deck | None = None
    hanger: Annotated[tuple[Hanger, ...], several(MAX_HANGERS)] = ()
    column: Annotated[tuple[Column, ...], several(MAX_COLUMNS)] = ()
    support: Annotated[tuple[InnerSupport, ...], several(MAX_SUPPORTS)] = ()
    brace: Annotated[tuple[Brace, ...], several(MAX_BRACES)] = ()
    lateral: Lateral | None = None
    strength: Strength | None = None
    masonry: Masonry | None = None
    limits: Limits | None = None
    combinations: CombinationsTable = {}  # noqa: RUF012
    alternatives: AlternativesTable = {}  # noqa: RUF012
    load: Annotated[tuple[Annotated[LoadTable, PlainValidator(read_load)], ...], several(MAX_LOADS)] = ()
    traffic: TrafficTables = None
    analysis: Analysis = Analysis()
    output: Output = Output()
    sweep: Any = None

    @field_validator("load")
    @classmethod
    def _names_as_cases(cls, loads: tuple[LoadTable, ...], info: ValidationInfo) -> tuple[LoadTable, ...]:
        """A load without a case, whose name a combination uses, is that case."""
        combinations = info.data.get("combinations", {})
        alternatives = info.data.get("alternatives", {})
        lists = [*combinations.values(), *alternatives.values()]
        used = {case.casefold() for cases in lists for case in cases}
        used -= {name.casefold() for name in alternatives}
        return tuple(
            load.model_copy(update={"case": load.name})
            if load.name.casefold() in used and not load.given("case")
            else load
            for load in loads
        )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.arch.closed and self.supports.right is not None:
            raise Fault("a closed ring has only supports.left, where its ends meet.", "supports", "right")
        if not self.arch.closed and self.supports.right is None:
            raise Fault("this is missing.", "supports", "right")
        for key, count, limit in (
            ("hanger", sum(hanger.count for hanger in self.hanger), MAX_HANGERS),
            ("column", sum(len(each_of(column.at)) for column in self.column), MAX_COLUMNS),
            ("support", sum(len(each_of(support.at)) for support in self.support), MAX_SUPPORTS),
        ):
            if count > limit:
                raise Fault(f"with those in lists there are {count:,}; the limit is {limit}.", key)
        if self.deck is None:
            self._check_without_deck()
        if self.analysis.mass and not self.vibrates:
            raise Fault(
                "only the frequencies use it. Ask for some, such as frequencies = 5.", "analysis", "mass"
            )
        if self.lateral and self.lateral.imperfection and self.analysis.order != 2:
            raise Fault("an imperfection needs analysis.order = 2.", "lateral", "imperfection")
        return self

    @property
    def vibrates(self) -> bool:
        """Tell whether any frequencies are asked for."""
        return bool(self.analysis.frequencies or (self.lateral and self.lateral.frequencies))

    def _check_without_deck(self) -> None:
        for key in ("hanger", "column"):
            if getattr(self, key):
                raise Fault(f"a {key} needs a [deck] to reach, and there is none.", key, 0)
        for key in ("load", "support"):
            for index, table in enumerate(getattr(self, key)):
                if table.on == "deck":
                    raise Fault("there is no [deck].", key, index, "on")
        if self.output.given("deck"):
            raise Fault("there is no [deck].", "output", "deck")


def load_models(model: Tables) -> list[tuple[Traffic, KeyPath]]:
    """Return each table of traffic with its path, whether the file has one or a list."""
    if isinstance(model.traffic, Traffic):
        return [(model.traffic, ("traffic",))]
    return [(table, ("traffic", index)) for index, table in enumerate(model.traffic or ())]
