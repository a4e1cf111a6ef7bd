"""Gauss–Newton iteration on the DPG residual. The linear problem's test norm serves at every state."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

import numpy as np

from ...dpg.comparison import Solved, bound_fields, compare_fields
from ...dpg.factored import ROUND_OFF, Discrete, UndeterminedError
from ...dpg.loops import dense
from ...dpg.meshes import Mesh
from ...dpg.refinement import Estimate, refine
from ...numerics.piecewise import Array
from ..footprints import REFINING_A_STATE
from ..static import Converged
from .state import Discretised, Jacobian, Nonlinear, State

T = TypeVar("T")

# The iteration's share of the tolerance
NEWTON_SHARE = 1e-3
# A Jacobian is factored anew once a correction is above this share of the one before.
STALE = 0.1
# From a near guess. Edges of contact need a new Jacobian whenever they move.
MAX_JACOBIANS, MAX_RENEWED_JACOBIANS, MAX_CORRECTIONS = 7, 12, 30
# From no guess, the edges creep by about a wavelength of the bedding in each iteration.
MAX_CONTACT_ITERATIONS = 300
# An arch that has moved this many times as far as with all the ground in contact is floating away.
ADRIFT = 1e9
# A field below this share of the largest is measured against that share.
SMALL = 1e-5
# Corrections that no longer fall, and are below this, are round-off.
STAGNANT = 1e-7
# A correction leaves about its size times its ratio to the one before. It is taken to leave this many times
# that, and at least the second share of its size.
CONTRACTION_SAFETY, LEAST_LEFT = 4, 1 / 30
# The search for the switches' branches gives up after this many solves for each.
TRIES_A_SWITCH = 5


class Diverged(Exception):
    """Newton's method found no equilibrium near its guess. `branches` are those that it tried last."""

    def __init__(self, branches: Array | None = None) -> None:
        self.branches = branches


# From a state and its rate, to the change of the factor that brings it to where it is held
Hold = Callable[[State, Discrete], float]


def equilibrium(
    state: State, accuracy: float, jacobian: Jacobian | None = None, hold: Hold | None = None
) -> tuple[State, Jacobian]:
    """The equilibrium near a guess, at its factor unless `hold` sets that, and the last Jacobian used."""
    return _settled(lambda guess: on_its_branches(guess, accuracy, jacobian, hold), state, accuracy)


def _settled(solve: Callable[[State], tuple[State, T]], state: State, accuracy: float) -> tuple[State, T]:
    """Solve, and change the branches until every switch is on its right one.

    Changing all that are wrong is quick, but may cycle or leave a mechanism. Then only the worst changes.
    """
    found = solve(state)
    if not state.grid.problem.may_switch:
        return found
    tried, cautious = {state.branches.tobytes()}, False
    while (wrong := found[0].wrong(accuracy)).any():
        state, worst = found[0], wrong == wrong.max()
        worst &= worst.cumsum() == 1
        # The last resort, as when one of two crossed wires must take over from the other
        alone = ~state.branches | worst
        for which in ([] if cautious else [wrong > 0]) + [worst, alone]:
            guess = state.switched(which)
            if guess.branches.tobytes() not in tried and len(tried) < TRIES_A_SWITCH * (wrong.size + 1):
                tried.add(guess.branches.tobytes())
                with suppress(Diverged):
                    found = solve(guess)
                    break
            cautious = True
        else:
            raise Diverged(state.switched(wrong > 0).branches)
    return found


def on_its_branches(
    state: State, accuracy: float, jacobian: Jacobian | None = None, hold: Hold | None = None
) -> tuple[State, Jacobian]:
    """The same, but no switch changes its branch."""
    if jacobian and not np.array_equal(jacobian.state.branches, state.branches):
        jacobian = None
    renew = state.grid.problem.edges is not None
    jacobians_left, before = MAX_RENEWED_JACOBIANS if renew else MAX_JACOBIANS, np.inf
    state = state.on(state.grid.base)
    # An iterate that runs wild crosses the ground everywhere. Each crossing is a node, which allows more.
    most_edges = len(state.grid.edges) + state.grid.base.size
    for _ in range(MAX_CORRECTIONS):
        fresh = jacobian is None or jacobian.grid is not state.grid
        if jacobian is None or fresh:
            jacobian, jacobians_left = Jacobian(state), jacobians_left - 1
        better = _corrected(jacobian, state, hold)
        change, met = _change(state, better, accuracy, np.inf if fresh or renew else before)
        if met or (fresh and before / 2 < change < STAGNANT):
            return better, jacobian
        if fresh or change < before:
            state = better.on(better.grid.base)
        if jacobians_left < 0 or len(state.grid.edges) > most_edges:
            break
        # A fresh Jacobian's first correction shows what the last one left, and says nothing of itself.
        if renew or (change > STALE * before and not (fresh and change < STALE)):
            jacobian = None
        before = change
    raise Diverged


def first_contact(problem: Nonlinear, mesh: Mesh, factor: float, accuracy: float) -> State:
    """The equilibrium under a load that rotates nothing far, from all the ground being in contact."""
    unloaded = Discretised(problem, mesh, np.empty(0)).unloaded(factor)
    start = _corrected(Jacobian(unloaded), unloaded, None)
    adrift = ADRIFT * np.abs(start.solution.unknowns).max()
    return _settled(lambda guess: (_touch_down(guess, accuracy, adrift), None), start.on(mesh), accuracy)[0]


def _touch_down(state: State, accuracy: float, adrift: float) -> State:
    mesh, jacobian = state.grid.base, None
    for _ in range(MAX_CONTACT_ITERATIONS):
        if jacobian is None or state.grid.problem.edges or not state.grid.problem.may_switch:
            jacobian = Jacobian(state)
        better = _corrected(jacobian, state, None)
        if np.abs(better.solution.unknowns).max() > adrift:
            break
        change, met = _change(state, better, accuracy)
        state = better.on(mesh)
        if met or change < STAGNANT:
            return state
    raise Diverged(state.branches)


def _corrected(jacobian: Jacobian, state: State, hold: Hold | None) -> State:
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            better = jacobian.corrected(state)
            if hold:
                better = better.plus(jacobian.rate, hold(better, jacobian.rate))
    except (UndeterminedError, FloatingPointError):
        raise Diverged from None
    if not np.abs(better.solution.unknowns).max() < 1e100:
        raise Diverged
    return better


def _change(state: State, better: State, accuracy: float, before: float = np.inf) -> tuple[float, bool]:
    """Return the relative size of a correction, and whether it leaves only the accuracy or round-off.

    `before` is the size of the last correction, if the same Jacobian made it.
    """
    grid, unknowns = state.grid, better.solution.unknowns
    size, change = (
        better.solution.largest(),
        dense.largest(unknowns - state.solution.unknowns, len(grid.sizes)),
    )
    largest = (np.maximum(size, abs(better.factor) * grid.data_size) / grid.sizes).max() * grid.sizes + 1e-300
    relative = float((change / (size + SMALL * largest)).max())
    left = 1.0
    if CONTRACTION_SAFETY * relative < before < np.inf:
        left = max(CONTRACTION_SAFETY * relative / before, LEAST_LEFT)
    return relative, bool((change <= accuracy / left * size + ROUND_OFF * largest).all())


def solved_at(state: State, jacobian: Jacobian) -> Solved:
    return Solved(jacobian.factored, state.solution, abs(state.factor) * state.grid.data_size)


def compare_states(coarse: tuple[State, Jacobian], fine: tuple[State, Jacobian]) -> Estimate:
    (state, jacobian), grid = coarse, coarse[0].grid
    own_nodes = grid.base.nodes if grid.problem.edges else None
    # The coarse mesh shows the effect of round-off as well, for less work.
    solved = solved_at(fine[0], jacobian)
    return compare_fields(state.solution.fields, solved, grid.problem.statics.amplification, own_nodes)


def converge(state: State, tolerance: float, jacobian: Jacobian | None = None) -> tuple[State, Converged]:
    """From a state near equilibrium to that equilibrium, to the tolerance, or else `Diverged`."""

    def compute(mesh: Mesh) -> tuple[State, Jacobian]:
        nonlocal state
        state, last = equilibrium(state.on(mesh), NEWTON_SHARE * tolerance, jacobian)
        return state, last

    def bound(found: tuple[State, Jacobian]) -> Estimate:
        return bound_fields(solved_at(*found))

    problem, mesh = state.grid.problem, state.grid.base
    statics = problem.statics
    # As in a linear solve, a state that is resolved well enough needs no second mesh.
    trusted = problem.edges is None and statics.trusts(mesh)
    found, estimate = refine(
        compute,
        compare_states,
        mesh,
        tolerance,
        statics.forms.degree,
        bound if trusted else None,
        memory=lambda mesh, compared: problem.footprint(mesh, REFINING_A_STATE),
    )
    return found[0], statics.converged(solved_at(*found), estimate)
