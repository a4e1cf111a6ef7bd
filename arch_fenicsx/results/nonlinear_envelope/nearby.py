"""Equilibrium under one load from that under a similar one, without raising the load from 0."""

from typing import NamedTuple

import numpy as np

from ...dpg.factored import Discrete, UndeterminedError
from ...dpg.meshes import Mesh
from ...errors import AccuracyError
from ...paper.names import FIELDS
from ...studies.nonlinear import newton
from ...studies.nonlinear.follower import MAX_ROTATION
from ...studies.nonlinear.margin import margin
from ...studies.nonlinear.state import Discretised, Jacobian, State
from ...studies.nonlinear.steps import MAX_BEND
from ..deformed.case import DeformedCase
from ..response import Response, respond

# The state on the coarse mesh is only a start for the fine one, whose Jacobian must be near the final one.
COARSE_ACCURACY = 1e-3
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


def solve_nearby(deformed: DeformedCase, start: Start) -> tuple[Response, Start] | None:
    """None unless the equilibrium is stable, and plainly on the start's branch. Then follow the path."""
    mesh = deformed.first_mesh()
    try:
        guess = state_on(deformed, start.solution, mesh)
        jacobian = Jacobian(guess)
        predicted = jacobian.corrected(guess)
        state, jacobian = newton.equilibrium(predicted, COARSE_ACCURACY, jacobian)
        if deformed.large and not _is_near(guess, predicted, state):
            return None
        # Moving edges renew the Jacobian at every step. Without them, one more serves to the end.
        if deformed.problem.edges is None:
            state = state.on(mesh.bisected())
            jacobian = Jacobian(state)
        state, converged = newton.converge(state, deformed.arch.tolerance, jacobian, coarse=mesh)
        if not np.array_equal(state.branches, jacobian.state.branches):
            jacobian = Jacobian(state)
        found = Start(converged.solved.discrete, margin(jacobian))
    except (newton.Diverged, UndeterminedError, AccuracyError):
        return None
    if not 0 < start.margin / MARGIN_RATIO < found.margin < start.margin * MARGIN_RATIO:
        return None
    if deformed.problem.strains(found.solution)[0] >= 1:
        return None
    return respond(deformed.arch, [deformed.case], converged, deformed), found


def _is_near(*states: State) -> bool:
    """Whether the last state is about where Newton's first step from the first one led."""
    nodes = states[0].solution.mesh.nodes
    places = np.append(PLACES, (nodes[1:] + nodes[:-1]) / 2)
    start, predicted, end = (state.solution.fields[0, FIELDS.index("theta")](places) for state in states)
    step, miss = np.abs(predicted - start).max(), np.abs(end - predicted).max()
    return bool(step < MAX_ROTATION and miss <= MAX_BEND * step + UNTURNED)
