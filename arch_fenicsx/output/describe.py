"""The model as it was understood, in words and tables."""

import math

import numpy as np

from ..model.schema import LOCAL_SUPPORTS, LoadTable, Point, Support
from ..model.structure import TRAFFIC, Springs, Structure
from ..model.values import Place, Stretch
from ..model.values import Table as Keys
from ..results.positions import coordinates
from .display import Display, digits, with_unit
from .tables import TextTable, recipe, supported_sides

SIGNS = "N > 0 is tension, M > 0 stretches the inner face, and reactions act on the arch."
POWERS = {1: "", 2: "²", 4: "⁴"}
SHAPES = {"arcs": "many-centred", "polygon": "polygonal"}
BEDDING = {
    0: "springs that push and pull",
    1: "ground on the outer face that only pushes",
    -1: "ground on the inner face that only pushes",
}


def overview(structure: Structure) -> list[str]:
    """A sentence on the arch, and one on each support and on the bedding."""
    arch = _shape(structure)
    for count, part in ((len(structure.hinges), "hinge"), (len(structure.ties), "tie")):
        if count:
            arch += f", 1 {part}" if count == 1 else f", {count} {part}s"
    arch += f"; {structure.model.analysis.theory} theory"
    if structure.model.analysis.order == 2:
        arch += ", second order"
    if not structure.has_units:
        arch += "; the file's own units"
    supports = zip(supported_sides(structure), structure.supports, structure.bearings, strict=False)
    beds = dict.fromkeys(BEDDING[bed.side] for bed in structure.beds)
    return [
        f"{arch}.",
        *(
            f"{side.capitalize()} support, {support.type}: {_restraints(support, bearing)}."
            for side, support, bearing in supports
        ),
        *([f"Bedding: {'; '.join(beds)}."] if beds else []),
    ]


def _shape(structure: Structure) -> str:
    axis, display, shape = structure.axis, Display(structure, []), structure.model.arch.shape
    kind = SHAPES.get(shape, shape)
    if axis.closed:
        return f"Closed {kind} ring, {display.amount('s', axis.length)} around"
    name = f"{kind} {'frame' if shape == 'polygon' else 'arch'}" if axis.turn else "straight beam"
    if axis.hangs:
        name = f"hanging {name}"
    span = float(coordinates(structure, np.array(1.0))["x"])
    return f"{name.capitalize()}, span {display.amount('x', span)}"


def essentials(structure: Structure) -> dict[str, str]:
    """The keys that say most about the arch, as they were written."""
    model = structure.model
    return {
        "Axis": _written(model.arch, "shape", "hinges"),
        "Section": _written(model.section),
        "Material": _written(model.material),
    }


def _restraints(support: Support, bearing: Springs) -> str:
    """What a support holds, from the stiffnesses that the analysis uses: its name alone can mislead."""
    if support.type in LOCAL_SUPPORTS:
        movements = ["movement along the axis", "movement across the axis"]
    elif support.angle:
        movements = [f"movement at {digits(support.angle + turn)}° to x" for turn in (0, 90)]
    else:
        movements = ["x", "y"]
    phrases: dict[str, list[str]] = {"holds {}": [], "has a spring against {}": [], "leaves {} free": []}
    held, sprung, free = phrases.values()
    for movement, stiffness in zip([*movements, "rotation"], bearing.stiffness, strict=True):
        (held if math.isinf(stiffness) else sprung if stiffness else free).append(movement)
    return "; ".join(phrase.format(_listed(names)) for phrase, names in phrases.items() if names)


def _listed(names: list[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def model_tables(structure: Structure, display: Display) -> list[TextTable]:
    model, axis = structure.model, structure.axis

    def place(t: float) -> str:
        where = coordinates(structure, np.array(t))
        return ", ".join(f"{name} = {display.amount(name, float(where[name]))}" for name in ("x", "y"))

    def at(position: Place) -> str:
        return f"{position!r} ({place(structure.locate(position))})"

    def extent(stretch: Stretch) -> str:
        return f"from {at(stretch.from_)} to {at(stretch.to)}"

    general = [
        ["axis", f"{model.arch.shape}: {_written(model.arch, 'shape', 'hinges')}"],
        ["arc length", display.amount("s", axis.length)],
        ["crown", place(axis.crown)],
        ["right end", place(1.0)],
        ["slope at the ends", " and ".join(f"{digits(round(math.degrees(s), 9))}°" for s in axis.slopes)],
        *([["corners", "; ".join(map(place, axis.corners))]] if len(axis.corners) else []),
        ["hinges", "; ".join(map(place, structure.hinges)) or "none"],
        ["section", _written(model.section)],
        ["material", _written(model.material)],
        *(
            [f"{side} support", _written(support)]
            for side, support in zip(supported_sides(structure), structure.supports, strict=False)
        ),
        ["theory", model.analysis.theory],
    ]
    if asked := _written(model.analysis, "theory"):
        general.append(["analysis", asked])
    if model.traffic:
        general.append(["traffic", _written(model.traffic) + " (axles: distance behind the first, weight)"])
    loads = []
    for number, load in enumerate(model.load, 1):
        where = "; ".join(map(at, load.places)) if isinstance(load, Point) else "the whole arch"
        if isinstance(load, Stretch) and load.given("from_", "to"):
            where = extent(load)
        loads.append([str(number), load.case, load.type, _load(load), where])
    ties = [
        [str(number), _written(tie, "from_", "to"), extent(tie), display.amount("s", placed.length)]
        for number, (tie, placed) in enumerate(zip(model.tie, structure.ties, strict=True), 1)
    ]
    beds = [
        [str(number), _written(bed, "from_", "to", "side"), BEDDING[placed.side], extent(bed)]
        for number, (bed, placed) in enumerate(zip(model.bedding, structure.beds, strict=True), 1)
    ]
    combinations = [
        [name, recipe(factors | ({TRAFFIC: traffic} if traffic else {}))]
        for name, (factors, traffic) in structure.combinations.items()
    ]
    tables = [
        TextTable("Arch", ["", "as read"], general, (0, 1)),
        _sections(structure, display),
        TextTable("Ties", ["tie", "as read", "where", "length"], ties, (0, 1, 2)),
        TextTable("Bedding", ["bedding", "as read", "kind", "where"], beds, (0, 1, 2, 3)),
        TextTable("Loads", ["load", "case", "type", "size", "where"], loads, (0, 1, 2, 3, 4)),
        TextTable("Combinations", ["name", "factors"], combinations, (0, 1)),
    ]
    return [table for table in tables if table.rows]


def _sections(structure: Structure, display: Display) -> TextTable:
    t = np.unique([0, structure.axis.crown, 1, *structure.section.kinks])
    area, per_inertia, shear_area, depth = structure.section.at(t, structure.axis.at(t).slope)
    unit = display.unit("x")
    columns = {
        "area": (area, 2),
        "inertia": (1 / per_inertia, 4),
        "shear area": (shear_area, 2),
        "depth": (depth, 1),
    }
    head = [display.head(display.position)]
    cells = [[display.number("x", value) for value in coordinates(structure, t)[display.position]]]
    for name, (values, power) in columns.items():
        if values is not None:
            head.append(with_unit(name, unit.label + POWERS[power]) if unit.label else name)
            cells.append([digits(value / unit.size**power) for value in values])
    return TextTable("Section properties", head, [list(row) for row in zip(*cells, strict=True)], ())


def _load(load: LoadTable) -> str:
    return _written(load, "type", "case", "at", "from_", "to") or "from the section and the material"


def _written(table: Keys, *without: str) -> str:
    """A table's keys as the user gave them."""
    names = table.given(*(name for name in type(table).model_fields if name not in without))
    return "; ".join(f"{name} = {_value(getattr(table, name))}" for name in names)


def _value(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple) and len(value) == 2 and value[0] is value[1]:
        return repr(value[0])
    if isinstance(value, tuple):
        return "[" + ", ".join(map(_value, value)) + "]"
    if getattr(value, "kind", "") == "angle" and not getattr(value, "unit", ""):
        return f"{value!r}°"
    return value if isinstance(value, str) else repr(value)
