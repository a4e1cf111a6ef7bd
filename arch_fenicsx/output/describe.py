"""The model as it was understood, in words and tables."""

import math

import numpy as np

from ..analysis.positions import coordinates
from ..model.schema import Distributed, Heat, Load, Point
from ..model.structure import SIDES, TRAFFIC, Structure
from ..model.values import Place
from ..model.values import Table as Keys
from .display import Display, digits
from .tables import Table, recipe

SIGNS = "N > 0 is tension, M > 0 stretches the inner face, and reactions act on the arch."


def overview(structure: Structure) -> str:
    axis, display = structure.axis, Display(structure, [])
    shape = f"{structure.model.arch.shape.capitalize()} arch" if axis.turn else "Straight beam"
    span = float(coordinates(structure, np.array(1.0))["x"])
    hinges = f", {len(structure.hinges)} hinge(s)" * bool(structure.hinges)
    return (
        f"{shape}, span {display.amount('x', span)}, "
        f"{' and '.join(support.type for support in structure.supports)}{hinges}; "
        f"{structure.model.analysis.theory} theory" + "; the file's own units" * (not structure.has_units)
    )


def model_tables(structure: Structure, display: Display) -> list[Table]:
    model, axis = structure.model, structure.axis

    def place(t: float) -> str:
        where = coordinates(structure, np.array(t))
        return ", ".join(f"{name} = {display.amount(name, float(where[name]))}" for name in ("x", "y"))

    def at(position: Place) -> str:
        return f"{position!r} ({place(structure.locate(position))})"

    general = [
        ["axis", f"{model.arch.shape}: {_written(model.arch, 'shape', 'hinges')}"],
        ["arc length", display.amount("s", axis.length)],
        ["crown", place(axis.crown)],
        ["right end", place(1.0)],
        ["slope at the ends", " and ".join(f"{digits(round(math.degrees(s), 9))}°" for s in axis.slopes)],
        ["hinges", "; ".join(map(place, structure.hinges)) or "none"],
        ["section", _written(model.section)],
        ["material", _written(model.material)],
        *(
            [f"{side} support", _written(support)]
            for side, support in zip(SIDES, structure.supports, strict=True)
        ),
        ["theory", model.analysis.theory],
    ]
    if model.traffic:
        general.append(["traffic", _written(model.traffic) + " (axles: distance behind the first, weight)"])
    loads = []
    for number, load in enumerate(model.load, 1):
        where = at(load.at) if isinstance(load, Point) else "the whole arch"
        if isinstance(load, Distributed | Heat) and load.given("from_", "to"):
            where = f"from {at(load.from_)} to {at(load.to)}"
        loads.append([str(number), load.case, load.type, _load(load), where])
    combinations = [
        [name, recipe(factors | ({TRAFFIC: traffic} if traffic else {}))]
        for name, (factors, traffic) in structure.combinations.items()
    ]
    tables = [
        Table("Arch", ["", "as read"], general, (0, 1)),
        _sections(structure, display),
        Table("Loads", ["load", "case", "type", "size", "where"], loads, (0, 1, 2, 3, 4)),
        Table("Combinations", ["name", "factors"], combinations, (0, 1)),
    ]
    return [table for table in tables if table.rows]


def _sections(structure: Structure, display: Display) -> Table:
    t = np.unique([0, structure.axis.crown, 1, *structure.section.kinks])
    x, _, slope, _ = structure.axis.at(t)
    area, per_inertia, shear_area, depth = structure.section.at(t, slope)
    unit = display.unit("x")
    columns = {
        "area": (area, 2),
        "inertia": (1 / per_inertia, 4),
        "shear area": (shear_area, 2),
        "depth": (depth, 1),
    }
    head, cells = (
        [display.head("x")],
        [[display.number("x", value, 1e-13 * structure.axis.length) for value in x]],
    )
    for name, (values, power) in columns.items():
        if values is not None:
            head.append(name + f" [{unit.label}{'  ² ⁴'[power].strip()}]" * bool(unit.label))
            cells.append([digits(value / unit.size**power) for value in values])
    return Table("Section properties", head, [list(row) for row in zip(*cells, strict=True)], ())


def _load(load: Load) -> str:
    return _written(load, "type", "case", "at", "from_", "to") or "from the section and the material"


def _written(table: Keys, *without: str) -> str:
    """A table's keys as the user gave them."""
    names = table.given(*(name for name in type(table).model_fields if name not in without))
    return "; ".join(f"{name} = {_value(getattr(table, name))}" for name in names)


def _value(value: object) -> str:
    if isinstance(value, tuple) and len(value) == 2 and value[0] is value[1]:
        return repr(value[0])
    if isinstance(value, tuple):
        return "[" + ", ".join(map(_value, value)) + "]"
    if getattr(value, "kind", "") == "angle" and not getattr(value, "unit", ""):
        return f"{value!r}°"
    return value if isinstance(value, str) else repr(value)
