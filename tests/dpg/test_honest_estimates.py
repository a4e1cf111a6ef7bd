"""Answers that once were quietly wrong, and their whole kinds."""

import warnings

import numpy as np
import pytest
import ufl
from helpers import FIELDS, clamped
from hypothesis import given
from hypothesis import strategies as st

from arch_fenicsx import DPG, AccuracyError, Exact, Problem, solve
from arch_fenicsx.forms import adjoint


@pytest.mark.parametrize("tolerance", [1e-8, 1e-3])
@pytest.mark.parametrize("power", [0.25, 0.5, 0.75, 0.95])
def test_a_pole_is_integrated_or_refused_wherever_it_is(power, tolerance):
    def outcome(supports, load, x, total):
        try:
            with warnings.catch_warnings(record=True, action="always", category=UserWarning) as said:
                solution = solve(Problem(0.01, 3, 0, supports, f_w=load), tolerance=tolerance)
        except AccuracyError as error:
            assert "f_w is singular" in str(error)
            return False
        assert abs(abs(solution.evaluate("q", x)) / total - 1) <= min(solution.error_estimate, tolerance)
        assert (solution.error_estimate > tolerance) == any("is singular" in str(w.message) for w in said)
        return True

    whole = 1 / (1 - power)
    solved = outcome("fc", lambda x: x**-power, 1, whole)
    assert solved == outcome("cf", lambda x: (1 - x) ** -power, 0, whole)
    assert solved or power > 0.5
    outcome("fc", lambda x: np.abs(x - 0.5) ** -power, 1, 2 * 0.5 ** (1 - power) * whole)


def test_a_pole_whose_bound_is_above_the_tolerance_gets_a_warning():
    with pytest.warns(UserWarning, match="f_w is singular"):
        solution = solve(Problem(0.01, 3, 0, "fc", f_w=lambda x: x**-0.5))
    assert solution.evaluate("q", 1) == pytest.approx(-2, rel=1e-8)


def test_a_norm_may_unpack_the_first_five_coefficients():
    def unpacking(v, arch, tau):
        _, _, lam, _, _ = arch
        return ufl.as_vector([*v, *v.dx(0), lam * v[0]])

    def by_name(v, arch, tau):
        return ufl.as_vector([*v, *v.dx(0), arch.lam * v[0]])

    first, second = (solve(clamped(), DPG(1, test_norm=norm), mesh=4) for norm in (unpacking, by_name))
    assert first.indicator == second.indicator


def test_a_load_that_barely_excites_a_near_mechanism():
    problem = Problem(7.024813770500935e-08, 0, 0.009431491215280103, "ss", f_u=lambda x: np.cos(np.pi * x))
    with pytest.warns(UserWarning, match="round-off"):
        solution = solve(problem)
    assert abs(solution.traces["u"][0] / 1.64266705e-8 - 1) < solution.error_estimate < 1e-3


@given(
    st.sampled_from([("ss", 0), ("ss", np.pi), ("sd", np.pi / 2), ("pd", 0), ("pp", 2 * np.pi)]),
    st.floats(-6, -1),
    st.floats(-7, -2),
    st.sampled_from([1, 2, 10, 25]),
)
def test_near_a_mechanism_the_estimate_covers_the_error(mechanism, gap, epsilon, waves):
    supports, angle = mechanism
    problem = Problem(
        10**epsilon, 3, abs(angle - 10**gap), supports, lambda x: np.cos(waves * np.pi * x), np.sin
    )
    try:
        solution = solve(problem, tolerance=1e-7)
    except AccuracyError as error:
        assert "ound-off" in str(error) or "no longer helps" in str(error)
        return
    exact, x = solve(problem, Exact()), np.linspace(0, 1, 201)
    for name in FIELDS:
        true = exact.evaluate(name, x)
        assert np.abs(solution.evaluate(name, x) - true).max() <= solution.error_estimate * np.abs(true).max()


def test_norms_that_differ_only_in_a_constant_are_not_confused():
    def with_tau(v, arch, tau):
        return ufl.as_vector([*adjoint(v, arch), *(ufl.sqrt(tau) * v)])

    def with_delta(v, arch, tau):
        return with_tau(v, arch, arch.delta)

    problem = clamped(lam=0.5)  # δ = √(ε² + λ²)
    found = [solve(problem, DPG(0, 2, norm, tau=1e-3), mesh=4).indicator for norm in (with_tau, with_delta)]
    expected = [
        solve(problem, DPG(0, 2, "graph", tau), mesh=4).indicator for tau in (1e-3, np.hypot(0.01, 0.5))
    ]
    assert found == pytest.approx(expected) and found[0] != pytest.approx(found[1], rel=1e-3)
