"""`solve`: the one entry point for the scaled problem."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, quote
from ..piecewise import Array
from ..scaled import checks
from ..scaled.exact import exact_fields
from ..scaled.problem import Problem, to_system
from ..scaled.system import FIELDS
from .adaptive import refine
from .dpg import Discrete, solve_on
from .element_forms import element_forms
from .meshes import MAX_ELEMENTS, read_nodes
from .methods import DPG, Exact, ReducedStrainFEM
from .reduced_strain import solve_reduced_strain
from .solution import Solution
from .traces import Constraints


def solve(
    problem: Problem,
    method: DPG | ReducedStrainFEM | Exact = DPG(),  # noqa: B008 (immutable)
    *,
    mesh: int | ArrayLike | None = None,
    tolerance: float = 1e-8,
) -> Solution:
    """Solve the problem on this rank alone.

    `mesh` is a count of equal elements, or the nodes. Without it, DPG refines until each field's largest
    error is below `tolerance` times that field's largest value, or raises `AccuracyError`.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"problem must be a Problem, not {quote(problem)}.")
    if not isinstance(method, DPG | ReducedStrainFEM | Exact):
        raise InputError(f"method must be DPG(), ReducedStrainFEM() or Exact(), not {quote(method)}.")
    tolerance = checks.real("tolerance", tolerance, 1e-30, 0.5)
    system = to_system(problem)

    if isinstance(method, Exact):
        nodes = system.breakpoints if mesh is None else read_nodes(mesh, system.breakpoints, MAX_ELEMENTS)
        fields = exact_fields(system)
        return Solution(nodes, _named(fields(nodes)), fields)
    if isinstance(method, ReducedStrainFEM):
        if mesh is None:
            raise InputError("mesh is needed for ReducedStrainFEM(): only DPG chooses its own.")
        nodes = read_nodes(mesh, system.breakpoints, MAX_ELEMENTS)
        fields, nodal = solve_reduced_strain(system, nodes)
        return Solution(nodes, _named(nodal), fields)
    if mesh is None:
        converged = refine(system, method, tolerance, system.breakpoints)
        error = float(converged.error[0])
        if error > tolerance:
            warnings.warn(
                f"A field is so small that round-off limits its relative accuracy to {error:.0e}.",
                stacklevel=2,
            )
        return _solution(converged.discrete, method, error)

    assert method.enrichment is not None and method.tau is not None
    degree = 1 if method.degree is None else method.degree
    nodes = read_nodes(mesh, system.breakpoints, min(MAX_ELEMENTS, 2 * MAX_ELEMENTS // (degree + 1)))
    forms = element_forms(degree, method.enrichment, method.test_norm)
    return _solution(solve_on(Constraints(system), forms, degree, method.tau, nodes), method, None)


def _solution(discrete: Discrete, method: DPG, error: float | None) -> Solution:
    traces = np.vstack([discrete.traces[:, 0, :6], discrete.traces[-1:, 0, 6:]])
    # With one more test function than fields the system is square, and its residual says nothing.
    indicators = None if method.enrichment == 1 else discrete.indicators[:, 0]
    return Solution(discrete.fields.nodes, _named(traces.T), discrete.fields[0], indicators, error)


def _named(values: Array) -> dict[str, Array]:
    return dict(zip(FIELDS, np.ascontiguousarray(values), strict=False))
