"""`load_path`: the displacement of one point as one case's load rises from 0, through its critical point."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..errors import AccuracyError, InputError, quote, suggest
from ..model.loads import LoadCase, to_local
from ..model.model import Model, structure_of
from ..model.structure import Structure
from ..piecewise import Array
from ..progress import progress
from ..scaled import checks
from ..scaled.names import by_field
from ..solver.nonlinear import critical as critical_points
from ..solver.nonlinear.steps import Point
from . import limits
from .deformed.case import DeformedCase
from .deformed.contact import first_order
from .deformed.second_order import imperfect_cases, start, strains
from .loading import case_named
from .positions import Where, coordinates, find, records, sample_points, without_noise
from .results import heading
from .scaled_arch import ScaledArch, naming_the_tolerance

# The points of the curve are found to this accuracy, or the tolerance if that is looser.
CURVE = 1e-7
# For a curve that can be drawn, a step changes the factor by at most this share of its largest value.
STRIDE = 0.2
# Past a critical point the path ends at this many times its factor, upward or downward.
BEYOND = 1.2
# It also ends at this stretch of the axis, at this rotation in radians, at this many times the factor at
# which something first happens, and after this many steps.
MAX_STRAIN, MAX_ROTATION, MAX_FACTOR, MAX_STEPS = 0.5, 4 * math.pi, 1e6, 400
# Points of the axis in each shape
SHAPE_POINTS = 121


@dataclass(frozen=True, eq=False)
class LoadPath:
    """`ux` and `uy` at the point `at`, for each `factor` on the `case`. Its dicts are those of the JSON.

    The `critical` point is among them, and counts as the last one that is `stable`.
    """

    case: str
    at: dict[str, float]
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

    def shape(self, index: int) -> dict[str, Array]:
        """x, y, s, ux and uy along the arch, in the state with this index into the lists."""
        moved = self._moved[checks.whole("index", index, -len(self.factor), len(self.factor) - 1)]
        return coordinates(self._structure, self._t) | {"ux": moved.real, "uy": moved.imag}

    def to_dict(self) -> dict[str, Any]:
        """What `arch-fenicsx path --json` prints."""
        about = {"case": self.case, "at": self.at, "critical": self.critical}
        lists = {name: getattr(self, name).tolist() for name in ("factor", "ux", "uy", "stable")}
        names = [*(["imperfection"] if self.imperfection else []), "error_estimate", "notes", "warnings"]
        return heading(self._structure) | about | lists | {name: getattr(self, name) for name in names}


def load_path(
    model: Model, case: str | None = None, at: Where | None = None, until: str | float | None = None
) -> LoadPath:
    """Scale one case or combination from 0, with the model's imperfection and without traffic.

    `at` is by default the crown. `until` is "critical" or a factor. Without it, the path goes on through the
    first critical point, far enough to show the snap.
    """
    structure = structure_of(model)
    name, end = _case(structure, case), _end(until)
    place = find(structure, "crown" if at is None else at)
    arch, loads = ScaledArch(structure), case_named(structure, name)
    if loads.is_empty:
        raise InputError(f"case: '{name}' has no loads to scale.")
    t = np.append(sample_points(structure, SHAPE_POINTS, np.empty(0)), place)
    tracers = [_Tracer(deformed, t) for deformed in _variants(arch, name, loads)]
    tracer = tracers[0]
    if len(tracers) > 1:
        for each in tracers:
            each.trace("critical", arch.tolerance)
        lower = tracers[1].critical_factor < tracers[0].critical_factor * (1 - 10 * arch.tolerance)
        tracer = _Tracer(tracers[lower].deformed, t)
    tracer.trace(end, arch.tolerance)

    imperfection = tracer.deformed.imperfection_size
    notes = [tracer.note] if tracer.note else []
    if model.analysis.imperfection and not imperfection:
        notes.append(limits.no_mode_note([name]))
    warnings = [*limits.input_warnings(structure), *limits.section_warnings(structure), *tracer.warnings]
    if name in structure.combinations and structure.combinations[name].traffic:
        warnings.append("The traffic is left out of this path: only the envelope places it.")
    limits.announce(warnings)
    moved = np.array(tracer.moved)
    ux, uy = (
        without_noise(part, 1e-10 * np.abs(moved).max(axis=1))
        for part in (moved[:, -1].real, moved[:, -1].imag)
    )
    where = records(coordinates(structure, t[-1:]))[0]
    lists = np.array(tracer.factors), ux, uy, np.array(tracer.stable)
    return LoadPath(
        name,
        where,
        tracer.critical,
        *lists,
        imperfection,
        tracer.error,
        notes,
        warnings,
        structure,
        t[:-1],
        moved[:, :-1],
    )


def _variants(arch: ScaledArch, name: str, loads: LoadCase) -> list[DeformedCase]:
    if arch.structure.model.analysis.imperfection or arch.one_sided:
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


def _end(until: object) -> str | float | None:
    if until is None or (isinstance(until, str) and until.strip().casefold() == "critical"):
        return until and "critical"
    try:
        return checks.real("until", float(until) if isinstance(until, str) else until, 1e-100, 1e100)
    except ValueError:
        raise InputError(f'until: {quote(until)} must be "critical" or a factor above 0.') from None


class _Tracer:
    """Walks along the path and keeps the displacements at some t."""

    def __init__(self, deformed: DeformedCase, t: Array) -> None:
        self.deformed, self._t = deformed, t
        self._slopes = deformed.arch.structure.axis.at(t).slope
        self.factors, self.moved, self.stable = [0.0], [np.zeros(len(t), complex)], [True]
        self.critical: dict[str, Any] | None = None
        self.error, self.note = 0.0, ""
        self.warnings: list[str] = []

    @property
    def critical_factor(self) -> float:
        return self.critical["factor"] if self.critical else math.inf

    def trace(self, end: str | float | None, tolerance: float) -> None:
        target = end if isinstance(end, float) else math.inf
        follower = start(self.deformed, max(CURVE, tolerance), tolerance)
        with progress("path") as show:
            for count in range(1, MAX_STEPS + 1):
                stride = STRIDE * min(target, max(follower.factor_unit, *map(abs, self.factors)))
                try:
                    points = follower.advance(target, stride)
                except AccuracyError as error:
                    if not self.critical:
                        raise
                    self._stop(end, f"it could not be followed further ({error})")
                    return
                if follower.critical and not self.critical:
                    self._record_critical(follower.critical, tolerance)
                    if end == "critical":
                        return
                    points = [point for point in points if point.margin < 0 and point.state.factor <= target]
                for point in points:
                    self._record(point.state.factor, self._displacements(point), point.margin > 0)
                show(count)
                reached = follower.point.state.factor
                if reached >= target or (end is None and abs(reached) > BEYOND * self.critical_factor):
                    return
                if why := self._beyond_reason(follower.point, follower.factor_unit):
                    self._stop(end, why)
                    return
        self._stop(end, f"it has taken {MAX_STEPS} steps")

    def _beyond_reason(self, point: Point, factor_unit: float) -> str:
        if max(map(abs, strains(self.deformed, point))) > MAX_STRAIN:
            return f"the axis is strained by {MAX_STRAIN:.0%}"
        if np.abs(by_field(point.state.solution.traces[0], axis=0).theta).max() > MAX_ROTATION:
            return "a section has made two full turns"
        if abs(point.state.factor) > MAX_FACTOR * factor_unit:
            return "the shape no longer changes much"
        return ""

    def _stop(self, end: str | float | None, why: str) -> None:
        text = f"The path ends at the factor {self.factors[-1]:.4g}, where {why}."
        if isinstance(end, float):
            self.warnings.append(f"{text} It does not reach {end:g}.")
        else:
            self.note = text if self.critical else f"{text} It has no critical point up to there."

    def _displacements(self, point: Point) -> Array:
        fields = by_field(point.state.solution.continuous()[0](self._t), axis=0)
        ux, uy = to_local(fields.u, fields.w, -self._slopes)
        return np.asarray(ux + 1j * uy) * self.deformed.arch.scaling.length

    def _record(self, factor: float, moved: Array, stable: bool) -> None:
        self.factors.append(float(factor))
        self.moved.append(moved)
        self.stable.append(bool(stable))

    def _record_critical(self, critical: critical_points.Critical, tolerance: float) -> None:
        with naming_the_tolerance():
            critical = critical_points.converge(critical, tolerance)
        self.critical, self.error = {"factor": critical.factor, "kind": critical.kind}, critical.error
        if critical.error > tolerance:
            self.warnings.append(limits.round_off_warning(critical.error))
        self._record(
            critical.factor, critical.weights @ [self._displacements(p) for p in critical.points], True
        )
