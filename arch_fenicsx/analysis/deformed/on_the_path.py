"""The forces in a state of a load path, and the factor at which they first use up the strength."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...dpg.comparison import Solved
from ...dpg.factored import Discrete
from ...dpg.refinement import Estimate
from ...model.combinations import Choice
from ...model.frame.loading import combined
from ...results.records import CaseRecord
from ...results.values import Extreme, Rating
from ...studies.nonlinear import newton
from ...studies.nonlinear.state import Discretised, State
from ...studies.path import CURVE, Passed
from ...studies.static import Converged
from ..response import respond
from ..summary import summarise, with_utilisation
from .case import DeformedCase
from .tracing import CaseTracer

# The factor at which the strength is reached is found in so many trials at most.
MAX_TRIALS = 30


class _End(NamedTuple):
    """One end of a bracket: a load factor, and by how much its utilisation exceeds 1."""

    factor: float
    miss: float

    def halved(self) -> "_End":
        return self._replace(miss=self.miss / 2)


def _state_of(deformed: DeformedCase, passed: Passed) -> State:
    """Return a state of the path as the weighted sum of its solutions, on the mesh of the first."""
    grid = Discretised(deformed.problem, passed.solutions[0].mesh, np.empty(0))
    on_grid = [
        own if own.mesh is grid.mesh else grid.adopt(own, passed.factor).solution for own in passed.solutions
    ]
    unknowns = np.tensordot(passed.weights, [own.unknowns for own in on_grid], 1)
    slots = np.tensordot(passed.weights, [own.slots for own in on_grid], 1)
    solution = Discrete(grid.mesh, unknowns, slots)
    return replace(grid.adopt(solution, passed.factor), solution=solution)


def _result(deformed: DeformedCase, choice: Choice, state: State) -> CaseRecord:
    structure = deformed.arch.structure
    size = state.solution.largest()
    estimate = Estimate((), 0 * size, size, state.noise[None], lambda: size)
    converged = Converged(Solved(state.grid.plain, state.solution, size), estimate, np.array([CURVE]))
    response = respond(deformed.arch, [combined([(state.factor, deformed.case)])], converged, deformed)
    factors = {case: state.factor * factor for case, factor in choice.factors.items()}
    (result,) = summarise(structure, [choice.combination.name], response).values()
    result = result.with_imperfection(deformed.imperfection_size, deformed.bow)
    result = replace(result, choice=replace(choice, factors=factors))
    if structure.checks:
        return with_utilisation(result)
    return result


def result_in(deformed: DeformedCase, choice: Choice, passed: Passed) -> CaseRecord:
    """Return the results in one state of the path."""
    return _result(deformed, choice, _state_of(deformed, passed))


def strength_reached(tracer: CaseTracer, choice: Choice) -> Rating | None:
    """Return the least factor, up to the critical one, at which a utilisation is 1, and where that is."""
    deformed = tracer.deformed
    states = tracer.states
    if tracer.critical:
        states = states[: tracer.factors.index(tracer.critical.factor) + 1]
    low = _End(factor=0.0, miss=-1.0)
    for before, passed in pairwise(states):
        found = result_in(deformed, choice, passed).utilisation
        assert found is not None
        reached = _End(passed.factor, found.value - 1)
        if found.value >= 1:
            return _between(deformed, choice, _state_of(deformed, before), low, reached, found)
        low = reached
    return None


def _between(
    deformed: DeformedCase, choice: Choice, start: State, low: _End, high: _End, found: Extreme
) -> Rating:
    """Close in by the Illinois rule, from the state at the low end and the utilisation at the high one.

    SciPy's finders need a value at the very factor that they ask for. Here Newton's method may not reach it.
    """
    factor = high.factor
    last_miss = 0.0
    for _ in range(MAX_TRIALS):
        if abs(found.value - 1) <= CURVE:
            break
        factor = low.factor + (high.factor - low.factor) * low.miss / (low.miss - high.miss)
        while (state := _equilibrium_at(factor, start)) is None:
            factor = (low.factor + factor) / 2
            if factor - low.factor < CURVE * low.factor:
                return Rating(low.factor, found)
        found = _result(deformed, choice, state).utilisation or found
        miss = found.value - 1
        # An end that stays twice in a row counts half, so that it is replaced in its turn.
        if miss < 0:
            start = state
            low = _End(factor, miss)
            if last_miss < 0:
                high = high.halved()
        else:
            high = _End(factor, miss)
            if last_miss > 0:
                low = low.halved()
        last_miss = miss
    return Rating(float(factor), found)


def _equilibrium_at(factor: float, start: State) -> State | None:
    """Return the state at a load factor, or None if Newton's method does not reach it from the start."""
    try:
        guess = start.plus(start.grid.plain.start(start.grid.sides), factor - start.factor)
        state, _ = newton.equilibrium(guess, CURVE / 100)
    except newton.Diverged:
        return None
    return state
