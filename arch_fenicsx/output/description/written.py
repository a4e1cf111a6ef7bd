"""The keys of a model's tables, as the user wrote them."""

from collections.abc import Mapping

from ...model.reading.units import Measured
from ...model.reading.values import Table

# A longer list of numbers or positions is not written in a line of text.
MOST_IN_A_LINE = 4


def as_written(table: Table, *without: str) -> str:
    """Write the keys that were given, but for those in `without`."""
    names = table.given(*(name for name in type(table).model_fields if name not in without))
    return "; ".join(f"{name.rstrip('_')} = {written(getattr(table, name))}" for name in names)


def is_tabulated(value: object) -> bool:
    """Tell whether it is a list of pairs or a long list of numbers, which gets a table of its own."""
    if not isinstance(value, tuple) or not value or isinstance(value[0], str | Table):
        return False
    return isinstance(value[0], tuple) or len(value) > MOST_IN_A_LINE


def written(value: object) -> str:
    match value:
        case Table():
            return f"({as_written(value)})"
        case Mapping():
            return f"({'; '.join(f'{name} = {written(entry)}' for name, entry in value.items())})"
        case bool():
            return str(value).lower()
        case str():
            return value
        case tuple() if is_tabulated(value):
            return f"table of {len(value):,}"
        case (start, end) if start is end:  # one value was written for both ends
            return repr(start)
        case tuple():
            return f"[{', '.join(map(written, value))}]"
        case Measured(kind="angle") if not value.unit:
            return f"{value!r}°"
    return repr(value)


def listed(names: list[str]) -> str:
    """Write some names as in "x, y and rotation"."""
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last
