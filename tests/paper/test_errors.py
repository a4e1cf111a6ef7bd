"""A solution's distance from given functions, and that of the best polynomials."""

import math

import numpy as np
import pytest
from helpers import FIELDS, clamped

from arch_fenicsx import DPG, Exact, InputError, solve

BEAM = clamped(0, 0, 0, "cf", f_w=2)


def test_functions_in_either_spelling_and_numbers_are_a_reference():
    exact = {"m": lambda x: (1 - x) ** 2, "q": lambda x: 2 - 2 * x[0], "n": 0}
    found = solve(BEAM, DPG(degree=1), mesh=4).errors(exact)
    expected = solve(BEAM, DPG(degree=1), mesh=4).errors(solve(BEAM, Exact()))
    assert list(found) == ["m", "q", "n"]
    assert found == pytest.approx({name: expected[name] for name in exact}, rel=1e-9, abs=1e-13)


def test_the_best_lines_miss_a_parabola_by_its_second_legendre_term():
    best = solve(BEAM, DPG(degree=1), mesh=4).best_errors({"m": lambda x: (1 - x) ** 2, "q": lambda x: x})
    assert best == pytest.approx({"m": 1 / (6 * 4**2), "q": 0}, rel=1e-12, abs=1e-14)


def test_a_layer_or_a_jump_inside_an_element_is_integrated():
    solution = solve(BEAM, DPG(degree=1), mesh=1)
    width = 1e-7
    # q is 2 − 2x, so the error is the layer itself.
    layered = solution.errors({"q": lambda x: 2 - 2 * x + np.exp((x - 1) / width)})
    assert layered["q"] == pytest.approx(math.sqrt(width / 2 / (4 / 3 + width / 2)), rel=1e-6)
    # A step of height 1 on (0, a) has the Legendre coefficients a and −√3 a (1 − a).
    a = 0.3
    best = solution.best_errors({"q": lambda x: np.where(x < a, 1, 0)})
    assert best["q"] == pytest.approx(math.sqrt(1 - a - 3 * a * (1 - a) ** 2), rel=1e-10)


def test_the_default_norm_comes_near_the_best_polynomials():
    exact = solve(clamped(), Exact())
    solution = solve(clamped(), DPG(degree=1), mesh=12)
    errors = solution.errors(exact)
    best = solution.best_errors(exact)
    assert all(1 - 1e-9 < errors[name] / best[name] < 1.01 for name in FIELDS)


@pytest.mark.parametrize(
    ("reference", "message"),
    [
        (np.sin, "a Solution, or a dict"),
        ({}, "a Solution, or a dict"),
        ({"theta2": np.sin}, "A key of reference must be a field.*theta"),
        ({"w": "x"}, r"reference\['w'\] must be a finite number"),
        ({"w": math.sin}, r"reference\['w'\] must be a function of a NumPy array"),
        ({"w": lambda x: np.sqrt(x - 0.5)}, r"reference\['w'\] must be finite"),
    ],
)
def test_a_wrong_reference_is_refused(reference, message):
    solution = solve(BEAM, mesh=2)
    for measure in (solution.errors, solution.best_errors):
        with pytest.raises(InputError, match=message):
            measure(reference)
