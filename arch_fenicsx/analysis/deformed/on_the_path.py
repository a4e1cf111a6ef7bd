"""The forces in a state of a load path, and the factor at which they first use up the strength."""

from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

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

MAX_TRIALS = 30


def _state_of(deformed: DeformedCase, passed: Passed) -> State:
    grid = Discretised(deformed.problem, passed.solutions[0].mesh, np.empty(0))
    each = [
        own if own.mesh is grid.mesh else grid.adopt(own, passed.factor).solution for own in passed.solutions
    ]
    unknowns, slots = (
        np.tensordot(passed.weights, [getattr(own, name) for own in each], 1)
        for name in ("unknowns", "slots")
    )
    solution = Discrete(grid.mesh, unknowns, slots)
    return replace(grid.adopt(solution, passed.factor), solution=solution)


def _result(deformed: DeformedCase, choice: Choice, state: State) -> CaseRecord:
    structure, size = deformed.arch.structure, state.solution.largest()
    estimate = Estimate((), 0 * size, size, state.noise[None], lambda: size)
    converged = Converged(Solved(state.grid.plain, state.solution, size), estimate, np.array([CURVE]))
    response = respond(deformed.arch, [combined([(state.factor, deformed.case)])], converged, deformed)
    factors = {case: state.factor * factor for case, factor in choice.factors.items()}
    (result,) = summarise(structure, [choice.combination.name], response).values()
    result = replace(
        result.with_imperfection(deformed.imperfection_size), choice=replace(choice, factors=factors)
    )
    return with_utilisation(result) if structure.checks else result


def result_in(deformed: DeformedCase, choice: Choice, passed: Passed) -> CaseRecord:
    return _result(deformed, choice, _state_of(deformed, passed))


def strength_reached(tracer: CaseTracer, choice: Choice) -> Rating | None:
    """The least factor, up to the critical one, at which a utilisation is 1, and where that is."""
    deformed, low = tracer.deformed, (0.0, 0.0)
    states = (
        tracer.states[: tracer.factors.index(tracer.critical.factor) + 1]
        if tracer.critical
        else tracer.states
    )
    for before, passed in pairwise(states):
        found = result_in(deformed, choice, passed).utilisation
        assert found is not None
        if found.value >= 1:
            return _between(deformed, choice, _state_of(deformed, before), low, (passed.factor, found))
        low = passed.factor, found.value
    return None


def _between(
    deformed: DeformedCase,
    choice: Choice,
    start: State,
    low: tuple[float, float],
    high: tuple[float, Extreme],
) -> Rating:
    """By the Illinois rule, from a state below 1 with its factor and its utilisation, to one above."""
    (below, miss_below), (above, found) = (low[0], low[1] - 1), high
    factor, miss_above, last = above, found.value - 1, 0.0
    for _ in range(MAX_TRIALS):
        if abs(found.value - 1) <= CURVE:
            break
        factor = below + (above - below) * miss_below / (miss_below - miss_above)
        state = None
        while state is None:
            with suppress(newton.Diverged):
                guess = start.plus(start.grid.plain.start(start.grid.sides), factor - start.factor)
                state = newton.equilibrium(guess, CURVE / 100)[0]
            if state is None and (factor := (below + factor) / 2) - below < CURVE * below:
                return Rating(below, found)
        found = _result(deformed, choice, state).utilisation or found
        if (miss := found.value - 1) < 0:
            start, below, miss_below, miss_above = state, factor, miss, miss_above / (2 if last < 0 else 1)
        else:
            above, miss_above, miss_below = factor, miss, miss_below / (2 if last > 0 else 1)
        last = miss
    return Rating(float(factor), found)
