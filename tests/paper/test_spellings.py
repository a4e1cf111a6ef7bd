"""Functions written as for NumPy and as for DOLFINx both give what they mean."""

import math
from dataclasses import replace

import numpy as np
import pytest
from helpers import clamped, worst_error
from scipy.integrate import quad
from scipy.interpolate import CubicSpline

from arch_fenicsx import DPG, Exact, InputError, Problem, ReducedStrainFEM, solve
from arch_fenicsx.fields import COEFFICIENTS, LOADS
from arch_fenicsx.paper.problem import BOUNDS
from arch_fenicsx.sweeps.fingerprint import fingerprint


def shifted_in_place(x):
    x += 1
    return x


def first_row_in_place(x):
    x[0] += 1
    return x[0]


def step_by_mask(x):
    values = np.zeros(x.shape[1])
    values[x[0] > 0.5] = 1
    return values


def step_with_a_shortcut(x):
    return np.where(x > 0.5, 1, 0) if (x > 0.5).any() else 0


MEANINGS = {
    "line": lambda x: 1 + x,
    "sine": math.sin,
    "two": lambda x: 2,
    "step": lambda x: x > 0.5,
}
SPELLINGS = {
    "line": [
        lambda x: 1 + x[0],
        lambda x: 1 + x[0] + 5 * x[1] - x[2],
        lambda x: 1 + x[0, :],
        lambda x: 1 + x[:1],
        lambda x: 1 + np.linalg.norm(x, axis=0),
        lambda x: np.ones(x.shape[-1]) + x[0],
        lambda x: [1 + point[0] for point in x.T],
        first_row_in_place,
        lambda x: 1 + x,
        lambda x: 1 + np.atleast_2d(x)[0],
        lambda x: np.ones(len(x)) + x,
        lambda x: np.interp(x, [0, 1], [1, 2]),
        CubicSpline([0, 0.5, 1], [1, 1.5, 2]),
        np.polynomial.Polynomial([1, 1]),
        shifted_in_place,
        # Given three rows, these also give each point a value, but another.
        lambda x: 1 + np.full(3, 1 / 3) @ (np.ones((3, 1)) * x),
        lambda x: np.vstack([1 + x, 5 - x]).min(axis=0),
    ],
    "sine": [
        lambda x: np.sin(x[0]),
        lambda x: np.sin(x)[0],
        lambda x: np.vectorize(math.sin)(x[0]),
        np.sin,
        np.vectorize(math.sin),
        lambda x: [math.sin(point) for point in x],
    ],
    "two": [
        lambda x: np.zeros(x.shape[1]) + 2,
        lambda x: 2 * np.ones_like(x[0]),
        lambda x: 2 + 0 * x[0],
        lambda x: 2.0,
        lambda x: 2 * np.ones(len(x)),
        lambda x: np.full(x.shape, 2),
        lambda x: np.full(x.shape[-1], 2),
        lambda x: np.full(x.size, 2),
    ],
    "step": [
        lambda x: np.where(x[0] > 0.5, 1, 0),
        lambda x: np.piecewise(x[0], [x[0] > 0.5], [1, 0]),
        lambda x: x[0] > 0.5,
        step_by_mask,
        lambda x: np.where(x > 0.5, 1, 0),
        lambda x: np.piecewise(x, [x > 0.5], [1, 0]),
        lambda x: [1 if point > 0.5 else 0 for point in x],
        step_with_a_shortcut,
    ],
}


def cantilever(load, **more):
    return Problem(0.1, 0, 0, "cf", f_w=load, **more)


@pytest.mark.parametrize(("meaning", "load"), [(name, f) for name in SPELLINGS for f in SPELLINGS[name]])
def test_a_cantilever_carries_what_the_load_means(meaning, load):
    moment = quad(lambda x: x * MEANINGS[meaning](x), 0, 1, points=[0.5])[0]
    for method in (DPG(), Exact()):
        assert solve(cantilever(load), method).traces["m"][0] == pytest.approx(moment, rel=1e-8)


@pytest.mark.parametrize("name", COEFFICIENTS + LOADS)
def test_every_coefficient_and_load(name):
    def solved(function):
        given = {name: function} if name in BOUNDS else {"extra": {name: function}}
        return solve(replace(clamped(), **given), mesh=8)

    assert worst_error(solved(lambda x: 1 + x[0]), solved(lambda x: 1 + x)) == 0


def test_the_fem():
    first, second = (solve(clamped(f_w=f), ReducedStrainFEM(), mesh=8) for f in (lambda x: x[0], lambda x: x))
    assert worst_error(first, second) == 0


def patch(x):
    """Too narrow for the trial points."""
    return abs(x - 0.4005) < 0.0005


@pytest.mark.parametrize(
    "load",
    [
        patch,
        lambda x: patch(x[0]),
        lambda x: np.ones(x.shape[-1]) * patch(x[0]),
        lambda x: 1 * patch(x) if patch(x).any() else 0,
    ],
)
def test_a_narrow_load_is_not_taken_for_a_constant(load):
    assert solve(cantilever(load, breakpoints=[0.4, 0.401])).traces["q"][0] == pytest.approx(1e-3, rel=1e-8)


@pytest.mark.parametrize(
    "load",
    [
        lambda x: x - x[0],
        lambda x: x / x.max(),
        lambda x: x.mean(),
        lambda x: x[0, 0],
        lambda x: len(x),
        lambda x: np.linspace(0, 1, len(x)),
        lambda x: np.where(x[0] < 0.5, x, 0),
        lambda x: math.sin(x[0]),
        lambda x: 1 if patch(x[0]) else 0,
        lambda x: np.vstack([x[0], x[1]]),
    ],
)
def test_what_has_no_one_meaning_is_refused(load):
    with pytest.raises(InputError, match=r"f_w .*x\[0\]"):
        solve(cantilever(load, breakpoints=[0.4, 0.401]))


def test_solving_leaves_the_fingerprint_of_a_problem():
    problem = cantilever(lambda x: 1 + x[0])
    before = fingerprint(problem)
    solve(problem)
    assert fingerprint(problem) == before
