"""A model's load path: the displacement of one point as one case's load rises from 0, through its critical
point."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np

from .. import checks
from ..equals import GREATEST_SHARE, first_least
from ..errors import InputError, quote, suggest
from ..model.combinations import Choice, Combination
from ..model.frame.loading import case_of
from ..model.frame.scaled_arch import ScaledArch
from ..model.lateral.frame import LateralFrame
from ..model.model import Model, structure_of
from ..model.structure import Structure
from ..piecewise import Array
from ..results.cases import Result, heading
from ..results.positions import (
    Where,
    coordinates,
    find,
    part_named,
    place_of,
    points_on,
    sample_points,
    without_noise,
)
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


@dataclass(frozen=True, eq=False)
class LoadPath:
    """The states of a model as one load rises from 0. The critical one is among them, and counts as stable.

    Attributes:
        case: The name of the case or combination.
        at: The x, y and s of the point whose displacements are listed.
        critical: The first critical point's "factor" and "kind", "limit" or "bifurcation". None if none was
            met.
        factor: That on the load, in each state.
        ux: The point's displacement to the right.
        uy: That upward.
        stable: Whether each state is.
        imperfection: Its size, with the sign that gives the lower critical factor.
        error_estimate: The relative error of the critical factor.
        notes: Sentences on what was done.
        warnings: Sentences on what may be wrong.
        utilisation: With a strength: the "factor" at which a utilisation first reaches 1, with its check,
            member, x and s. None if that does not happen up to the critical point.
        choice: Where a combination leaves choices, that with the least critical factor.
    """

    case: str
    at: dict[str, Any]
    critical: dict[str, Any] | None
    factor: Array = field(repr=False)
    ux: Array = field(repr=False)
    uy: Array = field(repr=False)
    stable: Array = field(repr=False)
    imperfection: float | None
    error_estimate: float
    notes: list[str]
    warnings: list[str]
    _structure: Structure = field(repr=False)
    # The t of some points of the axis, and their displacements ux + i·uy in each state
    _t: Array = field(repr=False)
    _moved: Array = field(repr=False)
    _solve_state: Callable[[], Result] = field(repr=False)
    utilisation: dict[str, Any] | None = None
    choice: dict[str, float] | None = None

    @cached_property
    def state(self) -> Result:
        """The forces, stresses and reactions at the critical point, or else in the last state."""
        return self._solve_state()

    def __getstate__(self) -> dict[str, Any]:
        """A copy takes the state as it is solved, since compiled forms cannot be copied."""
        return vars(self) | {"state": self.state, "_solve_state": None}

    def shape(self, index: int, on: str = "arch") -> dict[str, Array]:
        """One member in one state.

        Args:
            index: The state's place in the lists.
            on: "arch", "deck", or such as "column[2]".

        Returns:
            Arrays of x, y, s, ux and uy.

        Raises:
            InputError: There is no such state.
        """
        moved = self._moved[checks.whole("index", index, -len(self.factor), len(self.factor) - 1)]
        own = part_named(self._structure, on).holds(self._t)
        return coordinates(self._structure, self._t[own]) | {"ux": moved.real[own], "uy": moved.imag[own]}

    def to_dict(self) -> dict[str, Any]:
        """What `arch-fenicsx path --json` prints."""
        about = {"case": self.case, "at": self.at, "critical": self.critical}
        lists = {name: getattr(self, name).tolist() for name in ("factor", "ux", "uy", "stable")}
        optional = {
            name: value
            for name in ("imperfection", "utilisation", "choice")
            if (value := getattr(self, name))
        }
        closing = {name: getattr(self, name) for name in ("error_estimate", "notes", "warnings")}
        return heading(self._structure) | about | lists | optional | {"state": self.state.to_dict()} | closing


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
    return LoadPath(
        case=name,
        at=place_of(structure, place),
        critical={"factor": critical.factor, "kind": critical.kind} if critical else None,
        factor=np.array(tracer.factors),
        ux=ux,
        uy=uy,
        stable=np.array([state.stable for state in tracer.states]),
        imperfection=imperfection,
        error_estimate=critical.error if critical else CURVE,
        notes=notes,
        warnings=warnings,
        _structure=structure,
        _t=t[:-1],
        _moved=moved[:, :-1],
        _solve_state=partial(result_in, tracer.deformed, choice, shown),
        utilisation=utilisation if utilisation and utilisation["factor"] <= target else None,
        choice=choice.picks or None,
    )


def _weakest(tracers: list[CaseTracer]) -> CaseTracer:
    """Return the first with the least critical factor, or the very first if none has one."""
    factors = {tracer: tracer.critical_factor for tracer in tracers if tracer.critical_factor < math.inf}
    if not factors:
        return tracers[0]
    return first_least(factors, tracers[0].deformed.arch.tolerance)


def _first_to_fail(tracers: dict[CaseTracer, Choice]) -> dict[str, Any] | None:
    reached = [
        found | ({"imperfection": size} if (size := tracer.deformed.imperfection_size) else {})
        for tracer, choice in tracers.items()
        if (found := strength_reached(tracer, choice))
    ]
    return (
        reached[first_least({i: found["factor"] for i, found in enumerate(reached)}, GREATEST_SHARE)]
        if reached
        else None
    )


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
