"""The table [sweep] of a model file: which keys vary, and over which values."""

import copy
import math
import re
from collections.abc import Iterator, Mapping
from typing import Annotated, Any

import numpy as np
from pydantic import Field, ValidationError

from ..errors import InputError, quote, suggest
from ..model.faults import Fault, KeyFault, UnitFault, dotted, explain
from ..model.model import Model
from ..model.schema import Tables
from ..model.units import read_unit, split
from ..model.values import Table, fold, word
from .grid import MAX_POINTS


class _Range(Table):
    from_: Any
    to: Any
    count: Annotated[int, Field(ge=1, le=MAX_POINTS, strict=True)]
    scale: Annotated[str, word("linear", "log")] = "linear"


def read_sweep(tables: dict[str, Any], sweep: object) -> dict[str, list[Any]]:
    """Each key's values. Refuses a key that does not exist, or none of whose values it can read."""
    if not isinstance(sweep, Mapping) or not sweep:
        raise InputError('sweep: this is missing. Add a table such as [sweep] "arch.rise" = ["4 m", "6 m"].')
    lists: dict[str, list[Any]] = {}
    for key, entry in _entries(sweep, ""):
        try:
            if any(_path(key) == _path(other) for other in lists):
                raise Fault("this is given twice.")
            lists[key] = _values(key, entry)
            _try(tables, key, lists[key])
        except ValidationError as error:
            raise InputError(f"sweep.{quote(key)}.{explain(error)}") from None
        except Fault as fault:
            raise InputError(f"sweep.{quote(key)}: {fault}") from None
    return lists


def _entries(table: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    """TOML reads an unquoted arch.rise as a table within a table."""
    for key, value in table.items():
        name = prefix + "".join(key.split())
        if (
            isinstance(value, Mapping)
            and value
            and all(isinstance(item, Mapping | list) for item in value.values())
        ):
            yield from _entries(value, name + ".")
        else:
            yield name, value


def _values(key: str, entry: object) -> list[Any]:
    if isinstance(entry, list) and entry:
        return entry
    if not isinstance(entry, Mapping):
        raise Fault(f"{quote(entry)} must be a list of values, or {{ from = ..., to = ..., count = ... }}.")
    steps = _Range.model_validate(entry)
    (first, unit), (last, last_unit) = split(steps.from_), split(steps.to)
    if unit != last_unit:
        mass = _is_density(key)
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


def _try(tables: dict[str, Any], key: str, values: list[Any]) -> None:
    faults = []
    for value in values[:20]:
        try:
            Model(**changed(tables, {key: value}))
        except (KeyFault, UnitFault) as fault:
            faults.append(fault)
        except InputError:  # the point's own fault, which its row will give
            pass
    if len(faults) == len(values[:20]):
        raise faults[0]


def _path(key: str) -> list[str]:
    return [fold(part) for part in re.sub(r"\[(\d+)\]", r".\1", key).split(".")]


def _shown(path: list[str]) -> str:
    return dotted(int(part) - 1 if part.isdecimal() else part for part in path)


def changed(tables: dict[str, Any], point: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of a model's tables with these keys set."""
    tables = copy.deepcopy(tables)
    for key, value in point.items():
        path, parent = _path(key), tables
        if path[0] == "sweep" or path[0] not in Tables.model_fields:
            raise KeyFault(
                f"there is no such key.{suggest(path[0], list(Tables.model_fields)[:-1])}", path[0]
            )
        for depth, part in enumerate(path):
            if isinstance(parent, list):
                if not (part.isdecimal() and 1 <= int(part) <= len(parent)):
                    above = _shown(path[:depth])
                    raise KeyFault(
                        f"there is no such key: {above} is a list, from {above}[1] to {above}[{len(parent)}]."
                    )
                name: Any = int(part) - 1
            elif isinstance(parent, dict):
                name = next((known for known in parent if fold(known) == part), part.replace("-", "_"))
                if name not in parent and depth == 1 and path[0] == "combinations":
                    raise KeyFault(f"there is no such combination.{suggest(part, parent)}")
            else:
                raise KeyFault(f"there is no such key: {_shown(path[:depth])} is a single value.")
            if depth == len(path) - 1:
                parent[name] = copy.deepcopy(value)
                break
            if isinstance(parent, dict):
                parent.setdefault(name, [] if path[: depth + 1] in (["load"], ["arch", "hinges"]) else {})
                if depth == 1 and path[0] == "supports" and isinstance(parent[name], str):
                    parent[name] = {"type": parent[name]}
                elif depth == 0 and part == "load" and isinstance(parent[name], dict):
                    parent[name] = [parent[name]]
            parent = parent[name]
    return tables


def cell(key: str, value: Any) -> Any:
    """A swept number in SI units, but an `angle` or a slope in degrees. Anything else as it was written."""
    name = _path(key)[-1]
    if name in ("title", "case") or (isinstance(value, int) and name != "rotation"):
        return value
    try:
        number, text = split(value)
        if text:
            number *= read_unit(text, value, _is_density(key)).factor
    except Fault:
        return value
    if name == "rotation" and not text:
        number = math.radians(number)
    elif name in ("angle", "start-slope") and text:
        number = math.degrees(number)
    return float(f"{number:.15g}") if text else number


def _is_density(key: str) -> bool:
    return _path(key)[-1] == "density"
