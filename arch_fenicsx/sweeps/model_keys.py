"""The table [sweep] of a model file: which keys vary, and over which values."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import Field, ValidationError

from ..errors import InputError, quote
from ..model.faults import Fault, KeyFault, UnitFault, explain
from ..model.model import Model
from ..model.reading.units import read_unit, split
from ..model.reading.values import Table, word
from . import names
from .grid import MAX_POINTS
from .model_tables import KeyPath, changed, main_key_at

# So many values are enough to tell a wrong key from a few wrong values, and few enough to refuse it at once.
_VALUES_TRIED = 20
# A computed value keeps so many digits, so that 0.1 + 0.2 stands as 0.3.
_DIGITS = 15
# A step that should land on 0 may miss it by this share of the range.
_MISSED_ZERO = 1e-14


class _Range(Table):
    from_: Any
    to: Any
    count: Annotated[int, Field(ge=1, le=MAX_POINTS, strict=True)]
    scale: Annotated[str, word("linear", "log")] = "linear"


class Swept(NamedTuple):
    """One key of [sweep]."""

    path: KeyPath
    values: list[Any]


def read_sweep(tables: dict[str, Any], sweep: object) -> dict[str, Swept]:
    """Return the keys by their columns. Refuse one that does not exist, or has no readable value."""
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
    """Yield each key's parts and its entry. TOML reads an unquoted arch.rise as a table within a table."""
    for key, value in table.items():
        inner = list(value.values()) if isinstance(value, Mapping) else []
        if inner and all(isinstance(item, Mapping | list) for item in inner):
            yield from _entries(value, *above, key)
        else:
            yield (*above, key), value


def _locate(tables: dict[str, Any], parts: tuple[str, ...]) -> tuple[str, KeyPath]:
    """Return the column and the path of a key, which TOML may have split into parts."""
    column = "".join(".".join(parts).split())
    path = names.folded_path(column)
    if names.holds_names(path):
        return names.locate(tables, parts)
    table, *keys = path
    keys = [main_key_at(path[:length], key) for length, key in enumerate(keys, 2)]
    return column, (table, *keys)


def _values(path: KeyPath, entry: object) -> list[Any]:
    """Return the values of one key, which are written as a list or as a range."""
    if isinstance(entry, list) and entry:
        return entry
    if not isinstance(entry, Mapping):
        raise Fault(f"{quote(entry)} must be a list of values, or {{ from = ..., to = ..., count = ... }}.")
    steps = _Range.model_validate(entry)
    first, unit = split(steps.from_)
    last = _last_in_unit(steps, unit, is_mass=_last_key(path) == "density")
    texts = [f"{number:.{_DIGITS}g}" for number in _spaced(first, last, steps)]
    if unit:
        return [f"{text} {unit}" for text in texts]
    return [float(text) for text in texts]


def _last_in_unit(steps: _Range, unit: str, is_mass: bool) -> float:
    """Return the end of a range in the unit of its start."""
    last, last_unit = split(steps.to)
    if last_unit == unit:
        return last
    of_first = read_unit(unit, steps.from_, is_mass)
    of_last = read_unit(last_unit, steps.to, is_mass)
    if of_first.dimension != of_last.dimension:
        raise Fault(f"from {quote(steps.from_)} and to {quote(steps.to)} differ in dimension.")
    return last * (of_last.factor / of_first.factor)


def _spaced(first: float, last: float, steps: _Range) -> Iterable[float]:
    if not np.isfinite(last - first):
        raise Fault("from and to must be finite.")
    if steps.scale == "log":
        if not first * last > 0:
            raise Fault("a log scale needs from and to of one sign, and neither 0.")
        return np.geomspace(first, last, steps.count)
    numbers = np.linspace(first, last, steps.count)
    between = numbers[1:-1]
    between[np.abs(between) < _MISSED_ZERO * abs(last - first)] = 0
    return numbers


def _try(tables: dict[str, Any], key: Swept) -> None:
    """Raise the first fault if the model takes none of a key's first values."""
    tried = key.values[:_VALUES_TRIED]
    faults = []
    for value in tried:
        try:
            Model(**changed(tables, {key.path: value}))
        except (KeyFault, UnitFault) as fault:
            faults.append(fault)
        except InputError:  # the point's own fault, which its row will give
            pass
    if len(faults) == len(tried):
        raise faults[0]


def cell(path: KeyPath, value: Any) -> Any:
    """Return a swept number in SI units, but an angle or a slope in degrees. Leave the rest as written."""
    name = _last_key(path)
    if name in ("title", "case", "name") or (isinstance(value, int) and name != "rotation"):
        return value
    try:
        number, unit = split(value)
        if unit:
            number *= read_unit(unit, value, name == "density").factor
    except Fault:
        return value
    if not unit:
        return math.radians(number) if name == "rotation" else number
    if name in ("angle", "start-slope"):
        number = math.degrees(number)
    return float(f"{number:.{_DIGITS}g}")


def _last_key(path: KeyPath) -> str:
    """Return the key that says what kind of value this is. A name that the user chose does not."""
    match path:
        case ("arch", "arcs", _, "2"):  # an arc is written as its radius and its angle
            return "angle"
    return names.TABLE if names.holds_names(path) else path[-1]
