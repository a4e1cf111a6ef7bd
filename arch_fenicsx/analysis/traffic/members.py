"""The ranges of each member: at its stations, along it, and over all of it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...equals import equal_share, first_highest
from ...model.parts import Part
from ...model.structure import Structure
from ...piecewise import Array
from ...results.planes import MemberRanges
from ...results.positions import joints_of, locations, sample_points, twice_at
from ...results.quantities import lacking_on
from ...results.values import Extreme, Range, Station
from .peaks import Sampled, extremes, solved_extremes
from .ranges import Outcomes, Ranges

# Of the arch and of the deck, and of a column
POINTS, POINTS_OF_A_COLUMN = 101, 3
# The two sides of a point differ if by more than this share of the quantity's largest value.
JUMP = 1e-8


class Enveloped(NamedTuple):
    """One member's ranges, and the inverse of its rating where a linear model has one."""

    ranges: MemberRanges
    inverse_rating: Extreme | None


def sections_of(structure: Structure, parts: Sequence[Part]) -> tuple[Array, Array]:
    """The t of each section, twice where something may jump, and whether it is the right side."""
    counts = (POINTS_OF_A_COLUMN if part in structure.columns else POINTS for part in parts)
    t = np.concatenate(
        [
            sample_points(structure, count, np.empty(0), part)
            for part, count in zip(parts, counts, strict=True)
        ]
    )
    ends = [end for part in parts for end in (part.first, part.last)]
    index, right = twice_at(np.isin(t, np.setdiff1d(joints_of(structure), ends)))
    return t[index], right


def member_ranges(
    structure: Structure,
    ranges: Ranges,
    parts: Sequence[Part],
    solved: Outcomes | None = None,
    only_checks: bool = False,
) -> list[Enveloped]:
    """`solved` outcomes need no search for their extremes."""
    if not parts:
        return []
    (t, right), tolerance = sections_of(structure, parts), structure.model.analysis.tolerance
    rows = list(ranges.at_points(t, right, only_checks))
    members = [_sampled(structure, ranges, part, t, right, rows) for part in parts]
    overall = (
        solved_extremes(ranges, members, solved, tolerance)
        if solved and not only_checks
        else extremes(ranges, members, tolerance)
    )
    return [_enveloped(structure, *each) for each in zip(parts, members, overall, strict=True)]


def _enveloped(
    structure: Structure, part: Part, sampled: Sampled, peaks: dict[str, dict[str, tuple[Extreme, float]]]
) -> Enveloped:
    """`peaks` has each quantity's extremes with their t."""
    shown = [{name: row[name] for name in sampled.names if name != "rating"} for row in sampled.rows]
    along = list(map(Station, locations(structure, sampled.t), shown))
    stations = []
    for t in part.stations:
        *before, after = np.flatnonzero(sampled.t == t)
        stations.append(along[after]._replace(before=shown[before[0]] if before else None))

    places = iter(locations(structure, np.array([t for ends in peaks.values() for _, t in ends.values()])))
    extremes = {}
    for name, ends in peaks.items():
        placed = {end: peak._replace(location=next(places)) for end, (peak, _) in ends.items()}
        extremes[name] = Range(placed.get("min"), placed["max"])
    rating = extremes.pop("rating", None)
    return Enveloped(MemberRanges(part, extremes, stations, along), rating.max if rating else None)


def _sampled(
    structure: Structure, ranges: Ranges, part: Part, t: Array, right: Array, rows: list[dict[str, Range]]
) -> Sampled:
    """One member's rows, without the left side of a point where nothing jumps."""
    own, lacking = np.flatnonzero(part.holds(t)), lacking_on(structure, part)
    names: dict[str, Sequence[str]] = {
        name: [name] for name in ranges.quantities if name in rows[own[0]] and name not in lacking
    }
    for name, group in (("utilisation", ranges.faces), ("rating", ranges.ratings)):
        if faces := [face for face in group if face in rows[own[0]]]:
            names[name] = faces
            values = np.array([[rows[i][face].max.value for face in faces] for i in own])
            slack = equal_share(structure.model.analysis.tolerance) * np.abs(values).max()
            for i, face in zip(own, first_highest(values, slack, axis=1), strict=True):
                rows[i][name] = rows[i][faces[face]]
    jumps = np.isin(t[own], part.hinges)
    for name in names:
        values = np.array([[end.value for end in rows[i][name].ends.values()] for i in own])
        jumps |= (np.abs(values - np.roll(values, -1, axis=0)) > JUMP * np.abs(values).max()).any(axis=1)
    own = own[right[own] | jumps]
    return Sampled(t[own], [rows[i] for i in own], names)
