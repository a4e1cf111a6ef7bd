"""The tables of one load case or combination."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from ...model.structure import Structure
from ...results.planes import CasePlane, MemberCurves
from ...results.quantities import BRACE_FORCES, IN_PLANE, KINDS, LATERAL, REACTIONS, Kind, Plane
from ..display import Display
from .elements import (
    BRACES,
    bars_title,
    columns_table,
    force_columns,
    named_braces,
    slack_bars,
    station_names,
    supports_in_use,
)
from .table import Holds, TableColumn, TextTable, filled, numbers, places, words

_FORCES = {Kind.FORCE, Kind.MOMENT, Kind.FORCE_PER_LENGTH}
_DISPLACEMENTS = {Kind.DISPLACEMENT, Kind.ROTATION, Kind.LENGTH}

# In each plane, the titles of the tables of stations, and the kinds of quantity that each shows
STATION_TABLES: dict[Plane, dict[str, Collection[Kind]]] = {
    IN_PLANE: {
        "Forces at the stations": _FORCES,
        "Displacements at the stations": _DISPLACEMENTS,
        "Stresses at the stations": set(Kind) - _FORCES - _DISPLACEMENTS,
    },
    LATERAL: {"Out of the plane at the stations": set(Kind)},
}
EXTREMES_TITLES = {IN_PLANE: "Extremes", LATERAL: "Extremes out of the plane"}


def plane_tables(
    structure: Structure, plane: CasePlane, display: Display, with_stations: bool = True
) -> list[TextTable]:
    """Return the tables of a case's forces and displacements in one plane."""
    if not plane.is_worth_showing:
        return []
    supports = {str(support.id): support.values for support in supports_in_use(structure, plane)}
    tables = [_forces_table("Reactions", "support", supports, REACTIONS, display)]
    tables += _bar_tables(structure, plane, display)
    for member in plane.spans:
        tables.append(extremes_table(plane, member, display))
        if with_stations:
            tables += _station_tables(structure, plane, member, display)
    braces = named_braces(structure, plane.braces, display)
    tables.append(_forces_table(BRACES, "brace", braces, BRACE_FORCES, display))
    if plane.plane == IN_PLANE:
        tables.append(columns_table(structure, plane, display))
    else:
        tables.append(_lateral_columns_table(plane, display))
    return filled(tables)


def _forces_table(
    title: str,
    noun: str,
    elements: Mapping[str, Mapping[str, float]],
    names: Sequence[str],
    display: Display,
) -> TextTable:
    """Return a row for each support or brace."""
    head = words(noun) + force_columns(names, display)
    rows = [[element, *display.numbers(values, names)] for element, values in elements.items()]
    return TextTable(title, head, rows)


def _bar_tables(structure: Structure, plane: CasePlane, display: Display) -> Iterator[TextTable]:
    """Yield a table for each kind of bar. All have the same columns."""
    if not plane.bars:
        return
    names = list(dict.fromkeys(name for bar in plane.bars for name in bar.values))
    slack = slack_bars(structure, {bar.id: bar.values["force"] for bar in plane.bars})
    head = words("") + numbers(*map(display.head, names))
    if slack:
        head.append(TableColumn("", Holds.FLAG))
    for kind, bars in plane.bars_by_kind.items():
        rows = []
        for bar in bars:
            row = [str(bar.id), *display.numbers(bar.values, names)]
            if slack:
                row.append("slack" if bar.id in slack else "")
            rows.append(row)
        yield TextTable(bars_title(kind), head, rows)


def _titled(title: str, plane: CasePlane, member: MemberCurves) -> str:
    """Add the member's name to a title, if the plane has both an arch and a deck."""
    return f"{title}, {member.part.name}" if plane.deck else title


def extremes_table(plane: CasePlane, member: MemberCurves, display: Display) -> TextTable:
    """Return a row for each quantity, with its least and its greatest value and their places."""
    position = display.position_on(member.part.id)
    rows = []
    for name, extremes in member.extremes.items():
        row = [display.head(name)]
        for extreme in (extremes.min, extremes.max):
            if extreme and extreme.location:
                row.append(display.number(name, extreme.value))
                row.append(display.number(position, extreme.location.coordinate(position)))
            else:
                row += ["", ""]
        rows.append(row)
    at = places(f"at {display.head(position)}")
    head = words("") + numbers("min") + at + numbers("max") + at
    return TextTable(_titled(EXTREMES_TITLES[plane.plane], plane, member), head, rows)


def _station_tables(
    structure: Structure, plane: CasePlane, member: MemberCurves, display: Display
) -> Iterator[TextTable]:
    stations = list(zip(station_names(structure, member.part), member.stations, strict=True))
    for title, kinds in STATION_TABLES[plane.plane].items():
        names = [name for name in member.extremes if KINDS[name] in kinds]
        if not names:
            continue
        rows = []
        for position, station in stations:
            x = display.number("x", station.location.x)
            after = display.numbers(station.values, names)
            before = display.numbers(station.before, names) if station.before else after
            if before == after:
                rows.append([position, x, *after])
            else:
                rows.append([f"{position}, just left", x, *before])
                rows.append([f"{position}, just right", x, *after])
        head = words("at") + places(display.head("x")) + numbers(*map(display.head, names))
        yield TextTable(_titled(title, plane, member), head, rows)


def _lateral_columns_table(plane: CasePlane, display: Display) -> TextTable:
    forces = plane.plane.forces
    rows = []
    for column in plane.columns:
        sizes = [display.number(name, column.extremes[name].magnitude) for name in forces]
        rows.append([column.part.name, *sizes])
    head = words("") + numbers(*map(display.head, forces))
    return TextTable("Columns out of the plane: the largest sizes", head, rows)
