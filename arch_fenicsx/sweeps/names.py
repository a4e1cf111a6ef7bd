"""Swept keys that hold the user's own names: combinations.COMBINATION and combinations.COMBINATION.CASE.

A key of the file may be spelt with spaces, - or _ alike. A name may not: "wind x" and "wind -x" are two
cases. It may also hold dots and brackets, so a swept key is split where the model's names say.
"""

import json
import re
from collections.abc import Collection
from typing import Any

from ..errors import quote, suggest
from ..model.faults import KeyFault
from ..model.model import Model, structure_of
from ..model.reading.values import fold

TABLE = "combinations"


def folded_path(key: str) -> tuple[str, ...]:
    """The parts of a key that holds no names: load[2].FY gives load, 2, fy."""
    return tuple(fold(part) for part in re.sub(r"\[(\d+)\]", r".\1", key).split("."))


def holds_names(path: tuple[str, ...]) -> bool:
    return len(path) > 1 and path[0] == TABLE


def same(first: str, second: str) -> bool:
    """As in a model, letter case and the number of spaces do not count."""
    return first.casefold().split() == second.casefold().split()


def locate(tables: dict[str, Any], parts: tuple[str, ...]) -> tuple[str, tuple[str, ...]]:
    """The column of a swept key below [combinations], and its path, with the names as the model has them."""
    model = Model(**tables)
    combinations = list(model.combinations)
    cases = [
        *structure_of(model).cases,
        *model.alternatives,
        *(["traffic", "traffic.axles", "traffic.lane"] if model.traffic else []),
    ]
    written = re.sub(r"^([^.]*)\[(\d+)\]", r"\1.\2", ".".join(parts))
    table, _, rest = written.partition(".")
    splits = [(rest[: dot.start()], rest[dot.end() :]) for dot in re.finditer(r"\.", rest)]
    for find in (_named, _respelt):
        readings: list[tuple[str, ...]] = [
            (combination, *(case.split(".") if model.traffic and case.startswith("traffic.") else [case]))
            for before, after in splits
            for combination in find(before, combinations)
            for case in find(after, cases)
        ]
        if not readings:
            readings = [(combination,) for combination in find(rest, combinations)]
        if not readings and (entry := re.fullmatch(r"(.+)\[(\d+)\]\s*", rest)):
            return _tidy(".".join(parts)), (*locate(tables, (table, entry[1]))[1], entry[2])
        if len(readings) == 1:
            return _tidy(".".join(parts)), (TABLE, *readings[0])
        if readings:
            chosen = _as_quoted(readings, parts)
            return _quoted(table.strip(), chosen), (TABLE, *chosen)
    for before, after in splits:
        if _named(before, combinations) or _respelt(before, combinations):
            raise KeyFault(f"{quote(after.strip())} is no load case.{suggest(after, cases)}")
    raise KeyFault(f"there is no such combination.{suggest(rest.partition('.')[0], combinations)}")


def _named(written: str, names: Collection[str]) -> list[str]:
    return [name for name in names if same(name, written)]


def _respelt(written: str, names: Collection[str]) -> list[str]:
    """The names that a word stands for, if - or _ joins it where they have a space or a dash."""

    def joined(name: str) -> str:
        return re.sub(r"[\s_\-–−]+", "-", name.strip().casefold())

    if len(written.split()) > 1:
        return _named(written, names)
    return _named(written, names) or [name for name in names if joined(name) == joined(written)]


def _as_quoted(readings: list[tuple[str, ...]], parts: tuple[str, ...]) -> tuple[str, ...]:
    """Of several readings, the one whose names the file gives as keys of their own."""
    for reading in readings:
        if len(parts) > len(reading) and all(map(same, reading, parts[-len(reading) :])):
            return reading
    choices = " or ".join(_quoted(TABLE, reading) for reading in readings[:4])
    raise KeyFault(f"this can be read in more than one way. Write {choices}, with no quotes around it all.")


def _quoted(table: str, names: tuple[str, ...]) -> str:
    return ".".join([table, *(json.dumps(name, ensure_ascii=False) for name in names)])


def _tidy(key: str) -> str:
    return ".".join(" ".join(part.split()) for part in key.split("."))
