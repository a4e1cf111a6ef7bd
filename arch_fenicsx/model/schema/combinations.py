"""The tables [combinations] and [alternatives]."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, PlainValidator

from ...errors import quote
from ..faults import Fault
from ..reading.units import measure
from ..reading.values import Name, Table, is_list, number, several

MAX_CASES = 200
MAX_COMBINATIONS = 1000
MAX_FACTORS = 10
TRAFFIC = "traffic"

Share = Annotated[float, number("plain number", "zero or positive")]


class TrafficParts(Table):
    axles: Share
    lane: Share


def _has_parts(name: str, table: Mapping) -> bool:
    """Tell the factors on a load model's parts from the table that a dot in a name makes."""
    keys = {str(key).casefold() for key in table}
    parts = set(TrafficParts.model_fields)
    return name == TRAFFIC or (len(keys) <= len(parts) and not keys.isdisjoint(parts))


def named(
    what: str, limit: int, may_be_table: Callable[[str, Mapping], bool] = lambda name, table: True
) -> BeforeValidator:
    """`may_be_table` says whether a name, in lower case, may have this table for its value."""

    def check(value: object) -> object:
        if not isinstance(value, Mapping):
            raise Fault(f"{quote(value)} must be a table of {what}.")
        if len(value) > limit:
            raise Fault(f"there are {len(value):,} entries; the limit is {limit:,}.")
        names = [" ".join(str(key).casefold().split()) for key in value]
        for place, key in enumerate(value):
            if names.index(names[place]) < place:
                raise Fault(
                    "this is given twice: names differ by more than letter case and spaces.", str(key)
                )
            if isinstance(value[key], Mapping) and not may_be_table(names[place], value[key]):
                raise Fault('this is a table. A name with a dot needs quotes, as in "6.10a".', str(key))
        return value

    return BeforeValidator(check)


def _factor(value: Any) -> Any:
    """Read a number, the parts of the traffic, or a list of either as a tuple."""
    if isinstance(value, Mapping | TrafficParts):
        return TrafficParts.model_validate(value)
    if not is_list(value):
        return measure(value, "plain number")
    if not 0 < len(value) <= MAX_FACTORS or any(map(is_list, value)):
        raise Fault(f"{quote(value)} must be a factor, or a list of 1 to {MAX_FACTORS} of them.")
    return tuple(map(_factor, value))


Factors = Annotated[
    dict[Name, Annotated[Any, PlainValidator(_factor)]],
    named("factors, such as { default = 1.35 }", MAX_CASES + 1, _has_parts),
]
CombinationsTable = Annotated[dict[Name, Factors], named("combinations", MAX_COMBINATIONS)]
AlternativesTable = Annotated[
    dict[Name, Annotated[tuple[Name, ...], several(MAX_CASES)]],
    named('lists of cases, such as snow = ["left", "right"]', MAX_CASES, lambda name, table: False),
]
