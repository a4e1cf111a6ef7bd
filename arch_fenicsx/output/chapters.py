"""The tables and the notes of a case, an envelope and a path, for the terminal and the report alike."""

from ..analysis.envelope import Envelope
from ..analysis.path import LoadPath
from ..results.cases import Result
from . import governing, lateral, paths, stability, tables
from .display import Display
from .tables import TextTable


def of_case(case: Result, display: Display, with_stations: bool = True) -> tuple[list[TextTable], list[str]]:
    found = tables.case_tables(case, display, with_stations) + stability.case_buckling_tables(case, display)
    found += lateral.lateral_case_tables(case, display, with_stations)
    return _filled(found), stability.second_order_notes(case, display) + tables.case_checks(case, display)


def extremes_of(found: governing.Governing, title: str, display: Display) -> list[TextTable]:
    """The title has a place for the member's name."""
    return _filled(
        governing.extremes_tables(title, found.members, display)
        + lateral.lateral_extremes_tables(found.lateral, display)
    )


def of_envelope(envelope: Envelope, display: Display) -> list[TextTable]:
    """All but its extremes."""
    return _filled(
        governing.traffic_tables(envelope, display)
        + governing.support_and_station_tables(envelope, display)
        + stability.envelope_buckling_tables(envelope, display)
        + lateral.lateral_envelope_tables(envelope, display)
    )


def of_path(path: LoadPath, units: Display) -> tuple[str, list[TextTable], list[str]]:
    """The title, the tables and the notes of its state."""
    display = units.rounded_for(path.state)
    return (
        paths.state_title(path),
        _filled(tables.case_tables(path.state, display)),
        tables.case_checks(path.state, display)[:1],
    )


def _filled(some: list[TextTable]) -> list[TextTable]:
    return [table for table in some if table.rows]
