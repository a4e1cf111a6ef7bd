"""`solve`: the one entry point for the scaled problem."""

import warnings
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..errors import AccuracyError, InputError, quote
from ..piecewise import Array
from ..scaled import checks
from ..scaled.exact import exact_fields
from ..scaled.names import FIELDS
from ..scaled.posing import Posed, pose
from ..scaled.problem import Problem
from ..scaled.sampling import resolve
from .comparison import ROUNDING
from .dpg import Discrete
from .meshes import MAX_ELEMENTS, TOP_DEGREE, Mesh, first_mesh, fixed_nodes, read_nodes
from .methods import DEFAULT, DPG, Exact, ReducedStrainFEM
from .solution import Solution
from .statics import Converged, Statics, forms_for

# Functions are first resolved to this share of the tolerance, but no further than round-off.
FIRST_TARGET, ROUNDED = 1e-6, 1e-16
# If that is too little for the smallest field, the target falls by this factor or more, down to the last.
NEXT_TARGET, LAST_TARGET = 0.01, 1e-30
# The bound on what a weak pole hides is about 100 times too high. So one that is resolved to this share,
# and to so many tolerances, is solved with a warning that gives the bound.
WEAK_POLE, POLE_LEEWAY = 1e-6, 100

TOO_SMALL = "A field is so small that round-off limits its relative accuracy to {:.0e}."


def solve(
    problem: Problem,
    method: DPG | ReducedStrainFEM | Exact = DEFAULT,
    *,
    mesh: int | ArrayLike | None = None,
    tolerance: float = 1e-8,
) -> Solution:
    """Solve the problem on this rank alone.

    `mesh` is a count of equal elements, or the nodes. Without it, DPG refines until each field's largest
    error is below `tolerance` times that field's largest value, or raises `AccuracyError`.
    """
    check_arguments(problem, method)
    tolerance = checks.real("tolerance", tolerance, 1e-30, 0.5)
    posed = pose(problem)

    if isinstance(method, Exact):
        nodes = (
            fixed_nodes(posed.system, posed.loading.breakpoints) if mesh is None else given_nodes(posed, mesh)
        )
        fields = exact_fields(problem, posed)
        return Solution(nodes, _named(fields(nodes)), fields)
    if isinstance(method, ReducedStrainFEM):
        if mesh is None:
            raise InputError("mesh is needed for ReducedStrainFEM(): only DPG chooses its own.")
        from .reduced_strain import solve_reduced_strain  # SciPy is slow to import, and DPG does without it

        fields, nodal = solve_reduced_strain(posed, given_nodes(posed, mesh))
        return Solution(fields.nodes, _named(nodal), fields)
    if mesh is not None:
        given = given_mesh(posed, method, mesh)
        statics = Statics(posed.system, forms_for(method, given.degree))
        return _solution(statics.solve(posed.loading, given).discrete, method, None)
    converged, doubt = _converge(posed, method, tolerance)
    error = float(converged.error[0])
    if error > tolerance:
        warnings.warn(doubt.format(error), stacklevel=2)
    return _solution(converged.solved.discrete, method, error)


def check_arguments(problem: object, method: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(f"problem must be a Problem, not {quote(problem)}.")
    if not isinstance(method, DPG | ReducedStrainFEM | Exact):
        raise InputError(f"method must be DPG(), ReducedStrainFEM() or Exact(), not {quote(method)}.")


def given_nodes(posed: Posed, mesh: object, limit: int = MAX_ELEMENTS) -> Array:
    return read_nodes(mesh, fixed_nodes(posed.system, posed.loading.breakpoints), limit)


def given_mesh(posed: Posed, method: DPG, mesh: object) -> Mesh:
    degree = 1 if method.degree is None else method.degree
    return Mesh(given_nodes(posed, mesh, min(MAX_ELEMENTS, 2 * MAX_ELEMENTS // (degree + 1))), degree)


def _converge(posed: Posed, method: DPG, tolerance: float) -> tuple[Converged, str]:
    """Refine a mesh on which the problem's functions are resolved, since two meshes may both miss a peak.

    Also gives the warning for an estimate above the tolerance, with a place for that estimate.
    """
    statics = Statics(posed.system, forms_for(method, TOP_DEGREE if method.degree is None else method.degree))
    # With another norm the method may lock, and give the same wrong answer on both meshes.
    usual = all(
        getattr(method, name) == getattr(DEFAULT, name) for name in ("enrichment", "test_norm", "tau")
    )
    witness = None if usual else _converge(posed, DEFAULT, tolerance)[0].solved.discrete.fields
    mesh = first_mesh(posed.system, posed.loading.breakpoints, tolerance, method.degree)
    target = max(FIRST_TARGET * tolerance, ROUNDED)
    singular = f"{' or '.join(posed.functions)} is singular"
    while True:
        nodes, unresolved = resolve(posed.functions, mesh.nodes, target, tolerance)
        if unresolved > max(tolerance, min(WEAK_POLE, POLE_LEEWAY * tolerance)):
            raise AccuracyError(
                f"The tolerance {tolerance:.1e} was not reached: {singular}, and could be integrated only to "
                f"{unresolved:.1e} of its size."
            )
        converged = statics.converge(posed.loading, tolerance, Mesh(nodes, mesh.degree), witness)
        if not unresolved:
            return converged, TOO_SMALL
        # What sampling could not resolve acts on each field as the rounding of the data does.
        estimate = converged.estimate
        missed = unresolved * estimate.unseen / ROUNDING
        excess = (missed / np.maximum(estimate.allowed(tolerance), estimate.noise)).max()
        error = replace(estimate, unseen=np.maximum(estimate.unseen, missed)).relative()
        converged = replace(converged, error=np.maximum(converged.error, error))
        if excess <= 1:
            return converged, TOO_SMALL
        if target <= LAST_TARGET:
            if excess > 10 * POLE_LEEWAY:
                raise AccuracyError(
                    f"The tolerance {tolerance:.1e} was not reached: {singular}, which may cause a relative "
                    f"error of {excess * tolerance:.1e}."
                )
            return converged, singular + ", which may limit the relative accuracy to {:.0e}."
        target = min(target, unresolved) * NEXT_TARGET * min(1, 10 / excess)


def _solution(discrete: Discrete, method: DPG, error: float | None) -> Solution:
    sides = discrete.traces[0]
    traces = np.concatenate([sides[..., 0], sides[:, -1:, 1]], axis=1)
    assert discrete.squares is not None
    # With one more test function than fields the system is square, and its residual says nothing.
    indicators = None if method.enrichment == 1 else np.sqrt(discrete.squares[:, 0])
    return Solution(discrete.mesh.nodes, _named(traces), discrete.fields[0], indicators, error)


def _named(values: Array) -> dict[str, Array]:
    return dict(zip(FIELDS, np.ascontiguousarray(values), strict=False))
