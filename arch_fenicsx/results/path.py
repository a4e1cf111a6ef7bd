"""A model's load path: the displacement of one point as one case's load rises from 0, through its critical
point."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .. import checks
from ..errors import InputError, quote, suggest
from ..model.frame.loading import case_named
from ..model.frame.scaled_arch import ScaledArch
from ..model.loads import LoadCase
from ..model.model import Model, structure_of
from ..model.structure import Structure
from ..piecewise import Array
from ..studies.path import CURVE, read_until
from . import limits
from .cases import heading
from .deformed.case import DeformedCase
from .deformed.contact import first_order
from .deformed.imperfection import imperfect_cases
from .deformed.second_order import EQUAL
from .deformed.tracing import CaseTracer
from .positions import (
    Where,
    coordinates,
    find,
    part_named,
    place_of,
    points_on,
    sample_points,
    without_noise,
)

SHAPE_POINTS = 121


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
        names = [*(["imperfection"] if self.imperfection else []), "error_estimate", "notes", "warnings"]
        return heading(self._structure) | about | lists | {name: getattr(self, name) for name in names}


def model_path(model: Model, case: object, at: Where | None, until: object, on: str) -> LoadPath:
    structure = structure_of(model)
    name, end = _case(structure, case), read_until(until)
    place = find(structure, "crown" if at is None else at, part_named(structure, on))
    arch, loads = ScaledArch(structure), case_named(structure, name)
    if loads.is_empty:
        raise InputError(f"case: '{name}' has no loads to scale.")
    shapes = [
        sample_points(structure, points_on(structure, part, SHAPE_POINTS), np.empty(0), part)
        for part in structure.parts
    ]
    t = np.append(np.concatenate(shapes), place)
    tracer = _weaker(_variants(arch, name, loads), t, end if isinstance(end, float) else math.inf)
    if end != "critical":
        tracer.go_on()

    imperfection, critical = tracer.deformed.imperfection_size, tracer.critical
    notes, doubts = tracer.remarks(end)
    warnings = [*structure.warnings, *limits.section_warnings(structure), *doubts]
    if model.analysis.imperfection:
        shape = tracer.deformed.imperfection
        notes += limits.second_order_notes(structure, {name: shape.number if shape else None})
        warnings += limits.rigid_imperfection_warnings([name] if shape and not shape.bends else [])
    warnings += limits.pushed_on_the_way(structure, tracer.pushed_ties(), f"on the path of '{name}'")
    if name in structure.combinations and structure.combinations[name].traffic:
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
    )


def _weaker(variants: list[DeformedCase], t: Array, target: float) -> CaseTracer:
    """The path of the one with the lower critical factor, up to that or to the target."""
    tracers = [CaseTracer(deformed, t, target if len(variants) == 1 else math.inf) for deformed in variants]
    first, last = tracers[0], tracers[-1]
    lower = last.critical_factor < first.critical_factor * (1 - EQUAL * first.deformed.arch.tolerance)
    weaker = last if lower else first
    return weaker if len(variants) == 1 or target == math.inf else _weaker([weaker.deformed], t, target)


def _variants(arch: ScaledArch, name: str, loads: LoadCase) -> list[DeformedCase]:
    if arch.structure.model.analysis.imperfection or arch.has_contact:
        return imperfect_cases(first_order(arch, name, loads)[1])
    return [DeformedCase(arch, loads, large=True)]


def _case(structure: Structure, case: object) -> str:
    choices = [*structure.cases, *structure.combinations]
    if case is None and len(choices) == 1:
        return choices[0]
    if case is None:
        raise InputError(f"case: this is missing. Name one of them (--case): {', '.join(choices[:20])}.")
    for choice in choices:
        if " ".join(str(case).split()).casefold() == choice.casefold():
            return choice
    raise InputError(f"case: {quote(case)} is no load case or combination.{suggest(str(case), choices)}")
