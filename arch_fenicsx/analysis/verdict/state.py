"""Solve the state in which an item has its value, from the item's cause. Only a report asks for that."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ...model.combinations import Choice, FactoredTraffic
from ...model.parts import Part
from ...model.strength import LATERAL_FORCES
from ...model.strength.bar import worked_bar
from ...model.strength.working import Working
from ...model.structure import Structure
from ...results.bows import FIRST_MODE, SignedBow
from ...results.curves import SIDES
from ...results.positions import joints_of, without_noise
from ...results.records import CaseRecord
from ...results.state import GoverningState
from ...results.values import Cause, Extreme
from ...results.verdict import BUCKLING, LATERAL_BUCKLING, STRENGTH, Item
from ..cases.in_plane import deformed_record
from ..choices import factor_rows
from ..deformed.contact import first_order
from ..deformed.second_order import solve_each
from ..envelope_analysis import EnvelopeAnalysis
from ..nonlinear_envelope.again import case_named_by
from ..nonlinear_envelope.bows import BowsOfEveryMember
from ..response import Response
from ..summary import summarise, summarise_lateral, with_utilisation
from ..traffic.moves import standing_at
from ..utilisation import LateralFaces
from .loads import combinations_to_check

# A place within this share of the arch's length from a joint is that joint.
AT_A_JOINT = 1e-9


class _Sideways(NamedTuple):
    """The response out of the plane to one choice, and the cause that it belongs to."""

    response: Response
    cause: Cause


class _WorkedSection(NamedTuple):
    forces: dict[str, float]
    workings: list[Working]
    sideways: _Sideways | None

    @property
    def utilisation(self) -> float:
        return self.workings[0].utilisation


def with_state(analysis: EnvelopeAnalysis, item: Item) -> Item:
    """Return the item with the means to solve its state, if it has a cause."""
    if item.governing is None or item.cause is None:
        return item
    return replace(item, solve_state=partial(_state, analysis, item.name, item.governing))


def _state(analysis: EnvelopeAnalysis, name: str, governing: Extreme) -> GoverningState:
    cause = governing.cause
    assert cause is not None
    is_preload = name in (BUCKLING, LATERAL_BUCKLING)
    is_deformed = analysis.structure.model.analysis.order == 2 and not is_preload
    case = _solve(analysis, cause, is_deformed)
    if name != STRENGTH:
        return GoverningState(case)
    assert governing.location is not None
    if governing.location.member.is_bar:
        return _in_a_bar(analysis, case, governing)
    return _in_a_section(analysis, case, governing)


def _choice(structure: Structure, cause: Cause) -> Choice:
    combination = next(each for each in combinations_to_check(structure) if each.name == cause.case)
    picks = cause.choice or {}
    factors = dict(combination.fixed)
    for case in picks.keys() & structure.cases.keys():
        factors[case] = factors.get(case, 0.0) + picks[case]
    in_order = {case: factors[case] for case in structure.cases if case in factors}
    picked = (
        traffic
        for traffic in combination.traffic
        if combination.chosen((), traffic).picks.items() <= picks.items() and traffic.track
    )
    return Choice(combination, in_order, next(picked, FactoredTraffic()), picks)


def _solve(analysis: EnvelopeAnalysis, cause: Cause, is_deformed: bool) -> CaseRecord:
    """Return the results in the plane, under the combination's name."""
    structure = analysis.structure
    choice = _choice(structure, cause)
    alone = replace(analysis.combinations, choices=[choice])
    response, _ = first_order(analysis.arch, choice.label, alone.loads(0, standing_at(cause.traffic)))
    record = summarise(structure, [cause.case], response)[cause.case]
    if is_deformed:
        deformed = case_named_by(cause, BowsOfEveryMember(alone, analysis.destabiliser))
        (solution,) = solve_each([deformed], f"'{cause.label}'")
        record = deformed_record(record, solution)
    return replace(record, choice=choice)


def _sideways(analysis: EnvelopeAnalysis, case: CaseRecord, cause: Cause) -> list[_Sideways]:
    """Return all that the checks of strength took for this choice out of the plane."""
    structure = analysis.structure
    lateral = analysis.cases.lateral
    if lateral is None or not structure.checks.lateral:
        return []
    if not lateral.second_order:
        response = lateral.linear.combine(factor_rows(structure, [dict(case.factors)]))
        return [_Sideways(response, cause.with_imperfection(None, FIRST_MODE))]
    assert case.choice is not None
    states = analysis.lateral_states(replace(analysis.combinations, choices=[case.choice]))
    assert states is not None and states.superpositions.placed is not None
    return list(map(_Sideways, states.superpositions.responses, states.superpositions.placed))


def _in_both_planes(case: CaseRecord, sideways: _Sideways | None) -> CaseRecord:
    """Return the record with its utilisation, and with any results out of the plane."""
    if sideways is None:
        return with_utilisation(case)
    structure = case.structure
    bow = SignedBow(sideways.cause.imperfection or 0.0, sideways.cause.bow)
    lateral = summarise_lateral(structure, sideways.response, bow)
    return with_utilisation(case.with_plane(lateral), LateralFaces(structure, [sideways.response]))


def _in_a_bar(analysis: EnvelopeAnalysis, case: CaseRecord, governing: Extreme) -> GoverningState:
    assert governing.location and governing.cause
    index = [bar.id for bar in case.in_plane.bars].index(governing.location.member)
    force = case.in_plane.bars[index].values["force"]
    working = worked_bar(analysis.structure.bars[index], force)
    sideways = next(iter(_sideways(analysis, case, governing.cause)), None)
    return GoverningState(_in_both_planes(case, sideways), {"N": force}, [working])


def _in_a_section(analysis: EnvelopeAnalysis, case: CaseRecord, governing: Extreme) -> GoverningState:
    """Take the side of the section, and the forces out of the plane, that give the value that was found."""
    assert governing.cause
    responses = _sideways(analysis, case, governing.cause)
    candidates = [section for sideways in responses for section in _both_sides(case, governing, sideways)]
    if not responses:
        candidates = list(_both_sides(case, governing, None))
    section = min(candidates, key=lambda each: abs(each.utilisation - governing.value))
    mixes_placements = bool(section.sideways and section.sideways.cause.traffic != governing.cause.traffic)
    return GoverningState(
        _in_both_planes(case, section.sideways), section.forces, section.workings, mixes_placements
    )


def _both_sides(case: CaseRecord, governing: Extreme, sideways: _Sideways | None) -> Iterator[_WorkedSection]:
    """The forces in the plane are those that the search found, since an axle may stand on the section."""
    assert governing.location and governing.concurrent
    structure = case.structure
    part = case.in_plane.member(governing.location.member).part
    checks = structure.checks.faces[part]
    t = _t_of(structure, part, governing.location.s)
    for side in SIDES:
        if t == {"left": part.first, "right": part.last}[side]:
            continue
        forces = dict(governing.concurrent)
        if sideways and checks.is_lateral:
            response = sideways.response
            values = without_noise(response.curves[0](np.array(t), side), response.noise[0])
            forces |= {name: float(values[response.quantities.index(name)]) for name in LATERAL_FORCES}
        workings = checks.worked(t, side, forces, case.cause.case)
        workings.sort(key=lambda working: working.check != governing.check)
        yield _WorkedSection(forces, workings, sideways)


def _t_of(structure: Structure, part: Part, s: float) -> float:
    """Return the t of a place, and exactly that of any joint there, whose two sides may differ."""
    t = part.first + s / structure.axis.length
    joints = np.array([part.first, part.last, *joints_of(structure)])
    joints = joints[part.holds(joints)]
    nearest = joints[np.abs(joints - t).argmin()]
    return float(nearest) if abs(nearest - t) < AT_A_JOINT else t
