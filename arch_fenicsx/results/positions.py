"""Positions that arrive as an argument, and how a position is reported."""

import math
import re
from functools import lru_cache
from itertools import repeat
from numbers import Real

import numpy as np
from pydantic import ValidationError

from ..errors import InputError, quote, suggest
from ..model.elements import ARCH
from ..model.faults import Fault, explain
from ..model.parts import Part
from ..model.reading.values import read_place
from ..model.structure import Structure
from ..piecewise import Array
from ..points import merged
from .values import Location

Where = str | float | dict[str, float]

COLUMN_POINTS = 21
# arc=0.25 or { point = 2 }, as text
ONE_KEY = re.compile(r"\s*\{?\s*(?P<key>arc|point)\s*[=: ]\s*(?P<value>[^}]*)\}?\s*", re.IGNORECASE)


def find(structure: Structure, at: Where, part: Part | None = None) -> float:
    """The t of a position, by default on the arch. A Python number is an x in the units of the results."""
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
    return (part or structure.arch).locate(place, "at")


def part_named(structure: Structure, on: object) -> Part:
    names = {part.name: part for part in structure.parts}
    name = "".join(on.casefold().split()) if isinstance(on, str) else ""
    if name not in names:
        raise InputError(f"on: the model has no member {quote(on)}.{suggest(str(on), names)}")
    return names[name]


def coordinates(structure: Structure, t: Array) -> dict[str, Array]:
    """x, y and the length s along the member, with round-off at the ends removed."""
    length, arch = structure.axis.length, structure.model.arch
    x, y, _, _ = structure.at(t)
    if arch.span is not None:
        x, y = np.where(t == 1, arch.span, x), np.where(t == 1, arch.level, y)
    s = t * length
    if structure.deck:
        # Far along the frame, t has fewer digits to spare.
        digits = 12 - math.ceil(math.log10(length))
        s = np.where(
            t > 1, np.round(structure.by_part(t, lambda part, t: t - part.first) * length, digits), s
        )
        x, y = (np.where(t > 1, np.round(each, digits), each) for each in (x, y))
    return {"x": without_noise(x, 1e-14 * length), "y": without_noise(y, 1e-14 * length), "s": s}


def locations(structure: Structure, t: Array) -> list[Location]:
    """Return the place of each t."""
    where = coordinates(structure, t)
    members = [structure.part_at(place).id for place in t.tolist()] if structure.deck else repeat(ARCH)
    return list(map(Location, members, where["x"].tolist(), where["y"].tolist(), where["s"].tolist()))


def location_of(structure: Structure, t: float) -> Location:
    return locations(structure, np.array([t]))[0]


@lru_cache(maxsize=1)
def joints_of(structure: Structure) -> Array:
    """Where a result may jump."""
    forces = [force.t for case in structure.cases.values() for force in case.points]
    ends = [t for bar in structure.bars for t in (bar.start, bar.end)]
    ends += [t for bed in structure.beds for t in (bed.start, bed.end)]
    ends += [force.t for case in structure.cases.values() for force in case.side_points]
    ends += [brace.t for brace in structure.bracing.braces] if structure.bracing else []
    ends += [support.t for support in structure.inner_supports]
    ends += [t for link in structure.links for t in (link.first, link.second)]
    own = [t for part in structure.parts for t in (part.first, part.last, *part.hinges, *part.section.kinks)]
    return np.unique([*own, *structure.axis.kinks, *forces, *ends])


def sample_points(structure: Structure, count: int, more: Array, part: Part | None = None) -> Array:
    """Even steps along a member, the model's own points, and more: each exactly, and none twice."""
    part, joints = part or structure.arch, joints_of(structure)
    points = np.union1d(joints[part.holds(joints)], part.stations)
    more = np.clip(np.unique(np.round(more, 12)), part.first, part.last)
    for extra in (more, np.linspace(part.first, part.last, count)):
        points = merged(points, extra, 1e-9)
    return points


def points_on(structure: Structure, part: Part, count: int) -> int:
    """How many of so many points to draw on a member."""
    return min(count, COLUMN_POINTS) if part in structure.columns else count


def twice_at(jumps: Array) -> tuple[Array, Array]:
    """Each point's index, twice where it jumps, and whether that entry is the right side."""
    index, side = np.nonzero(np.column_stack([jumps, np.ones_like(jumps)]))
    return index, side == 1


def without_noise(values: Array, noise: Array | float) -> Array:
    return np.where(np.abs(values) > noise, values, 0.0)


def records(columns: dict[str, Array]) -> list[dict[str, float]]:
    """Columns as rows."""
    return [dict(zip(columns, row, strict=True)) for row in np.array(list(columns.values())).T.tolist()]
