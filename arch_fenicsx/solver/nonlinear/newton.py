"""Gauss–Newton iteration on the DPG residual. The linear problem's test norm serves at every state."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Protocol, TypeVar

import numpy as np

from ...piecewise import Array, Piecewise, gauss, spread
from ...scaled.conditions import Condition
from ...scaled.points import merged
from ...scaled.system import Loading
from .. import dense
from ..comparison import bound_fields, compare_fields, gains_of
from ..condensation import Condensation, Inputs
from ..dpg import ROUND_OFF, Discrete, Factored, Sides, UndeterminedError, end_values
from ..meshes import Mesh
from ..refinement import Estimate, refine
from ..statics import INPUT_ROUNDING, WELL_HELD, Converged, Solved, Statics
from ..terms import Terms, data_input, with_nonlinear_terms
from ..traces import Constraints

T = TypeVar("T")

# The iteration's share of the tolerance
NEWTON_SHARE = 1e-3
# A Jacobian is factored anew once a correction is above this share of the one before.
STALE = 0.1
# From a near guess. Edges of contact need a new Jacobian whenever they move.
MAX_JACOBIANS, MAX_JACOBIANS_IN_CONTACT, MAX_CORRECTIONS = 7, 12, 30
# From no guess, the edges creep by about a wavelength of the bedding in each iteration.
MAX_CONTACT_ITERATIONS = 300
# An arch that has moved this many times as far as with all the ground in contact is floating away.
ADRIFT = 1e9
# A field below this share of the largest is measured against that share.
SMALL = 1e-5
# Corrections that no longer fall, and are below this, are round-off.
STAGNANT = 1e-7
# An edge that has moved by less keeps its node: the error is the square of this.
SETTLED = 1e-9
# The search for the switches' branches gives up after this many solves for each.
TRIES_A_SWITCH = 5


class Diverged(Exception):
    """Newton's method found no equilibrium near its guess. `branches` are those that it tried last."""

    def __init__(self, branches: Array | None = None) -> None:
        self.branches = branches


class Joints(Protocol):
    """The last conditions, if they are nonlinear. Their switches choose between smooth branches."""

    slots: Array  # (count, ports)
    first_branches: Array  # (count, switches)
    may_switch: bool

    def left_over(self, slots: Array, factor: float, branches: Array) -> Array:
        """(count, rows)"""

    def linearised(self, slots: Array, factor: float, branches: Array) -> Array:
        """(count, rows, ports × 6)"""

    def switches(self, slots: Array, factor: float, branches: Array) -> Array:
        """(count, switches, ports × 6 + 1): derivatives, then values. Positive asks for the first branch."""


@dataclass(frozen=True, eq=False)
class Nonlinear:
    """One load case, which rises with a factor, under equations with further terms."""

    statics: Statics
    loading: Loading
    terms: Terms
    # The terms' data at some x: the part that is fixed, and the part that rises with the factor
    data: Callable[[Array], tuple[Any, Any]]
    joints: Joints | None = None
    # From the fields and their round-off to the points where a term switches on or off, if one does
    edges: Callable[[Piecewise, Array], Array] | None = None

    @property
    def may_switch(self) -> bool:
        return self.joints is not None and self.joints.may_switch


class Grid:
    """The problem on the mesh that is being refined, its `base`, with further nodes at these edges."""

    def __init__(self, problem: Nonlinear, base: Mesh, edges: Array) -> None:
        self.problem, self.base, self.edges = problem, base, edges
        self.mesh = Mesh(merged(base.nodes, edges, SETTLED), base.degree) if len(edges) else base
        forms, self._imbalance = with_nonlinear_terms(problem.statics.forms, problem.terms)
        self.elements = Condensation(problem.statics.system.equations, forms, self.mesh, {})
        self.plain = Factored(self.elements, problem.statics.constraints)
        loading, x = problem.loading, self.elements.x
        load = loading.spread(x) if loading.spread else None
        self.sides = Sides(1, load, loading.at_nodes(self.mesh.nodes), loading.offsets)
        self._load = np.zeros((1, 1, forms.load_size)) if load is None else load.reshape(len(x), 1, -1)
        self._fixed, self._rising = (data_input(part, x.shape) for part in problem.data(x))
        self._branches = problem.joints.first_branches if problem.joints else np.ones((0, 0), bool)
        offsets = self.rising_offsets(self.plain.start(Sides(1)).slots, 0.0, self._branches)
        self.data_size = self.plain.data(
            Sides(1, loading.gross(x) if loading.gross else load, self.sides.jumps, offsets)
        )

    def misfit(self, slots: Array, factor: float, branches: Array) -> Array:
        """What the nonlinear conditions leave over, as offsets."""
        assert self.problem.joints
        left_over = self.problem.joints.left_over(slots, factor, branches).ravel()
        return np.append(np.zeros(self.plain.constraints.first_rows[-1] - len(left_over)), left_over)[None]

    def rising_offsets(self, slots: Array, factor: float, branches: Array) -> Array | None:
        """How the conditions change with the factor. They are affine in that, so a difference is exact."""
        offsets, more = self.sides.offsets, max(abs(factor), 1)
        if not self.problem.joints:
            return offsets
        rising = (self.misfit(slots, factor + more, branches) - self.misfit(slots, factor, branches)) / more
        return rising if offsets is None else rising + offsets

    def inputs(self, unknowns: Array, factor: float) -> Inputs:
        return {
            "state": unknowns,
            "applied": factor * self._load,
            "data": self._fixed + factor * self._rising,
        }

    def imbalance(self, unknowns: Array, factor: float) -> Callable[[slice], Array]:
        inputs = self.inputs(unknowns, factor)
        return lambda cells: self.elements.tabulate(self._imbalance, cells, inputs)

    def unloaded(self, factor: float = 0.0) -> "State":
        """No fields, and the traces that the load at this factor prescribes."""
        return State(self, self.plain.start(Sides(1)), 0.0, self._branches).plus(
            self.plain.start(self.sides), factor
        )

    def adopt(self, solution: Discrete, factor: float) -> "State":
        """A solution from any mesh, with each switch on the branch that it asks for."""
        state = self.take(State(self, solution, factor, self._branches))
        return state.switched(state.wrong(0) > 0) if self.problem.may_switch else state

    def take(self, state: "State") -> "State":
        """A state from another mesh."""
        mesh, fields, joints = self.mesh, state.solution.continuous(), self.plain.constraints.slots
        series = Piecewise.through(
            mesh.nodes, fields(spread(mesh.nodes, gauss(mesh.degree + 1)[0]))
        ).coefficients
        solution = self.plain.start(Sides(1))
        terms = (series[0] / end_values(mesh.degree + 1)).transpose(1, 2, 0).reshape(mesh.size, -1)
        solution.unknowns[:, 0, : terms.shape[1]] = terms
        solution.slots[0] = np.vstack([state.solution.slots[0, :joints], fields(mesh.nodes, "left")[0].T])
        self.plain.place_traces(
            solution, None if self.sides.jumps is None else state.factor * self.sides.jumps
        )
        return replace(state, grid=self, solution=solution)


@dataclass(frozen=True, eq=False)
class State:
    grid: Grid
    solution: Discrete
    factor: float
    branches: Array = field(default_factory=lambda: np.ones((0, 0), bool))  # of the joints' switches

    @property
    def noise(self) -> Array:
        """The round-off that the load leaves in each field, even if the supports take all of it."""
        balance = self.grid.elements.equations.balance
        return ROUND_OFF * abs(self.factor) * (self.grid.data_size / balance).max() * balance

    def plus(self, rate: Discrete, amount: float) -> "State":
        """The state at a factor that is higher by this amount, if it changes at this rate."""
        unknowns, slots = (
            self.solution.unknowns + amount * rate.unknowns,
            self.solution.slots + amount * rate.slots,
        )
        return replace(self, solution=Discrete(rate.mesh, unknowns, slots), factor=self.factor + amount)

    def clearances(self) -> tuple[Array, Array]:
        """How far each switch is from asking for its other branch, and the round-off in that."""
        joints, slots = self.grid.problem.joints, self.solution.slots
        assert joints
        table = joints.switches(slots, self.factor, self.branches)
        sizes = np.tile(np.abs(slots).max(axis=(0, 1)), joints.slots.shape[1])
        return np.where(self.branches, 1, -1) * table[..., -1], ROUND_OFF * np.abs(table[..., :-1]) @ sizes

    def wrong(self, accuracy: float) -> Array:
        """By how much each switch is on the wrong branch, or 0 if that is within the accuracy."""
        clearance, rounding = self.clearances()
        size = max(np.abs(self.solution.slots).max(), abs(self.factor) * self.grid.data_size.max())
        return np.where(-clearance > accuracy * size + rounding, -clearance, 0)

    def switched(self, which: Array) -> "State":
        return replace(self, branches=self.branches ^ which)

    def on(self, base: Mesh) -> "State":
        """The state on a mesh with these nodes, and with its own edges."""
        grid, find_edges = self.grid, self.grid.problem.edges
        edges = find_edges(self.solution.continuous()[0], self.noise) if find_edges else grid.edges
        if (
            base is grid.base
            and len(edges) == len(grid.edges)
            and (np.abs(edges - grid.edges) < SETTLED).all()
        ):
            return self
        return Grid(grid.problem, base, edges).take(self)


class Jacobian:
    """The problem linearised at a state, and factored."""

    def __init__(self, state: State) -> None:
        self.state, self.grid = state, state.grid
        problem = self.grid.problem
        constraints = problem.statics.constraints
        if problem.joints:
            matrices = problem.joints.linearised(state.solution.slots, state.factor, state.branches)
            fixed, moving = constraints.conditions[: -len(matrices)], constraints.conditions[-len(matrices) :]
            turned = [Condition(old.ports, new) for old, new in zip(moving, matrices, strict=True)]
            constraints = Constraints([*fixed, *turned], problem.statics.system.equations.balance)
        elements = self.grid.elements.with_inputs(self.grid.inputs(state.solution.unknowns, state.factor))
        self.factored = Factored(elements, constraints)

    @cached_property
    def rate(self) -> Discrete:
        """The change with the factor. The residual is affine in that, so a difference is exact."""
        grid, solution, factor = self.grid, self.state.solution, self.state.factor
        more, offsets = max(abs(factor), 1), grid.rising_offsets(solution.slots, factor, self.state.branches)
        rate = self.factored.start(Sides(1, None, grid.sides.jumps, offsets))
        now, then = (grid.imbalance(solution.unknowns, at) for at in (factor, factor + more))
        elements = self.factored.elements
        inputs = {"load": np.zeros((1, 1, elements.forms.load_size)), "trial": rate.unknowns}
        self.factored.correct(
            rate,
            lambda cells: (
                (then(cells) - now(cells)) / more + elements.tabulate(elements.forms.residual, cells, inputs)
            ),
        )
        return rate

    def corrected(self, state: State) -> State:
        """One step towards equilibrium at the same factor."""
        solution = Discrete(self.grid.mesh, state.solution.unknowns.copy(), state.solution.slots.copy())
        if self.grid.problem.joints:
            step = self.factored.start(
                Sides(1, offsets=self.grid.misfit(solution.slots, state.factor, state.branches))
            )
            solution.unknowns += step.unknowns
            solution.slots += step.slots
        self.factored.correct(solution, self.grid.imbalance(solution.unknowns, state.factor))
        return replace(state, solution=solution)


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
        worst &= worst.cumsum().reshape(worst.shape) == 1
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
    contact = state.grid.problem.edges is not None
    jacobians_left, before = MAX_JACOBIANS_IN_CONTACT if contact else MAX_JACOBIANS, np.inf
    for _ in range(MAX_CORRECTIONS):
        state = state.on(state.grid.base)
        fresh = jacobian is None or jacobian.grid is not state.grid
        if jacobian is None or fresh:
            jacobian, jacobians_left = Jacobian(state), jacobians_left - 1
        better = _corrected(jacobian, state, hold)
        change, met = _change(state, better, accuracy)
        if met or (fresh and before / 2 < change < STAGNANT):
            return better, jacobian
        if jacobians_left < 0:
            break
        if fresh or change < before:
            state = better
        if change > STALE * before or contact:
            jacobian = None
        before = change
    raise Diverged


def first_contact(problem: Nonlinear, mesh: Mesh, factor: float, accuracy: float) -> State:
    """The equilibrium under a load that turns nothing far, from all the ground being in contact."""
    unloaded = Grid(problem, mesh, np.empty(0)).unloaded(factor)
    start = _corrected(Jacobian(unloaded), unloaded, None)
    adrift = ADRIFT * np.abs(start.solution.unknowns).max()
    return _settled(lambda guess: (_touch_down(guess, accuracy, adrift), None), start.on(mesh), accuracy)[0]


def _touch_down(state: State, accuracy: float, adrift: float) -> State:
    mesh, jacobian = state.grid.base, None
    for _ in range(MAX_CONTACT_ITERATIONS):
        if jacobian is None or state.grid.problem.edges:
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


def _change(state: State, better: State, accuracy: float) -> tuple[float, bool]:
    """The relative size of a correction, and whether it is within the accuracy or round-off."""
    grid, unknowns = state.grid, better.solution.unknowns
    size, change = dense.largest(unknowns), dense.largest(unknowns - state.solution.unknowns)
    balance = grid.elements.equations.balance
    largest = (np.maximum(size, abs(better.factor) * grid.data_size) / balance).max() * balance + 1e-300
    met = (change <= accuracy * size + ROUND_OFF * largest).all()
    return float((change / (size + SMALL * largest)).max()), bool(met)


def compare_states(coarse: tuple[State, Jacobian], fine: tuple[State, Jacobian]) -> Estimate:
    (state, jacobian), grid = coarse, coarse[0].grid
    fields = state.solution.fields, fine[0].solution.fields
    own_nodes = grid.base.nodes if grid.problem.edges else None
    data = abs(state.factor) * grid.data_size
    return compare_fields(*fields, gains_of(jacobian.factored), grid.problem.statics.system, data, own_nodes)


def _bound(found: tuple[State, Jacobian]) -> Estimate:
    state, jacobian = found
    data = abs(state.factor) * state.grid.data_size
    return bound_fields(state.solution, gains_of(jacobian.factored), state.grid.problem.statics.system, data)


def converge(
    state: State, tolerance: float, jacobian: Jacobian | None = None, coarse: Mesh | None = None
) -> tuple[State, Converged]:
    """From a state near equilibrium to that equilibrium, to the tolerance, or else `Diverged`.

    Refinement starts from the state's own mesh, or from the `coarse` one whose bisection that is.
    """

    def compute(mesh: Mesh) -> tuple[State, Jacobian]:
        nonlocal state
        state, last = equilibrium(state.on(mesh), NEWTON_SHARE * tolerance, jacobian)
        return state, last

    problem = state.grid.problem
    amplification = problem.statics.system.amplification
    # As in a linear solve, a state that is resolved well enough needs no second mesh.
    bound = _bound if amplification < WELL_HELD and problem.edges is None else None
    (state, last), estimate = refine(
        compute, compare_states, coarse or state.grid.base, tolerance, bound=bound
    )
    inherent = INPUT_ROUNDING * amplification
    solved = Solved(last.factored, state.solution, state.grid.data_size)
    return state, Converged(solved, estimate, np.maximum(estimate.relative(), inherent))
