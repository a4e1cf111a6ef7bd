"""The sections on buckling, in the plane and out of it."""

import math
from functools import partial

import numpy as np

from ...model.sections.lateral import lateral_section
from ...model.strength.working import ConstantKind
from ...results.modes import Buckling, CriticalForce
from ...results.planes import MemberCurves
from ...results.quantities import IN_PLANE, LATERAL, Plane
from ...results.records import CaseRecord
from ...results.stability import SAFE
from ...results.values import Extreme
from ...results.verdict import BUCKLING, STRENGTH, Item, Status, VerdictRecord
from ..description.overview import lateral_sentence
from ..diagrams.catalogue import MODE_NAMES, DiagramName, Drawers
from ..diagrams.response.modes import buckling_diagram
from ..display import Display
from ..rounding import digits
from ..tables.table import TextTable, numbers, words
from .constants import Amounts
from .section import ItemSection, has_new_loads, loads_in_words, state_diagrams

IMPERFECTION_KEYS = {IN_PLANE: "analysis.imperfection", LATERAL: "lateral.imperfection"}


def stability_section(item: Item, record: VerdictRecord, display: Display) -> ItemSection:
    plane = IN_PLANE if item.name == BUCKLING else LATERAL
    if item.is_bound:
        return ItemSection([f"No load buckles it this way at a factor below {SAFE}."], [], {})
    if item.state is None or item.buckling is None or item.value is None:
        paragraphs = ["No load buckles it this way, at any factor."] if item.status is Status.PASS else []
        return ItemSection(paragraphs, [], {})

    case = item.state.case
    buckling = item.buckling
    amounts = Amounts(record.structure, display)
    paragraphs = [
        f"The factor is the least multiple of the loads, {loads_in_words(case)}, at which their first-order "
        f"forces buckle the perfect {record.structure.noun}. {_criterion(item, plane)}"
    ]
    if buckling.note:
        paragraphs.append(buckling.note)
    member = _member_of(buckling, case)
    if buckling.critical_force:
        table = _buckling_length_table(case, buckling.critical_force, item.value, display, amounts)
    else:
        table = _critical_forces_table(member, item.value, display, amounts)
    if plane == LATERAL and buckling.modes:
        structure = buckling.modes[0].shape.structure
        paragraphs.append(f"{lateral_sentence(structure)} {_lateral_stiffness(member, display, amounts)}")
    return ItemSection(paragraphs, [table], _pictures(item, plane, record, display))


def _criterion(item: Item, plane: Plane) -> str:
    if item.status is not Status.PASS or item.value is None:
        return ""
    if item.value >= SAFE:
        return f"It is at least {SAFE}, so no imperfection need be counted."
    return f"It is below {SAFE}, so the strength counts {IMPERFECTION_KEYS[plane]}, to second order."


def _pictures(item: Item, plane: Plane, record: VerdictRecord, display: Display) -> Drawers:
    assert item.buckling and item.cause
    name = MODE_NAMES[plane].buckling
    drawers: Drawers = {
        DiagramName(name): partial(buckling_diagram, plane, mode, 1, item.cause.label, display)
        for mode in item.buckling.modes[:1]
    }
    kinds = ["loads"] if has_new_loads(item, record) else []
    is_first_state = plane == IN_PLANE and record.items[STRENGTH].cause is None
    if is_first_state and record.structure.model.analysis.order == 1:
        kinds += ["thrust", "M"]
    return drawers | state_diagrams(item, display, *kinds, prefix=f"{name}_")


def _member_of(buckling: Buckling, case: CaseRecord) -> MemberCurves:
    """Return the member in which the mode mostly lies, or the arch if there is no mode."""
    if not buckling.modes:
        return case.in_plane.arch
    return case.in_plane.member(buckling.modes[0].member)


def _buckling_length_table(
    case: CaseRecord, critical: CriticalForce, factor: float, display: Display, amounts: Amounts
) -> TextTable:
    """Give the length of the pinned strut that buckles at the same force, for a comparison with tables."""
    modulus = case.in_plane.member(critical.location.member).part.material.E
    inertia = -critical.value * (critical.length / math.pi) ** 2 / modulus
    force = amounts(-critical.value, ConstantKind.FORCE)
    acting = amounts(-critical.value / factor, ConstantKind.FORCE)
    stiffness = f"{amounts(modulus, ConstantKind.STRESS)} · {amounts.of_a_section(inertia, 4)}"
    length = amounts(critical.length, ConstantKind.LENGTH)
    rows = [
        ["critical force", "Ncr = factor · |N|", f"{digits(factor)} · {acting}", force],
        ["buckling length", "Lcr = π · √(E·I / Ncr)", f"π · √({stiffness} / {force})", length],
    ]
    title = f"At the greatest compression: {display.place(critical.location, with_member=True)}"
    return TextTable(title, words("", "formula", "in numbers") + numbers("result"), rows)


def _critical_forces_table(
    member: MemberCurves, factor: float, display: Display, amounts: Amounts
) -> TextTable:
    compression = member.extremes["N"].ends["min"]
    moment = max(member.extremes["M"].ends.values(), key=lambda end: abs(end.value))

    def row(name: str, extreme: Extreme, kind: ConstantKind) -> list[str]:
        assert extreme.location
        place = display.coordinate(extreme.location)
        return [name, place, amounts(extreme.value, kind), amounts(factor * extreme.value, kind)]

    rows = [row("least N", compression, ConstantKind.FORCE), row("largest M", moment, ConstantKind.MOMENT)]
    head = words("", "at") + numbers("under the loads", f"times {digits(factor)}")
    return TextTable(f"The forces in {member.part.id.in_a_sentence} at buckling", head, rows)


def _lateral_stiffness(member: MemberCurves, display: Display, amounts: Amounts) -> str:
    """Give the constants where the member is most compressed."""
    part = member.part
    place = member.extremes["N"].ends["min"].location
    assert place
    t = min(part.first + place.s / member.curves.structure.axis.length, part.last)
    section = lateral_section(part, np.array(t))
    constants = [
        f"E = {amounts(part.material.E, ConstantKind.STRESS)}",
        f"G = {amounts(part.material.shear_modulus, ConstantKind.STRESS)}",
        f"the lateral inertia {amounts.of_a_section(float(section.lateral_inertia), 4)}",
        f"the torsion constant {amounts.of_a_section(float(section.torsion_constant), 4)}",
    ]
    if section.warping_constant:
        constants.append(f"the warping constant {amounts.of_a_section(float(section.warping_constant), 6)}")
    subject = part.id.in_a_sentence
    if part.section.varies:
        subject = f"at {display.coordinate(place)}, {subject}"
    return f"{subject[0].upper()}{subject[1:]} has {', '.join(constants)}."
