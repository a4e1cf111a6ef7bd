"""The tables of an envelope, besides those of its extremes and of buckling."""

from collections.abc import Iterator, Sequence

from ...model.structure import Structure
from ...results.planes import ElementResult, EnvelopePlane
from ...results.quantities import IN_PLANE, REACTIONS, UTILISATION
from ...results.records import EnvelopeRecord
from ...results.values import Range, TrafficPosition
from ..display import UTILISATION_DIGITS, Display, with_unit
from ..phrases import cause, stretch
from ..placements import on_span, placements
from ..rounding import digits
from .elements import (
    BRACES,
    bars_title,
    columns_table,
    named_braces,
    slack_bars,
    station_names,
    supports_in_use,
    with_utilisations,
)
from .ranges import brief_table, by_name, ranges_table
from .table import TextTable, filled, numbers, words


def plane_tables(structure: Structure, plane: EnvelopePlane, display: Display) -> list[TextTable]:
    """Return the tables of the supports, bars, braces, columns and stations in one plane."""
    if not plane.is_worth_showing:
        return []
    tables = [
        ranges_table(f"Reactions, {support.id}", support.values, REACTIONS, display)
        for support in supports_in_use(structure, plane)
    ]
    for kind, bars in plane.bars_by_kind.items():
        if kind == "hanger":
            tables.append(_hangers_table(structure, plane, bars, display))
        else:
            tables.append(brief_table(bars_title(kind), by_name(bars), display))
    tables.append(brief_table(BRACES, named_braces(structure, plane.braces, display), display))
    if plane.plane == IN_PLANE:
        tables.append(columns_table(structure, plane, display))
        tables.append(_column_utilisations_table(plane, display))
        tables += _station_tables(structure, plane, display)
    else:
        tables.append(_lateral_columns_table(plane, display))
    return filled(tables)


def _hangers_table(
    structure: Structure, plane: EnvelopePlane, hangers: Sequence[ElementResult[Range]], display: Display
) -> TextTable:
    """Return only one row for each hanger, since there may be hundreds."""
    slack = slack_bars(structure, {bar.id: bar.values["force"].ends["min"].value for bar in plane.bars})
    rows = []
    for hanger in hangers:
        least = hanger.values["force"].ends["min"]
        greatest = hanger.values["force"].max
        row = [str(hanger.id)]
        row.append("slack" if hanger.id in slack else display.number("force", least.value))
        row.append(cause(least.cause))
        row.append(display.number("force", greatest.value))
        row.append(cause(greatest.cause))
        row.append(display.number("stress", hanger.values["stress"].max.value))
        rows.append(row)
    head = words("")
    for end in ("min", "max"):
        head += numbers(f"{display.head('force')} {end}") + words("under")
    head += numbers(f"{display.head('stress')} max")
    table = TextTable(bars_title("hanger"), head, rows)
    return with_utilisations(table, [hanger.values for hanger in hangers])


def _column_utilisations_table(plane: EnvelopePlane, display: Display) -> TextTable:
    forces = plane.plane.forces
    rows = []
    for column in plane.columns:
        if UTILISATION in column.extremes:
            peak = column.extremes[UTILISATION].max
            row = [column.part.name, digits(peak.value, UTILISATION_DIGITS)]
            row += display.numbers(peak.concurrent or {}, forces)
            row.append(cause(peak.cause))
            rows.append(row)
    head = words("") + numbers(UTILISATION, *map(display.head, forces)) + words("under")
    return TextTable("Columns: the greatest utilisation, with its forces", head, rows)


def _lateral_columns_table(plane: EnvelopePlane, display: Display) -> TextTable:
    columns = {}
    for column in plane.columns:
        columns[column.part.name] = {name: column.extremes[name] for name in plane.plane.forces}
    return brief_table("Columns out of the plane", columns, display)


def _station_tables(structure: Structure, plane: EnvelopePlane, display: Display) -> Iterator[TextTable]:
    """Yield a table for each station of the arch and the deck, or two where something jumps."""
    for member in plane.spans:
        for position, station in zip(station_names(structure, member.part), member.stations, strict=True):
            title = f"At {position} (x = {display.amount('x', station.location.x)})"
            if plane.deck:
                title += f" on {member.part.id.in_a_sentence}"
            for side, values in station.sides.items():
                heading = f"{title}, {side}" if side else title
                ranges = {name: values[name] for name in member.extremes if name in values}
                yield ranges_table(heading, ranges, plane.plane.forces, display)


def traffic_table(envelope: EnvelopeRecord, display: Display) -> TextTable:
    """Return where the traffic stands for each extreme that it causes."""
    placed = placements(envelope)
    unit = display.unit("x").label
    rows = [[f"{each.prefix}{display.head(each.quantity)} {each.end}"] for each in placed]
    table = TextTable("Where the traffic stands for the extremes", words(""), rows)
    if any(each.traffic.name for each in placed):
        table = table.with_words("traffic", [each.traffic.name or "" for each in placed])
    axles = [[_axle(each.traffic, x, display) for x in each.traffic.axles] for each in placed]
    lanes = [[stretch(ends, display) for ends in each.traffic.lane] for each in placed]
    for head, lists in {"axles at x": axles, "lane load over x": lanes}.items():
        if any(lists):
            table = table.with_words(with_unit(head, unit), [", ".join(own) or "none" for own in lists])
    return table


def _axle(position: TrafficPosition, x: float, display: Display) -> str:
    return display.number("x", x) if on_span(position, x) else "off"
