"""Equilibrium under one load from that under a similar one, without raising the load from 0."""

from typing import NamedTuple

import numpy as np

from ...dpg.factored import Discrete, UndeterminedError
from ...dpg.loading import Loading
from ...dpg.meshes import Mesh, first_mesh
from ...errors import AccuracyError
from ...model.frame.scaled_arch import ScaledArch
from ...model.loads import LoadCase
from ...paper.names import FIELDS, by_field
from ...paper.paths import COARSEST, RATE
from ...studies.buckling import first_on
from ...studies.nonlinear import newton
from ...studies.nonlinear.follower import ITERATION_SHARE, MAX_ROTATION
from ...studies.nonlinear.margin import margin
from ...studies.nonlinear.state import Discretised, Jacobian, State
from ...studies.nonlinear.steps import MAX_BEND
from ..deformed.case import DeformedCase
from ..deformed.contact import first_order
from ..deformed.imperfection import imperfect_cases
from ..response import Response, respond
from ..stability.buckling import InPlaneModes
from ..stability.preload import Carried

# Where edges of contact move, the state on the first mesh is only a start for the finer ones.
COARSE_ACCURACY = 1e-3
# A state's own mesh is made for a tolerance that is this many times as tight, so that it needs no second.
FINER = 100
# A state keeps its start's margin if that is so many times its forces, and Newton's first step missed it by
# no more than this share.
FAR, NEARLY_LINEAR = 8, 0.03
# If the margin changes by more than this factor, a critical point may lie between the two states.
MARGIN_RATIO = 2
# Rotations below this many radians lead to no other branch, and may be nothing but round-off.
UNTURNED = 1e-6
# Where two states' rotations are compared
PLACES = np.linspace(0, 1, 41)


class Start(NamedTuple):
    """A stable state, and how far it is from losing its stability."""

    solution: Discrete
    margin: float


def state_on(deformed: DeformedCase, solution: Discrete, mesh: Mesh) -> State:
    """A solution from any mesh, under the whole of this load."""
    return Discretised(deformed.problem, mesh, np.empty(0)).adopt(solution, 1.0).on(mesh)


def start_from(deformed: DeformedCase, solution: Discrete) -> Start:
    """From the solution of that case."""
    return Start(solution, margin(Jacobian(state_on(deformed, solution, solution.mesh))))


def own_mesh(arch: ScaledArch, loading: Loading) -> Mesh:
    """One mesh that is likely to serve a case's first-order solution, its mode and its equilibrium."""
    return first_mesh(arch.frame, loading.breakpoints, min(arch.tolerance, COARSEST) / FINER, rate=RATE)


def with_imperfections(arch: ScaledArch, label: str, loads: LoadCase) -> list[DeformedCase]:
    """As `imperfect_cases`. Where it can, it takes the forces and the mode from one factored mesh."""
    if not arch.has_contact and not any(load.follows for load in loads.spreads):
        loading = arch.loading([loads])
        if converged := arch.statics.on_one_mesh(
            arch.statics.solve(loading, own_mesh(arch, loading)), arch.tolerance
        ):
            (preload,) = Carried.sums(arch, [loads], converged, np.ones((1, 1)))
            if first := first_on(converged.solved.factored, preload.loaded, arch.tolerance):
                return imperfect_cases(
                    preload, InPlaneModes(preload, first.values, first.modes, error=first.error)
                )
    return imperfect_cases(first_order(arch, label, loads)[1])


def solve_nearby(deformed: DeformedCase, start: Start) -> tuple[Response, Start] | None:
    """None unless the equilibrium is stable, and plainly on the start's branch. Then follow the path."""
    problem, tolerance = deformed.problem, deformed.arch.tolerance
    mesh = deformed.first_mesh() if problem.edges else own_mesh(deformed.arch, problem.loading)
    try:
        guess = state_on(deformed, start.solution, mesh)
        jacobian = Jacobian(guess)
        predicted = jacobian.corrected(guess)
        state, jacobian = newton.equilibrium(
            predicted, COARSE_ACCURACY if problem.edges else ITERATION_SHARE * tolerance, jacobian
        )
        step, miss = _step_and_miss(guess, predicted, state) if deformed.large else (0.0, 0.0)
        if step > MAX_ROTATION or miss > MAX_BEND * step + UNTURNED:
            return None
        converged = (
            None
            if problem.edges
            else problem.statics.on_one_mesh(newton.solved_at(state, jacobian), tolerance)
        )
        if converged is None:
            state, converged = newton.converge(state, tolerance, jacobian)
        found = Start(converged.solved.discrete, start.margin)
        same_branches = np.array_equal(state.branches, guess.branches) and not problem.edges
        if deformed.large and not (
            same_branches
            and miss <= NEARLY_LINEAR * step + UNTURNED
            and start.margin > FAR * _largest_force(found.solution)
        ):
            found = found._replace(
                margin=margin(
                    jacobian if np.array_equal(state.branches, jacobian.state.branches) else Jacobian(state)
                )
            )
    except (newton.Diverged, UndeterminedError, AccuracyError):
        return None
    if not 0 < start.margin / MARGIN_RATIO < found.margin < start.margin * MARGIN_RATIO:
        return None
    if problem.strains(found.solution)[0] >= 1:
        return None
    return respond(deformed.arch, [deformed.case], converged, deformed), found


def _largest_force(solution: Discrete) -> float:
    sizes = by_field(solution.largest()[0])
    return float(np.hypot(sizes.n, sizes.q))


def _step_and_miss(*states: State) -> tuple[float, float]:
    """How far Newton's first step from the first state turned a section, and how far the last one lies
    off."""
    nodes = states[0].solution.mesh.nodes
    places = np.append(PLACES, (nodes[1:] + nodes[:-1]) / 2)
    start, predicted, end = (state.solution.fields[0, FIELDS.index("theta")](places) for state in states)
    return float(np.abs(predicted - start).max()), float(np.abs(end - predicted).max())
