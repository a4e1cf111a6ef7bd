"""The table [sweep] of a model file: which keys vary, and over which values."""

import copy
import math
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import Field, ValidationError

from ..errors import InputError, quote, suggest
from ..model.faults import Fault, KeyFault, UnitFault, dotted, explain
from ..model.model import Model
from ..model.reading.synonyms import main_key
from ..model.reading.units import read_unit, split
from ..model.reading.values import Table, word
from ..model.tables import Tables
from . import names
from .grid import MAX_POINTS

# Enough to tell a wrong key from a few wrong values, and few enough to refuse it at once
_VALUES_TRIED = 20
# The lists of tables. A file may write one entry without its list.
_TABLE_LISTS = tuple((key,) for key in ("load", "tie", "bedding", "hanger", "column", "support", "brace"))


class _Range(Table):
    from_: Any
    to: Any
    count: Annotated[int, Field(ge=1, le=MAX_POINTS, strict=True)]
    scale: Annotated[str, word("linear", "log")] = "linear"


class Swept(NamedTuple):
    """One key of [sweep]. Its path is of folded keys and places in lists, or names a combination."""

    path: tuple[str, ...]
    values: list[Any]


def read_sweep(tables: dict[str, Any], sweep: object) -> dict[str, Swept]:
    """The keys by their columns. Refuses a key that does not exist, or none of whose values it can read."""
    if not isinstance(sweep, Mapping) or not sweep:
        raise InputError('sweep: this is missing. Add a table such as [sweep] "arch.rise" = ["4 m", "6 m"].')
    keys: dict[str, Swept] = {}
    for parts, entry in _entries(sweep):
        column = ".".join(parts)
        try:
            column, path = _locate(tables, parts)
            if column in keys or any(path == other.path for other in keys.values()):
                raise Fault("this is given twice.")
            keys[column] = Swept(path, _values(path, entry))
            _try(tables, keys[column])
        except ValidationError as error:
            raise InputError(f"sweep.{quote(column)}.{explain(error)}") from None
        except Fault as fault:
            raise InputError(f"sweep.{quote(column)}: {fault}") from None
    return keys


def _entries(table: Mapping[str, Any], *above: str) -> Iterator[tuple[tuple[str, ...], Any]]:
    """TOML reads an unquoted arch.rise as a table within a table."""
    for key, value in table.items():
        if (
            isinstance(value, Mapping)
            and value
            and all(isinstance(item, Mapping | list) for item in value.values())
        ):
            yield from _entries(value, *above, key)
        else:
            yield (*above, key), value


def _locate(tables: dict[str, Any], parts: tuple[str, ...]) -> tuple[str, tuple[str, ...]]:
    """The column and the path of a key, which TOML may have split into parts."""
    column = "".join(".".join(parts).split())
    path = names.folded_path(column)
    if not names.holds_names(path):
        return column, (path[0], *(_main_key(path[: i + 1], path[i]) for i in range(1, len(path))))
    return names.locate(tables, parts)


def _main_key(path: tuple[str, ...], key: str) -> str:
    """That of a key which stands at the end of a path."""
    return main_key("section" if "section" in path[:-1] else path[0], key)


def _values(path: tuple[str, ...], entry: object) -> list[Any]:
    if isinstance(entry, list) and entry:
        return entry
    if not isinstance(entry, Mapping):
        raise Fault(f"{quote(entry)} must be a list of values, or {{ from = ..., to = ..., count = ... }}.")
    steps = _Range.model_validate(entry)
    (first, unit), (last, last_unit) = split(steps.from_), split(steps.to)
    if unit != last_unit:
        mass = _last_key(path) == "density"
        a, b = read_unit(unit, steps.from_, mass), read_unit(last_unit, steps.to, mass)
        if a.dimension != b.dimension:
            raise Fault(f"from {quote(steps.from_)} and to {quote(steps.to)} differ in dimension.")
        last *= b.factor / a.factor
    if not np.isfinite(last - first):
        raise Fault("from and to must be finite.")
    if steps.scale == "log" and not first * last > 0:
        raise Fault("a log scale needs from and to of one sign, and neither 0.")
    numbers = (np.geomspace if steps.scale == "log" else np.linspace)(first, last, steps.count)
    if steps.scale == "linear":  # a step that should land on 0 may miss it by round-off
        numbers[1:-1][np.abs(numbers[1:-1]) < 1e-14 * abs(last - first)] = 0
    return [f"{number:.15g} {unit}" if unit else float(f"{number:.15g}") for number in numbers]


def _try(tables: dict[str, Any], key: Swept) -> None:
    faults, tried = [], key.values[:_VALUES_TRIED]
    for value in tried:
        try:
            Model(**changed(tables, {key.path: value}))
        except (KeyFault, UnitFault) as fault:
            faults.append(fault)
        except InputError:  # the point's own fault, which its row will give
            pass
    if len(faults) == len(tried):
        raise faults[0]


def _shown(path: tuple[str, ...]) -> str:
    return dotted(int(part) - 1 if part.isdecimal() else part for part in path)


def changed(tables: dict[str, Any], point: Mapping[tuple[str, ...], Any]) -> dict[str, Any]:
    """A copy of a model's tables with the keys at these paths set."""
    tables = copy.deepcopy(tables)
    for path, value in point.items():
        if path[0] == "sweep" or path[0] not in Tables.model_fields:
            raise KeyFault(
                f"there is no such key.{suggest(path[0], list(Tables.model_fields)[:-1])}", path[0]
            )
        parent = tables
        for depth in range(1, len(path)):
            parent = _enter(parent, path[:depth])
        parent[_entry(parent, path)] = copy.deepcopy(value)
    return tables


def _entry(parent: Any, path: tuple[str, ...]) -> Any:
    """The index or the key in `parent` that the last part of a path stands for."""
    part, above = path[-1], _shown(path[:-1])
    if isinstance(parent, list):
        if not parent:
            raise KeyFault(f"there is no such key: the model has no {above}.")
        if not (part.isdecimal() and 1 <= int(part) <= len(parent)):
            raise KeyFault(
                f"there is no such key: {above} is a list, from {above}[1] to {above}[{len(parent)}]."
            )
        return int(part) - 1
    if not isinstance(parent, dict):
        raise KeyFault(f"there is no such key: {above} is a single value.")
    if names.holds_names(path):
        return next((known for known in parent if names.same(known, part)), part)
    return next((known for known in parent if _main_key(path, known) == part), part.replace("-", "_"))


def _enter(parent: Any, path: tuple[str, ...]) -> Any:
    """The table or list at a path. It is made if the file leaves it out, and spelt out if it is short."""
    entry = _entry(parent, path)
    if isinstance(parent, dict):
        inner = parent.setdefault(
            entry, [] if path in (*_TABLE_LISTS, ("arch", "hinges"), ("deck", "hinges")) else {}
        )
        if path[:-1] == ("supports",) and isinstance(inner, str):
            parent[entry] = {"type": inner}
        elif names.holds_names(path) and path[2:] == ("traffic",) and not isinstance(inner, dict | list):
            parent[entry] = {"axles": inner, "lane": inner}
        elif path in _TABLE_LISTS and isinstance(inner, dict):
            parent[entry] = [inner]
    return parent[entry]


def cell(path: tuple[str, ...], value: Any) -> Any:
    """A swept number in SI units, but an `angle` or a slope in degrees. Anything else as it was written."""
    name = _last_key(path)
    if name in ("title", "case", "name") or (isinstance(value, int) and name != "rotation"):
        return value
    try:
        number, text = split(value)
        if text:
            number *= read_unit(text, value, name == "density").factor
    except Fault:
        return value
    if name == "rotation" and not text:
        number = math.radians(number)
    elif name in ("angle", "start-slope") and text:
        number = math.degrees(number)
    return float(f"{number:.15g}") if text else number


def _last_key(path: tuple[str, ...]) -> str:
    """The key that says what kind of value this is. A name that the user chose says nothing of that."""
    if path[:2] == ("arch", "arcs") and path[3:] == ("2",):
        return "angle"
    return path[0] if names.holds_names(path) else path[-1]
