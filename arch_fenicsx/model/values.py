"""The kinds of value in a model, and the base of its tables."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, PlainValidator, TypeAdapter, model_validator

from ..errors import quote, suggest
from .faults import Fault, KeyFault, UnitFault
from .units import Measured, measure

PLACES = ("left", "right", "crown")


def fold(text: object) -> str:
    """A key or a word, free of letter case, stray spaces and the choice among space, - and _."""
    return re.sub(r"[\s_\-–−]+", "-", str(text).strip().casefold()).rstrip("-")


class Table(BaseModel):
    """An immutable table whose keys may be in any letter case."""

    model_config = ConfigDict(frozen=True, extra="forbid", arbitrary_types_allowed=True)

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
            name = known.get(fold(key))
            if name is None:
                advice = suggest(str(key), (name.rstrip("_") for name in cls.model_fields))
                raise KeyFault(f"there is no such key.{advice}", str(key))
            if name in matched:
                raise Fault("this is given twice.", name.rstrip("_"))
            matched[name] = value
        return {name: value for name, value in matched.items() if value is not None}

    def given(self, *names: str) -> list[str]:
        """Those of these keys that were written."""
        return [name for name in names if name in self.model_fields_set]

    def need(self, why: str, *names: str) -> None:
        for name in names:
            if name not in self.model_fields_set:
                raise Fault(f"this is missing: {why}.", name)

    def forbid(self, why: str, *names: str) -> None:
        for name in self.given(*names):
            raise Fault(f"{why}.", name)


def choose(value: object, choices: tuple[str, ...]) -> str:
    if not isinstance(value, str) or fold(value) not in choices:
        raise Fault(f"{quote(value)} is unknown.{suggest(str(value), choices)}")
    return fold(value)


def word(*choices: str) -> PlainValidator:
    return PlainValidator(lambda value: choose(value, choices))


def _bounded(kind: str, sign: str, value: object) -> Measured:
    number = measure(value, kind)
    if (sign == "positive" and number <= 0) or (sign == "zero or positive" and number < 0):
        raise Fault(f"{quote(value)} must be {sign}.")
    return number


def number(kind: str, sign: str = "any") -> PlainValidator:
    """A value of one of `units.KINDS`. `sign` may be "positive" or "zero or positive"."""
    return PlainValidator(lambda value: _bounded(kind, sign, value))


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _entries(value: Any, limit: int) -> tuple:
    entries = tuple(value) if _is_list(value) else (value,)
    if len(entries) > limit:
        raise Fault(f"there are {len(entries):,} entries; the limit is {limit:,}.")
    return entries


def several(limit: int) -> BeforeValidator:
    """A list of at most `limit` entries. A lone entry needs no brackets."""
    return BeforeValidator(lambda value: _entries(value, limit))


def _two(shape: str, value: Any) -> tuple:
    if not _is_list(value) or len(value) != 2:
        raise Fault(f"{quote(value)} must be a pair {shape}.")
    return tuple(value)


def two(shape: str) -> BeforeValidator:
    return BeforeValidator(lambda value: _two(shape, value))


def ramp(kind: str) -> PlainValidator:
    """A value, or a pair [a, b] that varies linearly: either way a pair."""

    def read(value: object) -> tuple[Measured, ...]:
        if _is_list(value):
            return tuple(
                measure(end, kind) for end in _two("[at the start, at the end], or one value", value)
            )
        return (measure(value, kind),) * 2

    return PlainValidator(read)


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
    return bool(value) if isinstance(value, bool | np.bool_) else choose(value, ("true", "false")) == "true"


Flag = Annotated[bool, PlainValidator(_flag)]


@dataclass(frozen=True)
class Place:
    """A position on the axis: exactly one of a word, a value of x and a share of the arc."""

    word: str | None = None
    x: Measured | None = None
    arc: float | None = None

    def __repr__(self) -> str:
        return self.word or (repr(self.x) if self.arc is None else f"arc {self.arc:.12g}")


class _Arc(Table):
    arc: Annotated[Measured, number("plain number")]


def read_place(value: object) -> Place:
    if isinstance(value, Place):
        return value
    if isinstance(value, Mapping):
        share = _Arc.model_validate(value).arc
        if not 0 <= share <= 1:
            raise Fault(f"{share!r} is off the arch: a share of the arc is from 0 to 1.", "arc")
        return Place(arc=float(share))
    if isinstance(value, str) and value.strip()[:1].isalpha():
        if fold(value) not in PLACES:
            advice = suggest(value, PLACES)
            raise UnitFault(
                f"{quote(value)} is no position.{advice} Or give a value of x, or {{ arc = 0.25 }}."
            )
        return Place(word=fold(value))
    return Place(x=measure(value, "length"))


Position = Annotated[Place, PlainValidator(read_place)]

Profile = Measured | tuple[tuple[Place, Measured], ...]


def profile(kind: str) -> PlainValidator:
    """A positive size, or [[position, size], ...]."""
    constant: Callable[[object], Measured] = partial(_bounded, kind, "positive")
    row = Annotated[tuple[Position, Annotated[Any, number(kind, "positive")]], two("[position, size]")]
    rows = TypeAdapter(Annotated[tuple[row, ...], several(1000)], config=ConfigDict(defer_build=True))

    def read(value: Any) -> Any:
        if _is_list(value) and len(value) < 2:
            raise Fault(f"{quote(value)} must be one size, or at least two pairs [position, size].")
        return rows.validate_python(value) if _is_list(value) else constant(value)

    return PlainValidator(read)
