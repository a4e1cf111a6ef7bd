"""report.html: one file for a checking engineer, which needs no network."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from ..results.masonry import safety_of
from ..results.quantities import IN_PLANE, quantities_of
from ..results.records import CaseRecord, EnvelopeRecord, PathRecord, Record, SolveOrEnvelope
from . import chapters
from .chapters import Chapter
from .description.lists import list_tables
from .description.overview import essentials, overview
from .description.survey import survey_sentences
from .description.tables import model_tables
from .diagrams import DiagramName
from .diagrams.masonry import MASONRY_DIAGRAMS
from .display import Display
from .files.units import file_units_in_words
from .findings.general import analysis_finding, general_findings
from .findings.masonry import governing_masonry
from .findings.strength import is_overloaded, strength_findings
from .notes import accuracy
from .page import write_page
from .phrases import SIGNS, case_title
from .tables.cases import extremes_table
from .tables.modes import frequency_tables
from .tables.ranges import extremes_tables, governing_elements_table
from .tables.table import TextTable

ENVELOPE = "Envelope"
VIBRATION = "Vibration"
SURVEY = "Survey"


class ReportLimits(NamedTuple):
    """Past these, a browser could not open the report, which then leaves the rest to the files beside it."""

    illustrated_cases: int = 200
    stations_in_all: int = 20_000
    entries_of_a_list: int = 240  # such as the points of a survey
    modes_drawn: int = 6  # of each list


LIMITS = ReportLimits()

# Where a model has combinations, the report has only these diagrams of some cases. The files hold the rest.
SERVICE_DIAGRAMS = {"loads", "deflection"}
_FORCE_DIAGRAMS = {"loads", "N", "M", "Mn", "hangers", "ground"}
LOAD_CASE_DIAGRAMS = _FORCE_DIAGRAMS | {"deflection"}
DIAGRAMS_BESIDE_AN_ENVELOPE = _FORCE_DIAGRAMS | {"thrust", "imperfection"}

# The files of some diagrams, by the diagrams' names
PictureFiles = Mapping[DiagramName, Path]


class Pictures(NamedTuple):
    """The files of all the diagrams of `solve` or `envelope`."""

    model: Path
    cases: Mapping[str, PictureFiles]
    envelope: PictureFiles
    vibration: PictureFiles
    survey: PictureFiles


class PathPictures(NamedTuple):
    model: Path
    curve: Path
    state: PictureFiles


class _FirstPage(NamedTuple):
    picture: Path
    findings: Mapping[str, str]
    tables: Sequence[TextTable]
    strength: Mapping[str, str] | None = None
    is_overloaded: bool = False


class _Section(NamedTuple):
    """A chapter that follows the first page and the model, with its pictures."""

    chapter: Chapter
    pictures: PictureFiles


def write_report(file: Path, record: SolveOrEnvelope, units: Display, pictures: Pictures) -> None:
    findings = general_findings(record, units)
    findings["Analysis"] = analysis_finding(record.structure)
    findings["Signs"] = SIGNS
    findings["Accuracy"] = accuracy(record.structure, record.error_estimate)
    first_page = _FirstPage(
        pictures.model,
        findings,
        _governing_tables(record, units),
        strength_findings(record, units),
        is_overloaded(record) or any(safety_of(each) < 1 for each in record.masonry.values()),
    )
    sections = list(_opening_sections(record, units, pictures))
    contents = [section.chapter.title for section in sections]
    contents += [case_title(case) for case in record.solve.cases.values()]
    _write(
        file, record, units, first_page, contents, chain(sections, _case_sections(record, units, pictures))
    )


def write_path_report(file: Path, path: PathRecord, units: Display, pictures: PathPictures) -> None:
    curve = chapters.path_chapter(path, units)
    state = chapters.state_chapter(path, units)
    plane = path.state.in_plane
    display = units.rounded_for(path.state)
    tables = [extremes_table(plane, member, display) for member in plane.spans]
    first_page = _FirstPage(
        pictures.model,
        findings={"Load path": " ".join(curve.notes), "Signs": SIGNS},
        tables=[table._replace(title=f"{table.title}. {state.title}") for table in tables],
    )
    sections = [
        _Section(curve._replace(notes=()), {DiagramName("path"): pictures.curve}),
        _Section(state, pictures.state),
    ]
    _write(file, path, units, first_page, [curve.title, state.title], sections)


def _write(
    file: Path,
    record: Record,
    display: Display,
    first_page: _FirstPage,
    contents: Sequence[str],
    sections: Iterable[_Section],
) -> None:
    structure = record.structure
    write_page(
        file,
        "report.html",
        title=structure.model.title or "Arch analysis",
        structure=structure,
        overview=overview(structure),
        essentials=essentials(structure),
        warnings=record.warnings,
        first_page=first_page,
        model_tables=model_tables(structure, display),
        list_tables=list_tables(structure.model, LIMITS.entries_of_a_list),
        quantities=quantities_of(structure),
        file_units=file_units_in_words(structure),
        contents=contents,
        sections=sections,
    )


def _governing_tables(record: SolveOrEnvelope, units: Display) -> list[TextTable]:
    display = units.rounded_to(record.extremes, record.error_estimate)
    tables = extremes_tables(record.extremes, f"The whole {{}}, {_what_counts(record)}", display)
    tables.append(governing_elements_table(record.structure, record.extremes[IN_PLANE], display))
    return tables


def _what_counts(record: SolveOrEnvelope) -> str:
    """Say which loads the extremes are taken over."""
    if record.structure.model.analysis.service:
        return "with the displacements from the service combinations and the rest from those for strength"
    if record.structure.combinations:
        return "over the combinations"
    if isinstance(record, EnvelopeRecord):
        return "all loads together"
    return "over the load cases, each alone"


def _opening_sections(record: SolveOrEnvelope, units: Display, pictures: Pictures) -> Iterator[_Section]:
    """Yield the sections that come before those of the cases."""
    yield from _masonry_sections(record, units, pictures)
    if pictures.survey:
        yield _Section(Chapter(SURVEY, [], list(survey_sentences(record.structure))), pictures.survey)
    if isinstance(record, EnvelopeRecord):
        note = "The extremes are under Governing values. Beside each value stand the forces that act with it."
        chapter = Chapter(ENVELOPE, chapters.envelope_tables(record, units), [note])
        yield _Section(chapter, _elastic_pictures(pictures.envelope))
    if pictures.vibration:
        yield _Section(
            Chapter(VIBRATION, frequency_tables(record.solve)), _elastic_pictures(pictures.vibration)
        )


def _masonry_sections(record: SolveOrEnvelope, units: Display, pictures: Pictures) -> Iterator[_Section]:
    """An envelope has the pictures of the combination that governs."""
    governing = governing_masonry(record)
    for number, (name, assessment) in enumerate(record.masonry.items(), 1):
        files = pictures.cases.get(name, {}) if number <= LIMITS.illustrated_cases else {}
        if isinstance(record, EnvelopeRecord) and assessment is governing:
            files = pictures.envelope
        own = {diagram: file for diagram, file in files.items() if diagram.kind in MASONRY_DIAGRAMS}
        yield _Section(chapters.masonry_chapter(assessment, units), own)


def _case_sections(record: SolveOrEnvelope, units: Display, pictures: Pictures) -> Iterator[_Section]:
    """Yield one section at a time, since all the cases of a large model would not fit in memory."""
    cases = record.solve.cases
    with_stations = len(cases) * len(record.structure.stations) <= LIMITS.stations_in_all
    for number, (name, case) in enumerate(cases.items(), 1):
        chapter = chapters.case_chapter(case, units, with_stations)
        notes = list(chapter.notes)
        diagrams = _elastic_pictures(pictures.cases[name])
        if chosen := _chosen_diagrams(record, case):
            diagrams = {diagram: file for diagram, file in diagrams.items() if diagram.kind in chosen}
        if not with_stations:
            notes.append("The stations are too many for this report: see stations.csv.")
        if number > LIMITS.illustrated_cases:
            notes.append(f"The diagrams are in {', '.join(file.name for file in diagrams.values())}.")
            diagrams = {}
        yield _Section(chapter._replace(notes=notes), diagrams)


def _chosen_diagrams(record: SolveOrEnvelope, case: CaseRecord) -> set[str] | None:
    """Return the names of the diagrams that are worth printing, or None if all of the case's are."""
    if not record.structure.combinations:
        return None
    if case.choice is None:
        return LOAD_CASE_DIAGRAMS
    if case.is_for_service:
        return SERVICE_DIAGRAMS
    if isinstance(record, EnvelopeRecord):
        return DIAGRAMS_BESIDE_AN_ENVELOPE
    return None


def _elastic_pictures(pictures: PictureFiles) -> PictureFiles:
    """Leave out the higher modes, and the masonry, which has its own sections. Only a mode has a number."""
    return {
        name: file
        for name, file in pictures.items()
        if (name.number or 0) <= LIMITS.modes_drawn and name.kind not in MASONRY_DIAGRAMS
    }
