"""Summaries to read in a terminal."""

from collections.abc import Iterable, Iterator, Mapping

import typer

from ..results.public import CommandResult
from ..results.records import EnvelopeRecord, LineRecord, PathRecord, SolveOrEnvelope, SolveRecord
from ..results.verdict import VerdictRecord
from . import chapters
from .chapters import Chapter
from .description.overview import overview
from .display import Display, display_for
from .findings.general import general_findings
from .findings.strength import strength_findings
from .layout import table_lines, wrap
from .notes import accuracy
from .phrases import SIGNS
from .tables.modes import frequency_tables
from .tables.ranges import extremes_tables
from .verdict_summary import summary_lines


def show(result: CommandResult) -> None:
    record = result.record
    structure = record.structure
    if isinstance(record, VerdictRecord):
        for line in summary_lines(record, Display(structure)):
            typer.secho(line.text, bold=line.is_heading)
        return
    if structure.model.title:
        _print_heading(structure.model.title)
    if isinstance(record, SolveOrEnvelope):
        _print_paragraphs(_headed(strength_findings(record, Display(structure))))
    _print_paragraphs([*overview(structure), SIGNS])
    for chapter in _chapters(record):
        _print_chapter(chapter)


def _chapters(record: SolveOrEnvelope | LineRecord | PathRecord) -> Iterator[Chapter]:
    """Yield one chapter at a time, since all the cases of a large model would not fit in memory."""
    match record:
        case LineRecord():
            yield chapters.line_chapter(record, Display(record.structure))
        case PathRecord():
            units = display_for(record.structure, [record.state])
            yield chapters.state_chapter(record, units)
            yield chapters.path_chapter(record, units)
        case EnvelopeRecord():
            units = display_for(record.structure, record.solve.cases.values())
            yield from (chapters.masonry_chapter(each, units) for each in record.masonry.values())
            yield _envelope_chapter(record, units)
            yield _closing_chapter(record, units)
        case SolveRecord():
            units = display_for(record.structure, record.cases.values())
            yield from (chapters.masonry_chapter(each, units) for each in record.masonry.values())
            for case in record.cases.values():
                yield chapters.case_chapter(case, units)
            yield _closing_chapter(record, units)


def _envelope_chapter(envelope: EnvelopeRecord, units: Display) -> Chapter:
    tables = extremes_tables(envelope.extremes, "Extremes over the whole {}", units.rounded_for(envelope))
    tables += chapters.envelope_tables(envelope, units)
    notes = [accuracy(envelope.structure, envelope.error_estimate)]
    return Chapter("Envelope: each value with the forces that act with it", tables, notes)


def _closing_chapter(record: SolveOrEnvelope, display: Display) -> Chapter:
    notes = _headed(general_findings(record, display))
    return Chapter(f"The {record.structure.noun} as a whole", frequency_tables(record.solve), notes)


def _headed(findings: Mapping[str, str]) -> list[str]:
    return [f"{heading}: {text}" for heading, text in findings.items()]


def _print_chapter(chapter: Chapter) -> None:
    print()
    _print_heading(chapter.title, underline=True)
    for table in chapter.tables:
        print()
        _print_heading(table.title)
        print("\n".join(table_lines(table)))
        _print_paragraphs(table.notes)
    print()
    _print_paragraphs(chapter.notes)


def _print_heading(text: str, underline: bool = False) -> None:
    typer.secho("\n".join(wrap(text)), bold=True, underline=underline)


def _print_paragraphs(texts: Iterable[str]) -> None:
    for text in texts:
        print("\n".join(wrap(text)))
