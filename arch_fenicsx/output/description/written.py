"""The keys of a model's tables, as the user wrote them."""

from ...model.reading.units import Measured
from ...model.reading.values import Table


def as_written(table: Table, *without: str) -> str:
    """Write the keys that were given, but for those in `without`."""
    names = table.given(*(name for name in type(table).model_fields if name not in without))
    return "; ".join(f"{name.rstrip('_')} = {_value(getattr(table, name))}" for name in names)


def _value(value: object) -> str:
    match value:
        case Table():
            return f"({as_written(value)})"
        case bool():
            return str(value).lower()
        case str():
            return value
        case (start, end) if start is end:  # one value was written for both ends
            return repr(start)
        case tuple():
            return f"[{', '.join(map(_value, value))}]"
        case Measured(kind="angle") if not value.unit:
            return f"{value!r}°"
    return repr(value)


def listed(names: list[str]) -> str:
    """Write some names as in "x, y and rotation"."""
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last
