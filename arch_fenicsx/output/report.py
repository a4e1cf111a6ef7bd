"""report.html: one file for a checking engineer, which needs no network."""

import base64
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, StrictUndefined

from .. import __version__
from ..results.cases import Results
from ..results.envelope import Envelope
from . import governing, stability, tables
from .describe import SIGNS, essentials, model_tables, overview
from .display import Display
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
    structure = results._structure
    titles = [tables.case_title(case) for case in results.values()]
    if results._vibration:
        titles.insert(0, VIBRATION)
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
        findings=_findings(results, envelope, display),
        warnings=(envelope or results).warnings,
        traffic=structure.model.traffic is not None,
        quantities=next(iter(results.values())).extremes,
        analysis=structure.model.analysis,
        model_tables=model_tables(structure, display),
        contents=["Envelope", *titles] if envelope else titles,
        parts=_parts(results, envelope, display, pictures),
        embedded=_embedded,
    )
    with path.open("w", encoding="utf-8") as file:
        file.writelines(pieces)


def _governing_tables(results: Results, envelope: Envelope | None, display: Display) -> list[TextTable]:
    if envelope:
        over, found = "with the forces that act at the same time", governing.Governing.of(envelope)
    else:
        over = (
            "over the combinations" if results._structure.combinations else "over the load cases, each alone"
        )
        found = governing.governing(results)
    display = display.rounded_to(
        [*found.members.values(), *found.supports.values()], _error(results, envelope)
    )
    return [
        *governing.extremes_tables(f"The whole {{}}, {over}", found.members, display),
        governing.holders_table(results._structure, found, display),
    ]


def _findings(results: Results, envelope: Envelope | None, display: Display) -> dict[str, str]:
    """What the first page says of the analysis as a whole, by heading."""
    return {
        **stability.findings(envelope or results, display),
        "Analysis": stability.analysis_finding(results),
        "Signs": SIGNS,
        "Accuracy": tables.accuracy(results._structure, _error(results, envelope)),
    }


def _error(results: Results, envelope: Envelope | None) -> float:
    return envelope.error_estimate if envelope else max(case.error_estimate for case in results.values())


def _parts(
    results: Results, envelope: Envelope | None, units: Display, pictures: Pictures
) -> Iterator[Chapter]:
    """One at a time, since all the cases of a large model would not fit in memory."""
    structure = results._structure
    if envelope:
        display = units.rounded_for(envelope)
        notes = ["The extremes are on the first page. Beside each value stand the forces that act with it."]
        rows = governing.traffic_tables(envelope, display)
        rows += governing.support_and_station_tables(envelope, display)
        rows += stability.envelope_buckling_tables(envelope, display)
        yield Chapter("Envelope", notes, _first_modes(pictures.envelope), rows)
    if results._vibration:
        yield Chapter(VIBRATION, [], _first_modes(pictures.vibration), stability.frequency_tables(results))

    with_stations = len(results) * len(structure.stations) <= MAX_STATIONS_IN_ALL
    for number, (name, case) in enumerate(results.items(), 1):
        display = units.rounded_for(case)
        notes = stability.second_order_notes(case, display) + tables.case_checks(case, display)
        diagrams = _first_modes(pictures.cases[name])
        if not with_stations:
            notes.append("The stations are too many for this report: see stations.csv.")
        if number > MAX_ILLUSTRATED_CASES:
            notes.append(f"The diagrams are in {', '.join(file.name for file in diagrams.values())}.")
            diagrams = {}
        rows = tables.case_tables(case, display, with_stations) + stability.case_buckling_tables(
            case, display
        )
        yield Chapter(tables.case_title(case), notes, diagrams, rows)


def _first_modes(pictures: dict[str, Path]) -> dict[str, Path]:
    """The modes are those whose names have a number, such as buckling[1]."""
    later = [name for name in pictures if name.endswith("]")][MAX_MODES:]
    return {name: file for name, file in pictures.items() if name not in later}


def _embedded(picture: Path) -> str:
    return "data:image/png;base64," + base64.b64encode(picture.read_bytes()).decode()
