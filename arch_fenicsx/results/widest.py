"""The ranges over some solved cases.

Of equal values, the first case governs, wherever its value lies. In an envelope the first place does.
"""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from ..model.elements import ARCH, DECK
from ..model.structure import Structure
from ..numerics.equals import first_greatest, first_least
from .planes import ElementResult, ExtremesPlane, MemberCurves, MemberResult, PlaneResult
from .quantities import IN_PLANE, MOTIONS, QUANTITIES, Plane
from .values import Cause, Extreme, Range

if TYPE_CHECKING:
    from .records import CaseRecord

FIRST = {"min": first_least, "max": first_greatest}


class _Governing(NamedTuple):
    """One end of a range over all cases, and the index of the case that gives it."""

    extreme: Extreme
    case: int


def widest(structure: Structure, cases: Sequence["CaseRecord"]) -> dict[Plane, ExtremesPlane]:
    """Return the ranges in each plane. All the cases have the same planes, members and elements."""
    ranges = _Ranges(structure, cases)
    return {plane: ranges.of_plane(plane) for plane in cases[0].planes}


class _Ranges:
    """The search over some cases. The lists that its methods take have one entry for each case."""

    def __init__(self, structure: Structure, cases: Sequence["CaseRecord"]) -> None:
        self._structure = structure
        self._tolerance = structure.model.analysis.tolerance
        self._cases = cases

    def of_plane(self, plane: Plane) -> ExtremesPlane:
        results = [case.planes[plane] for case in self._cases]
        members = zip(*(each.members for each in results), strict=True)
        return PlaneResult(
            plane,
            members=[self._of_member(plane, by_case) for by_case in members],
            supports=self._of_elements([each.supports for each in results]),
            bars=self._of_elements([each.bars for each in results]),
            braces=self._of_elements([each.braces for each in results]),
        )

    def _of_member(self, plane: Plane, by_case: Sequence[MemberCurves]) -> MemberResult[Range]:
        """The extremes of the arch and the deck in the plane come with the forces that act with them."""
        any_case = by_case[0]
        with_forces = plane == IN_PLANE and any_case.part.id in (ARCH, DECK)
        extremes = {}
        for name in any_case.extremes:
            if name in QUANTITIES and not QUANTITIES[name].has_range:
                continue
            ends = self._governing(name, [member.extremes[name] for member in by_case])
            if with_forces:
                ends = self._with_forces(name, ends, by_case)
            extremes[name] = _range(ends)
        return MemberResult(any_case.part, extremes)

    def _of_elements(self, lists: Sequence[Sequence[ElementResult[float]]]) -> list[ElementResult[Range]]:
        elements = []
        for by_case in zip(*lists, strict=True):
            any_case = by_case[0]
            ranges = {}
            for name in any_case.values:
                values = [Extreme(element.values[name]) for element in by_case]
                ranges[name] = _range(self._governing(name, [Range(value, value) for value in values]))
            elements.append(ElementResult(any_case.id, ranges))
        return elements

    def _governing(self, name: str, ranges: Sequence[Range]) -> dict[str, _Governing]:
        """Return the "min" and the "max" of one quantity, over the cases that count for it."""
        counted = {index: own for index, own in enumerate(ranges) if self._counts(self._cases[index], name)}
        peak = max(own.magnitude for own in counted.values())
        ends = {}
        for end in ranges[0].ends:
            values = {index: own.ends[end].value for index, own in counted.items()}
            index = FIRST[end](values, self._tolerance, peak)
            case = self._cases[index]
            cause = Cause(case.name, imperfection=case.in_plane.imperfection, bow=case.in_plane.bow)
            ends[end] = _Governing(ranges[index].ends[end]._replace(cause=cause), index)
        return ends

    def _counts(self, case: "CaseRecord", name: str) -> bool:
        """Where there are service combinations, they give the displacements, and the others the rest."""
        if not self._structure.model.analysis.service:
            return True
        return case.is_for_service == (name in MOTIONS)

    def _with_forces(
        self, name: str, ends: Mapping[str, _Governing], by_case: Sequence[MemberCurves]
    ) -> dict[str, _Governing]:
        """Give each end the forces that act with it.

        At a jump they are those of its own side, or of the side before it if both have that value.
        """
        peak = _range(ends).magnitude
        completed = {}
        for end, (extreme, case) in ends.items():
            assert extreme.location is not None
            member = by_case[case]
            t = member.part.snapped(member.part.first + extreme.location.s / self._structure.axis.length)
            sides = member.station_at(t).sides
            side = FIRST[end]({side: values[name] for side, values in sides.items()}, self._tolerance, peak)
            forces = {force: sides[side][force] for force in IN_PLANE.forces}
            completed[end] = _Governing(extreme._replace(concurrent=forces), case)
        return completed


def _range(ends: Mapping[str, _Governing]) -> Range:
    least = ends["min"].extreme if "min" in ends else None
    return Range(least, ends["max"].extreme)
