"""The points of a sweep."""

import math
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

import numpy as np

from ..errors import InputError, counted, quote

MAX_POINTS = 2_000_000
# Every row has these columns, so no key of a grid and no result may have their names.
RESERVED_COLUMNS = ("status", "message")


class Grid:
    """The product of some lists, numbered with the last list changing fastest."""

    def __init__(self, lists: Mapping[str, Iterable[Any]]) -> None:
        if not isinstance(lists, Mapping) or not lists:
            raise InputError(f"grid must be a dict with a list of values for each name, not {quote(lists)}.")
        self.lists = {name: _checked_list(name, values) for name, values in lists.items()}
        self.size = math.prod(len(values) for values in self.lists.values())
        if self.size > MAX_POINTS:
            raise InputError(
                f"The sweep's grid has {counted(self.size)} points or more; the limit is {MAX_POINTS:,}."
            )

    def point(self, index: int) -> dict[str, Any]:
        """Return the values at one point, by name."""
        chosen = []
        for values in reversed(self.lists.values()):
            index, place = divmod(index, len(values))
            chosen.append(values[place])
        return dict(zip(self.lists, reversed(chosen), strict=True))


def _checked_list(name: object, values: object) -> list[Any]:
    """Return one list of a grid, with Python's numbers for NumPy's. An endless one is cut short."""
    if not isinstance(name, str) or name in RESERVED_COLUMNS:
        raise InputError(f"grid has the key {quote(name)}; it needs text other than status and message.")
    is_no_list = isinstance(values, str | bytes | Mapping | set | frozenset)
    if is_no_list or not isinstance(values, Iterable) or getattr(values, "ndim", 1) == 0:
        raise InputError(f"grid[{name!r}] must be a list of values, not {quote(values)}.")
    items = [item.item() if isinstance(item, np.generic) else item for item in islice(values, MAX_POINTS + 1)]
    if not items:
        raise InputError(f"grid[{name!r}] is empty.")
    return items
