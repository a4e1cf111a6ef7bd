"""`solve`: the scaled problem under its loads."""

import os
from dataclasses import replace
from functools import partial

import numpy as np

from .. import checks
from ..dpg.comparison import ROUNDING, misplaced
from ..dpg.memory import VARIABLE, Footprint
from ..dpg.meshes import Mesh, first_mesh, fixed_nodes
from ..dpg.refinement import SAFETY
from ..dpg.sampling import resolve
from ..errors import AccuracyError, InputError, StabilityError, warn
from ..studies.equilibrium import GaveWay, equilibrium
from ..studies.nonlinear.state import State
from ..studies.static import Converged, solve_factored
from .arguments import (
    FIRST_TARGET,
    MAX_ELEMENTS,
    ROUNDED,
    GivenMesh,
    check_arguments,
    check_resolved,
    framed,
    given_mesh,
    given_nodes,
    only_dpg,
    read_tolerance,
    statics_for,
)
from .doubts import check_stable_at_rest, large_displacement_warnings
from .methods import DEFAULT, DPG, Exact, ReducedStrainFEM, is_usual
from .paths import nonlinear_problem
from .posing import Framed, Posed
from .problem import Problem
from .reference.exact import exact_fields
from .scale import UNIT_INTERVAL, Scale
from .solution import Solution, named, native, solution_of
from .systems.nonlinear import system_equilibrium
from .systems.posing import PosedSystem
from .systems.system import System

# If functions are resolved too little for the smallest field, the target falls by this factor or more, down
# to the last.
NEXT_TARGET, LAST_TARGET = 0.01, 1e-30
# The bound on what a weak pole hides is about 100 times too high. So one that is resolved to this share,
# and to so many tolerances, is solved with a warning that gives the bound.
WEAK_POLE, POLE_LEEWAY = 1e-6, 100
# The measured memory of the reference methods, in numbers: for a panel of Exact(), for a node at which its
# series are summed, and for an element of the FEM
EXACT_PANEL = Footprint(2150)
EXACT_NODE = Footprint(180)
FEM_ELEMENT = Footprint(740)
# A linear solve of a Problem on a given mesh may have so many elements times Legendre terms.
MOST_TERMS = 2_000_000

# A field is small below this share of the largest field or load, in the balanced variables.
SMALL_FIELD = 1e-3

FEWER = "Use fewer."
TOO_SMALL = "A field is so small that round-off limits its relative accuracy to {:.0e}."
AMPLIFIED = "This problem amplifies round-off, which limits its relative accuracy to {:.0e}."
HIDDEN_JUMP = (
    "A function jumps where no breakpoint is named, and starts a layer so thin that the doubt about its "
    "place limits the relative accuracy to {:.0e}. Name that point in `breakpoints`."
)
FAR_FROM_ZERO = (
    "A field changes so fast that the rounding of x limits its relative accuracy to {:.0e}. "
    "Measure x from a point of the interval."
)


def solve(
    problem: Problem | System,
    method: DPG | ReducedStrainFEM | Exact = DEFAULT,
    *,
    mesh: GivenMesh | None = None,
    tolerance: float = 1e-8,
    order: int = 1,
) -> Solution:
    """Solve the scaled problem or a system, on this rank alone.

    Args:
        problem: The arch and its loads, or a `System`, which takes only DPG and `order=1`.
        method: `DPG()`, `ReducedStrainFEM()` or `Exact()`.
        mesh: A count of equal elements, the nodes, or a DOLFINx mesh of the interval. Without it, DPG
            refines to the tolerance.
        tolerance: Each field's largest error over its largest value. It has no effect on a given mesh.
        order: 1 for the paper's linear equations, or 2 for large displacements.

    Returns:
        The fields. With `order=2`, n and q stay along the undeformed tangent and normal.

    Raises:
        InputError: An argument is wrong, or the mesh is too coarse to determine a solution.
        MechanismError: The supports and joints leave the arch free to move, or a system is singular.
        AccuracyError: The tolerance cannot be reached.
        StabilityError: A nonlinear problem is unstable without load, or meets a critical point before its
            full load. A nonlinear system meets a fold.
    """
    check_arguments(problem, method)
    tolerance, large = read_tolerance(tolerance), checks.whole("order", order, 1, 2) == 2
    if large:
        method = only_dpg(problem, method, "order=2")
    posed = framed(problem, method)
    if not isinstance(method, DPG):
        assert isinstance(posed, Posed)
        return _reference(posed, method, mesh)
    result = partial(solution_of, mesh=mesh, square=method.enrichment == 1, scale=posed.scale)
    doubt = ""
    if large or not posed.is_linear:
        state, converged = _nonlinear(posed, method, mesh, tolerance, large)
        if converged is None:
            return result(state.solution)
    elif mesh is not None:
        given = given_mesh(posed, method, mesh)
        statics = statics_for(posed, method, given)
        if not _is_always_allowed(posed, given.size, given.degree):
            statics.check_size(given, posed.loading.cases)
        return result(solve_factored(statics.factor(given), posed.loading).discrete)
    else:
        converged, doubt = converge(posed, method, tolerance)
    error = float(converged.error[0])
    if (rounded := _rounding_of_x(converged, posed.scale)) > error:
        error = rounded
        doubt = FAR_FROM_ZERO
    if error > tolerance:
        warn((doubt or _limit_of(converged)).format(error))
    return result(converged.solved.discrete, error=error)


def _limit_of(converged: Converged) -> str:
    """Return the warning that names what limits the accuracy of the worst field."""
    estimate, solved = converged.estimate, converged.solved
    size = estimate.size[0]
    counts = ~estimate.vanishes[0] & (size > 0)
    errors = np.maximum(estimate.error, estimate.unseen)[0]
    worst = np.argmax(counts * errors / np.where(counts, size, 1))
    if solved.equations.layers and SAFETY * misplaced(solved.discrete)[0, worst] >= errors[worst]:
        return HIDDEN_JUMP
    sizes = solved.equations.sizes
    largest = (np.maximum(size, solved.data[0]) / sizes).max()
    return TOO_SMALL if size[worst] / sizes[worst] < SMALL_FIELD * largest else AMPLIFIED


def _rounding_of_x(converged: Converged, scale: Scale) -> float:
    """Return the relative error that the fields get as their nodes are rounded to the user's x."""
    if scale.interval == UNIT_INTERVAL:
        return 0.0
    discrete, estimate = converged.solved.discrete, converged.estimate
    moved = np.abs(scale.to_unit(scale.from_unit(discrete.mesh.nodes)) - discrete.mesh.nodes)
    shares = np.maximum(moved[:-1], moved[1:]) / discrete.mesh.lengths
    changes = np.ptp(discrete.fields.sample(np.linspace(0, 1, 5)), axis=-1)
    return float(replace(estimate, unseen=SAFETY * (changes * shares).max(axis=-1)).relative()[0])


def _is_always_allowed(posed: Framed, elements: int, degree: int) -> bool:
    """Whether a linear solve on a given mesh may pass the default limit on memory, as it could in 0.3.0."""
    if os.environ.get(VARIABLE) or not isinstance(posed, Posed):
        return False
    added = len(fixed_nodes(posed.frame, posed.loading.breakpoints)) - 2
    return elements - added <= min(MAX_ELEMENTS, MOST_TERMS / (degree + 1))


def _nonlinear(
    posed: Framed, method: DPG, mesh: GivenMesh | None, tolerance: float, large: bool
) -> tuple[State, Converged | None]:
    if isinstance(posed, PosedSystem):
        return system_equilibrium(posed, method, mesh, tolerance)
    assert isinstance(posed, Posed)
    for warning in check_stable_at_rest(posed) + (large_displacement_warnings(posed) if large else []):
        warn(warning)
    try:
        return equilibrium(*nonlinear_problem(posed, method, mesh, tolerance, large), tolerance)
    except GaveWay as failure:
        raise StabilityError(f"The arch cannot carry its load: {failure}.") from None


def _reference(posed: Posed, method: ReducedStrainFEM | Exact, mesh: GivenMesh | None) -> Solution:
    posed.check_affine(f"{type(method).__name__}()")
    if isinstance(method, Exact):
        nodes = (
            fixed_nodes(posed.frame, posed.loading.breakpoints) if mesh is None else given_nodes(posed, mesh)
        )
        panels = len(fixed_nodes(posed.frame, posed.loading.breakpoints)) - 1
        EXACT_PANEL.check(
            panels, "Exact(), with an element between any two breakpoints or point loads,", FEWER
        )
        if not _is_always_allowed(posed, len(nodes) - 1, degree=1):
            EXACT_NODE.check(len(nodes) - 1, "Exact()", FEWER)
        fields = exact_fields(posed)
        return Solution(nodes, named(fields(nodes)), fields, _given=native(mesh))
    if mesh is None:
        raise InputError("mesh is needed for ReducedStrainFEM(): only DPG chooses its own.")
    from .reference.reduced_strain import (
        solve_reduced_strain,  # SciPy is slow to import, and DPG does without it
    )

    nodes = given_nodes(posed, mesh)
    if method.degree > 1 or not _is_always_allowed(posed, len(nodes) - 1, degree=1):
        # An element's matrix grows as the square of its count of unknowns.
        (((method.degree + 1) / 2) ** 2 * FEM_ELEMENT).check(len(nodes) - 1, "ReducedStrainFEM()", FEWER)
    fields, nodal = solve_reduced_strain(posed, nodes, method.degree)
    return Solution(fields.nodes, named(nodal), fields, _given=native(mesh))


def converge(posed: Framed, method: DPG, tolerance: float) -> tuple[Converged, str]:
    """Refine a mesh on which the problem's functions are resolved, since two meshes may both miss a peak.

    Also gives the warning for an estimate above the tolerance, with a place for that estimate, if a
    singular function causes it.
    """
    statics = statics_for(posed, method, None)
    # With another norm the method may lock, and give the same wrong answer on both meshes.
    witness = None if is_usual(method) else converge(posed, DEFAULT, tolerance)[0].solved.discrete.fields
    mesh = first_mesh(posed.frame, posed.loading.breakpoints, tolerance, method.degree)
    target = max(FIRST_TARGET * tolerance, ROUNDED)
    singular = f"{' or '.join(posed.functions)} is singular"
    while True:
        nodes, unresolved = resolve(posed.functions, mesh.nodes, target, tolerance)
        check_resolved(posed, unresolved, max(tolerance, min(WEAK_POLE, POLE_LEEWAY * tolerance)), tolerance)
        converged = statics.converge(posed.loading, tolerance, Mesh(nodes, mesh.degree), witness)
        if not unresolved:
            return converged, ""
        # What sampling could not resolve acts on each field as the rounding of the data does.
        estimate = converged.estimate
        missed = unresolved * estimate.unseen / ROUNDING
        excess = (missed / np.maximum(estimate.allowed(tolerance), estimate.noise)).max()
        error = replace(estimate, unseen=np.maximum(estimate.unseen, missed)).relative()
        converged = replace(converged, error=np.maximum(converged.error, error))
        if excess <= 1:
            return converged, ""
        if target <= LAST_TARGET:
            if excess > 10 * POLE_LEEWAY:
                raise AccuracyError(
                    f"The tolerance {tolerance:.1e} was not reached: {singular}, which may cause a relative "
                    f"error of {excess * tolerance:.1e}."
                )
            return converged, singular + ", which may limit the relative accuracy to {:.0e}."
        target = min(target, unresolved) * NEXT_TARGET * min(1, 10 / excess)
