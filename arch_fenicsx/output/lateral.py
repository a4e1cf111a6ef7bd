"""The results out of the plane, as tables."""

from typing import Any

import numpy as np

from ..analysis.envelope import Envelope
from ..results.cases import Result, magnitude
from ..results.positions import coordinates
from ..results.quantities import BRACE_FORCES, LATERAL_QUANTITIES
from .display import Display
from .governing import in_brief, ranges_table
from .stability import buckling_table, with_traffic
from .tables import TextTable, extremes_in_brief, station_names, station_table

LATERAL_FORCES = LATERAL_QUANTITIES[:3]


def responds(extremes: dict[str, Any] | None) -> bool:
    """Whether anything acts out of the plane."""
    return any(map(magnitude, (extremes or {}).values()))


def _brace_names(subject: Result | Envelope, display: Display) -> list[str]:
    structure = subject._structure
    assert structure.bracing is not None
    places = coordinates(structure, np.array([brace.t for brace in structure.bracing.braces]))[
        display.position
    ]
    return [
        f"{number} at {display.position} = {display.amount('x', place)}"
        for number, place in enumerate(places, 1)
    ]


def lateral_case_tables(result: Result, display: Display, with_stations: bool = True) -> list[TextTable]:
    if not (lateral := result.lateral):
        return []
    tables, structure = [], result._structure
    if responds(lateral["extremes"]):
        tables.append(
            extremes_in_brief("Extremes out of the plane", lateral["extremes"], display, display.position)
        )
        if with_stations:
            places = station_names(structure, structure.arch)
            tables.append(
                station_table(
                    "Out of the plane at the stations",
                    LATERAL_QUANTITIES,
                    places,
                    lateral["stations"],
                    display,
                )
            )
        rows = [
            [name, *(display.number(key, brace[key]) for key in BRACE_FORCES)]
            for name, brace in zip(_brace_names(result, display), lateral["braces"], strict=True)
        ]
        tables.append(TextTable("Braces, on the arch", ["brace", *map(display.head, BRACE_FORCES)], rows))
        peaks = [
            [
                part.name,
                *(display.number(name, magnitude(column["extremes"][name])) for name in LATERAL_FORCES),
            ]
            for part, column in zip(structure.columns, lateral.get("columns", []), strict=True)
        ]
        tables.append(
            TextTable(
                "Columns out of the plane: the largest sizes", ["", *map(display.head, LATERAL_FORCES)], peaks
            )
        )
    if lateral._stability:
        tables.append(buckling_table("Buckling factors out of the plane", lateral._stability, display))
    return tables


def lateral_extremes_tables(extremes: dict[str, Any] | None, display: Display) -> list[TextTable]:
    return [
        ranges_table("Extremes out of the plane", extremes or {}, LATERAL_FORCES, display, display.position)
    ]


def lateral_envelope_tables(envelope: Envelope, display: Display) -> list[TextTable]:
    """All but the extremes."""
    if not (lateral := envelope.lateral):
        return []
    tables, structure = [], envelope._structure
    if responds(lateral["extremes"]):
        tables.append(
            in_brief(
                "Braces, on the arch",
                dict(zip(_brace_names(envelope, display), lateral["braces"], strict=True)),
                display,
            )
        )
        columns = zip(structure.columns, lateral.get("columns", []), strict=True)
        ranges = {
            part.name: {name: column["extremes"][name] for name in LATERAL_FORCES} for part, column in columns
        }
        tables.append(in_brief("Columns out of the plane", ranges, display))
    for name, stability in envelope._lateral_stabilities.items():
        tables.append(
            buckling_table(
                f"Buckling factors of {name} out of the plane{with_traffic(structure, name)}",
                stability,
                display,
            )
        )
    return tables
