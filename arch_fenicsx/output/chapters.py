"""The chapters on a case, an envelope, a line and a path, for the terminal and the report alike."""

from collections.abc import Sequence
from typing import NamedTuple

from ..results.masonry import Assessment, name_of_factor
from ..results.records import CaseRecord, EnvelopeRecord, LineRecord, PathRecord
from . import notes, phrases
from .display import Display
from .findings import masonry
from .tables import cases, envelope, modes
from .tables.influence import influence_table
from .tables.masonry import hinge_table
from .tables.path import path_table
from .tables.table import TextTable, filled


class Chapter(NamedTuple):
    title: str
    tables: Sequence[TextTable]
    notes: Sequence[str] = ()


def case_chapter(case: CaseRecord, units: Display, with_stations: bool = True) -> Chapter:
    display = units.rounded_for(case)
    tables = []
    for plane in case.planes.values():
        tables += cases.plane_tables(case.structure, plane, display, with_stations)
        tables += modes.case_buckling_tables(case, plane.plane, display)
    return Chapter(phrases.case_title(case), tables, list(notes.case_notes(case, display)))


def masonry_chapter(assessment: Assessment, display: Display) -> Chapter:
    sentences = [
        f"{name_of_factor(assessment).capitalize()}: {masonry.safety_sentence(assessment, display)}",
        *masonry.workings(assessment, display),
    ]
    title = f"Limit analysis of the masonry: {assessment.cause.case}"
    return Chapter(title, filled([hinge_table(assessment, display)]), sentences)


def envelope_tables(record: EnvelopeRecord, units: Display) -> list[TextTable]:
    """Return all the tables of an envelope but those of its extremes, which the report has on page one."""
    display = units.rounded_for(record)
    tables = filled([envelope.traffic_table(record, display)])
    for plane in record.planes.values():
        tables += envelope.plane_tables(record.structure, plane, display)
        tables += modes.envelope_buckling_tables(record, plane.plane, display)
    return tables


def line_chapter(line: LineRecord, display: Display) -> Chapter:
    sentences = [*line.notes, notes.accuracy(line.structure, line.error_estimate)]
    return Chapter(phrases.influence_title(line, display), [influence_table(line, display)], sentences)


def path_chapter(path: PathRecord, display: Display) -> Chapter:
    sentences = list(notes.path_notes(path, display))
    return Chapter(phrases.path_title(path, display), [path_table(path, display)], sentences)


def state_chapter(path: PathRecord, units: Display) -> Chapter:
    """Return the chapter on the one state of a path whose forces are given."""
    display = units.rounded_for(path.state)
    tables = cases.plane_tables(path.structure, path.state.in_plane, display)
    return Chapter(phrases.state_title(path), tables, [notes.equilibrium_check(path.state, display)])
