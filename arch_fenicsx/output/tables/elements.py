"""What the tables of a case and of an envelope share: the rows of supports, bars, braces and columns."""

from collections.abc import Mapping, Sequence

import numpy as np

from ...model.elements import ARCH, DECK, ElementId
from ...model.parts import Part
from ...model.structure import Structure
from ...results.planes import ElementResult, MemberResult, PlaneResult
from ...results.positions import locations
from ...results.quantities import IN_PLANE, UTILISATION
from ...results.values import Range, V
from ..display import Display
from ..rounding import digits
from .table import Holds, TableColumn, TextTable, numbers, places, words

BRACES = "Braces, on the arch"
# In a table with a row for each of many elements, a utilisation has so many digits.
BRIEF_DIGITS = 3
# The moments of a support and of a brace
HELD_MOMENTS = ("moment", "torque")


def supports_in_use(structure: Structure, plane: PlaneResult[V, MemberResult]) -> list[ElementResult[V]]:
    """Return the supports' results. A ring has no right support."""
    unused = ElementId("right") if structure.axis.closed else None
    return [support for support in plane.supports if support.id != unused]


def force_columns(names: Sequence[str], display: Display) -> list[TableColumn]:
    """Return a column for each force. Many supports and braces hold no rotation."""
    return [
        TableColumn(display.head(name), Holds.OPTIONAL_RESULT if name in HELD_MOMENTS else Holds.RESULT)
        for name in names
    ]


def bars_title(kind: str) -> str:
    return f"{kind.capitalize()}s, tension positive"


def slack_bars(structure: Structure, forces: Mapping[ElementId, float]) -> set[ElementId]:
    """Return the bars that are slack under these forces."""
    are_slack = structure.slack([forces[bar.id] for bar in structure.bars])
    return {bar.id for bar, is_slack in zip(structure.bars, are_slack, strict=True) if is_slack}


def named_braces(
    structure: Structure, braces: Sequence[ElementResult[V]], display: Display
) -> dict[str, Mapping[str, V]]:
    """Return each brace's results under its number and its place."""
    if not braces:
        return {}
    assert structure.bracing is not None
    t = np.array([brace.t for brace in structure.bracing.braces])
    return {
        f"{brace.id.number} at {display.coordinate(location)}": brace.values
        for brace, location in zip(braces, locations(structure, t), strict=True)
    }


def station_names(structure: Structure, part: Part) -> list[str]:
    """Return the positions of the stations on the arch or the deck, as they were written."""
    output = structure.model.output
    positions = {ARCH: output.at, DECK: output.deck}
    return [repr(position) for position in positions[part.id]]


def with_utilisations(table: TextTable, extremes: Sequence[Mapping[str, Range]]) -> TextTable:
    """Add the greatest utilisation of each row's element, if any has one."""
    cells = [
        digits(own[UTILISATION].max.value, BRIEF_DIGITS) if UTILISATION in own else "" for own in extremes
    ]
    return table.with_numbers(UTILISATION, cells)


def columns_table(structure: Structure, plane: PlaneResult, display: Display) -> TextTable:
    """Return a row for each column, with its extremes in the arch's plane."""
    assert plane.plane == IN_PLANE
    ends = [(name, end) for name in ("N", "M") for end in ("min", "max")]
    rows = []
    for column in plane.columns:
        x = float(structure.at(np.array(column.part.first)).x)
        row = [column.part.name, display.number("x", x)]
        row += [display.number(name, column.extremes[name].ends[end].value) for name, end in ends]
        row.append(display.number("V", column.extremes["V"].magnitude))
        rows.append(row)
    heads = [f"{display.head(name)} {end}" for name, end in ends]
    head = words("") + places(display.head("x")) + numbers(*heads, f"{display.head('V')} peak")
    return with_utilisations(TextTable("Columns", head, rows), [column.extremes for column in plane.columns])
