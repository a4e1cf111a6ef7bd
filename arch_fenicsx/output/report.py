"""report.html: one file for a checking engineer, which needs no network."""

import base64
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, StrictUndefined

from .. import __version__
from ..analysis.envelope import Envelope
from ..analysis.results import Results
from . import governing, tables
from .describe import SIGNS, essentials, model_tables, overview
from .display import Display
from .tables import Table

# Past these, a browser could not open the report, which then points to the files beside it.
MAX_ILLUSTRATED_CASES = 200
MAX_STATIONS_IN_ALL = 20_000


class Pictures(NamedTuple):
    """The files of the diagrams, by the diagrams' names."""

    model: Path
    cases: dict[str, dict[str, Path]]
    envelope: dict[str, Path]


class Part(NamedTuple):
    """A section after the first page and the model."""

    title: str
    notes: list[str]
    pictures: dict[str, Path]
    tables: list[Table]


def write_report(
    path: Path, results: Results, envelope: Envelope | None, display: Display, pictures: Pictures
) -> None:
    structure = results._structure
    titles = [tables.case_title(structure, name) for name in results]
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    template = environment.from_string(Path(__file__).with_name("report.html").read_text(encoding="utf-8"))
    pieces = template.generate(
        title=structure.model.title or "Arch analysis",
        version=__version__,
        overview=overview(structure),
        essentials=essentials(structure),
        model_picture=pictures.model,
        governing=_governing_tables(results, envelope, display),
        findings=_findings(results, envelope),
        warnings=(envelope or results).warnings,
        traffic=structure.model.traffic is not None,
        model_tables=model_tables(structure, display),
        contents=["Envelope", *titles] if envelope else titles,
        parts=_parts(results, envelope, display, pictures),
        embedded=_embedded,
    )
    with path.open("w", encoding="utf-8") as file:
        file.writelines(pieces)


def _governing_tables(results: Results, envelope: Envelope | None, display: Display) -> list[Table]:
    if envelope:
        title = "Over the whole arch, with the forces that act at the same time"
        extremes, reactions = envelope.extremes, envelope.reactions
    else:
        title = (
            "Over the combinations" if results._structure.combinations else "Over the load cases, each alone"
        )
        extremes, reactions = governing.governing(results)
    display = display.rounded_to(extremes, reactions, _error(results, envelope))
    return [governing.extremes_table(title, extremes, display), governing.reactions_table(reactions, display)]


def _findings(results: Results, envelope: Envelope | None) -> dict[str, str]:
    """What the first page says of the analysis as a whole, by heading."""
    return {
        "Signs": SIGNS,
        "Analysis": "Linear, elastic and in the arch's plane. No resistance is checked.",
        "Buckling factor": "Not computed: buckling is not checked.",
        "Accuracy": tables.accuracy(results._structure, _error(results, envelope)),
    }


def _error(results: Results, envelope: Envelope | None) -> float:
    return envelope.error_estimate if envelope else max(case.error_estimate for case in results.values())


def _parts(results: Results, envelope: Envelope | None, units: Display, pictures: Pictures) -> Iterator[Part]:
    """One at a time, since all the cases of a large model would not fit in memory."""
    structure = results._structure
    if envelope:
        display = units.rounded_for(envelope)
        notes = ["The extremes are on the first page. Beside each value stand the forces that act with it."]
        rows = governing.traffic_tables(envelope, display)
        rows += governing.support_and_station_tables(envelope, display)
        yield Part("Envelope", notes, pictures.envelope, rows)

    with_stations = len(results) * len(structure.stations) <= MAX_STATIONS_IN_ALL
    for number, (name, case) in enumerate(results.items(), 1):
        display = units.rounded_for(case)
        notes, diagrams = tables.case_checks(case, display), pictures.cases[name]
        if not with_stations:
            notes.append("The stations are too many for this report: see stations.csv.")
        if number > MAX_ILLUSTRATED_CASES:
            notes.append(f"The diagrams are in {', '.join(file.name for file in diagrams.values())}.")
            diagrams = {}
        rows = tables.case_tables(case, display, with_stations)
        yield Part(tables.case_title(structure, name), notes, diagrams, rows)


def _embedded(picture: Path) -> str:
    return "data:image/png;base64," + base64.b64encode(picture.read_bytes()).decode()
