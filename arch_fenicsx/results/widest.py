"""The ranges over some solved cases.

Of equal values, the first case governs, wherever its value lies. In an envelope the first place does.
"""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..equals import first_greatest, first_least
from ..model.elements import ARCH, DECK
from ..model.structure import Structure
from .planes import CasePlane, ElementResult, ExtremesPlane, MemberCurves, MemberResult, PlaneResult
from .quantities import IN_PLANE, MOTIONS, QUANTITIES, Plane
from .values import Cause, Extreme, Range

if TYPE_CHECKING:
    from .records import CaseRecord

FIRST = {"min": first_least, "max": first_greatest}


def widest(structure: Structure, cases: Sequence["CaseRecord"]) -> dict[Plane, ExtremesPlane]:
    """Return the ranges in each plane that the cases have."""
    ranges = _Ranges(structure, cases)
    return {plane: ranges.of_plane([case.planes[plane] for case in cases]) for plane in cases[0].planes}


class _Ranges:
    """Its methods take a list with one entry for each case."""

    def __init__(self, structure: Structure, cases: Sequence["CaseRecord"]) -> None:
        self._structure = structure
        self._tolerance = structure.model.analysis.tolerance
        self._cases = cases

    def of_plane(self, planes: Sequence[CasePlane]) -> ExtremesPlane:
        plane = planes[0].plane
        members = zip(*(each.members for each in planes), strict=True)
        return PlaneResult(
            plane,
            members=[self._of_member(plane, each) for each in members],
            supports=self._of_elements([each.supports for each in planes]),
            bars=self._of_elements([each.bars for each in planes]),
            braces=self._of_elements([each.braces for each in planes]),
        )

    def _of_member(self, plane: Plane, members: Sequence[MemberCurves]) -> MemberResult[Range]:
        part = members[0].part
        has_forces = plane == IN_PLANE and part.id in (ARCH, DECK)
        extremes = {}
        for name in members[0].extremes:
            if name in QUANTITIES and not QUANTITIES[name].has_range:
                continue
            found, cases = self._widest(name, [member.extremes[name] for member in members])
            if has_forces:
                ends = {end: self._with_forces(members[cases[end]], name, found, end) for end in found.ends}
                found = Range(ends.get("min"), ends["max"])
            extremes[name] = found
        return MemberResult(part, extremes)

    def _of_elements(self, lists: Sequence[Sequence[ElementResult[float]]]) -> list[ElementResult[Range]]:
        found = []
        for elements in zip(*lists, strict=True):
            ranges = {}
            for name in elements[0].values:
                values = [Extreme(element.values[name]) for element in elements]
                ranges[name], _ = self._widest(name, [Range(value, value) for value in values])
            found.append(ElementResult(elements[0].id, ranges))
        return found

    def _widest(self, name: str, ranges: Sequence[Range]) -> tuple[Range, dict[str, int]]:
        """Return the range of one quantity over all that have a say in it, and the case of each end."""
        counted = list(range(len(ranges)))
        if self._structure.model.analysis.service:
            counted = [
                number for number in counted if self._cases[number].is_for_service == (name in MOTIONS)
            ]
        peak = max(ranges[number].magnitude for number in counted)
        ends = {}
        cases = {}
        for end in ranges[0].ends:
            values = {number: ranges[number].ends[end].value for number in counted}
            cases[end] = FIRST[end](values, self._tolerance, peak)
            case = self._cases[cases[end]]
            cause = Cause(case.name, imperfection=case.in_plane.imperfection)
            ends[end] = ranges[cases[end]].ends[end]._replace(cause=cause)
        return Range(ends.get("min"), ends["max"]), cases

    def _with_forces(self, member: MemberCurves, name: str, found: Range, end: str) -> Extreme:
        """Return one end with the forces that act with it.

        At a jump they are those of its own side, or of the side before it if both have that value.
        """
        extreme = found.ends[end]
        assert extreme.location is not None
        t = member.part.snapped(member.part.first + extreme.location.s / self._structure.axis.length)
        station = member.curves[None].stations(np.array([t]))[0][0]
        sides: list[Mapping[str, float]] = [station.before or station.values, station.values]
        values = {number: side[name] for number, side in enumerate(sides)}
        side = sides[FIRST[end](values, self._tolerance, found.magnitude)]
        return extreme._replace(concurrent={force: side[force] for force in IN_PLANE.forces})
