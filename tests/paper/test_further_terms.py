"""Coefficients that vary, bedding, supports that couple the ends, and `matrices`."""

import numpy as np
import pytest
from helpers import FIELDS, clamped, worst_error
from scipy.integrate import solve_bvp

from arch_fenicsx import (
    DPG,
    Exact,
    InputError,
    MechanismError,
    PointLoad,
    Problem,
    ReducedStrainFEM,
    matrices,
    solve,
    stability_constant,
    vibration,
)

METHODS = pytest.mark.parametrize(
    ("method", "mesh", "accuracy"),
    [(DPG(), None, 1e-9), (Exact(), None, 1e-11), (ReducedStrainFEM(), 2000, 1e-4)],
)


@pytest.mark.parametrize(
    ("method", "mesh", "accuracy"), [(DPG(), None, 1e-8), (ReducedStrainFEM(), 1000, 2e-3)]
)
def test_varying_coefficients_against_collocation(method, mesh, accuracy):
    epsilon, mu, lam, k = (
        (lambda x: 0.02 + 0.03 * x),
        (lambda x: 3 - x),
        (lambda x: 4 * np.cos(3 * x)),
        np.exp,
    )

    def rate(x, y):
        u, w, theta, n, q, m = y
        stretch, shear = epsilon(x) ** 2 * n, mu(x) * epsilon(x) ** 2 * q
        forces = -lam(x) * q - np.cos(x), lam(x) * n + k(x) * w - 1
        return np.array([stretch - lam(x) * w, shear + lam(x) * u + theta, m, *forces, -q])

    x = np.linspace(0, 1, 101)
    true = solve_bvp(
        rate, lambda a, b: [*a[:3], b[0], b[1], b[5]], x, np.zeros((6, 101)), tol=1e-10, max_nodes=10**5
    )
    solution = solve(Problem(epsilon, mu, lam, "cp", np.cos, 1, bedding=k), method, mesh=mesh)
    inside = x[:-1] + 5e-4
    for name, values in zip(FIELDS, true.sol(inside), strict=True):
        assert solution.evaluate(name, inside) == pytest.approx(values, abs=accuracy * np.abs(values).max())


def test_an_unannounced_step_in_a_coefficient():
    problem = Problem(lambda x: np.where(x < 0.3, 0.1, 0.2), 0, 0, "cf", point_loads=[PointLoad(1, f_u=1)])
    assert solve(problem).traces["u"][-1] == pytest.approx(0.3 * 0.01 + 0.7 * 0.04, rel=1e-10)


@METHODS
@pytest.mark.parametrize("k", [1, 1e4, 1e8])
def test_hetenyis_free_beam(method, mesh, accuracy, k):
    beta = (k / 4) ** 0.25
    middle = beta / (2 * k) * (np.cosh(beta) + np.cos(beta) + 2) / (np.sinh(beta) + np.sin(beta))

    def held_axially(end):
        return [end.u, end.q, end.m]

    problem = Problem(0.01, 0, 0, (held_axially, "f"), point_loads=[PointLoad(0.5, f_w=1)], bedding=k)
    assert solve(problem, method, mesh=mesh).evaluate("w", 0.5) == pytest.approx(middle, rel=10 * accuracy)


def test_bedding_holds_only_what_it_touches():
    assert (
        worst_error(*(solve(clamped(supports="df", f_w=1, bedding=50), m) for m in (DPG(), Exact()))) < 1e-8
    )
    with pytest.raises(MechanismError, match="rotate about"):  # the circle turns about its centre
        solve(clamped(supports="ff", bedding=50))
    with pytest.raises(MechanismError, match="translate horizontally"):
        solve(clamped(lam=0, supports="ff", bedding=50))


def ring(left, right):
    return [left.u, left.w, left.theta, right.u, right.w, right.theta]


@METHODS
def test_a_ring_closed_by_its_supports(method, mesh, accuracy):
    def closed(left, right):
        """Symmetry leaves the joint free to move along the normal, against a spring."""
        joined = [left.w - right.w, left.q - right.q - left.w]
        return [left.u, right.u, left.theta, right.theta, *joined]

    loads = [PointLoad(0, f_w=-1), PointLoad(0.5, f_w=-1)]
    solution = solve(Problem(0, 0, 2 * np.pi, closed, point_loads=loads), method, mesh=mesh)
    shortening = (np.pi / 4 - 2 / np.pi) / (2 * np.pi) ** 3
    assert solution.evaluate("w", [0, 0.5]) == pytest.approx([0, -shortening], abs=accuracy * shortening)


@METHODS
def test_a_tie_between_the_ends(method, mesh, accuracy):
    def tied(left, right):
        """A semicircle on a pin and a roller. At its ends the normal is horizontal."""
        return [left.u, left.w, left.m, right.u, right.m, right.q + 70 * (left.w + right.w)]

    radius = 1 / np.pi
    thrust = (radius**3 / 2) / (np.pi * radius**3 / 2 + 1 / 70)
    solution = solve(Problem(0, 0, np.pi, tied, point_loads=[PointLoad(0.5, f_w=-1)]), method, mesh=mesh)
    assert 70 * solution.evaluate("w", 1) == pytest.approx(thrust, rel=accuracy)


def test_the_left_end_is_not_taken_for_the_right():
    kept = []

    def left(end):
        kept.append(end)
        return [end.u, end.w, end.m]

    with pytest.raises(InputError, match=r"right support.*left\.u.*other end"):
        clamped(supports=(left, lambda end: [end.u - kept[0].u, end.w, end.m]))


def test_the_other_loads_by_name():
    problem = Problem(0.1, 0, 0, "cf", extra={"moment": 2, "shear": lambda x: x, "strain": 0.5})
    solution = solve(problem)
    assert [solution.traces[name][-1] for name in ("u", "w", "theta")] == pytest.approx([0.5, 0.5 + 2 / 3, 1])
    with pytest.raises(InputError, match="no term for the load strain"):
        solve(problem, ReducedStrainFEM(), mesh=4)


@pytest.mark.parametrize(
    ("message", "call"),
    [
        ("mu is a function", lambda: solve(clamped(mu=np.exp), Exact())),
        ("bedding is a function", lambda: solve(clamped(f_w=1, bedding=np.exp), Exact())),
        ("moment is not among", lambda: solve(clamped(extra={"moment": 1}), Exact())),
        ("epsilon must be .* but is -", lambda: solve(clamped(epsilon=lambda x: x - 0.5))),
        ("lam must be a function of a NumPy array", lambda: solve(clamped(lam=lambda: 1))),
        ("bedding must be from 0", lambda: clamped(bedding=-1)),
        ("declares no 'momnt'.*'moment'", lambda: clamped(extra={"momnt": 1})),
        ("exactly six", lambda: clamped(supports=lambda left, right: [left.u])),
        ("must take 2", lambda: clamped(supports=lambda end: [end.u, end.w, end.m])),
        ("six independent", lambda: clamped(supports=lambda left, right: [*left[:3], *left[:3]])),
        ("nonlinear", lambda: clamped(supports=lambda a, b: [*a[:3], b.u, b.w, a.m * b.m])),
        ("Exact.. has no matrices", lambda: matrices(clamped(), Exact(), mesh=4)),
        ("1,000", lambda: matrices(clamped(), mesh=2000)),
        ("epsilon and mu", lambda: matrices(clamped(mu=0), ReducedStrainFEM(), mesh=4)),
    ],
)
def test_what_has_no_meaning_is_refused_by_name(message, call):
    with pytest.raises(InputError, match=message):
        call()


def test_the_paper_proves_no_constant_for_them():
    for problem in (clamped(lam=np.exp), clamped(bedding=1), clamped(supports=ring)):
        assert stability_constant(problem) is None


def test_the_condensed_matrix_is_the_schur_complement():
    found = matrices(clamped(supports="cf"), DPG(1, 2, "standard"), mesh=[0, 0.3, 0.5, 1])
    assert found.gram.shape == (3, 24, 24) and found.bilinear.shape == (3, 24, 24)
    whole = np.zeros((24, 24))
    for element, (gram, b) in enumerate(zip(found.gram, found.bilinear, strict=True)):
        normal = b.T @ np.linalg.solve(gram, b)
        schur = normal[12:, 12:] - normal[12:, :12] @ np.linalg.solve(normal[:12, :12], normal[:12, 12:])
        whole[6 * element : 6 * element + 12, 6 * element : 6 * element + 12] += schur
    free = [3, 4, 5, 18, 19, 20, *range(6, 18)]
    assert found.condensed == pytest.approx(whole[np.ix_(free, free)], abs=1e-10)


def test_the_fems_stiffness_matrix_gives_its_solution():
    def sprung(end):
        return [end.u, end.w, end.m - 5 * end.theta]

    problem = clamped(0.05, supports=(sprung, "f"), point_loads=[PointLoad(1, f_w=1)])
    stiffness = matrices(problem, ReducedStrainFEM(), mesh=4).condensed
    assert stiffness == pytest.approx(stiffness.T) and stiffness.shape == (13, 13)
    tip = solve(problem, ReducedStrainFEM(), mesh=4).traces["w"][-1]
    assert np.linalg.inv(stiffness)[2, 2] == pytest.approx(tip, rel=1e-9)


@pytest.mark.parametrize(
    ("message", "data"),
    [
        ("mass must be 0 or more", {"mass": lambda x: x - 0.5}),
        ("mass must be finite", {"mass": lambda x: np.sqrt(x - 0.5)}),
        ("bending must be from 0", {"extra": {"bending": -1}}),
        ("bending must be 0 or more", {"extra": {"bending": lambda x: x - 0.5}}),
    ],
)
def test_a_wrong_sign_is_named(message, data):
    with pytest.raises(InputError, match=message):
        vibration(Problem(0.01, 0, 0, "cf", **data))
