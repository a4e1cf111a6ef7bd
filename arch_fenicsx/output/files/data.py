"""Which CSV and VTU files the cases, the modes and an envelope have, and what they are called."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from ...model.elements import ARCH, DECK, ElementId
from ...results.modes import weakest
from ...results.planes import CasePlane, ElementResult, PlaneResult
from ...results.quantities import IN_PLANE, LATERAL, Plane
from ...results.records import CaseRecord, EnvelopeRecord, SolveOrEnvelope, SolveRecord
from . import grid, rows
from .csv_writer import write_csv, write_long_csv
from .rows import Cells

# The start of the names of a plane's files of modes
PREFIXES = {IN_PLANE: "", LATERAL: "lateral-"}


class SpanFiles(NamedTuple):
    """The names of the CSV files of the arch or the deck in one plane."""

    stations: str  # of all cases
    curves: str  # of one case, after the stem of its files
    envelope: str


SPAN_FILES = {
    (IN_PLANE, ARCH): SpanFiles("stations.csv", ".csv", "envelope.csv"),
    (IN_PLANE, DECK): SpanFiles("deck.csv", ".deck.csv", "envelope-deck.csv"),
    (LATERAL, ARCH): SpanFiles("lateral-stations.csv", ".lateral.csv", "envelope-lateral.csv"),
}


def write_case_files(case: CaseRecord, folder: Path, stem: str) -> None:
    """Write the curves of one case."""
    curves = grid.member_curves(case)
    for plane in case.planes.values():
        if not plane.is_worth_showing:
            continue
        for member in plane.spans:
            own = curves[member.part] if plane.plane == IN_PLANE else member.along()
            ending = SPAN_FILES[plane.plane, member.part.id].curves
            write_csv(folder / f"{stem}{ending}", rows.curve_rows(own))
    grid.write_case(folder / f"{stem}.vtu", case, curves)


def write_solve_files(solve: SolveRecord, folder: Path) -> None:
    """Write the files that hold all the cases, and those of vibration."""
    for plane in PREFIXES:
        by_case = {name: case.planes[plane] for name, case in solve.cases.items() if plane in case.planes}
        if by_case:
            _write_elements([({"case": name}, results) for name, results in by_case.items()], folder, "")
            _write_stations(by_case, folder)
        _write_buckling(solve, plane, folder, "")
        if modes := solve.frequencies.get(plane):
            stem = f"{PREFIXES[plane]}frequencies"
            write_csv(folder / f"{stem}.csv", rows.frequency_rows(modes))
            grid.write_modes(folder / f"{stem}.vtu", "frequency", modes)
    if solve.structure.columns:
        write_csv(folder / "columns.csv", _column_rows(solve))


def write_envelope_files(envelope: EnvelopeRecord, folder: Path) -> None:
    for plane, results in envelope.planes.items():
        if results.is_worth_showing:
            _write_elements([({}, results)], folder, "envelope-")
            for member in results.spans:
                write_csv(folder / SPAN_FILES[plane, member.part.id].envelope, rows.range_rows(member.along))
        _write_buckling(envelope, plane, folder, "envelope-")
        name = weakest(results.buckling)
        if name and results.buckling[name].modes:
            path = folder / f"envelope-{PREFIXES[plane]}buckling.vtu"
            grid.write_modes(path, "buckling", results.buckling[name].modes)
    if columns := [ElementResult(each.part.id, each.extremes) for each in envelope.in_plane.columns]:
        write_csv(folder / "envelope-columns.csv", rows.numbered_rows(columns, {}))


def _write_elements(planes: Sequence[tuple[Cells, PlaneResult]], folder: Path, prefix: str) -> None:
    """Write the reactions, and a file for each kind of bar or brace. A plane's cells start its rows."""
    tables: dict[str, list[Cells]] = {}
    for first_cells, plane in planes:
        tables.setdefault("reactions", []).extend(rows.support_rows(plane.supports, first_cells))
        for kind, elements in {**plane.bars_by_kind, "brace": plane.braces}.items():
            tables.setdefault(f"{kind}s", []).extend(rows.numbered_rows(elements, first_cells))
    for name, table in tables.items():
        if table:
            write_csv(folder / f"{prefix}{name}.csv", table)


def _write_buckling(record: SolveOrEnvelope, plane: Plane, folder: Path, prefix: str) -> None:
    if by_case := record.buckling(plane):
        write_csv(folder / f"{prefix}{PREFIXES[plane]}buckling.csv", rows.buckling_rows(by_case))


def _write_stations(by_case: Mapping[str, CasePlane], folder: Path) -> None:
    """Write the stations of the arch and of the deck in one plane, a case at a time."""
    any_case = next(iter(by_case.values()))
    for member in any_case.spans:
        name = SPAN_FILES[any_case.plane, member.part.id].stations
        write_long_csv(folder / name, _station_rows(by_case, member.part.id), words=by_case)


def _station_rows(by_case: Mapping[str, CasePlane], member: ElementId) -> Iterator[Cells]:
    for name, plane in by_case.items():
        yield from rows.station_rows(plane.member(member).stations, {"case": name})


def _column_rows(solve: SolveRecord) -> Iterator[Cells]:
    for name, case in solve.cases.items():
        for column in case.in_plane.columns:
            yield from rows.station_rows(column.stations, {"case": name, "column": column.part.id.number})
