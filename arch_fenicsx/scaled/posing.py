"""Pose a `Problem` as the solver takes it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..errors import InputError, MechanismError
from ..piecewise import Array, gauss, spread
from .conditions import ENDS, Condition
from .equations import Equations
from .mechanisms import SINGULAR, Wording, check_held, has_undetermined_forces, sensitivity
from .names import COEFFICIENTS, FORCES, LOADS, packed, shallowness
from .points import distinct
from .pointwise import Values
from .problem import PointLoad, Problem, data_of, support_matrix
from .sampling import DEGREE, resolve
from .system import Jumps, Loading, System

Functions = dict[str, Callable[[Array], Array]]

# The search for mechanisms needs the coefficients this well, and lives with noise up to the second number.
SURVEY = 1e-15, 1e-3


@dataclass(frozen=True, eq=False)
class Posed:
    system: System
    loading: Loading
    # The coefficients and loads that are functions, and so may be rough
    functions: Functions


def pose(problem: Problem) -> Posed:
    """Refuses a problem that has no unique solution."""
    numbers, functions = data_of(problem)
    matrix = support_matrix(problem)
    jumps = _jumps(problem.point_loads) if problem.point_loads else None
    loads = partial(_values, *_chosen(LOADS, numbers, functions))
    loading = Loading(
        cases=1,
        spread=lambda x: packed(LOADS, loads(x), x.shape)[:, None],
        jumps=jumps,
        offsets=matrix[None, :, -1] if matrix[:, -1].any() else None,
        breakpoints=jumps.x if jumps else np.empty(0),
    )
    system = _system(problem, *_chosen(COEFFICIENTS, numbers, functions), matrix[:, :-1])
    return Posed(system, loading, functions)


def _jumps(loads: Sequence[PointLoad]) -> Jumps:
    size = np.zeros((len(loads), 6))
    size[:, FORCES] = [[-load.f_u, -load.f_w, -load.moment] for load in loads]
    return Jumps(np.array([load.x for load in loads]), np.zeros(len(loads), int), size)


def _chosen(
    names: tuple[str, ...], numbers: dict[str, float], functions: Functions
) -> tuple[dict[str, float], Functions]:
    return (
        {name: number for name, number in numbers.items() if name in names},
        {name: function for name, function in functions.items() if name in names},
    )


def _values(numbers: dict[str, float], functions: Functions, x: Array) -> Values:
    return {**numbers, **{name: function(x) for name, function in functions.items()}}


def _system(problem: Problem, numbers: dict[str, float], functions: Functions, supports: Array) -> System:
    breakpoints = distinct(np.array(problem.breakpoints))
    coefficients = partial(_values, numbers, functions)
    if functions:
        nodes, _ = resolve(functions, breakpoints, *SURVEY)
        epsilon, lam, turn = _typical(coefficients, nodes)
        equations = Equations(coefficients, shallowness(epsilon, lam), nodes)
    else:
        turn = numbers["lam"]
        equations = Equations(numbers, shallowness(numbers["epsilon"], turn), np.array([0.0, 1.0]))
    conditions = [Condition(ENDS, supports)]
    amplification = check_held(equations, conditions, Wording(slope=turn / 2))
    if has_undetermined_forces(equations, conditions):
        raise InputError(
            "With epsilon = 0 and lam = 0 the axial force is undetermined: the beam cannot stretch, "
            "and both supports hold it axially. Give epsilon > 0 or release one end."
        )
    # The paper's supports store no energy, so they cannot cancel the arch's stiffness.
    if problem.extra or not (isinstance(problem.supports, str) and set(problem.supports) <= set("cpsdrf")):
        amplification = max(amplification, sensitivity(equations, supports))
        if amplification > 1 / SINGULAR:
            raise MechanismError(
                "The arch is a mechanism: its supports leave it free to deform without any load. "
                "Check the signs of their springs: they are opposite at the two ends."
            )
    return System(equations, conditions, breakpoints, amplification)


def _typical(coefficients: Callable[[Array], Values], nodes: Array) -> tuple[float, float, float]:
    """The root mean square of ε, the mean of |λ|, and the mean of λ."""
    points, to_series = gauss(DEGREE + 1)
    values, weights = coefficients(spread(nodes, points)), np.diff(nodes)[:, None] * to_series[:, 0]
    epsilon, lam = values["epsilon"], values["lam"]
    return math.sqrt((weights * epsilon**2).sum()), (weights * abs(lam)).sum(), (weights * lam).sum()
