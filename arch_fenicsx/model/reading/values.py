"""The kinds of value in a model, and the base of its tables."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, PlainValidator, TypeAdapter, model_validator

from ...errors import quote, suggest
from ..faults import Fault, KeyFault, UnitFault
from .synonyms import fold, main_key, main_word
from .units import Measured, measure

PLACES = ("left", "right", "crown", "midspan")
MAX_POINTS = 1000
MAX_SURVEYED = 20_000  # points that are smoothed

_DECIMAL = r"[0-9]+\.?[0-9]*|\.[0-9]+"
# 25%, L/4, 3L/4 and 0.3 L
_SHARE_OF_SPAN = re.compile(
    rf"(?P<percent>{_DECIMAL})\s*[%％]|(?:(?P<times>{_DECIMAL})\s*\*?\s*)?L(?:\s*/\s*(?P<over>{_DECIMAL}))?",
    re.IGNORECASE,
)


class Table(BaseModel):
    """A table is immutable, and its keys may be in any letter case."""

    # A schema is built when it is first used: most tables are only ever read as a part of the model's.
    model_config = ConfigDict(frozen=True, extra="forbid", arbitrary_types_allowed=True, defer_build=True)
    heading: ClassVar[str] = ""  # its name in `synonyms.KEYS`

    @model_validator(mode="before")
    @classmethod
    def _match_keys(cls, data: Any) -> Any:
        if isinstance(data, cls):
            return data
        if not isinstance(data, Mapping):
            raise Fault(f"{quote(data)} is not a table of keys.")
        known = {fold(name): name for name in cls.model_fields}
        matched: dict[str, Any] = {}
        for key, value in data.items():
            name = known.get(main_key(cls.heading, key))
            if name is None:
                advice = suggest(str(key), (name.rstrip("_") for name in cls.model_fields))
                raise KeyFault(f"there is no such key.{advice}", str(key))
            if name in matched:
                raise Fault("this is given twice.", name.rstrip("_"))
            matched[name] = value
        return {name: value for name, value in matched.items() if value is not None}

    def given(self, *names: str) -> list[str]:
        """Return the names, among these, of the keys that were written."""
        return [name for name in names if name in self.model_fields_set]

    def need(self, why: str, *names: str) -> None:
        for name in names:
            if name not in self.model_fields_set:
                raise Fault(f"this is missing: {why}.", name)

    def forbid(self, why: str, *names: str) -> None:
        for name in self.given(*names):
            raise Fault(f"{why}.", name.rstrip("_"))


def choose(value: object, choices: tuple[str, ...]) -> str:
    if not isinstance(value, str) or (choice := main_word(value, choices)) is None:
        raise Fault(f"{quote(value)} is unknown.{suggest(str(value), choices)}")
    return choice


def word(*choices: str) -> PlainValidator:
    return PlainValidator(lambda value: choose(value, choices))


def bounded(kind: str, sign: str, value: object) -> Measured:
    number = measure(value, kind)
    if (sign == "positive" and number <= 0) or (sign == "zero or positive" and number < 0):
        raise Fault(f"{quote(value)} must be {sign}.")
    return number


def number(kind: str, sign: str = "any") -> PlainValidator:
    """Read a value of one of `units.KINDS`. `sign` may be "positive" or "zero or positive"."""
    return PlainValidator(lambda value: bounded(kind, sign, value))


Length = Annotated[float, number("length")]
Size = Annotated[float, number("length", "positive")]
Angle = Annotated[float, number("angle")]
Force = Annotated[float, number("force")]
Modulus = Annotated[float, number("stress", "positive")]
UnitWeight = Annotated[float, number("weight per volume", "zero or positive")]
Plain = Annotated[float, number("plain number")]


def whole(least: int, most: int) -> PlainValidator:
    def read(value: object) -> int:
        refusal = f"{quote(value)} must be a whole number from {least:,} to {most:,}."
        try:
            count = measure(value, "plain number")
        except Fault:
            raise UnitFault(refusal) from None
        if not (count.is_integer() and least <= count <= most):
            raise Fault(refusal)
        return int(count)

    return PlainValidator(read)


def is_list(value: object) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _entries(value: Any, limit: int) -> tuple:
    entries = tuple(value) if is_list(value) else (value,)
    if len(entries) > limit:
        raise Fault(f"there are {len(entries):,} entries; the limit is {limit:,}.")
    return entries


def several(limit: int) -> BeforeValidator:
    """Read a list of at most `limit` entries. A lone entry needs no brackets."""
    return BeforeValidator(lambda value: _entries(value, limit))


def _listed(counts: tuple[int, ...], shape: str, value: Any) -> tuple:
    if not is_list(value) or len(value) not in counts:
        raise Fault(f"{quote(value)} must be {shape}.")
    return tuple(value)


def listed(counts: tuple[int, ...], shape: str) -> BeforeValidator:
    """Read a list with one of these numbers of entries. `shape` shows it in a message."""
    return BeforeValidator(lambda value: _listed(counts, shape, value))


def two(shape: str) -> BeforeValidator:
    return listed((2,), f"a pair {shape}")


def read_ramp(value: object, kind: str) -> tuple[Measured, Measured]:
    """Read one value, or a pair [a, b] that varies linearly. Either way, return a pair."""
    if is_list(value):
        start, end = _listed((2,), "a pair [at the start, at the end], or one value", value)
        return measure(start, kind), measure(end, kind)
    constant = measure(value, kind)
    return constant, constant


def ramp(kind: str) -> PlainValidator:
    return PlainValidator(lambda value: read_ramp(value, kind))


def _text(limit: int, value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise Fault(f"{quote(value)} must be text in quotes.")
    # Control characters could redraw a terminal, so they become spaces.
    text = " ".join("".join(c if c.isprintable() else " " for c in str(value)).split())
    if len(text) > limit:
        raise Fault(f"{quote(value)} is longer than {limit} characters.")
    return text


def _name(value: object) -> str:
    if not (name := _text(200, value)):
        raise Fault("a name cannot be empty.")
    return name


Title = Annotated[str, PlainValidator(lambda value: _text(1000, value))]
Name = Annotated[str, PlainValidator(_name)]


def _flag(value: object) -> bool:
    if isinstance(value, bool | np.bool_):
        return bool(value)
    return choose(value, ("true", "false")) == "true"


Flag = Annotated[bool, PlainValidator(_flag)]


@dataclass(frozen=True)
class Place:
    """A position on the axis is a word, a value of x, a share of the arc or the span, or a point."""

    word: str | None = None
    x: Measured | None = None
    arc: float | None = None
    point: int | None = None  # counts from 1
    span: float | None = None  # then `word` says how it was written

    def __repr__(self) -> str:
        if self.point is not None:
            return f"point {self.point}"
        if self.word:
            return self.word
        if self.arc is not None:
            return f"arc {self.arc:.12g}"
        return repr(self.x)


class _Along(Table):
    arc: Plain | None = None
    point: Annotated[int, whole(1, MAX_SURVEYED)] | None = None


def read_place(value: object) -> Place:
    if isinstance(value, Place):
        return value
    if isinstance(value, Mapping):
        along = _Along.model_validate(value)
        if along.point is not None:
            along.forbid("give arc or point, but not both", "arc")
            return Place(point=along.point)
        if (share := along.arc) is None:
            raise Fault("this is missing: write { arc = 0.25 } or { point = 2 }.", "arc")
        if not 0 <= share <= 1:
            raise Fault(f"{share!r} is off the arch: a share of the arc is from 0 to 1.", "arc")
        return Place(arc=float(share))
    text = value.strip() if isinstance(value, str) and len(value) <= 100 else ""
    if match := _SHARE_OF_SPAN.fullmatch(text):
        times = float(match["percent"] or match["times"] or 1)
        over = 100 if match["percent"] else float(match["over"] or 1)
        if times > over or not over:
            raise Fault(f"{quote(value)} is off the arch: a share of the span is from 0 to 100%.")
        return Place(" ".join(text.split()), span=times / over)
    if text[:1].isalpha():
        if (name := main_word(text, PLACES)) is None:
            advice = suggest(text, PLACES)
            raise UnitFault(
                f"{quote(value)} is no position.{advice} Or give a value of x, or {{ arc = 0.25 }}."
            )
        return Place(name, span=0.5 if name == "midspan" else None)
    return Place(x=measure(value, "length"))


Position = Annotated[Place, PlainValidator(read_place)]


def positions(limit: int) -> PlainValidator:
    """Read one position, or a list of them as a tuple."""
    many = TypeAdapter(Annotated[tuple[Position, ...], several(limit)], config=ConfigDict(defer_build=True))

    def read(value: Any) -> Place | tuple[Place, ...]:
        if is_list(value) and not len(value):
            raise Fault("the list is empty: give at least one position.")
        return many.validate_python(value) if is_list(value) else read_place(value)

    return PlainValidator(read)


class Stretch(Table):
    """Such a table applies to a part of the axis."""

    from_: Position = Place("left")
    to: Position = Place("right")


Profile = Measured | tuple[tuple[Place, Measured], ...]


def profile(kind: str, may_be_zero: bool = False) -> PlainValidator:
    """Read a positive size, or [[position, size], ...]. Only a size that does not vary may be 0."""
    constant: Callable[[object], Measured] = partial(
        bounded, kind, "zero or positive" if may_be_zero else "positive"
    )
    row = Annotated[tuple[Position, Annotated[Any, number(kind, "positive")]], two("[position, size]")]
    rows = TypeAdapter(Annotated[tuple[row, ...], several(1000)], config=ConfigDict(defer_build=True))

    def read(value: Any) -> Any:
        if is_list(value) and len(value) < 2:
            raise Fault(f"{quote(value)} must be one size, or at least two pairs [position, size].")
        return rows.validate_python(value) if is_list(value) else constant(value)

    return PlainValidator(read)
