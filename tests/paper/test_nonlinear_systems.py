"""Nonlinear systems, followed from y = 0."""

import re

import numpy as np
import pytest
import ufl
from scipy.optimize import brentq
from systems import bratu, free, held, largest_error, string_with

from arch_fenicsx import DPG, MechanismError, StabilityError, System, solve

pytestmark = pytest.mark.filterwarnings("error")
FOLD = 3.513830719125


def bratu_at(lam, length=1):
    return System(bratu, "s u", (held, held), values={"lam": lam / length**2}, interval=(0, length))


def bratus_solution(lam, length=1):
    theta = brentq(lambda theta: theta - np.sqrt(2 * lam) * np.cosh(theta / 4), 0, 4.798714)
    return {"u": lambda x: -2 * np.log(np.cosh((x / length - 0.5) * theta / 2) / np.cosh(theta / 4))}


def factor_at_fold(system):
    with pytest.raises(StabilityError, match="fold") as failure:
        solve(system)
    return float(re.search(r"at the factor (\S+)\. ", str(failure.value))[1])


@pytest.mark.parametrize(("lam", "length"), [(1, 1), (3.5, 1), (3.5, 1e4), (FOLD - 1e-4, 1)])
def test_bratus_equation_up_to_its_fold(lam, length):
    solution = solve(bratu_at(lam, length))
    assert largest_error(solution, bratus_solution(lam, length)) <= 1e-8
    assert len(solution.nodes) - 1 <= 200


@pytest.mark.parametrize("lam", [FOLD + 1e-4, 4, 50])
def test_past_its_fold_it_has_no_solution(lam):
    assert 0 < factor_at_fold(bratu_at(lam)) < 1


def test_on_a_given_mesh_it_converges_at_the_rate_of_the_degree():
    exact = bratus_solution(3)
    coarse, fine = (solve(bratu_at(3), DPG(degree=1), mesh=n).errors(exact)["u"] for n in (8, 16))
    assert coarse / fine == pytest.approx(4, rel=0.05)


@pytest.mark.parametrize("load", [1, 1e3, 1e8])
def test_a_snap_is_not_stepped_over_however_large_the_load(load):
    """With free ends u is uniform, and u − 2u² + u³ has its peak of 4/27 at u = 1/3."""

    def bistable(y, c):
        return [y.u.dx(0) - y.s, y.s.dx(0) - y.u * (1 - y.u) ** 2 + c.f]

    found = factor_at_fold(System(bistable, "u s", (free, free), values={"f": load}))
    assert found == pytest.approx(4 / 27 / load, rel=1e-3)


def test_a_spring_that_softens_has_a_fold():
    def softening(end):
        return [end.s + ufl.sin(end.u)]

    assert factor_at_fold(string_with((free, softening), f=4)) == pytest.approx(0.25, rel=1e-3)
    assert solve(string_with((free, softening), f=0.5)).traces["u"][-1] == pytest.approx(np.pi / 6)


@pytest.mark.parametrize("unit", [1, 1e9])
@pytest.mark.parametrize(("gap", "tip"), [(1, 0.5), (0.499, 0.499), (0.1, 0.1)])
def test_a_gap_shuts_in_any_units(unit, gap, tip):
    def stop(end):
        return [ufl.min_value(gap - end.u, -end.s)]

    assert solve(string_with((held, stop), p=unit, f=unit)).traces["u"][-1] == pytest.approx(tip)


def test_a_layer_that_only_the_nonlinear_term_makes():
    """Burgers' equation ε u″ = u u′, whose solution is −tanh(x / 2ε)."""

    def burgers(y, c):
        return [c.eps * y.u.dx(0) - y.s, c.eps * y.s.dx(0) - y.u * y.s]

    solution = solve(System(burgers, "u s", (held, lambda end: [end.u + 1]), values={"eps": 1e-4}))
    assert largest_error(solution, {"u": lambda x: -np.tanh(x / 2e-4)}) <= 1e-8
    assert len(solution.nodes) - 1 <= 200


def test_a_term_with_a_kink_at_rest():
    def one_sided(y, c):
        return [y.u.dx(0) - y.s, y.s.dx(0) - 100 * ufl.max_value(y.u, 0) + c.f]

    for load, middle in ((1, (1 - 1 / np.cosh(5)) / 100), (-1, -1 / 8)):
        solution = solve(System(one_sided, "u s", (held, held), values={"f": load}))
        assert solution.evaluate("u", 0.5) == pytest.approx(middle, rel=1e-8)


def test_a_string_that_lifts_off_one_sided_ground():
    """It meets the ground at x = a. Beyond that it is a parabola, and before it a catenary on the ground."""

    def one_sided(y, c):
        return [y.u.dx(0) - y.s, y.s.dx(0) - 400 * ufl.max_value(y.u, 0) + 20]

    def slope_at(a):
        return -np.tanh(10 * a)

    a = brentq(lambda a: slope_at(a) * (1 - a) - 10 * (1 - a) ** 2 + 1, 0, 1)

    def exact(x):
        bedded = (1 - np.cosh(20 * (x - a / 2)) / np.cosh(10 * a)) / 20
        return np.where(x < a, bedded, slope_at(a) * (x - a) - 10 * (x - a) ** 2)

    solution = solve(System(one_sided, "u s", (held, lambda end: [end.u + 1])))
    assert largest_error(solution, {"u": exact}) <= 1e-8
    assert len(solution.nodes) - 1 <= 200


def test_a_narrow_peak_in_a_nonlinear_term_is_found():
    """With s = 1, u gains the peak's area."""

    def peaked(y, c):
        return [y.u.dx(0) - ufl.exp(-(((c.x - 0.317) / 0.002) ** 2)) * y.s**2, y.s.dx(0)]

    solution = solve(System(peaked, "u s", (held, lambda end: [end.s - 1])))
    assert solution.traces["u"][-1] == pytest.approx(0.002 * np.sqrt(np.pi), rel=1e-8)


def test_without_load_it_stays_at_rest_unless_it_is_singular_there():
    assert not solve(bratu_at(0)).traces["u"].any()
    with pytest.raises(MechanismError, match="followed from y = 0"):
        solve(bratu_at(np.pi**2))
