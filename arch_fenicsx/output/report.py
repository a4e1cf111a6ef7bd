"""report.html: one file for a checking engineer, which needs no network."""

import base64
from pathlib import Path

from jinja2 import Environment, StrictUndefined

from .. import __version__
from ..analysis.envelope import Envelope
from ..analysis.results import Results
from . import tables
from .describe import model_tables, overview
from .display import Display


def report(
    results: Results,
    envelope: Envelope | None,
    display: Display,
    pictures: dict[str | None, dict[str, Path]],
    model: Path,
) -> str:
    """`pictures` holds each case's diagrams by name, and the envelope's under None."""
    structure = results._structure

    def part(title: str, key: str | None, rows: list[tables.Table], checks: list[str]) -> dict:
        images = {name: _embedded(path) for name, path in pictures[key].items()}
        return {"title": title, "tables": rows, "checks": checks, "images": images}

    parts = [
        part(
            tables.case_title(structure, name),
            name,
            tables.case_tables(case, display),
            tables.case_checks(case, display),
        )
        for name, case in results.items()
    ]
    if envelope:
        checks = [tables.accuracy(structure, envelope.error_estimate)]
        parts.insert(0, part("Envelope", None, tables.envelope_tables(envelope, display), checks))
    template = Path(__file__).with_name("report.html").read_text(encoding="utf-8")
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    return environment.from_string(template).render(
        title=structure.model.title or "Arch analysis",
        version=__version__,
        overview=overview(structure),
        warnings=(envelope or results).warnings,
        traffic=structure.model.traffic is not None,
        model={"tables": model_tables(structure, display), "image": _embedded(model)},
        parts=parts,
    )


def _embedded(picture: Path) -> str:
    return "data:image/png;base64," + base64.b64encode(picture.read_bytes()).decode()
