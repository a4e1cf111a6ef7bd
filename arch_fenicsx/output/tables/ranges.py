"""Tables of the least and the greatest values and of what causes them, for `solve` and `envelope` alike."""

from collections.abc import Mapping, Sequence

from ...model.structure import SIDES, Structure
from ...numerics.equals import first_greatest, first_least
from ...results.planes import ElementResult, ExtremesPlane
from ...results.quantities import IN_PLANE, UTILISATION, Plane
from ...results.values import Range
from ..display import Display
from ..phrases import cause
from .elements import force_columns, supports_in_use
from .table import TextTable, filled, numbers, places, words

# Ranges by the name of their quantity
Ranges = Mapping[str, Range]

# Of many elements of one kind, the first page shows those with the least or the greatest of any of these.
GOVERNING_QUANTITIES = ("fy", "force", "N", "M", UTILISATION)


def extremes_tables(planes: Mapping[Plane, ExtremesPlane], title: str, display: Display) -> list[TextTable]:
    """Return the extremes of the arch and of the deck. In the plane, `title` has {} for the member's name."""
    tables = []
    for plane in planes.values():
        for member in plane.spans:
            heading = "Extremes out of the plane"
            if plane.plane == IN_PLANE:
                heading = title.format(member.part.name)
            position = display.position_on(member.part.id)
            tables.append(ranges_table(heading, member.extremes, plane.plane.forces, display, position))
    return filled(tables)


def ranges_table(
    title: str, ranges: Ranges, forces: Sequence[str], display: Display, position: str | None = None
) -> TextTable:
    """Return a row for each end of each range that is not 0.

    It has the `forces` that act with it, if they are known, and its place if a `position` is given.
    """
    extremes = [
        (name, end, extreme)
        for name, own in ranges.items()
        if own.magnitude
        for end, extreme in own.ends.items()
    ]
    if all(extreme.concurrent is None for _, _, extreme in extremes):
        forces = ()
    rows = []
    for name, end, extreme in extremes:
        row = [f"{display.head(name)} {end}", display.number(name, extreme.value)]
        if position:
            assert extreme.location is not None
            row.append(display.number(position, extreme.location.coordinate(position)))
        row += display.numbers({name: extreme.value, **(extreme.concurrent or {})}, forces)
        row.append(cause(extreme.cause))
        rows.append(row)
    head = words("") + numbers("value")
    if position:
        head += places(display.head(position))
    head += force_columns(forces, display) + words("under")
    return TextTable(title, head, rows)


def brief_table(title: str, elements: Mapping[str, Ranges], display: Display) -> TextTable:
    """Return a row for each range of each named element. Of those that are 0, only a bar's or a brace's."""
    rows = []
    for element, ranges in elements.items():
        for name, extremes in ranges.items():
            if not extremes.magnitude and name != "force":
                continue
            row = [f"{element} {display.head(name)}"]
            for extreme in (extremes.min, extremes.max):
                if extreme:
                    row += [display.number(name, extreme.value), cause(extreme.cause)]
                else:
                    row += ["", ""]
            rows.append(row)
    head = words("") + numbers("min") + words("under") + numbers("max") + words("under")
    return TextTable(title, head, rows)


def by_name(elements: Sequence[ElementResult[Range]]) -> dict[str, Ranges]:
    return {str(element.id): element.values for element in elements}


def governing_elements_table(structure: Structure, plane: ExtremesPlane, display: Display) -> TextTable:
    """Return the reactions at the ends, and the inner supports, bars and columns that govern their kinds."""
    shown = []
    kinds: dict[str, list[ElementResult[Range]]] = {}
    for element in [*supports_in_use(structure, plane), *plane.bars, *_columns_in_brief(plane)]:
        if element.id.kind in SIDES:
            shown.append(element)
        else:
            kinds.setdefault(element.id.kind, []).append(element)
    for elements in kinds.values():
        shown += _governing(elements, structure.model.analysis.tolerance)
    title = "Reactions"
    if kinds:
        title += " and governing " + ", ".join(f"{kind}s" for kind in kinds)
    return brief_table(title, by_name(shown), display)


def _columns_in_brief(plane: ExtremesPlane) -> list[ElementResult[Range]]:
    columns = []
    for column in plane.columns:
        ranges = {name: own for name, own in column.extremes.items() if name in GOVERNING_QUANTITIES}
        columns.append(ElementResult(column.part.id, ranges))
    return columns


def _governing(elements: Sequence[ElementResult[Range]], tolerance: float) -> list[ElementResult[Range]]:
    """Return the elements that have the least or the greatest of a governing quantity, in their order."""
    chosen = set()
    for name in GOVERNING_QUANTITIES:
        ranges = {element.id: element.values[name] for element in elements if name in element.values}
        least = {element: own.min.value for element, own in ranges.items() if own.min}
        greatest = {element: own.max.value for element, own in ranges.items()}
        if least:
            chosen.add(first_least(least, tolerance))
        if greatest:
            chosen.add(first_greatest(greatest, tolerance))
    return [element for element in elements if element.id in chosen]
