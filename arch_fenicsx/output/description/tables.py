"""The report's tables of the model, which set what was written beside how it was understood."""

import math
from collections.abc import Iterator, Sequence

from ...model.combinations import Combination
from ...model.elements import ElementId
from ...model.loads import LoadTable
from ...model.reading.values import Place, Stretch, Table
from ...model.schema import each_of
from ...model.structure import Structure
from ...results.positions import location_of, part_named
from ..display import Display
from ..phrases import factored_traffic, recipe, sum_of
from ..rounding import digits
from ..tables.table import TextTable, filled, numbers, words
from .overview import BEDDING, end_supports
from .sections import section_table
from .written import as_written, listed, written

# A slope is rounded to so many decimals of a degree, so that a level end reads 0.
SLOPE_DECIMALS = 9
# More points than this are not given by their coordinates in a line of text.
POINTS_IN_A_LINE = 2
LOADS = "Loads"
COMBINATIONS = "Combinations"

Rows = Iterator[list[str]]


def model_tables(structure: Structure, display: Display, with_points: bool = True) -> list[TextTable]:
    """With `with_points`, each place as it is written is followed by its x and y."""
    rows = _ModelRows(structure, display, with_points)
    tables = [
        TextTable("Arch", words("", "as read"), [*rows.axis(), *rows.general()]),
        section_table(structure, display),
        TextTable("Ties", words("tie", "as read", "where") + numbers("length"), list(rows.ties())),
        TextTable("Deck, hangers, columns and inner supports", words("", "as read"), list(rows.bridge())),
        TextTable("Braces", words("brace", "as read", "where"), list(rows.braces())),
        TextTable("Bedding", words("bedding", "as read", "kind", "where"), list(rows.beds())),
        TextTable(LOADS, words("load", "case", "type", "size", "where"), list(rows.loads())),
        _combinations_table(structure),
    ]
    return filled(tables)


def _combinations_table(structure: Structure) -> TextTable:
    combinations = structure.combinations
    table = TextTable(COMBINATIONS, words("name"), [[name] for name in combinations])
    if structure.model.analysis.service or structure.checks:
        purposes = ["service" if each.service else "strength" for each in combinations.values()]
        table = table.with_words("for", purposes)
    return table.with_words("factors", [_factors(each) for each in combinations.values()])


def _factors(combination: Combination) -> str:
    """Write a combination as a sum, with its choices in brackets."""
    terms = [recipe(combination.fixed)] if combination.fixed else []
    either = [[recipe({case: factor}) for case, factor in options] for options in combination.terms]
    if combination.has_traffic:
        traffic = [factored_traffic(track.name, factors) for track, factors in combination.traffic if track]
        if combination.instead_of_traffic is None:
            either.append(traffic)
        else:
            either[combination.instead_of_traffic] += traffic
    terms += map(_either, either)
    return sum_of(terms)


def _either(options: list[str]) -> str:
    text = " or ".join(options)
    return f"({text})" if len(options) > 1 else text


class _ModelRows:
    """Each public method yields the rows of one table."""

    def __init__(self, structure: Structure, display: Display, with_points: bool) -> None:
        self._with_points = with_points
        self._structure = structure
        self._model = structure.model
        self._display = display

    def axis(self) -> Rows:
        axis = self._structure.axis
        arch = self._model.arch
        degrees = [round(math.degrees(slope), SLOPE_DECIMALS) for slope in axis.slopes]
        yield ["axis", f"{arch.shape}: {as_written(arch, 'shape', 'hinges')}"]
        yield ["arc length", self._display.amount("s", axis.length)]
        yield ["crown", self._point(axis.crown)]
        yield ["right end", self._point(1.0)]
        yield ["slope at the ends", " and ".join(f"{digits(angle)}°" for angle in degrees)]
        if len(axis.corners) > POINTS_IN_A_LINE:
            yield ["corners", f"{len(axis.corners):,}"]
        elif len(axis.corners):
            yield ["corners", "; ".join(map(self._point, axis.corners))]
        yield ["hinges", self._positions(arch.hinges) or "none"]

    def general(self) -> Rows:
        model = self._model
        yield ["section", as_written(model.section)]
        yield ["material", as_written(model.material)]
        for support in end_supports(self._structure):
            yield [f"{support.id} support", as_written(support.table)]
        yield ["theory", model.analysis.theory]
        if asked := as_written(model.analysis, "theory"):
            yield ["analysis", asked]
        if model.lateral:
            yield ["lateral", as_written(model.lateral) or "checked"]
        if model.strength:
            yield ["strength", as_written(model.strength) or "checked"]
        if model.limits:
            yield ["limits", as_written(model.limits)]
        if model.masonry:
            yield ["masonry", as_written(model.masonry) or "without crushing or sliding"]
        for track in self._structure.tracks:
            yield ["traffic", as_written(track.traffic)]

    def loads(self) -> Rows:
        for number, load in enumerate(self._model.load, 1):
            size = as_written(load, "type", "case", "at", "from_", "to") or load.without_keys
            yield [str(number), load.case, load.type, size, self._where(load)]

    def ties(self) -> Rows:
        for table, tie in zip(self._model.tie, self._structure.ties, strict=True):
            length = self._display.amount("s", tie.length)
            yield [str(tie.id.number), as_written(table, "from_", "to"), self._extent(table), length]

    def braces(self) -> Rows:
        for number, brace in enumerate(self._model.brace, 1):
            if brace.at:
                where = self._positions(each_of(brace.at))
            elif brace.is_continuous:
                where = f"continuous, {self._extent(brace)}"
            else:
                where = f"evenly, {self._extent(brace)}"
            yield [str(number), as_written(brace, "at", "from_", "to") or "rigid", where]

    def beds(self) -> Rows:
        for number, (table, bed) in enumerate(zip(self._model.bedding, self._structure.beds, strict=True), 1):
            keys = as_written(table, "from_", "to", "side")
            yield [str(number), keys, BEDDING[bed.side], self._extent(table)]

    def bridge(self) -> Rows:
        model = self._model
        if model.deck and (deck := self._structure.deck):
            extent = f"from {self._point(deck.first)} to {self._point(deck.last)}"
            joints = "no joint with the arch"
            if places := self._deck_joints():
                joints = f"{model.deck.joints} joints with the arch at {listed(places)}"
            yield ["deck", f"{extent}; {joints}; {as_written(model.deck, 'from_', 'to', 'level', 'joints')}"]
        yield from _numbered_rows("hanger", [(table, table.count) for table in model.hanger])
        yield from _numbered_rows("column", [(table, len(each_of(table.at))) for table in model.column])
        yield from _numbered_rows("support", [(table, len(each_of(table.at))) for table in model.support])

    def _deck_joints(self) -> list[str]:
        structure = self._structure
        links = [link for link in structure.links if structure.part_at(link.second) is structure.deck]
        return [self._display.coordinate(location_of(structure, link.first)) for link in links]

    def _where(self, load: LoadTable) -> str:
        if load.places:
            return self._positions(load.places, load.on)
        if load.stretch:
            return self._extent(load.stretch, load.on)
        if load.on == "all":
            return f"the whole {self._structure.noun}"
        return f"the whole {load.on}"

    def _point(self, t: float) -> str:
        location = location_of(self._structure, t)
        return f"x = {self._display.amount('x', location.x)}, y = {self._display.amount('y', location.y)}"

    def _position(self, position: Place, on: str = "arch") -> str:
        if not self._with_points:
            return repr(position)
        t = part_named(self._structure, on).locate(position)
        return f"{position!r} ({self._point(t)})"

    def _positions(self, positions: Sequence[Place], on: str = "arch") -> str:
        if len(positions) > POINTS_IN_A_LINE:
            return written(tuple(positions))
        return "; ".join(self._position(position, on) for position in positions)

    def _extent(self, stretch: Stretch, on: str = "arch") -> str:
        return f"from {self._position(stretch.from_, on)} to {self._position(stretch.to, on)}"


def _numbered_rows(kind: str, tables: list[tuple[Table, int]]) -> Rows:
    """Yield a row for each table and its count of elements, under the names that those have in results."""
    first = 1
    for table, count in tables:
        names = str(ElementId(kind, first))
        if count > 1:
            names += f" to [{first + count - 1}]"
        yield [names, as_written(table)]
        first += count
