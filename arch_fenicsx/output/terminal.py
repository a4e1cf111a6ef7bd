"""Summaries to read in a terminal."""

from collections.abc import Iterable, Iterator

import typer

from ..analysis.envelope import Envelope
from ..analysis.influence import InfluenceLine
from ..analysis.path import LoadPath
from ..results.cases import Results
from . import chapters, paths, stability, tables
from .columns import table_lines, wrap
from .describe import SIGNS, overview
from .display import Display, display_for
from .documents import Outcome
from .findings import findings, verdicts
from .governing import Governing
from .tables import TextTable

# A title, its tables, and the notes below them
Section = tuple[str, list[TextTable], list[str]]


def show(result: Outcome) -> None:
    structure = result._structure
    if structure.model.title:
        _heading(structure.model.title)
    if isinstance(result, Results | Envelope):
        _paragraphs(
            f"{heading}: {text}" for heading, text in verdicts(result, Display(structure, [])).items()
        )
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
        display = display_for(result._structure, [result.state])
        yield chapters.of_path(result, display)
        yield (
            paths.path_title(result, display),
            [paths.path_table(result, display)],
            paths.path_notes(result, display),
        )
    elif isinstance(result, Envelope):
        display = display_for(result._structure, result.results.values()).rounded_for(result)
        parts = chapters.extremes_of(Governing.of(result), "Extremes over the whole {}", display)
        notes = [tables.accuracy(result._structure, result.error_estimate)]
        yield (
            "Envelope: each value with the forces that act with it",
            parts + chapters.of_envelope(result, display),
            notes,
        )
        yield _as_a_whole(result, display)
    else:
        units = display_for(result._structure, result.values())
        for case in result.values():
            yield tables.case_title(case), *chapters.of_case(case, units.rounded_for(case))
        yield _as_a_whole(result, units)


def _as_a_whole(result: Results | Envelope, display: Display) -> Section:
    results = result.results if isinstance(result, Envelope) else result
    notes = [f"{heading}: {text}" for heading, text in findings(result, display).items()]
    return f"The {result._structure.noun} as a whole", stability.frequency_tables(results), notes


def _heading(text: str, underline: bool = False) -> None:
    typer.secho("\n".join(wrap(text)), bold=True, underline=underline)


def _paragraphs(texts: Iterable[str]) -> None:
    for text in texts:
        print("\n".join(wrap(text)))
