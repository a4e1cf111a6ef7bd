"""Records as the rows of CSV files. A number takes one column, and a range several."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from ...model.combinations import picked
from ...numerics.piecewise import Array
from ...results.modes import Buckling, Mode
from ...results.planes import ElementResult
from ...results.values import Extreme, Location, Range, Station

Cells = dict[str, Any]


def value_cells(values: Mapping[str, Any]) -> Cells:
    """Return the cells of a case's numbers or of an envelope's ranges, such as M, or M.min and M.max."""
    cells: Cells = {}
    for name, value in values.items():
        if isinstance(value, Range):
            for end, extreme in value.ends.items():
                cells |= _extreme_cells(f"{name}.{end}", extreme)
        else:
            cells[name] = value
    return cells


def _extreme_cells(column: str, extreme: Extreme) -> Cells:
    """Return such cells as M.max, M.max.case and M.max.with.N. Only the JSON has the traffic's position."""
    details: Cells = {}
    if cause := extreme.cause:
        details["case"] = cause.case
        if cause.choice:
            details["choice"] = picked(cause.choice)
        if cause.traffic.name:
            details["traffic"] = cause.traffic.name
        for force, value in (extreme.concurrent or {}).items():
            details[f"with.{force}"] = value
        if cause.imperfection:
            details["imperfection"] = cause.imperfection
            details |= cause.bow.keys
    if extreme.check:
        details["check"] = extreme.check
    if extreme.location:
        details["x"] = extreme.location.x
        details["s"] = extreme.location.s
    return {column: extreme.value} | {f"{column}.{key}": value for key, value in details.items()}


def _place_cells(location: Location) -> Cells:
    return {"x": location.x, "y": location.y, "s": location.s}


def station_rows(stations: Iterable[Station[float]], first_cells: Cells) -> Iterator[Cells]:
    """Yield a row for each station of a case, or two where something jumps."""
    for station in stations:
        for side, values in station.sides.items():
            yield {**first_cells, "side": side, **_place_cells(station.location), **values}


def range_rows(points: Iterable[Station[Range]]) -> Iterator[Cells]:
    """Yield a row for each point along a member in an envelope."""
    for point in points:
        yield _place_cells(point.location) | value_cells(point.values)


def support_rows(supports: Iterable[ElementResult], first_cells: Cells) -> Iterator[Cells]:
    for support in supports:
        yield first_cells | {"support": str(support.id)} | value_cells(support.values)


def numbered_rows(elements: Iterable[ElementResult], first_cells: Cells) -> Iterator[Cells]:
    """Yield a row for each tie, hanger, brace or column, with its number under the name of its kind."""
    for element in elements:
        yield first_cells | {element.id.kind: element.id.number} | value_cells(element.values)


def curve_rows(curves: Mapping[str, Array]) -> Iterator[Cells]:
    """Yield a row for each point of some curves of equal length."""
    for values in zip(*(curve.tolist() for curve in curves.values()), strict=True):
        yield dict(zip(curves, values, strict=True))


def buckling_rows(by_case: Mapping[str, Buckling]) -> Iterator[Cells]:
    """Yield a row for each factor. A case that has none has one row, with only its note."""
    for name, buckling in by_case.items():
        traffic = {"traffic": buckling.traffic.name} if buckling.traffic.name else {}
        for number, mode in enumerate(buckling.modes, 1):
            yield {"case": name, "mode": number, "factor": mode.value, "note": buckling.note} | traffic
        if not buckling.modes:
            yield {"case": name, "mode": None, "factor": None, "note": buckling.note}


def frequency_rows(modes: Sequence[Mode]) -> Iterator[Cells]:
    for number, mode in enumerate(modes, 1):
        yield {"mode": number, "frequency": mode.value}
