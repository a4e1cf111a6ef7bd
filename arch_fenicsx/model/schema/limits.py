"""The table [limits], of what the structure may do in service."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated

from pydantic import ConfigDict, PlainValidator, TypeAdapter

from ...errors import quote
from ..faults import Fault, UnitFault
from ..reading.values import Name, Table, bounded
from .combinations import MAX_COMBINATIONS, named

_OVER_THE_SPAN = re.compile(r"\s*(?:L|span)\s*/\s*([0-9]{1,9}(?:\.[0-9]{0,9})?)\s*", re.IGNORECASE)


@dataclass(frozen=True)
class ShareOfSpan:
    """A length such as L/400."""

    divisor: float

    def __repr__(self) -> str:
        return f"L/{self.divisor:.12g}"


Limit = float | ShareOfSpan


def _read_limit(value: object) -> Limit:
    if isinstance(value, ShareOfSpan):
        return value
    if isinstance(value, str) and (match := _OVER_THE_SPAN.fullmatch(value)):
        if not float(match[1]):
            raise Fault(f"{quote(value)} divides by 0.")
        return ShareOfSpan(float(match[1]))
    if isinstance(value, str) and "/" in value and not value.strip()[:1].isdigit():
        raise UnitFault(f'{quote(value)} must be a length, or a share of the span such as "L/400".')
    return bounded("length", "positive", value)


_BY_COMBINATION: TypeAdapter[dict[str, Limit]] = TypeAdapter(
    Annotated[
        dict[Name, Annotated[Limit, PlainValidator(_read_limit)]],
        named("limits by combination", MAX_COMBINATIONS, lambda name, table: False),
    ],
    config=ConfigDict(defer_build=True),
)


def _read_limits(value: object) -> Limit | dict[str, Limit]:
    if not isinstance(value, Mapping):
        return _read_limit(value)
    if not value:
        raise Fault('the table is empty: give a limit for a combination, as in { sls = "L/400" }.')
    return _BY_COMBINATION.validate_python(value)


class Limits(Table):
    deflection: Annotated[Limit | dict[str, Limit], PlainValidator(_read_limits)]
