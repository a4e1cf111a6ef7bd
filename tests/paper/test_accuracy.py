"""The balanced norm, and solving to a tolerance."""

import itertools

import numpy as np
import pytest
from helpers import FIELDS, clamped, worst_error
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial import legendre

from arch_fenicsx import DPG, AccuracyError, Exact, PointLoad, solve

LOADS = {
    "smooth": lambda c: {"f_u": np.cos, "f_w": np.sin},
    "kink": lambda c: {"f_u": lambda x: np.abs(x - c), "f_w": np.cos},
    "jump": lambda c: {"f_u": 0.5, "f_w": lambda x: np.where(x > c, 1.0, -0.3)},
    "peak": lambda c: {"f_u": 0.5, "f_w": lambda x: 1 / (1 + ((x - c) / 0.002) ** 2)},
    "box": lambda c: {"f_u": 0.01, "f_w": lambda x: np.abs(x - c) < 0.005},
    "root": lambda c: {"f_u": np.sqrt, "f_w": np.cos},
    "waves": lambda c: {"f_u": 0.01, "f_w": lambda x: np.sin(150 * x + c) + x},
    "points": lambda c: {"point_loads": [PointLoad(c, 1, 2, 3), PointLoad(c + 1e-10, f_w=-1)]},
}


@pytest.mark.parametrize(("degree", "count"), [(1, 12), (4, 5)])
@pytest.mark.parametrize("supports", ["cc", "pp", "cs", "fc"])
def test_the_balanced_norm_is_as_good_as_the_best_polynomial(degree, count, supports):
    points, weights = legendre.leggauss(20)
    x = (np.arange(count)[:, None] + (points + 1) / 2) / count
    basis = legendre.legvander(points, degree)
    project = (basis * weights[:, None] * (np.arange(degree + 1) + 0.5)) @ basis.T
    for epsilon, lam in itertools.product([1e-6, 1e-3, 0.1], [0, 0.003, 1, 6.2]):
        problem = clamped(epsilon, 3, lam, supports)
        solution, exact = solve(problem, DPG(degree), mesh=count), solve(problem, Exact())
        for name in FIELDS:
            true = exact.evaluate(name, x)
            parts = (solution.evaluate(name, x) - true, true @ project - true, true)
            error, best, norm = (np.sqrt((part**2 @ weights).sum()) for part in parts)
            assert error <= max(1.05 * best, 1e-9 * norm), (epsilon, lam, name)


@pytest.mark.parametrize("load", LOADS)
@given(
    st.sampled_from([1e-6, 1e-3, 0.1]),
    st.sampled_from([0, 0.003, 1, 3, 6.2]),
    st.sampled_from(["cc", "pp", "cs", "fc", "cd", "pr"]),
    st.sampled_from([1e-3, 1e-6, 1e-8, 1e-10]),
    st.floats(0.02, 0.98),
)
def test_the_true_error_is_within_the_tolerance(load, epsilon, lam, supports, tolerance, place):
    problem = clamped(epsilon, 3, lam, supports, **LOADS[load](place))
    solution = solve(problem, tolerance=tolerance)
    assert worst_error(solution, solve(problem, Exact())) <= tolerance
    assert solution.error_estimate <= tolerance


def test_a_named_breakpoint_finds_what_sampling_cannot():
    def spike(x):
        return np.where((x > 0.4) & (x < 0.400001), 1e6, 0)

    solution = solve(clamped(lam=0, supports="cf", f_w=spike, breakpoints=[0.4, 0.400001]))
    assert solution.evaluate("m", 0) == pytest.approx(0.4000005, rel=1e-9)


@pytest.mark.parametrize("method", [DPG(1), DPG(1, test_norm="standard"), DPG(1, 1, "standard")])
def test_a_given_degree_is_kept(method):
    solution = solve(clamped(), method, tolerance=1e-3)
    assert solution.degree == 1
    assert worst_error(solution, solve(clamped(), Exact())) < 1e-3


def test_the_degree_follows_the_tolerance():
    assert solve(clamped(), tolerance=1e-3).degree < solve(clamped(), tolerance=1e-10).degree


def test_fields_that_vanish_are_held_to_round_off():
    solution, x = solve(clamped(0, 0, 2, f_w=3), tolerance=1e-10), np.linspace(0, 1, 50)
    assert solution.evaluate("n", x) == pytest.approx(1.5, rel=1e-13)
    assert max(np.abs(solution.evaluate(name, x)).max() for name in ("u", "w", "theta", "q", "m")) < 1e-14
    assert not solve(clamped(f_w=0)).evaluate("m", x).any()


def test_a_field_near_round_off_is_said_to_be():
    problem = clamped(1e-6, 1, 6, f_w=1)
    with pytest.warns(UserWarning, match="round-off"):
        solution = solve(problem)
    assert 1e-8 < worst_error(solution, solve(problem, Exact())) < 10 * solution.error_estimate < 1e-2


def test_a_norm_that_locks_is_not_believed():
    problem = clamped(1e-8, 0, 1e-4, f_w=1)
    solution = solve(problem, DPG(1, test_norm="standard"), tolerance=1e-3)
    assert worst_error(solution, solve(problem, Exact())) < 1e-3


def test_a_jump_on_an_arch_that_is_soft_in_shear():
    problem = clamped(1, 1e4, 2, **LOADS["jump"](0.3))
    assert worst_error(solve(problem), solve(problem, Exact())) < 1e-8


def test_a_jump_on_a_nearly_straight_beam():
    problem = clamped(0.01, 3, 1e-6, f_w=lambda x: x > 0.031)
    assert worst_error(solve(problem), solve(problem, Exact())) < 1e-8


def test_noise_below_the_tolerance_is_no_obstacle():
    solution = solve(clamped(f_w=lambda x: np.sin(x).round(6)), tolerance=1e-3)
    assert worst_error(solution, solve(clamped(f_w=np.sin), Exact())) < 1e-3


@pytest.mark.parametrize("gap", [1e-2, 1e-4, 1e-5])
@pytest.mark.parametrize("load", ["smooth", "jump"])
def test_near_a_mechanism(gap, load):
    problem = clamped(1e-3, 3, np.pi / 2 - gap, "sd", **LOADS[load](0.3))
    assert worst_error(solve(problem), solve(problem, Exact())) < 1e-8


@pytest.mark.parametrize(
    ("problem", "method", "tolerance"),
    [
        (clamped(lam=np.pi / 2 - 1e-10, supports="sd"), DPG(), 1e-8),
        (clamped(), DPG(), 1e-17),
        (clamped(), DPG(0), 1e-9),
        (clamped(f_w=lambda x: np.abs(x - 0.3137) ** -0.9), DPG(), 1e-6),
        (clamped(f_w=lambda x: np.sin(1e9 * x)), DPG(), 1e-6),
    ],
    ids=["mechanism", "round-off", "size", "pole", "noise"],
)
def test_what_cannot_be_reached_is_said(problem, method, tolerance):
    with pytest.raises(AccuracyError, match=r"\de[-+]\d"):
        solve(problem, method, tolerance=tolerance)
