"""The load cases of a model: its loads, the movements of its supports and the prestress of its bars."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ..faults import Fault
from ..parts import Part
from ..schema import MAX_CASES
from ..schema.combinations import TRAFFIC
from ..supports import PlacedSupport, Tie
from ..tables import Tables, load_models
from .base import MAX_LOADS, LoadTable, Site
from .placed import LoadCase


def load_cases(
    model: Tables,
    parts: Sequence[Part],
    supports: Sequence[PlacedSupport],
    bars: Sequence[Tie],
    gravity: float | None,
) -> dict[str, LoadCase]:
    """Return the load cases by name. A model without any has the empty case "default"."""
    _check_count(model.load)
    cases = _Cases(model)
    for index, load in enumerate(model.load):
        case = cases.named(load.case, "load", index, "case")
        for site in sites_of(load, index, parts, gravity):
            load.place(site, case)
        load.place_on_bars(bars, model.material, case)
    for index, support in enumerate(supports):
        table = support.table
        if table.moves:
            case = cases.named(table.case, *support.table_path, "case")
            case.movement[index] = np.array([table.dx, table.dy, math.radians(table.rotation)])
    for index, bar in enumerate(bars):
        if bar.table.given("prestress"):
            case = cases.named(bar.table.case, *bar.table_path, "case")
            case.add_prestress(index, float(bar.table.prestress))
    return cases.by_name or {"default": LoadCase()}


def sites_of(load: LoadTable, index: int, parts: Sequence[Part], gravity: float | None) -> Iterator[Site]:
    """Yield a site for each member that carries the load with this index."""
    for part in parts:
        if load.on in (part.name, "all"):
            yield Site(part, index, gravity)


def _check_count(loads: Sequence[LoadTable]) -> None:
    count = sum(max(len(load.places), 1) for load in loads)
    if count > MAX_LOADS:
        raise Fault(f"with those in lists there are {count:,} loads; the limit is {MAX_LOADS:,}.", "load")


class _Cases:
    """Names that differ only in letter case are one case, which is spelt as it first was."""

    def __init__(self, model: Tables) -> None:
        self._has_traffic = bool(model.traffic)
        self._load_models = {table.name.casefold() for table, _ in load_models(model) if table.name}
        self._spellings = {"default": "default"}
        self.by_name: dict[str, LoadCase] = {}

    def named(self, name: str, *path: str | int) -> LoadCase:
        """Return the case with this name, and begin it if it is new. `path` is that of the name's key."""
        if self._has_traffic and name.casefold() == TRAFFIC:
            raise Fault(f"{name!r} is the name of the table [traffic]. Give this case another.", *path)
        if name.casefold() in self._load_models:
            raise Fault(f"{name!r} is the name of a load model. Give this case another.", *path)
        spelling = self._spellings.setdefault(name.casefold(), name)
        case = self.by_name.setdefault(spelling, LoadCase())
        if len(self.by_name) > MAX_CASES:
            raise Fault(f"there are more load cases than the limit of {MAX_CASES}.", *path)
        return case
