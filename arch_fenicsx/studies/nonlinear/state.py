"""A nonlinear problem, its states on a mesh, and their Jacobians."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...dpg.compiling.terms import data_input, with_nonlinear_terms
from ...dpg.condensation import Condensation, Inputs
from ...dpg.factored import ROUND_OFF, Discrete, Factored, Sides, UndeterminedError, end_values
from ...dpg.loading import Loading
from ...dpg.memory import COARSER, Footprint
from ...dpg.meshes import Mesh, with_edges
from ...dpg.reading.functions import evaluate
from ...dpg.traces.conditions import Conditions
from ...dpg.traces.constraints import DependentError
from ...errors import InputError
from ...forms.theory import LargeDisplacements, Terms
from ...numerics.piecewise import Array, Piecewise, gauss, spread
from ..footprints import NEWTON, Live
from ..static import Statics

# An edge that has moved by less keeps its node: the error is the square of this.
SETTLED = 1e-9


class Term(NamedTuple):
    """Further terms of the equations, with their data at x: a fixed part, and one that rises with the
    load."""

    terms: Terms
    fixed: Callable[[Array], Any]
    rising: Callable[[Array], Any] | None = None


@dataclass(frozen=True, eq=False)
class Nonlinear:
    """One load case, which rises with a factor. The terms and the joints' laws may both be nonlinear."""

    statics: Statics
    loading: Loading
    terms: tuple[Term, ...] = ()
    # Other laws for the same ports, in place of the frame's own
    other_conditions: Conditions | None = None
    # From the fields and their round-off to the points where a term switches on or off, if one does
    edges: Callable[[Piecewise, Array], Array] | None = None
    # Whether the mesh may be refined. If not, the method is that of `fixed_tests.py`.
    adaptive: bool = True

    @property
    def conditions(self) -> Conditions:
        return self.other_conditions or self.statics.frame.conditions

    @property
    def may_switch(self) -> bool:
        return len(self.conditions.first_branches) > 0

    @property
    def hints(self) -> LargeDisplacements:
        theory = self.statics.frame.theory
        if theory.large is None:
            raise InputError(
                f"The theory of {theory.name} has no `large`, which it takes to follow a nonlinear problem "
                "and to judge its stability. See forms/in_plane.py."
            )
        return theory.large

    def footprint(self, mesh: Mesh, live: Live, cases: int = 1) -> Footprint:
        return self.statics.footprints(mesh).nonlinear(live, self.adaptive, cases)

    def check_size(self, mesh: Mesh, live: Live, what: str, cases: int = 1) -> None:
        """Refuse a study that would pass the limit on memory."""
        self.footprint(mesh, live, cases).check(mesh.size, f"At degree {mesh.degree}, {what}", COARSER)

    def field(self, name: str) -> int:
        return int(self.statics.frame.theory.fields._fields.index(name))

    def strains(self, solution: Discrete) -> tuple[float, float]:
        """The greatest elastic shortening, and the greatest strain with shear, at the elements' middles.

        Both are 0 unless the displacements are large.
        """
        frame, middle = self.statics.frame, np.array([0.5])
        for term in self.terms:
            if term.terms is self.hints.terms:
                x, fields = spread(solution.mesh.nodes, middle), solution.fields[0].sample(middle)
                data = frame.theory.fields(*fields), frame.equations.coefficients(x), term.fixed(x)
                stretch, shear = evaluate(self.hints.strains, x, *data)
                return float(-stretch.min()), float(np.hypot(stretch, shear).max())
        return 0.0, 0.0


class Discretised:
    """The problem on the mesh that is being refined, its `base`, with further nodes at these edges."""

    def __init__(self, problem: Nonlinear, base: Mesh, edges: Array) -> None:
        self.problem, self.base, self.edges = problem, base, edges
        self.mesh = with_edges(problem.statics.frame, base, edges, SETTLED)
        problem.check_size(self.mesh, NEWTON, "a nonlinear solve")
        frame, terms = problem.statics.frame, problem.terms
        forms, self._imbalance = with_nonlinear_terms(
            problem.statics.forms, tuple(term.terms for term in terms)
        )
        self.elements = Condensation(frame.equations, forms, self.mesh, {})
        self.plain, self.sizes = Factored(self.elements, frame.constraints), frame.equations.sizes
        loading, x = problem.loading, self.elements.x
        load = loading.spread(x) if loading.spread else None
        self.sides = Sides(1, load, loading.on_elements(self.mesh.nodes), loading.offsets)
        self._load = np.zeros((1, 1, forms.load_size)) if load is None else load.reshape(len(x), 1, -1)
        self._fixed = data_input([term.fixed(x) for term in terms], x.shape)
        rising = [term.rising(x) if term.rising else (0,) * len(term.terms.data._fields) for term in terms]
        self._rising = data_input(rising, x.shape)
        # Whether the factor acts inside the elements, and not only through jumps and conditions
        self.rises_inside = bool(self._load.any() or self._rising.any())
        offsets = self._at_rest().rising_offsets()
        self.data_size = self.plain.data(
            Sides(1, loading.gross(x) if loading.gross else load, self.sides.jumps, offsets)
        )

    @cached_property
    def linear(self) -> Condensation:
        """The elements without the terms."""
        return self.problem.statics.factor_at_rest(self.mesh).elements

    def inputs(self, unknowns: Array, factor: float) -> Inputs:
        return {
            "state": unknowns,
            "applied": factor * self._load,
            "data": self._fixed + factor * self._rising,
        }

    def linearised(self, unknowns: Array, factor: float) -> Condensation:
        """Return the elements of the Jacobian. If only the joints are nonlinear, all states share them."""
        if self.problem.terms:
            return self.elements.with_inputs(self.inputs(unknowns, factor))
        return self._linearised_at_rest

    @cached_property
    def _linearised_at_rest(self) -> Condensation:
        return self.elements.with_inputs(self.inputs(self._at_rest().solution.unknowns, 0.0))

    def imbalance(self, unknowns: Array, factor: float) -> Callable[[slice], Array]:
        inputs = self.inputs(unknowns, factor)
        return lambda cells: self.elements.tabulate(self._imbalance, cells, inputs)

    def _at_rest(self) -> "State":
        return State(self, self.plain.start(Sides(1)), 0.0, self.problem.conditions.first_branches)

    def unloaded(self, factor: float = 0.0) -> "State":
        """No fields, and the traces that the load at this factor prescribes."""
        return self._at_rest().plus(self.plain.start(self.sides), factor)

    def adopt(self, solution: Discrete, factor: float) -> "State":
        """A solution from any mesh, with each switch on the branch that it asks for."""
        state = self.take(State(self, solution, factor, self.problem.conditions.first_branches))
        return state.switched(state.wrong(0) > 0) if self.problem.may_switch else state

    def take(self, state: "State") -> "State":
        """A state from another mesh."""
        mesh, fields, terms = self.mesh, state.solution.continuous(), self.mesh.degree + 1
        series = Piecewise.through(mesh.nodes, fields(spread(mesh.nodes, gauss(terms)[0]))).coefficients
        solution, at_joints = self.plain.start(Sides(1)), self.plain.constraints.wiring.slots
        solution.by_field[:, 0, :terms] = (series[0] / end_values(terms)).transpose(1, 2, 0)
        solution.slots[0] = np.vstack([state.solution.slots[0, :at_joints], fields(mesh.nodes, "left")[0].T])
        self.plain.place_traces(
            solution, None if self.sides.jumps is None else state.factor * self.sides.jumps
        )
        return replace(state, grid=self, solution=solution)


@dataclass(frozen=True, eq=False)
class State:
    grid: Discretised
    solution: Discrete
    factor: float
    branches: Array  # of the joints' switches

    @property
    def noise(self) -> Array:
        """The round-off that the load leaves in each field, even if the supports take all of it."""
        sizes = self.grid.sizes
        return ROUND_OFF * abs(self.factor) * (self.grid.data_size / sizes).max() * sizes

    def plus(self, rate: Discrete, amount: float) -> "State":
        """The state at a factor that is higher by this amount, if it changes at this rate."""
        unknowns = self.solution.unknowns + amount * rate.unknowns
        slots = self.solution.slots + amount * rate.slots
        return State(self.grid, Discrete(rate.mesh, unknowns, slots), self.factor + amount, self.branches)

    def at_ports(self, solution: Discrete | None = None) -> Array:
        """The traces at the joints' ports: its own, or those of another solution on its mesh."""
        return (solution or self.solution).slots[0, self.grid.plain.constraints.wiring.port_slots].ravel()

    def misfit(self, more: float = 0.0) -> Array:
        """What the nonlinear laws leave over, as offsets, if the factor were so much `more`."""
        return self.grid.problem.conditions.misfit(self.factor + more, self.at_ports(), self.branches)[None]

    def rising_offsets(self) -> Array | None:
        """How the conditions change with the factor. They are affine in that, so a difference is exact."""
        offsets, more = self.grid.sides.offsets, max(abs(self.factor), 1)
        if self.grid.problem.conditions.is_affine:
            return offsets
        rising = (self.misfit(more) - self.misfit()) / more
        return rising if offsets is None else rising + offsets

    def clearances(self) -> tuple[Array, Array]:
        """How far each switch is from asking for its other branch, and the round-off in that."""
        traces, sizes = self.at_ports(), np.abs(self.solution.slots).max(axis=(0, 1))
        rounding = ROUND_OFF * np.tile(sizes, len(traces) // len(sizes))
        values, _, noise = self.grid.problem.conditions.switches(self.factor, traces, self.branches, rounding)
        return np.where(self.branches, values, -values), noise

    def clearance_rates(self, rate: Discrete) -> Array:
        """Their change with the factor, if the solution changes at this rate."""
        switches, more = self.grid.problem.conditions.switches, max(abs(self.factor), 1)
        (now, moved, _), (then, _, _) = (
            switches(factor, self.at_ports(), self.branches, self.at_ports(rate))
            for factor in (self.factor, self.factor + more)
        )
        return np.where(self.branches, 1, -1) * (moved + (then - now) / more)

    def wrong(self, accuracy: float) -> Array:
        """By how much each switch is on the wrong branch, or 0 if that is within the accuracy."""
        clearance, rounding = self.clearances()
        sizes = np.maximum(
            np.abs(self.solution.slots).max(axis=(0, 1)), abs(self.factor) * self.grid.data_size
        )
        size = sizes.max()
        if self.grid.problem.statics.frame.theory.large is None:
            # These fields may be in any units, and a clearance in those of the smallest.
            size = (sizes / self.grid.sizes).max() * self.grid.sizes.min()
        return np.where(-clearance > accuracy * size + rounding, -clearance, 0)

    def switched(self, which: Array) -> "State":
        return replace(self, branches=self.branches ^ which)

    def on(self, base: Mesh) -> "State":
        """The state on a mesh with these nodes, and with its own edges."""
        grid, find_edges = self.grid, self.grid.problem.edges
        if base is grid.base and not find_edges:
            return self
        edges = find_edges(self.solution.continuous()[0], self.noise) if find_edges else grid.edges
        if (
            base is grid.base
            and len(edges) == len(grid.edges)
            and (np.abs(edges - grid.edges) < SETTLED).all()
        ):
            return self
        return Discretised(grid.problem, base, edges).take(self)


class Jacobian:
    """The problem linearised at a state, and factored."""

    def __init__(self, state: State) -> None:
        self.state, self.grid = state, state.grid
        conditions, frame = self.grid.problem.conditions, self.grid.problem.statics.frame
        constraints = frame.constraints
        if not conditions.is_affine:
            try:
                constraints = frame.constrained(
                    conditions.entries(state.factor, state.at_ports(), state.branches)
                )
            except DependentError as error:
                raise UndeterminedError(str(error)) from None
        elements = self.grid.linearised(state.solution.unknowns, state.factor)
        if self.grid.problem.adaptive:
            self.factored = Factored(elements, constraints)
        else:
            from .fixed_tests import FixedTests  # SciPy is slow to import

            self.factored = FixedTests(elements, constraints, self.grid.linear)

    @cached_property
    def rate(self) -> Discrete:
        """The change with the factor. The residual is affine in that, so a difference is exact."""
        grid, solution, factor = self.grid, self.state.solution, self.state.factor
        more, elements = max(abs(factor), 1), self.factored.elements
        rate = self.factored.start(Sides(1, None, grid.sides.jumps, self.state.rising_offsets()))
        now, then = (grid.imbalance(solution.unknowns, at) for at in (factor, factor + more))
        inputs = {"load": np.zeros((1, 1, elements.forms.load_size)), "trial": rate.unknowns}

        def residual_on(cells: slice) -> Array:
            residual = elements.tabulate(elements.forms.residual, cells, inputs)
            if grid.rises_inside:
                residual += (then(cells) - now(cells)) / more
            return residual

        self.factored.correct(rate, residual_on)
        return rate

    def corrected(self, state: State) -> State:
        """One step towards equilibrium at the same factor."""
        solution = Discrete(self.grid.mesh, state.solution.unknowns.copy(), state.solution.slots.copy())
        if not self.grid.problem.conditions.is_affine:
            step = self.factored.start(Sides(1, offsets=state.misfit()))
            solution.unknowns += step.unknowns
            solution.slots += step.slots
        self.factored.correct(solution, self.grid.imbalance(solution.unknowns, state.factor))
        return State(state.grid, solution, state.factor, state.branches)
