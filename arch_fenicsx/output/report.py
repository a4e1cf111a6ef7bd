"""report.html: one file for a checking engineer, which needs no network."""

import base64
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment, StrictUndefined

from .. import __version__
from ..analysis.envelope import Envelope
from ..analysis.path import LoadPath
from ..model.structure import Structure
from ..results.cases import Result, Results
from ..results.quantities import quantities_of
from . import chapters, governing, paths, stability, tables
from .describe import SIGNS, essentials, model_tables, overview
from .display import Display
from .file_units import file_units_in_words
from .findings import analysis_finding, findings, verdicts
from .tables import TextTable

# Past these, a browser could not open the report, which then points to the files beside it.
MAX_ILLUSTRATED_CASES = 200
MAX_STATIONS_IN_ALL = 20_000
# Of a list of modes, the report draws this many. The files hold them all.
MAX_MODES = 6
VIBRATION = "Vibration"


class Pictures(NamedTuple):
    """The files of the diagrams, by the diagrams' names."""

    model: Path
    cases: dict[str, dict[str, Path]]
    envelope: dict[str, Path]
    vibration: dict[str, Path]


class Chapter(NamedTuple):
    """A section after the first page and the model."""

    title: str
    notes: list[str]
    pictures: dict[str, Path]
    tables: list[TextTable]


def write_report(
    path: Path, results: Results, envelope: Envelope | None, display: Display, pictures: Pictures
) -> None:
    titles = [VIBRATION] if pictures.vibration else []
    titles += [tables.case_title(case) for case in results.values()]
    _write(
        path,
        results._structure,
        display,
        verdicts=verdicts(envelope or results, display),
        model_picture=pictures.model,
        governing=_governing_tables(results, envelope, display),
        findings=findings(envelope or results, display)
        | {
            "Analysis": analysis_finding(results),
            "Signs": SIGNS,
            "Accuracy": tables.accuracy(results._structure, _error(results, envelope)),
        },
        warnings=(envelope or results).warnings,
        contents=["Envelope", *titles] if envelope else titles,
        parts=_parts(results, envelope, display, pictures),
    )


def write_path_report(
    path: Path, found: LoadPath, display: Display, model: Path, curve: Path, state: dict[str, Path]
) -> None:
    """The pictures are those of the model, of the path, and of its state."""
    title, rows, notes = chapters.of_path(found, display)
    parts = [
        Chapter(paths.path_title(found, display), [], {"path": curve}, [paths.path_table(found, display)]),
        Chapter(title, notes, state, rows),
    ]
    _write(
        path,
        found._structure,
        display,
        verdicts={},
        model_picture=model,
        governing=[
            table._replace(title=f"{table.title}. {title}")
            for table in rows
            if table.title.startswith("Extremes")
        ],
        findings={"Load path": " ".join(paths.path_notes(found, display)), "Signs": SIGNS},
        warnings=found.warnings,
        contents=[part.title for part in parts],
        parts=parts,
    )


def _write(path: Path, structure: Structure, display: Display, **content: Any) -> None:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["without_zeros"] = _without_zeros
    template = environment.from_string(Path(__file__).with_name("report.html").read_text(encoding="utf-8"))
    pieces = template.generate(
        title=structure.model.title or "Arch analysis",
        version=__version__,
        overview=overview(structure),
        essentials=essentials(structure),
        structure=structure,
        quantities=quantities_of(structure),
        model_tables=model_tables(structure, display),
        file_units=file_units_in_words(structure),
        embedded=_embedded,
        **content,
    )
    with path.open("w", encoding="utf-8") as file:
        file.writelines(pieces)


def _without_zeros(table: TextTable) -> TextTable:
    """The rows and the columns that have a result other than 0. Places are no results."""
    places = {
        i for i, head in enumerate(table.head) if i in table.text or head.split(" ")[0] in ("x", "s", "at")
    }
    results = [i for i in range(len(table.head)) if i not in places]
    rows = [row for row in table.rows if "slack" in row or any(row[i] != "0" for i in results) or not results]
    # A column of ranges needs its fellows, so only one that names a quantity may go.
    empty = {
        i
        for i in results
        if table.head[i].split(" ")[0] in ("moment", "torque") and all(row[i] == "0" for row in rows)
    }
    kept = [i for i in range(len(table.head)) if i not in empty]
    return table._replace(
        head=[table.head[i] for i in kept],
        rows=[[row[i] for i in kept] for row in rows],
        text=tuple(new for new, old in enumerate(kept) if old in table.text),
    )


def _governing_tables(results: Results, envelope: Envelope | None, display: Display) -> list[TextTable]:
    structure = results._structure
    over = (
        "over the combinations"
        if structure.combinations
        else "all loads together"
        if envelope
        else "over the load cases, each alone"
    )
    if structure.model.analysis.service:
        over = "with the displacements from the service combinations and the rest from those for strength"
    found = governing.Governing.of(envelope) if envelope else governing.governing(results)
    holders = [*found.members.values(), *found.supports.values(), found.lateral or {}]
    display = display.rounded_to(holders, _error(results, envelope))
    return [
        *chapters.extremes_of(found, f"The whole {{}}, {over}", display),
        governing.holders_table(structure, found, display),
    ]


def _error(results: Results, envelope: Envelope | None) -> float:
    return envelope.error_estimate if envelope else max(case.error_estimate for case in results.values())


def _parts(
    results: Results, envelope: Envelope | None, units: Display, pictures: Pictures
) -> Iterator[Chapter]:
    """One at a time, since all the cases of a large model would not fit in memory."""
    structure = results._structure
    if envelope:
        display = units.rounded_for(envelope)
        notes = [
            "The extremes are under Governing values. Beside each value stand the forces that act with it."
        ]
        yield Chapter(
            "Envelope", notes, _first_modes(pictures.envelope), chapters.of_envelope(envelope, display)
        )
    if pictures.vibration:
        yield Chapter(VIBRATION, [], _first_modes(pictures.vibration), stability.frequency_tables(results))

    with_stations = len(results) * len(structure.stations) <= MAX_STATIONS_IN_ALL
    for number, (name, case) in enumerate(results.items(), 1):
        display = units.rounded_for(case)
        rows, notes = chapters.of_case(case, display, with_stations)
        diagrams = _first_modes(_worth_printing(case, pictures.cases[name], envelope is not None))
        if not with_stations:
            notes.append("The stations are too many for this report: see stations.csv.")
        if number > MAX_ILLUSTRATED_CASES:
            notes.append(f"The diagrams are in {', '.join(file.name for file in diagrams.values())}.")
            diagrams = {}
        yield Chapter(tables.case_title(case), notes, diagrams, rows)


def _worth_printing(case: Result, pictures: dict[str, Path], has_envelope: bool) -> dict[str, Path]:
    """A combination for strength has all its diagrams, unless the envelope tells more.

    The files hold the rest.
    """
    is_part = case._choice is None
    if not case._structure.combinations or not (is_part or case._serves or has_envelope):
        return pictures
    kept = (
        {"loads", "deflection"}
        if case._serves
        else {"loads", "deflection", "N", "M", "Mn", "hangers", "ground"}
    )
    if not (is_part or case._serves):
        kept = kept - {"deflection"} | {"thrust", "imperfection"}
    return {name: file for name, file in pictures.items() if name in kept}


def _first_modes(pictures: dict[str, Path]) -> dict[str, Path]:
    """The modes are those whose names have a number, such as buckling[1]."""
    return {
        name: file
        for name, file in pictures.items()
        if int(name.partition("[")[2].rstrip("]") or 0) <= MAX_MODES
    }


def _embedded(picture: Path) -> str:
    return "data:image/png;base64," + base64.b64encode(picture.read_bytes()).decode()
