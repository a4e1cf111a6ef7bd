"""The ranges of each member: at its stations, along it, and over all of it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.parts import Part
from ...model.structure import Structure
from ...numerics.equals import equal_share, first_highest
from ...numerics.piecewise import Array
from ...results.planes import MemberRanges
from ...results.positions import joints_of, locations, sample_points, twice_at
from ...results.quantities import UTILISATION, lacking_on
from ...results.values import Extreme, Range, Station
from .peaks import MemberPeaks, Sampled, searched_peaks, solved_peaks
from .ranges import SIGNS, Ranges
from .sections import INVERSE_RATING, Measure, SectionQuery
from .superpositions import Superpositions


class Sampling(NamedTuple):
    # The arch and the deck have so many even sections each, and a column has so many.
    sections: int = 101
    column_sections: int = 3
    # To second order a column's moment is a wave, whose peak three sections may hide. Its ranges take more.
    bent_column_sections: int = 9
    # The two sides of a point differ if by more than this share of the quantity's largest value.
    least_jump: float = 1e-8


SAMPLING = Sampling()


class Enveloped(NamedTuple):
    """One member's ranges, and the inverse of its rating where a linear model has one."""

    ranges: MemberRanges
    inverse_rating: Extreme | None


def sections_of(
    structure: Structure, parts: Sequence[Part], on_a_column: int = SAMPLING.column_sections
) -> tuple[Array, Array]:
    """Return the t of each section, twice where something may jump, and whether it is the right side."""
    by_member = []
    for part in parts:
        count = on_a_column if part in structure.columns else SAMPLING.sections
        by_member.append(sample_points(structure, count, np.empty(0), part))
    t = np.concatenate(by_member)
    ends = [end for part in parts for end in (part.first, part.last)]
    inner_joints = np.setdiff1d(joints_of(structure), ends)
    index, right = twice_at(np.isin(t, inner_joints))
    return t[index], right


def member_ranges(
    structure: Structure,
    ranges: Ranges,
    parts: Sequence[Part],
    solved: Superpositions | None = None,
    only_checks: bool = False,
) -> list[Enveloped]:
    """Return the ranges of these members. Cases that are `solved` need no search for their extremes."""
    if not parts:
        return []
    tolerance = structure.model.analysis.tolerance
    t, right = sections_of(structure, parts, _on_a_column(structure))
    rows = ranges.at_sections(t, right, only_checks)
    members = []
    stations = []
    for part in parts:
        own = np.flatnonzero(part.holds(t))
        member = _sampled(structure, part, t[own], [rows[section] for section in own])
        by_quantity = _by_quantity(member, tolerance)
        # The left side of a point is kept only where something jumps.
        kept = np.flatnonzero(right[own] | _jumps(part, member, by_quantity))
        members.append(member._replace(t=member.t[kept], rows=[member.rows[section] for section in kept]))
        stations.append(_along(structure, member.t, by_quantity, kept))
    if solved and not only_checks:
        peaks = solved_peaks(ranges, members, solved, tolerance)
    else:
        peaks = searched_peaks(ranges, members, tolerance)
    return [
        _enveloped(structure, part, member.t, along, own_peaks)
        for part, member, along, own_peaks in zip(parts, members, stations, peaks, strict=True)
    ]


def peaks_of_checks(structure: Structure, ranges: Ranges) -> list[Extreme]:
    """Return the greatest utilisation of each check, on each member that has it."""
    faces = structure.checks.faces
    t, right = sections_of(structure, list(faces), _on_a_column(structure))
    rows = ranges.at_sections(t, right, only_checks=True)
    members = []
    for part in faces:
        measures: dict[str, list[Measure]] = {}
        for face, check in enumerate(faces[part].checks):
            measures.setdefault(check, []).append(Measure(UTILISATION, face))
        own = np.flatnonzero(part.holds(t))
        members.append(Sampled(t[own], [rows[section] for section in own], measures))
    by_member = searched_peaks(ranges, members, structure.model.analysis.tolerance)
    return [found.max for peaks in by_member for found in _located(structure, peaks).values()]


def _on_a_column(structure: Structure) -> int:
    """Return the number of sections at which a column's ranges are taken."""
    if structure.model.analysis.order == 2:
        return SAMPLING.bent_column_sections
    return SAMPLING.column_sections


def extremes_of(
    quantity: str, structure: Structure, ranges: Ranges, part: Part, solved: Superpositions | None = None
) -> Range:
    """Return one quantity's range over a whole member, as `member_ranges` would."""
    tolerance = structure.model.analysis.tolerance
    t, right = sections_of(structure, [part])
    measure = Measure(quantity)
    queries = [
        SectionQuery(place, side, measure, sign)
        for place, side in zip(t.tolist(), right.tolist(), strict=True)
        for sign in SIGNS.values()
    ]
    found = iter(ranges.answer(queries))
    member = Sampled(t, [{measure: Range(next(found), next(found))} for _ in t], {quantity: [measure]})
    if solved:
        (peaks,) = solved_peaks(ranges, [member], solved, tolerance)
    else:
        (peaks,) = searched_peaks(ranges, [member], tolerance)
    return _located(structure, peaks)[quantity]


def _sampled(structure: Structure, part: Part, t: Array, rows: list[dict[Measure, Range]]) -> Sampled:
    """Return one member's rows, with the measures of each quantity that the member has."""
    lacking = lacking_on(structure, part)
    measures: dict[str, list[Measure]] = {}
    for measure in rows[0]:
        if measure.face is not None or measure.quantity not in lacking:
            measures.setdefault(measure.quantity, []).append(measure)
    return Sampled(t, rows, measures)


def _by_quantity(member: Sampled, tolerance: float) -> dict[str, list[Range]]:
    """Return each quantity's range at each section. A check has that of its greatest face."""
    found = {}
    for quantity, measures in member.measures.items():
        values = np.array([[row[measure].max.value for measure in measures] for row in member.rows])
        greatest = first_highest(values, equal_share(tolerance) * np.abs(values).max(), axis=1)
        found[quantity] = [row[measures[i]] for row, i in zip(member.rows, greatest.tolist(), strict=True)]
    return found


def _jumps(part: Part, member: Sampled, by_quantity: dict[str, list[Range]]) -> Array:
    """Return whether each section lies at a hinge, or differs from the next in any range."""
    jumps = np.isin(member.t, part.hinges)
    for ranges in by_quantity.values():
        values = np.array([[end.value for end in each.ends.values()] for each in ranges])
        to_next = np.abs(values - np.roll(values, -1, axis=0))
        jumps |= (to_next > SAMPLING.least_jump * np.abs(values).max()).any(axis=1)
    return jumps


def _along(
    structure: Structure, t: Array, by_quantity: dict[str, list[Range]], kept: Array
) -> list[Station[Range]]:
    """Return the ranges that are shown, at the sections with these numbers."""
    shown = {name: ranges for name, ranges in by_quantity.items() if name != INVERSE_RATING}
    return [
        Station(location, {name: ranges[section] for name, ranges in shown.items()})
        for location, section in zip(locations(structure, t[kept]), kept.tolist(), strict=True)
    ]


def _enveloped(
    structure: Structure, part: Part, t: Array, along: list[Station[Range]], peaks: MemberPeaks
) -> Enveloped:
    stations = []
    for place in part.stations:
        sides = [along[section] for section in np.flatnonzero(t == place)]
        station = sides[-1]
        if len(sides) > 1:
            station = station._replace(before=sides[0].values)
        stations.append(station)

    extremes = _located(structure, peaks)
    inverse_rating = None
    if INVERSE_RATING in extremes:
        inverse_rating = extremes.pop(INVERSE_RATING).max
    return Enveloped(MemberRanges(part, extremes, stations, along), inverse_rating)


def _located(structure: Structure, peaks: MemberPeaks) -> dict[str, Range]:
    """Return the range of each quantity, whose ends know their places."""
    places = iter(
        locations(structure, np.array([peak.t for ends in peaks.values() for peak in ends.values()]))
    )
    extremes = {}
    for name, ends in peaks.items():
        located = {end: peak.extreme._replace(location=next(places)) for end, peak in ends.items()}
        extremes[name] = Range(located.get("min"), located["max"])
    return extremes
