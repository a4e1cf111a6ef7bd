"""The model as it was understood, in words and tables."""

import math
from collections import Counter
from collections.abc import Iterator, Sized

import numpy as np

from ..model.combinations import Combination
from ..model.reading.values import Place, Stretch
from ..model.reading.values import Table as Keys
from ..model.schema import LOCAL_SUPPORTS, LoadTable, Point, Support, each_of
from ..model.schema.combinations import TRAFFIC
from ..model.structure import Structure
from ..model.supports import Springs
from ..results.positions import coordinates, part_named
from .display import Display, digits
from .sections import section_table
from .tables import TextTable, recipe, supported_sides

SIGNS = "N > 0 is tension, M > 0 stretches the inner face, and reactions act on the arch."
SHAPES = {"arcs": "many-centred", "polygon": "polygonal"}
BEDDING = {
    0: "springs that push and pull",
    1: "ground on the outer face that only pushes",
    -1: "ground on the inner face that only pushes",
}


def overview(structure: Structure) -> list[str]:
    """A sentence on the arch, and one on each support and on the bedding."""
    arch = _shape(structure)
    parts: dict[str, Sized] = {
        "hinge": structure.hinges,
        "tie": structure.ties,
        "deck": structure.parts[1:2],
        "hanger": structure.hangers,
        "column": structure.columns,
        "inner support": structure.inner_supports,
    }
    for name, some in parts.items():
        if len(some):
            arch += f", 1 {name}" if len(some) == 1 else f", {len(some)} {name}s"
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
        *_lateral_holds(structure),
    ]


def _lateral_holds(structure: Structure) -> list[str]:
    if not (bracing := structure.bracing):
        return []
    ends = zip(supported_sides(structure), structure.supports, strict=False)
    parts = [f"{side} end {support.lateral_type}" for side, support in ends]
    on_arch = [each for each in structure.inner_supports if each.t <= structure.arch.last]
    kinds = Counter(each.table.lateral_type for each in on_arch)
    parts += [f"{count} inner support{'s' * (count > 1)} {kind}" for kind, count in kinds.items()]
    feet = Counter("pinned" if column.pinned_sideways else "rigid" for column in structure.columns)
    parts += [f"{count} column{'s' * (count > 1)} {kind} at the arch" for kind, count in feet.items()]
    counts = {"brace": len(bracing.braces), "continuous brace": len(bracing.sheeting)}
    parts += [f"{count} {name}{'s' * (count > 1)}" for name, count in counts.items() if count]
    if structure.deck:
        parts.append("a rigid deck")
    elif traffic := structure.model.traffic:
        parts.append(f"traffic on the {traffic.face}" + " face" * (traffic.face != "axis"))
    return [f"Out of the plane: {', '.join(parts)}."]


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
    } | ({"Strength": _written(model.strength)} if model.strength and not model.strength.interaction else {})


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
    tables = _Tables(structure, display)
    kinds = ["strength", "service"] if structure.model.analysis.service or structure.checks else []
    combinations = [
        [name, *kinds[each.service :][:1], _recipe(each)] for name, each in structure.combinations.items()
    ]
    found = [
        TextTable("Arch", ["", "as read"], tables.general(), (0, 1)),
        section_table(structure, display),
        TextTable("Ties", ["tie", "as read", "where", "length"], tables.ties(), (0, 1, 2)),
        TextTable(
            "Deck, hangers, columns and inner supports", ["", "as read"], list(tables.bridge()), (0, 1)
        ),
        TextTable("Braces", ["brace", "as read", "where"], tables.braces(), (0, 1, 2)),
        TextTable("Bedding", ["bedding", "as read", "kind", "where"], tables.beds(), (0, 1, 2, 3)),
        TextTable("Loads", ["load", "case", "type", "size", "where"], tables.loads(), (0, 1, 2, 3, 4)),
        TextTable("Combinations", ["name", *(["for"] if kinds else []), "factors"], combinations, (0, 1, 2)),
    ]
    return [table for table in found if table.rows]


def _recipe(combination: Combination) -> str:
    def either(options: list[str]) -> str:
        return options[0] if len(options) == 1 else f"({' or '.join(options)})"

    traffic = [
        recipe({TRAFFIC: each.axles} if each.axles == each.lane else each._asdict())
        for each in combination.traffic
    ]
    parts = [recipe(combination.fixed)] if combination.fixed else []
    parts += [either([recipe(dict([option])) for option in options]) for options in combination.terms]
    return " + ".join([*parts, *([either(traffic)] if combination.has_traffic else [])]).replace("+ -", "- ")


class _Tables:
    """The rows of each."""

    def __init__(self, structure: Structure, display: Display) -> None:
        self._structure, self._model, self._display = structure, structure.model, display

    def _place(self, t: float) -> str:
        where = coordinates(self._structure, np.array(t))
        return ", ".join(f"{name} = {self._display.amount(name, float(where[name]))}" for name in ("x", "y"))

    def _at(self, position: Place, on: str = "arch") -> str:
        return f"{position!r} ({self._place(part_named(self._structure, on).locate(position))})"

    def _extent(self, stretch: Stretch, on: str = "arch") -> str:
        return f"from {self._at(stretch.from_, on)} to {self._at(stretch.to, on)}"

    def general(self) -> list[list[str]]:
        structure, model, axis, place = self._structure, self._model, self._structure.axis, self._place
        rows = [
            ["axis", f"{model.arch.shape}: {_written(model.arch, 'shape', 'hinges')}"],
            ["arc length", self._display.amount("s", axis.length)],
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
            rows.append(["analysis", asked])
        rows += [
            [key, _written(table) or "checked"]
            for key in ("lateral", "strength")
            if (table := getattr(model, key))
        ]
        if model.traffic:
            rows.append(["traffic", _written(model.traffic) + " (axles: distance behind the first, weight)"])
        return rows

    def loads(self) -> list[list[str]]:
        rows = []
        for number, load in enumerate(self._model.load, 1):
            where = f"the whole {self._structure.noun if load.on == 'all' else load.on}"
            if isinstance(load, Point):
                where = "; ".join(self._at(place, load.on) for place in load.places)
            elif isinstance(load, Stretch) and load.given("from_", "to"):
                where = self._extent(load, load.on)
            rows.append([str(number), load.case, load.type, _load(load), where])
        return rows

    def ties(self) -> list[list[str]]:
        return [
            [
                str(number),
                _written(tie, "from_", "to"),
                self._extent(tie),
                self._display.amount("s", placed.length),
            ]
            for number, (tie, placed) in enumerate(zip(self._model.tie, self._structure.ties, strict=True), 1)
        ]

    def braces(self) -> list[list[str]]:
        rows = []
        for number, brace in enumerate(self._model.brace, 1):
            where = f"{'continuous,' if brace.is_continuous else 'evenly,'} {self._extent(brace)}"
            rows.append(
                [
                    str(number),
                    _written(brace, "at", "from_", "to") or "rigid",
                    "; ".join(map(self._at, each_of(brace.at))) if brace.at else where,
                ]
            )
        return rows

    def beds(self) -> list[list[str]]:
        return [
            [str(number), _written(bed, "from_", "to", "side"), BEDDING[placed.side], self._extent(bed)]
            for number, (bed, placed) in enumerate(
                zip(self._model.bedding, self._structure.beds, strict=True), 1
            )
        ]

    def bridge(self) -> Iterator[list[str]]:
        """Each table, under the names that its entries have in the results."""
        model, structure = self._model, self._structure
        if model.deck and (deck := structure.deck):
            joints = [
                link.name.removeprefix("the deck's joint at ")
                for link in structure.links
                if deck.holds(np.array(link.second))
            ]
            joined = (
                f"{model.deck.joints} joints with the arch at {_listed(joints)}"
                if joints
                else "no joint with the arch"
            )
            yield [
                "deck",
                f"from {self._place(deck.first)} to {self._place(deck.last)}; {joined}; "
                f"{_written(model.deck, 'from_', 'to', 'level', 'joints')}",
            ]
        for kind in ("hanger", "column", "support"):
            last = 0
            for table in getattr(model, kind):
                first, last = last + 1, last + (table.count if kind == "hanger" else len(each_of(table.at)))
                yield [f"{kind}[{first}]" + (f" to [{last}]" if last > first else ""), _written(table)]


def _load(load: LoadTable) -> str:
    return _written(load, "type", "case", "at", "from_", "to") or "from the section and the material"


def _written(table: Keys, *without: str) -> str:
    """A table's keys as the user gave them."""
    names = table.given(*(name for name in type(table).model_fields if name not in without))
    return "; ".join(f"{name.rstrip('_')} = {_value(getattr(table, name))}" for name in names)


def _value(value: object) -> str:
    if isinstance(value, Keys):
        return f"({_written(value)})"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple) and len(value) == 2 and value[0] is value[1]:
        return repr(value[0])
    if isinstance(value, tuple):
        return "[" + ", ".join(map(_value, value)) + "]"
    if getattr(value, "kind", "") == "angle" and not getattr(value, "unit", ""):
        return f"{value!r}°"
    return value if isinstance(value, str) else repr(value)
