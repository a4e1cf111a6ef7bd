"""Positions that arrive as an argument, and how a position is reported."""

import math
import re
from functools import lru_cache
from itertools import repeat
from numbers import Real
from typing import NamedTuple

import numpy as np
from pydantic import ValidationError

from ..errors import InputError, quote, suggest
from ..model.elements import ARCH
from ..model.faults import Fault, explain
from ..model.parts import Part
from ..model.reading.values import Place, read_place
from ..model.structure import Structure
from ..numerics.piecewise import Array
from ..numerics.points import merged
from .values import Location

Where = str | float | dict[str, float]

# A column's curves are nearly straight, and need no more points than this.
COLUMN_POINTS = 21
# This matches arc=0.25 or { point = 2 }, as text.
ONE_KEY = re.compile(r"\s*\{?\s*(?P<key>arc|point)\s*[=: ]\s*(?P<value>[^}]*)\}?\s*", re.IGNORECASE)


class _Precision(NamedTuple):
    """How exactly places are reported and told apart, relative to the arch's length."""

    zero: float = 1e-14  # a smaller x or y is round-off
    digits: int = 12  # of a place on the deck or a column, whose t has fewer to spare, and of an extreme's t
    apart: float = 1e-9  # closer points of a curve are one


PRECISION = _Precision()


def find(structure: Structure, at: Where, part: Part | None = None) -> float:
    """Return the t of a position, by default on the arch. A Python number is an x in the results' units."""
    place = _read(at)
    if place.x and not isinstance(at, Real):
        if structure.has_units and not place.x.unit:
            raise Fault(f"'{place!r}' needs a unit, as the model has units.", "at")
        if place.x.unit and not structure.has_units:
            raise Fault(f"'{place!r}' has a unit, but the model has none.", "at")
    return (part or structure.arch).locate(place, "at")


def _read(at: object) -> Place:
    if isinstance(at, str) and (table := ONE_KEY.fullmatch(at)):
        at = {table["key"]: table["value"]}
    try:
        return read_place(at)
    except ValidationError as error:
        raise Fault(explain(error).text, "at") from None
    except Fault as fault:
        raise Fault(fault.text, "at") from None


def part_named(structure: Structure, on: object) -> Part:
    """Return the member that a user's argument names."""
    names = {part.name: part for part in structure.parts}
    name = "".join(on.casefold().split()) if isinstance(on, str) else ""
    if name not in names:
        raise InputError(f"on: the model has no member {quote(on)}.{suggest(str(on), names)}")
    return names[name]


def coordinates(structure: Structure, t: Array) -> dict[str, Array]:
    """Return x, y and the length s along the member, without round-off at the ends."""
    length = structure.axis.length
    arch = structure.model.arch
    points = structure.at(t)
    x = points.x
    y = points.y
    s = t * length
    if arch.span is not None:
        x = np.where(t == 1, arch.span, x)
        y = np.where(t == 1, arch.level, y)
    if structure.deck:
        is_off_the_arch = t > 1
        decimals = PRECISION.digits - math.ceil(math.log10(length))
        along_its_member = structure.by_part(t, lambda part, t: t - part.first) * length
        x = np.where(is_off_the_arch, np.round(x, decimals), x)
        y = np.where(is_off_the_arch, np.round(y, decimals), y)
        s = np.where(is_off_the_arch, np.round(along_its_member, decimals), s)
    noise = PRECISION.zero * length
    return {"x": without_noise(x, noise), "y": without_noise(y, noise), "s": s}


def locations(structure: Structure, t: Array) -> list[Location]:
    """Return the place of each t."""
    where = coordinates(structure, t)
    members = [structure.part_at(place).id for place in t.tolist()] if structure.deck else repeat(ARCH)
    return list(map(Location, members, where["x"].tolist(), where["y"].tolist(), where["s"].tolist()))


def location_of(structure: Structure, t: float) -> Location:
    (location,) = locations(structure, np.array([t]))
    return location


@lru_cache(maxsize=1)
def joints_of(structure: Structure) -> Array:
    """Return every t at which a result may jump."""
    joints = list(structure.axis.kinks)
    for part in structure.parts:
        joints += [part.first, part.last, *part.hinges, *part.section.kinks]
    for case in structure.cases.values():
        joints += [force.t for force in case.points]
        joints += [force.t for force in case.side_points]
    joints += [t for bar in structure.bars for t in (bar.start, bar.end)]
    joints += [t for bed in structure.beds for t in (bed.start, bed.end)]
    joints += [t for link in structure.links for t in (link.first, link.second)]
    joints += [support.t for support in structure.inner_supports]
    if structure.bracing:
        joints += [brace.t for brace in structure.bracing.braces]
    return np.unique(joints)


def sample_points(structure: Structure, count: int, more: Array, part: Part | None = None) -> Array:
    """Return the model's own points on a member, `more`, and even steps: each exactly, and none twice."""
    part = part or structure.arch
    joints = joints_of(structure)
    points = np.union1d(joints[part.holds(joints)], part.stations)
    more = np.clip(np.unique(np.round(more, PRECISION.digits)), part.first, part.last)
    points = merged(points, more, PRECISION.apart)
    return merged(points, np.linspace(part.first, part.last, count), PRECISION.apart)


def points_on(structure: Structure, part: Part, count: int) -> int:
    """Return how many of so many points to draw on a member."""
    return min(count, COLUMN_POINTS) if part in structure.columns else count


def twice_at(jumps: Array) -> tuple[Array, Array]:
    """Return each point's index, twice where it jumps, and whether that entry is the right side."""
    index, side = np.nonzero(np.column_stack([jumps, np.ones_like(jumps)]))
    return index, side == 1


def without_noise(values: Array, noise: Array | float) -> Array:
    return np.where(np.abs(values) > noise, values, 0.0)
