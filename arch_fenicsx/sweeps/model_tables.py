"""Set keys in the tables of a model file, by their paths."""

import copy
from collections.abc import Mapping
from typing import Any

from ..errors import suggest
from ..model.faults import KeyFault, dotted
from ..model.reading.synonyms import main_key
from ..model.tables import Tables
from . import names

# Folded keys and places in lists, counted from 1, or else the names of a combination and its case
KeyPath = tuple[str, ...]

# These are lists of tables. A file may write one entry without its list.
_TABLE_LISTS = tuple((key,) for key in ("load", "tie", "bedding", "hanger", "column", "support", "brace"))
_LISTS = (*_TABLE_LISTS, ("arch", "hinges"), ("deck", "hinges"))


def changed(tables: dict[str, Any], point: Mapping[KeyPath, Any]) -> dict[str, Any]:
    """Return a copy of a model's tables with the keys at these paths set."""
    tables = copy.deepcopy(tables)
    known = [name for name in Tables.model_fields if name != "sweep"]
    for path, value in point.items():
        table = path[0]
        if table not in known:
            raise KeyFault(f"there is no such key.{suggest(table, known)}", table)
        parent = tables
        for depth in range(1, len(path)):
            parent = _enter(parent, path[:depth], path[depth])
        parent[_entry(parent, path)] = copy.deepcopy(value)
    return tables


def main_key_at(path: KeyPath, key: str) -> str:
    """Return the usual spelling of a key that stands in the place of a path's last part."""
    table = "section" if "section" in path[:-1] else path[0]
    return main_key(table, key)


def _entry(parent: Any, path: KeyPath) -> Any:
    """Return the index or the key in `parent` that the last part of a path stands for."""
    part = path[-1]
    above = path[:-1]
    if isinstance(parent, list):
        return _index(parent, part, _shown(above))
    if not isinstance(parent, dict):
        raise KeyFault(f"there is no such key: {_shown(above)} is a single value.")
    if names.holds_names(path):
        return next((known for known in parent if names.same(known, part)), part)
    return next((known for known in parent if main_key_at(path, known) == part), part.replace("-", "_"))


def _index(entries: list[Any], number: str, name: str) -> int:
    if not entries:
        raise KeyFault(f"there is no such key: the model has no {name}.")
    if not (number.isdecimal() and 1 <= int(number) <= len(entries)):
        raise KeyFault(f"there is no such key: {name} is a list, from {name}[1] to {name}[{len(entries)}].")
    return int(number) - 1


def _enter(parent: Any, path: KeyPath, inner: str) -> Any:
    """Return the table or list at a path, in which `inner` is to be found.

    It is made if the file leaves it out, and spelt out if short.
    """
    entry = _entry(parent, path)
    if isinstance(parent, dict):
        written = parent.get(entry, [] if path in _LISTS else {})
        parent[entry] = _spelt_out(path, written, inner)
    return parent[entry]


def _spelt_out(path: KeyPath, written: Any, inner: str) -> Any:
    match path:
        case ("supports", _) if isinstance(written, str):
            return {"type": written}
        case (names.TABLE, _, _) if inner in names.PARTS and not isinstance(written, dict | list):
            return dict.fromkeys(names.PARTS, written)
        case ("traffic",) if inner.isdecimal() and isinstance(written, dict):
            return [written] if written else []
    if path in _TABLE_LISTS and isinstance(written, dict):
        return [written]
    return written


def _shown(path: KeyPath) -> str:
    return dotted(int(part) - 1 if part.isdecimal() else part for part in path)
