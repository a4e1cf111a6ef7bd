"""The points of a sweep."""

import math
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

import numpy as np

from ..errors import InputError, counted, quote

MAX_POINTS = 2_000_000


class Grid:
    """The product of some lists, numbered with the last list changing fastest."""

    def __init__(self, lists: Mapping[str, Iterable[Any]]) -> None:
        if not isinstance(lists, Mapping) or not lists:
            raise InputError(f"grid must be a dict with a list of values for each name, not {quote(lists)}.")
        self.lists: dict[str, list[Any]] = {}
        for name, values in lists.items():
            if not isinstance(name, str) or name in ("status", "message"):
                raise InputError(
                    f"grid has the key {quote(name)}; it needs text other than status and message."
                )
            unordered = isinstance(values, str | bytes | Mapping | set | frozenset)
            if unordered or not isinstance(values, Iterable) or getattr(values, "ndim", 1) == 0:
                raise InputError(f"grid[{name!r}] must be a list of values, not {quote(values)}.")
            items = islice(values, MAX_POINTS + 1)
            self.lists[name] = [item.item() if isinstance(item, np.generic) else item for item in items]
            if not self.lists[name]:
                raise InputError(f"grid[{name!r}] is empty.")
        self.size = math.prod(len(values) for values in self.lists.values())
        if self.size > MAX_POINTS:
            raise InputError(
                f"The sweep's grid has {counted(self.size)} points or more; the limit is {MAX_POINTS:,}."
            )

    def point(self, index: int) -> dict[str, Any]:
        chosen = []
        for values in reversed(self.lists.values()):
            index, place = divmod(index, len(values))
            chosen.append(values[place])
        return dict(zip(self.lists, reversed(chosen), strict=True))
