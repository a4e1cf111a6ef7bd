"""Summaries to read in a terminal."""

from collections.abc import Iterable, Iterator

import typer

from ..results.cases import Results
from ..results.envelope import Envelope
from ..results.influence import InfluenceLine
from ..results.path import LoadPath
from . import paths, stability, tables
from .columns import table_lines, wrap
from .describe import SIGNS, overview
from .display import Display, display_for
from .documents import Outcome
from .governing import envelope_tables
from .tables import TextTable

# A title, its tables, and the notes below them
Section = tuple[str, list[TextTable], list[str]]


def show(result: Outcome) -> None:
    structure = result._structure
    if structure.model.title:
        _heading(structure.model.title)
    _paragraphs([*overview(structure), SIGNS])
    for title, parts, notes in _sections(result):
        print()
        _heading(title, underline=True)
        for table in parts:
            print()
            _heading(table.title)
            print("\n".join(table_lines(table)))
            _paragraphs(table.notes)
        print()
        _paragraphs(notes)


def _sections(result: Outcome) -> Iterator[Section]:
    """One at a time, since all the cases of a large model would not fit in memory."""
    if isinstance(result, InfluenceLine):
        display = Display(result._structure, [])
        notes = [*result.notes, tables.accuracy(result._structure, result.error_estimate)]
        yield tables.influence_title(result, display), [tables.influence_table(result, display)], notes
    elif isinstance(result, LoadPath):
        display = Display(result._structure, [])
        table = paths.path_table(result, display)
        yield paths.path_title(result, display), [table], paths.path_notes(result, display)
    elif isinstance(result, Envelope):
        structure = result._structure
        display = display_for(structure, result.results.values()).rounded_for(result)
        notes = [tables.accuracy(structure, result.error_estimate)]
        yield "Envelope: each value with the forces that act with it", envelope_tables(result, display), notes
        yield _as_a_whole(result, display)
    else:
        units = display_for(result._structure, result.values())
        for case in result.values():
            display = units.rounded_for(case)
            title = tables.case_title(case)
            parts = tables.case_tables(case, display) + stability.case_buckling_tables(case, display)
            yield (
                title,
                parts,
                stability.second_order_notes(case, display) + tables.case_checks(case, display),
            )
        yield _as_a_whole(result, units)


def _as_a_whole(result: Results | Envelope, display: Display) -> Section:
    results = result.results if isinstance(result, Envelope) else result
    findings = [f"{heading}: {text}" for heading, text in stability.findings(result, display).items()]
    return f"The {result._structure.noun} as a whole", stability.frequency_tables(results), findings


def _heading(text: str, underline: bool = False) -> None:
    typer.secho("\n".join(wrap(text)), bold=True, underline=underline)


def _paragraphs(texts: Iterable[str]) -> None:
    for text in texts:
        print("\n".join(wrap(text)))
