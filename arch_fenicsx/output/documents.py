"""Results as JSON and CSV. They are written case by case: all of a large model's would not fit in memory."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any, TextIO

from ..analysis.envelope import Envelope
from ..analysis.influence import InfluenceLine
from ..analysis.path import LoadPath
from ..model.combinations import picked
from ..results.cases import Result, Results
from ..results.modes import Stability

# What the commands give
Outcome = Results | Envelope | InfluenceLine | LoadPath

# The encoder gives a few characters at a time, and a write for each would be slow.
PIECES_A_WRITE = 10_000


def write_json(result: Outcome, file: TextIO) -> None:
    """The JSON of `result.to_dict()`."""
    if isinstance(result, Results):
        # Each case becomes a dict only when the encoder reaches it.
        document = replace(result, _results={}).to_dict() | {"results": dict(result)}
    else:
        document = result.to_dict()
    pieces = json.JSONEncoder(indent=1, allow_nan=False, default=Result.to_dict).iterencode(document)
    while text := "".join(islice(pieces, PIECES_A_WRITE)):
        file.write(text)
    file.write("\n")


def reaction_rows(results: Results) -> Iterator[dict[str, Any]]:
    for name, case in results.items():
        for support, reactions in named_supports(case).items():
            yield {"case": name, "support": support} | reactions


def named_supports(result: Result | Envelope) -> dict[str, dict[str, Any]]:
    return result.reactions | {f"support[{number}]": each for number, each in enumerate(result.supports, 1)}


def station_rows(name: str, stations: list[dict[str, Any]], **more: Any) -> Iterator[dict[str, Any]]:
    """A row for each station of a case, or two where something jumps."""
    for station in stations:
        start, after = (
            {"case": name} | more,
            {key: value for key, value in station.items() if key != "before"},
        )
        if "before" in station:
            yield start | {"side": "just left"} | after | station["before"]
            yield start | {"side": "just right"} | after
        else:
            yield start | {"side": ""} | after


def numbered_rows(kind: str, records: Iterable[dict[str, Any]], **more: Any) -> Iterator[dict[str, Any]]:
    """A row for each tie, hanger or the like."""
    return (more | {kind: number} | flat(record) for number, record in enumerate(records, 1))


def buckling_rows(stabilities: Mapping[str, Stability]) -> Iterator[dict[str, Any]]:
    """A row for each factor. A case that has none has one row, with only its note."""
    for name, stability in stabilities.items():
        for number, mode in enumerate(stability.modes, 1):
            yield {"case": name, "mode": number, "factor": mode.value, "note": stability.note}
        if not stability.modes:
            yield {"case": name, "mode": None, "factor": None, "note": stability.note}


def flat(tree: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested keys joined by dots: M.max, M.max.case, M.max.with.N. Lists, such as the axles, are left out."""
    row: dict[str, Any] = {}
    for key, value in tree.items():
        if key == "choice":
            row[prefix + key] = picked(value)
        elif isinstance(value, dict):
            row |= flat(value, f"{prefix}{key}.")
        elif not isinstance(value, list):
            row[prefix.removesuffix(".") if key == "value" else prefix + key] = value
    return row
