"""Large displacements of the scaled problem, and its load path."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from .. import checks
from ..dpg.factored import Discrete
from ..dpg.meshes import Mesh
from ..errors import InputError, warn
from ..fields import LOADS, by_field
from ..forms.in_plane import REISSNER
from ..forms.nonlinear import Setting
from ..numerics.piecewise import Array
from ..studies.equilibrium import COARSEST, RATE
from ..studies.nonlinear.state import Discretised, Nonlinear, Term
from ..studies.path import CURVE, Passed, Tracer, check_size, read_until
from .arguments import (
    GivenMesh,
    check_refinable,
    given_mesh,
    only_dpg,
    read_tolerance,
    resolved_mesh,
    statics_for,
)
from .doubts import check_stable_at_rest, large_displacement_warnings
from .methods import DPG
from .posing import Posed, pose
from .problem import Problem
from .solution import Meshes, Solution, solution_of

# The displacements that a path's picture must show are watched at these points.
WATCHED = np.linspace(0, 1, 21)


@dataclass(frozen=True, eq=False)
class ScaledPath:
    """The states of a `Problem` as its loads rise from 0.

    The critical one is among them, and counts as stable.

    Attributes:
        at: The x whose displacements are listed.
        critical: The first critical point's "factor" and "kind", "limit" or "bifurcation". None if none was
            met.
        factor: That on the loads, in each state.
        u: The displacement along the undeformed tangent.
        w: That along the undeformed normal.
        theta: The rotation.
        stable: Whether each state is.
        error_estimate: The relative error of the critical factor. None on a given mesh.
        notes: Sentences on where the path ended.
        warnings: Sentences on what may be wrong.
    """

    at: float
    critical: dict[str, Any] | None
    factor: Array = field(repr=False)
    u: Array = field(repr=False)
    w: Array = field(repr=False)
    theta: Array = field(repr=False)
    stable: Array = field(repr=False)
    error_estimate: float | None
    notes: list[str]
    warnings: list[str]
    _states: list[Passed] = field(repr=False)
    _mesh: object = field(repr=False)
    _meshes: Meshes = field(default_factory=dict, repr=False)

    def __getstate__(self) -> dict:
        """A DOLFINx mesh cannot be pickled or copied."""
        return vars(self) | {"_mesh": None, "_meshes": {}}

    def solution(self, index: int) -> Solution:
        """The fields in one state.

        Args:
            index: Its place in the lists.

        Returns:
            The solution at that factor.

        Raises:
            InputError: There is no such state.
        """
        state = self._states[checks.whole("index", index, -len(self.factor), len(self.factor) - 1)]
        unknowns, slots = state.value(lambda each: each.unknowns), state.value(lambda each: each.slots)
        solution = solution_of(Discrete(state.solutions[0].mesh, unknowns, slots), self._mesh)
        return replace(solution, _meshes=self._meshes)


def nonlinear_problem(
    posed: Posed, method: DPG, mesh: GivenMesh | None, tolerance: float, large: bool
) -> tuple[Nonlinear, Mesh]:
    """With the mesh that is given, or a first one."""
    check_refinable(method, mesh, "a nonlinear problem")
    given = None if mesh is None else given_mesh(posed, method, mesh)
    term = Term(REISSNER.terms, lambda x: Setting(), lambda x: Setting(pressure=pressure(posed, x)))
    problem = Nonlinear(
        statics_for(posed, method, given), posed.loading, (term,) if large else (), adaptive=not given
    )
    return problem, given or resolved_mesh(posed, method, min(tolerance, COARSEST), RATE if large else 1)


def pressure(posed: Posed, x: Array) -> Array | float:
    """The part of f_w that follows the axis."""
    assert posed.loading.spread
    return posed.loading.spread(x)[:, 0, :, LOADS.index("f_w")] if posed.problem.follows else 0.0


def scaled_path(
    problem: Problem, method: object, mesh: GivenMesh | None, tolerance: float, at: object, until: object
) -> ScaledPath:
    method, end = only_dpg(problem, method, "a load path"), read_until(until)
    tolerance, place, posed = read_tolerance(tolerance), checks.real("at", at, 0, 1), pose(problem)
    nonlinear, first_mesh = nonlinear_problem(posed, method, mesh, tolerance, large=True)
    check_size(nonlinear, first_mesh)
    if not Discretised(nonlinear, first_mesh, np.empty(0)).data_size.any():
        raise InputError("problem: it has no loads to scale.")
    on_joints = check_stable_at_rest(posed) + large_displacement_warnings(posed)

    def watched(solution: Discrete) -> Array:
        fields = by_field(solution.fields[0](WATCHED), axis=0)
        return fields.u + 1j * fields.w

    tracer = Tracer(nonlinear, first_mesh, tolerance, watched, end if isinstance(end, float) else math.inf)
    tracer.to_critical()
    if end != "critical":
        tracer.go_on()
    notes, doubts = tracer.remarks(end)
    doubts = on_joints + doubts
    for doubt in doubts:
        warn(doubt)
    critical, states = tracer.critical, tracer.states
    values = by_field(
        np.array([state.value(lambda each: each.continuous()[0](np.array(place))) for state in states])
    )
    return ScaledPath(
        at=place,
        critical={"factor": critical.factor, "kind": critical.kind} if critical else None,
        factor=np.array(tracer.factors),
        u=values.u,
        w=values.w,
        theta=values.theta,
        stable=np.array([state.stable for state in states]),
        error_estimate=None if mesh is not None else critical.error if critical else CURVE,
        notes=notes,
        warnings=doubts,
        _states=states,
        _mesh=mesh,
    )
