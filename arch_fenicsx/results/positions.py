"""Positions that arrive as an argument, and how a position is reported."""

import re
from numbers import Real

import numpy as np
from pydantic import ValidationError

from ..model.faults import Fault, explain
from ..model.structure import Structure
from ..model.values import read_place
from ..piecewise import Array
from ..points import merged

Where = str | float | dict[str, float]

# arc=0.25 or { point = 2 }, as text
ONE_KEY = re.compile(r"\s*\{?\s*(?P<key>arc|point)\s*[=: ]\s*(?P<value>[^}]*)\}?\s*", re.IGNORECASE)


def find(structure: Structure, at: Where) -> float:
    """The share of the arc at a position. A Python number is an x in the units of the results."""
    if isinstance(at, str) and (table := ONE_KEY.fullmatch(at)):
        at = {table["key"]: table["value"]}  # type: ignore[dict-item]
    try:
        place = read_place(at)
    except (Fault, ValidationError) as error:
        fault = explain(error) if isinstance(error, ValidationError) else error
        raise Fault(fault.text, "at") from None
    if place.x and not isinstance(at, Real) and bool(place.x.unit) != structure.has_units:
        why = (
            "needs a unit, as the model has units"
            if structure.has_units
            else "has a unit, but the model has none"
        )
        raise Fault(f"'{place!r}' {why}.", "at")
    return structure.locate(place, "at")


def coordinates(structure: Structure, t: Array) -> dict[str, Array]:
    """x, y and the arc length s, with round-off at the ends removed."""
    length, arch = structure.axis.length, structure.model.arch
    x, y, _, _ = structure.axis.at(t)
    if arch.span is not None:
        x, y = np.where(t == 1, arch.span, x), np.where(t == 1, arch.level, y)
    return {"x": without_noise(x, 1e-14 * length), "y": without_noise(y, 1e-14 * length), "s": t * length}


def joints_of(structure: Structure) -> Array:
    """Where a result may jump."""
    forces = [force.t for case in structure.cases.values() for force in case.points]
    ends = [t for tie in structure.ties for t in (tie.start, tie.end)]
    ends += [t for bed in structure.beds for t in (bed.start, bed.end)]
    return np.unique(
        [0, 1, *structure.hinges, *structure.axis.kinks, *structure.section.kinks, *forces, *ends]
    )


def sample_points(structure: Structure, count: int, more: Array) -> Array:
    """Even shares of the arc, those of the model's own points, and more: each exactly, and none twice."""
    points = np.union1d(joints_of(structure), structure.stations)
    for extra in (np.unique(np.round(more, 12)), np.linspace(0, 1, count)):
        points = merged(points, extra, 1e-9)
    return points


def twice_at(jumps: Array) -> tuple[Array, Array]:
    """Each point's index, twice where it jumps, and whether that entry is the right side."""
    index, side = np.nonzero(np.column_stack([jumps, np.ones_like(jumps)]))
    return index, side == 1


def without_noise(values: Array, noise: Array | float) -> Array:
    return np.where(np.abs(values) > noise, values, 0.0)


def records(columns: dict[str, Array]) -> list[dict[str, float]]:
    """Columns as rows."""
    return [dict(zip(columns, row, strict=True)) for row in np.array(list(columns.values())).T.tolist()]
