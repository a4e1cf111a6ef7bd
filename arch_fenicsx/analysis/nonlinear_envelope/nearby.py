"""Equilibrium under one load from that under a similar one, without raising the load from 0."""

from typing import NamedTuple

import numpy as np

from ...dpg.comparison import Solved
from ...dpg.factored import Discrete, UndeterminedError
from ...dpg.meshes import Mesh
from ...errors import AccuracyError
from ...fields import FIELDS, by_field
from ...model.frame.scaled_arch import ScaledArch
from ...model.loads import LoadCase
from ...numerics.piecewise import Array
from ...studies.buckling import first_on
from ...studies.equilibrium import RATE
from ...studies.nonlinear import newton
from ...studies.nonlinear.follower import ITERATION_SHARE, MAX_ROTATION
from ...studies.nonlinear.margin import margin
from ...studies.nonlinear.state import Discretised, Jacobian, State
from ...studies.nonlinear.steps import MAX_BEND
from ...studies.static import Converged
from ..deformed.case import DeformedCase
from ..deformed.contact import first_order, preload_of
from ..deformed.imperfection import imperfect_cases
from ..response import Response, respond
from ..stability.buckling import InPlaneBuckling
from .own_meshes import OwnMeshes


class NearbyTuning(NamedTuple):
    # Where edges of contact move, the state on the first mesh is only a start for the finer ones.
    coarse_accuracy: float = 1e-3
    # A state keeps its start's margin if that is so many times its forces,
    far: int = 8
    # and if Newton's first step missed it by no more than this share.
    nearly_linear: float = 0.03
    # If the margin changes by more than this factor, a critical point may lie between the two states.
    margin_ratio: int = 2
    # Rotations below this many radians lead to no other branch, and may be nothing but round-off.
    unturned: float = 1e-6
    # Two states' rotations are compared at so many even places, and amid each element.
    places: int = 41


NEARBY = NearbyTuning()


class Start(NamedTuple):
    """A stable state, and how far it is from losing its stability."""

    solution: Discrete
    margin: float


class Reached(NamedTuple):
    """An equilibrium that was reached from a start, and the start that it gives in its turn."""

    response: Response
    start: Start


class _FirstStep(NamedTuple):
    """How far Newton's first step turned a section, and by how much it missed the equilibrium."""

    turn: float = 0.0
    miss: float = 0.0

    def misses_by_more_than(self, share: float) -> bool:
        return self.miss > share * self.turn + NEARBY.unturned


def state_on(deformed: DeformedCase, solution: Discrete, mesh: Mesh) -> State:
    """Return a solution from any mesh as a state on this one, under the whole of this load."""
    return Discretised(deformed.problem, mesh, np.empty(0)).adopt(solution, 1.0).on(mesh)


def start_from(deformed: DeformedCase, solution: Discrete) -> Start:
    """Return the start that a case's own solution gives."""
    return Start(solution, margin(Jacobian(state_on(deformed, solution, solution.mesh))))


def with_imperfections(
    arch: ScaledArch, label: str, loads: LoadCase, meshes: OwnMeshes
) -> list[DeformedCase]:
    """Return the `imperfect_cases` of some loads, from one factored mesh if that is accurate enough."""
    buckling = _first_mode_on_one_mesh(arch, loads, meshes)
    if buckling is not None:
        return imperfect_cases(buckling.preload, buckling)
    _, preload = first_order(arch, label, loads)
    return imperfect_cases(preload)


def _first_mode_on_one_mesh(arch: ScaledArch, loads: LoadCase, meshes: OwnMeshes) -> InPlaneBuckling | None:
    if arch.has_contact or any(load.follows for load in loads.spreads):
        return None
    loading = arch.loading([loads])
    solved = arch.statics.solve(loading, meshes.under(loading, RATE))
    converged = _on_one_mesh(arch, solved, meshes)
    if not converged:
        return None
    preload = preload_of(arch, loads, converged)
    first = first_on(solved.factored, preload.loaded, arch.tolerance)
    if not (first and first.modes):
        return None
    if first.error > arch.tolerance:
        meshes.learn_from(first.modes)
        return None
    return InPlaneBuckling(preload, factors=first.values, modes=first.modes, error=first.error)


def _on_one_mesh(arch: ScaledArch, solved: Solved, meshes: OwnMeshes) -> Converged | None:
    """Return a solution on its own mesh as it is, if it is plainly within the tolerance."""
    converged = arch.statics.on_one_mesh(solved, arch.tolerance)
    if converged is None and arch.statics.trusts(solved.discrete.mesh):
        meshes.learn_from(solved.discrete)
    return converged


def solve_nearby(deformed: DeformedCase, start: Start, meshes: OwnMeshes) -> Reached | None:
    """Return the equilibrium if it is stable and plainly on the start's branch, or else None.

    After None, the caller must follow the path from no load.
    """
    try:
        found = _from_start(deformed, start, meshes)
    except (newton.Diverged, UndeterminedError, AccuracyError):
        return None
    if found is None:
        return None
    converged, new_margin = found
    if not 0 < start.margin / NEARBY.margin_ratio < new_margin < start.margin * NEARBY.margin_ratio:
        return None
    solution = converged.solved.discrete
    if deformed.problem.strains(solution)[0] >= 1:
        return None
    response = respond(deformed.arch, [deformed.case], converged, deformed)
    return Reached(response, Start(solution, new_margin))


def _from_start(deformed: DeformedCase, start: Start, meshes: OwnMeshes) -> tuple[Converged, float] | None:
    """Return the equilibrium and its margin, or None if Newton's method may have left the start's branch."""
    problem = deformed.problem
    tolerance = deformed.arch.tolerance
    if problem.edges:
        mesh = deformed.first_mesh()
        accuracy = NEARBY.coarse_accuracy
    else:
        mesh = meshes.under(problem.loading, deformed.rate)
        accuracy = ITERATION_SHARE * tolerance
    guess = state_on(deformed, start.solution, mesh)
    jacobian = Jacobian(guess)
    predicted = jacobian.corrected(guess)
    state, jacobian = newton.equilibrium(predicted, accuracy, jacobian)
    step = _first_step(guess, predicted, state) if deformed.large else _FirstStep()
    if step.turn > MAX_ROTATION or step.misses_by_more_than(MAX_BEND):
        return None

    converged = None
    if not problem.edges:
        converged = _on_one_mesh(deformed.arch, newton.solved_at(state, jacobian), meshes)
    if converged is None:
        state, converged = newton.converge(state, tolerance, jacobian)

    keeps_margin = not deformed.large or (
        not problem.edges
        and np.array_equal(state.branches, guess.branches)
        and not step.misses_by_more_than(NEARBY.nearly_linear)
        and start.margin > NEARBY.far * _largest_force(converged.solved.discrete)
    )
    if keeps_margin:
        return converged, start.margin
    if not np.array_equal(state.branches, jacobian.state.branches):
        jacobian = Jacobian(state)
    return converged, margin(jacobian)


def _largest_force(solution: Discrete) -> float:
    sizes = by_field(solution.largest()[0])
    return float(np.hypot(sizes.n, sizes.q))


def _first_step(guess: State, predicted: State, equilibrium: State) -> _FirstStep:
    nodes = guess.solution.mesh.nodes
    places = np.append(np.linspace(0, 1, NEARBY.places), (nodes[1:] + nodes[:-1]) / 2)

    def rotations(state: State) -> Array:
        return state.solution.fields[0, FIELDS.index("theta")](places)

    at_prediction = rotations(predicted)
    return _FirstStep(
        turn=float(np.abs(at_prediction - rotations(guess)).max()),
        miss=float(np.abs(rotations(equilibrium) - at_prediction).max()),
    )
