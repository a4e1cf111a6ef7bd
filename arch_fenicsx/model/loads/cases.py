"""The load cases of a model."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..faults import Fault
from ..parts import Part
from ..schema import MAX_CASES, MAX_LOADS, BarTable, Distributed, Fill, Heat, LoadTable, Point
from ..schema.combinations import TRAFFIC
from ..schema.lateral import FACES
from ..supports import PlacedSupport, Tie
from ..tables import Tables
from . import placed as loads
from .placed import LoadCase, PointForce, SideForce, Spread


class Cases:
    """`by_name` holds the load cases.

    Names that differ only in letter case are one, spelt as it first was.
    """

    def __init__(self, model: Tables, parts: list[Part], unit_weight: Callable[[Part], float]) -> None:
        self._model, self._parts, self._unit_weight = model, parts, unit_weight
        self._names: dict[str, str] = {}
        self.by_name: dict[str, LoadCase] = {}

    def _case(self, name: str, *path: str | int) -> LoadCase:
        key = name.casefold()
        if key == TRAFFIC and self._model.traffic:
            raise Fault(f"{name!r} is the name of the table [traffic]. Give this case another.", *path)
        name = self._names.setdefault(key, "default" if key == "default" else name)
        if len(self._names) > MAX_CASES:
            raise Fault(f"there are more load cases than the limit of {MAX_CASES}.", *path)
        return self.by_name.setdefault(name, LoadCase())

    def place(self, supports: list[PlacedSupport], bars: list[tuple[Tie, BarTable, tuple[str, int]]]) -> None:
        """The loads, the supports' movements, and the prestress of each bar, given with its table and
        path."""
        count = sum(len(load.places) if isinstance(load, Point) else 1 for load in self._model.load)
        if count > MAX_LOADS:
            raise Fault(f"with those in lists there are {count:,} loads; the limit is {MAX_LOADS:,}.", "load")
        for index, load in enumerate(self._model.load):
            case = self._case(load.case, "load", index, "case")
            for part in self._parts:
                if load.on in (part.name, "all"):
                    self._place_on(part, case, load, index)
            if isinstance(load, Heat) and load.on == "all":
                assert load.uniform
                for number, (bar, table, _) in enumerate(bars):
                    alpha = self._model.material.alpha if table.alpha is None else table.alpha
                    case.add_prestress(number, -bar.stiffness * (alpha or 0) * load.uniform[0])
        for number, support in enumerate(supports):
            if (given := support.table).moves:
                case = self._case(given.case, *support.key[:2], "case")
                case.movement[number] = np.array([given.dx, given.dy, math.radians(given.rotation)])
        for number, (_, bar_table, path) in enumerate(bars):
            if bar_table.given("prestress"):
                self._case(bar_table.case, *path, "case").add_prestress(number, float(bar_table.prestress))
        if not self.by_name:
            self._case("default")

    def _place_on(self, part: Part, case: LoadCase, load: LoadTable, index: int) -> None:
        if isinstance(load, Point):
            forces = [_point(part, load, index, entry) for entry in range(len(load.places))]
            case.points += forces if load.in_plane else []
            if load.is_lateral:
                case.side_points += [
                    SideForce(force.t, float(load.fz), float(load.torque), force.face) for force in forces
                ]
        else:
            spread = replace(self._spread(part, load, index), face=FACES[load.face])
            (case.side_spreads if load.is_lateral else case.spreads).append(spread)

    def _spread(self, part: Part, load: LoadTable, index: int) -> Spread:
        if isinstance(load, Distributed):
            return loads.distributed(load, part.axis, part.locate, index)
        if isinstance(load, Heat):
            return loads.temperature(load, part, index)
        if isinstance(load, Fill):
            return loads.fill(load, part.axis, part.section, part.locate, index)
        return loads.self_weight(self._unit_weight(part), part, index)


def _point(part: Part, load: Point, index: int, entry: int) -> PointForce:
    place = load.places[entry]
    t = part.locate(place, "load", index, "at", *([entry] if isinstance(load.at, tuple) else []))
    if load.moment and t in part.hinges:
        raise Fault(
            f"{load.moment!r} acts right at a hinge. Move it just to the side that it turns.",
            "load",
            index,
            "moment",
        )
    fx, fy = float(load.fx), float(load.fy)
    if load.tangent or load.normal:
        if part.axis.is_corner(t):
            raise Fault(
                f"{place!r} is a corner, which has two tangents and two normals. Give fx and fy.",
                *("load", index, "tangent" if load.tangent else "normal"),
            )
        x, y = loads.to_local(load.tangent, load.normal, -part.axis.at(np.array(t)).slope)
        fx, fy = fx + float(x), fy + float(y)
    return PointForce(t, fx, fy, float(load.moment), index, FACES[load.face])
