"""A quantity along a member, read in the same way from a case and from an envelope."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ....model.parts import Part
from ....model.structure import Structure
from ....numerics.piecewise import Array
from ....results.planes import MemberCurves, MemberRanges
from ....results.positions import points_on
from ....results.records import CaseRecord, EnvelopeRecord
from ....results.values import Extreme, Range
from ..titles import with_its_scope

# How many even points of a result are drawn, beside its extremes and jumps
SAMPLES = 401

Subject = CaseRecord | EnvelopeRecord
Member = MemberCurves | MemberRanges


class Curve(NamedTuple):
    """A quantity along one member. A case has one line, and an envelope has a lower and an upper one."""

    part: Part
    s: Array
    lines: list[Array]
    extremes: Range

    @property
    def lower(self) -> Array:
        return self.lines[0]

    @property
    def upper(self) -> Array:
        return self.lines[-1]


def sampled(member: MemberCurves, count: int = SAMPLES) -> dict[str, Array]:
    """Return x, y, s and every quantity along a member in one case."""
    return member.along(points_on(member.curves.structure, member.part, count))


def curve_of(member: Member, name: str) -> Curve:
    extremes = member.extremes[name]
    if isinstance(member, MemberCurves):
        along = sampled(member)
        return Curve(member.part, along["s"], [along[name]], extremes)
    s = np.array([station.location.s for station in member.along])
    ends = [station.values[name].ends for station in member.along]
    lines = [np.array([each[end].value for each in ends]) for end in extremes.ends]
    return Curve(member.part, s, lines, extremes)


def curves_of(members: Iterable[Member], name: str) -> list[Curve]:
    """Return the curve on each member that has the quantity."""
    return [curve_of(member, name) for member in members if name in member.extremes]


def s_of(extreme: Extreme) -> float:
    """Return the arc length at which a member has an extreme."""
    assert extreme.location
    return extreme.location.s


def title_of(what: str, subject: Subject) -> str:
    if isinstance(subject, EnvelopeRecord):
        return f"Envelope: {what}"
    return with_its_scope(f"{what[0].upper()}{what[1:]}: {subject.name}", subject)


def of_the_member(what: str, structure: Structure, part: Part) -> str:
    """Return words such as "stresses of the deck". An arch that stands alone is not named."""
    if structure.deck:
        return f"{what} of {part.id.in_a_sentence}"
    return what


def after_the_member(text: str, structure: Structure, part: Part) -> str:
    """Return a label such as "deck 12 kNm". An arch that stands alone is not named."""
    if structure.deck:
        return f"{part.id} {text}"
    return text
