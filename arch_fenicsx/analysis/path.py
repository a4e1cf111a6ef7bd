"""A model's load path: one point's displacement as a case's load rises from 0, through its critical point."""

import math
from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from ..errors import InputError, quote, suggest
from ..model.combinations import Choice, Combination
from ..model.frame.loading import case_of
from ..model.frame.scaled_arch import ScaledArch
from ..model.lateral.frame import LateralFrame
from ..model.model import Model, structure_of
from ..model.structure import Structure
from ..numerics.equals import GREATEST_SHARE, first_least
from ..numerics.piecewise import Array
from ..results.messages import Message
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
from ..studies.path import CURVE, read_until
from .choices import check_written_out
from .deformed.case import DeformedCase
from .deformed.contact import first_order
from .deformed.imperfection import imperfect_cases
from .deformed.on_the_path import result_in, strength_reached
from .deformed.tracing import CaseTracer
from .lateral.buckling import buckle
from .lateral.preload import preloaded_frame
from .messages import bars, imperfections, inputs, masonry, order, stability, theory, traffic
from .messages import path as path_messages
from .stability.check import TOLERANCE

# The deformed shape is kept at so many points of the arch.
SHAPE_POINTS = 121
# The watched point stands still if it moves by less than this share of the largest displacement.
STILL = 1e-10
# An error lists at most so many names of cases.
LISTED_CASES = 20


def model_path(model: Model, case: object, at: Where | None, until: object, on: str) -> LoadPath:
    """Follow the weakest choice of a case or a combination. `paths.load_path` describes the arguments."""
    structure = structure_of(model)
    combination = _combination_named(structure, case)
    end = read_until(until)
    watched = find(structure, "crown" if at is None else at, part_named(structure, on))
    arch = ScaledArch(structure)
    shape_points = _shape_points(structure)
    t = np.append(shape_points, watched)
    target = end if isinstance(end, float) else math.inf

    tracers = _trace_each(arch, combination, t, target)
    tracer = _weakest(list(tracers))
    choice = tracers[tracer]
    strength = _first_to_fail(tracers) if structure.checks else None
    if strength and strength.factor > target:
        strength = None
    if len(tracers) > 1 and target < math.inf:
        tracer = CaseTracer(tracer.deformed, t, target)
    shown = tracer.states[-1]
    if end != "critical":
        tracer.go_on()

    messages = [*path_messages.end_of_path(tracer, end), *_messages(tracer, combination)]
    if structure.bracing:
        messages += path_messages.stays_in_plane(structure, combination)
        messages += _lateral_buckling(arch, dict.fromkeys(tracers.values()), shown.factor)
    messages = order.ordered(messages, order.PATH)
    order.announce(messages)

    critical = tracer.critical
    moved = tracer.moved()
    noise = STILL * np.abs(moved).max(axis=1)
    record = PathRecord(
        structure=structure,
        messages=messages,
        cause=_cause(choice, tracer),
        critical=CriticalPoint(critical.factor, critical.kind) if critical else None,
        factor=np.array(tracer.factors),
        stable=np.array([state.stable for state in tracer.states]),
        point=location_of(structure, watched),
        ux=without_noise(moved[:, -1].real, noise),
        uy=without_noise(moved[:, -1].imag, noise),
        t=shape_points,
        moved=moved[:, :-1],
        error_estimate=critical.error if critical else CURVE,
        strength_reached=strength,
        solve_state=partial(result_in, tracer.deformed, choice, shown),
    )
    return LoadPath(record)


def _combination_named(structure: Structure, case: object) -> Combination:
    """Return the combination that a user's argument names. A load case is a combination of itself alone."""
    name = _name_of(case, [*structure.cases, *structure.combinations])
    return structure.combinations.get(name) or Combination(name, {name: 1.0})


def _name_of(case: object, names: list[str]) -> str:
    if case is None and len(names) == 1:
        return names[0]
    if case is None:
        raise InputError(
            "case: this is missing. Name the case or combination to follow (--case): "
            f"{', '.join(names[:LISTED_CASES])}."
        )
    typed = " ".join(str(case).split()).casefold()
    for name in names:
        if name.casefold() == typed:
            return name
    raise InputError(f"case: {quote(case)} is no load case or combination.{suggest(str(case), names)}")


def _shape_points(structure: Structure) -> Array:
    by_member = [
        sample_points(structure, points_on(structure, part, SHAPE_POINTS), np.empty(0), part)
        for part in structure.parts
    ]
    return np.concatenate(by_member)


def _trace_each(
    arch: ScaledArch, combination: Combination, t: Array, target: float
) -> dict[CaseTracer, Choice]:
    """Trace each choice under each shape and sign of an imperfection, up to its first critical point.

    A path that is the only one stops at the `target`, since it need not be compared with any other.
    """
    check_written_out([combination])
    choices = [combination.chosen(options) for options in combination.written_out()]
    variants = [(choice, deformed) for choice in choices for deformed in _variants(arch, choice)]
    if not variants:
        loads = "loads in the plane" if arch.structure.bracing else "loads"
        raise InputError(f"case: '{combination.name}' has no {loads} to scale.")
    if len(variants) > 1:
        target = math.inf
    return {CaseTracer(deformed, t, target): choice for choice, deformed in variants}


def _variants(arch: ScaledArch, choice: Choice) -> list[DeformedCase]:
    """Return a choice under each shape and sign of any imperfection, or nothing if it has no loads."""
    loads = case_of(arch.structure, choice.factors)
    if loads.is_empty:
        return []
    if arch.structure.model.analysis.imperfection or arch.has_contact:
        _, preload = first_order(arch, choice.label, loads)
        return imperfect_cases(preload)
    return [DeformedCase(arch, loads, large=True)]


def _cause(choice: Choice, tracer: CaseTracer) -> Cause:
    return Cause.of(choice).with_imperfection(tracer.deformed.imperfection_size, tracer.deformed.bow)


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
            cause = _cause(choice, tracer)
            ratings.append(Rating(found.factor, found.reached._replace(cause=cause)))
    if not ratings:
        return None
    factors = {index: rating.factor for index, rating in enumerate(ratings)}
    return ratings[first_least(factors, GREATEST_SHARE)]


def _messages(tracer: CaseTracer, combination: Combination) -> Iterator[Message]:
    """Yield the messages on the model, and on the path in its plane."""
    deformed = tracer.deformed
    structure = deformed.arch.structure
    yield from inputs.from_the_model(structure.warnings)
    yield from masonry.only_elastic(structure, "path")
    yield from theory.deep_section(structure)
    yield from theory.edited_forms(deformed.arch.frame, deformed.problem.loading)
    yield from stability.half_model_on_a_path(structure)
    yield from bars.compressed_on_a_path(structure, tracer.pushed_ties(), combination.name)
    if structure.model.analysis.imperfection:
        shapes = {combination.name: deformed.imperfection}
        yield from imperfections.modes_taken(structure, shapes)
        yield from imperfections.harmless_modes(shapes.items())
    if combination.has_traffic:
        yield traffic.LEFT_OUT_OF_PATH


def _lateral_buckling(arch: ScaledArch, choices: Iterable[Choice], highest: float) -> list[Message]:
    """Warn of the choice that buckles out of the plane first, if any does below the `highest` factor."""
    lateral = LateralFrame(arch.scaling)
    if highest <= 0:
        return []
    weakest = None
    for choice in choices:
        _, preload = first_order(arch, choice.label, case_of(arch.structure, choice.factors))
        factor = buckle(lateral, preloaded_frame(lateral, preload), 1, TOLERANCE, highest).least
        if factor and (weakest is None or factor < highest * (1 - TOLERANCE)):
            weakest = choice
            highest = factor
    if weakest is None:
        return []
    return [path_messages.buckles_laterally(arch.structure, weakest, highest)]
