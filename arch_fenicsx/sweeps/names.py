"""Swept keys that hold the user's own names: combinations.COMBINATION and combinations.COMBINATION.CASE.

A key of the file may be spelt with spaces, - or _ alike. A name may not: "wind x" and "wind -x" are two
cases. It may also hold dots and brackets, so a swept key is split where the model's names say.
"""

import json
import re
from collections.abc import Callable, Collection
from typing import Any

from ..errors import quote, suggest
from ..model.faults import KeyFault
from ..model.model import Model, structure_of
from ..model.reading.values import fold
from ..model.schema.combinations import TRAFFIC, TrafficParts
from ..model.structure import Structure

TABLE = "combinations"
PARTS = tuple(TrafficParts.model_fields)
# An error lists at most so many ways to read a key.
READINGS_LISTED = 4


def folded_path(key: str) -> tuple[str, ...]:
    """Split a key that holds no names: load[2].FY gives load, 2, fy."""
    return tuple(fold(part) for part in re.sub(r"\[(\d+)\]", r".\1", key).split("."))


def holds_names(path: tuple[str, ...]) -> bool:
    return len(path) > 1 and path[0] == TABLE


def same(first: str, second: str) -> bool:
    """As in a model, letter case and the number of spaces do not count."""
    return first.casefold().split() == second.casefold().split()


def locate(tables: dict[str, Any], parts: tuple[str, ...]) -> tuple[str, tuple[str, ...]]:
    """Return the column of a swept key below [combinations], and its path with the model's own names."""
    known = _ModelNames(Model(**tables))
    key = ".".join(parts)
    table, _, rest = re.sub(r"^([^.]*)\[(\d+)\]", r"\1.\2", key).partition(".")
    for find in (_named, _respelt):
        readings = known.readings(rest, find)
        if len(readings) == 1:
            return _tidy(key), (TABLE, *readings[0])
        if readings:
            chosen = _as_quoted(readings, parts)
            return _quoted(table.strip(), chosen), (TABLE, *chosen)
        if entry := re.fullmatch(r"(?P<list>.+)\[(?P<number>\d+)\]\s*", rest):
            _, path = locate(tables, (table, entry["list"]))
            return _tidy(key), (*path, entry["number"])
    raise known.fault(rest)


class _ModelNames:
    """The names of a model's combinations, and of all that may stand in one."""

    def __init__(self, model: Model) -> None:
        self._combinations = list(model.combinations)
        # Each name with its part of a path
        self._cases: dict[str, tuple[str, ...]] = {}
        structure = structure_of(model)
        for name in [*structure.cases, *model.alternatives]:
            self._cases[name] = (name,)
        for name in _names_of_traffic(structure):
            self._cases[name] = (name,)
            for part in PARTS:
                self._cases.setdefault(f"{name}.{part}", (name, part))

    def readings(self, text: str, find: Callable[[str, Collection[str]], list[str]]) -> list[tuple[str, ...]]:
        """Return each way to read a text as COMBINATION.CASE, or else as COMBINATION."""
        readings = [
            (combination, *self._cases[case])
            for before, after in _splits(text)
            for combination in find(before, self._combinations)
            for case in find(after, self._cases)
        ]
        return readings or [(combination,) for combination in find(text, self._combinations)]

    def fault(self, text: str) -> KeyFault:
        """Return the error for a text that has no reading."""
        for before, after in _splits(text):
            if _respelt(before, self._combinations):
                return KeyFault(f"{quote(after.strip())} is no load case.{suggest(after, self._cases)}")
        first_name, _, _ = text.partition(".")
        return KeyFault(f"there is no such combination.{suggest(first_name, self._combinations)}")


def _names_of_traffic(structure: Structure) -> list[str]:
    """Return the names that stand for load models in a combination, which may have a factor for each part."""
    if not structure.tracks:
        return []
    names = [TRAFFIC, *(track.name for track in structure.tracks)]
    folded = {name.casefold() for name in names}
    groups = [
        name
        for name, members in structure.model.alternatives.items()
        if all(member.casefold() in folded for member in members)
    ]
    return list({name.casefold(): name for name in [*names, *groups]}.values())


def _splits(text: str) -> list[tuple[str, str]]:
    """Return the text before and after each dot."""
    return [(text[: dot.start()], text[dot.end() :]) for dot in re.finditer(r"\.", text)]


def _named(written: str, names: Collection[str]) -> list[str]:
    return [name for name in names if same(name, written)]


def _respelt(written: str, names: Collection[str]) -> list[str]:
    """Return the names that a word stands for, if - or _ joins it where they have a space or a dash."""

    def joined(name: str) -> str:
        return re.sub(r"[\s_\-–−]+", "-", name.strip().casefold())

    if len(written.split()) > 1:
        return _named(written, names)
    return _named(written, names) or [name for name in names if joined(name) == joined(written)]


def _as_quoted(readings: list[tuple[str, ...]], parts: tuple[str, ...]) -> tuple[str, ...]:
    """Of several readings, return the one whose names the file gives as keys of their own."""
    for reading in readings:
        if len(parts) > len(reading) and all(map(same, reading, parts[-len(reading) :])):
            return reading
    choices = " or ".join(_quoted(TABLE, reading) for reading in readings[:READINGS_LISTED])
    raise KeyFault(f"this can be read in more than one way. Write {choices}, with no quotes around it all.")


def _quoted(table: str, names: tuple[str, ...]) -> str:
    return ".".join([table, *(json.dumps(name, ensure_ascii=False) for name in names)])


def _tidy(key: str) -> str:
    return ".".join(" ".join(part.split()) for part in key.split("."))
