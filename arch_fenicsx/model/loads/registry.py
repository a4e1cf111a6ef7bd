"""The types of load that a file may name, and the reading of a [[load]] as one of them."""

from collections.abc import Mapping
from typing import Any, NoReturn

from ...errors import quote
from ..faults import Fault
from ..reading.values import choose, fold
from .base import LoadKeys, LoadTable
from .distributed import Distributed
from .fill import Fill
from .point import Point
from .self_weight import SelfWeight
from .temperature import Heat

# By the value of the key `type`
LOAD_TYPES: dict[str, type[LoadTable]] = {
    "point": Point,
    "distributed": Distributed,
    "self-weight": SelfWeight,
    "temperature": Heat,
    "fill": Fill,
}


def read_load(value: object) -> LoadTable:
    if isinstance(value, LoadTable):
        return value
    if not isinstance(value, Mapping):
        raise Fault(f"{quote(value)} is not a table of keys.")
    written_types = [item for key, item in value.items() if fold(key) == "type"]
    if not written_types:
        _refuse_without_type(value)
    try:
        name = choose(written_types[0], tuple(LOAD_TYPES))
    except Fault as fault:
        raise Fault(fault.text, "type") from None
    return LOAD_TYPES[name].model_validate(value).standardised()


def _refuse_without_type(table: Mapping[Any, Any]) -> NoReturn:
    """A key that no type of load has is named first, since it may be `type` misspelt."""
    known = {fold(name) for load_type in LOAD_TYPES.values() for name in load_type.model_fields}
    unknown = {key: item for key, item in table.items() if fold(key) not in known}
    LoadKeys.model_validate(unknown | {"type": ""})
    raise Fault(f"this is missing. The choices are: {', '.join(LOAD_TYPES)}.", "type")
