"""A model's load path: the displacement of one point as one case's load rises from 0, through its critical
point."""

import math
from functools import partial

import numpy as np

from ..equals import GREATEST_SHARE, first_least
from ..errors import InputError, quote, suggest
from ..model.combinations import Choice, Combination
from ..model.frame.loading import case_of
from ..model.frame.scaled_arch import ScaledArch
from ..model.lateral.frame import LateralFrame
from ..model.model import Model, structure_of
from ..model.structure import Structure
from ..results.messages import messages_of
from ..results.positions import (
    Where,
    find,
    location_of,
    part_named,
    points_on,
    sample_points,
    without_noise,
)
from ..results.public.path import LoadPath
from ..results.records import CriticalPoint, PathRecord
from ..results.values import Cause, Rating
from ..studies.nonlinear.added_terms import added_term_warnings
from ..studies.path import CURVE, read_until
from . import limits
from .choices import check_written_out
from .deformed.case import DeformedCase
from .deformed.contact import first_order
from .deformed.imperfection import imperfect_cases, imperfection_warnings
from .deformed.on_the_path import result_in, strength_reached
from .deformed.tracing import CaseTracer
from .lateral.modes import buckle
from .lateral.preload import loaded
from .stability.check import TOLERANCE

SHAPE_POINTS = 121
WITHOUT_LATERAL_MOMENT = (
    "The path's utilisation leaves out the moment out of the plane, torsion and lateral shear, so the "
    "strength may be used up much sooner. solve and envelope count them."
)


def model_path(model: Model, case: object, at: Where | None, until: object, on: str) -> LoadPath:
    structure = structure_of(model)
    name, end = _case(structure, case), read_until(until)
    place = find(structure, "crown" if at is None else at, part_named(structure, on))
    arch, combination = (
        ScaledArch(structure),
        structure.combinations.get(name) or Combination(name, {name: 1.0}),
    )
    check_written_out([combination])
    variants = [
        (choice, deformed)
        for choice in map(combination.chosen, combination.written_out())
        for deformed in _variants(arch, choice)
    ]
    if not variants:
        raise InputError(
            f"case: '{name}' has no loads in the plane to scale."
            if structure.bracing
            else f"case: '{name}' has no loads to scale."
        )
    shapes = [
        sample_points(structure, points_on(structure, part, SHAPE_POINTS), np.empty(0), part)
        for part in structure.parts
    ]
    t = np.append(np.concatenate(shapes), place)
    target = end if isinstance(end, float) else math.inf
    tracers = {
        CaseTracer(deformed, t, target if len(variants) == 1 else math.inf): choice
        for choice, deformed in variants
    }
    tracer = _weakest(list(tracers))
    choice, utilisation = tracers[tracer], _first_to_fail(tracers) if structure.checks else None
    if len(variants) > 1 and target < math.inf:
        tracer = CaseTracer(tracer.deformed, t, target)
    shown = tracer.states[-1]
    if end != "critical":
        tracer.go_on()

    imperfection, critical = tracer.deformed.imperfection_size, tracer.critical
    notes, doubts = tracer.remarks(end)
    warnings = [*structure.warnings, *limits.section_warnings(structure), *doubts]
    warnings += limits.half_model_warnings(structure, follows_a_path=True)
    warnings += added_term_warnings(arch.frame, tracer.deformed.problem.loading)
    if model.analysis.imperfection:
        shape = tracer.deformed.imperfection
        notes += limits.second_order_notes(structure, {name: shape.number if shape else None})
        warnings += imperfection_warnings([(name, shape)])
    warnings += limits.pushed_on_the_way(structure, tracer.pushed_ties(), f"on the path of '{name}'")
    if structure.bracing:
        notes.append("The path stays in the plane, and leaves out any load or imperfection out of it.")
        bowed = model.lateral and model.lateral.imperfection
        if structure.checks and (
            bowed or any(structure.cases[each].is_lateral for each in combination.cases)
        ):
            warnings.append(WITHOUT_LATERAL_MOMENT)
        warnings += _buckles_sideways(arch, list(dict.fromkeys(tracers.values())), shown.factor)
    if combination.has_traffic:
        warnings.append("The traffic is left out of this path: only the envelope places it.")
    limits.announce(warnings)
    moved = tracer.moved()
    ux, uy = (
        without_noise(part, 1e-10 * np.abs(moved).max(axis=1))
        for part in (moved[:, -1].real, moved[:, -1].imag)
    )
    record = PathRecord(
        structure=structure,
        messages=messages_of(warnings, notes),
        cause=Cause.of(choice, imperfection=imperfection),
        critical=CriticalPoint(critical.factor, critical.kind) if critical else None,
        factor=np.array(tracer.factors),
        stable=np.array([state.stable for state in tracer.states]),
        point=location_of(structure, place),
        ux=ux,
        uy=uy,
        t=t[:-1],
        moved=moved[:, :-1],
        error_estimate=critical.error if critical else CURVE,
        strength_reached=utilisation if utilisation and utilisation.factor <= target else None,
        solve_state=partial(result_in, tracer.deformed, choice, shown),
    )
    return LoadPath(record)


def _weakest(tracers: list[CaseTracer]) -> CaseTracer:
    """Return the first with the least critical factor, or the very first if none has one."""
    factors = {tracer: tracer.critical_factor for tracer in tracers if tracer.critical_factor < math.inf}
    if not factors:
        return tracers[0]
    return first_least(factors, tracers[0].deformed.arch.tolerance)


def _first_to_fail(tracers: dict[CaseTracer, Choice]) -> Rating | None:
    """Return the least factor at which any path uses up the strength."""
    ratings = []
    for tracer, choice in tracers.items():
        if found := strength_reached(tracer, choice):
            cause = Cause.of(choice, imperfection=tracer.deformed.imperfection_size)
            ratings.append(Rating(found.factor, found.reached._replace(cause=cause)))
    if not ratings:
        return None
    return ratings[first_least({number: each.factor for number, each in enumerate(ratings)}, GREATEST_SHARE)]


def _variants(arch: ScaledArch, choice: Choice) -> list[DeformedCase]:
    if (loads := case_of(arch.structure, choice.factors)).is_empty:
        return []
    if arch.structure.model.analysis.imperfection or arch.has_contact:
        return imperfect_cases(first_order(arch, choice.label, loads)[1])
    return [DeformedCase(arch, loads, large=True)]


def _buckles_sideways(arch: ScaledArch, choices: list[Choice], highest: float) -> list[str]:
    lateral, found = LateralFrame(arch.scaling), list[str]()
    for choice in choices if highest > 0 else ():
        preload = first_order(arch, choice.label, case_of(arch.structure, choice.factors))[1]
        factor = buckle(lateral, loaded(lateral, preload), 1, TOLERANCE, highest).least
        if factor and (not found or factor < highest * (1 - TOLERANCE)):
            highest, under = factor, f" under '{choice.label}'" if choice.picks else ""
            found = [
                f"The arch buckles out of its plane at the factor {factor:.3g}{under}, so it does not follow "
                "its path beyond that."
            ]
    return found


def _case(structure: Structure, case: object) -> str:
    choices = [*structure.cases, *structure.combinations]
    if case is None and len(choices) == 1:
        return choices[0]
    if case is None:
        raise InputError(
            "case: this is missing. Name the case or combination to follow (--case): "
            f"{', '.join(choices[:20])}."
        )
    for choice in choices:
        if " ".join(str(case).split()).casefold() == choice.casefold():
            return choice
    raise InputError(f"case: {quote(case)} is no load case or combination.{suggest(str(case), choices)}")
