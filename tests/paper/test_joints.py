"""Joints, and supports that are nonlinear, against closed forms."""

import pickle
from functools import partial

import numpy as np
import pytest
import ufl
from helpers import worst_error
from scipy import special

from arch_fenicsx import (
    DPG,
    Exact,
    InputError,
    MechanismError,
    PointLoad,
    Problem,
    ReducedStrainFEM,
    StabilityError,
    buckling,
    load_path,
    solve,
    vibration,
)
from arch_fenicsx.forms.joints import Rotation, corner


def unbroken(before, after, *names):
    return [getattr(after, name) - getattr(before, name) for name in names]


def prop(before, after):
    return [*unbroken(before, after, "u", "w", "theta", "n", "m"), after.w]


def hinge(before, after):
    return [*unbroken(before, after, "u", "w", "n", "q"), before.m, after.m]


def stop(gap):
    return lambda end: [end.n, end.m, ufl.min_value(end.w + gap, end.q)]


@pytest.mark.parametrize(("method", "mesh"), [(DPG(), None), (DPG(4), 3), (Exact(), None)])
def test_a_propped_beam(method, mesh):
    solution = solve(Problem(0.01, 0, 0, "pp", f_w=-1, joints={0.5: prop}), method, mesh=mesh)
    assert solution.evaluate("m", 0.5) == pytest.approx(-1 / 32, rel=1e-9)
    assert solution.traces["q"][0] == pytest.approx(-3 / 16, rel=1e-9)


def test_a_load_on_a_joint_of_an_arch():
    loads = [PointLoad(0.3, f_w=-1, f_u=2), PointLoad(0.7, moment=0.1)]
    problem = Problem(0.02, 3, 2, "cp", f_u=np.cos, point_loads=loads, joints={0.7: prop, 0.3: hinge})
    assert worst_error(solve(problem), solve(problem, Exact())) < 1e-8


def test_too_many_hinges():
    with pytest.raises(MechanismError, match=r"joint at x = 0\.3 and x = 0\.6"):
        solve(Problem(0.01, 0, 1, "pp", joints={0.3: hinge, 0.6: hinge}))


@pytest.mark.parametrize("mesh", [None, 16])
@pytest.mark.parametrize(
    ("gap", "tip", "force"), [(0.2, -1 / 8, 0), (0.05, -0.05, 3 * (1 / 8 - 0.05)), (0, 0, 3 / 8)]
)
def test_a_gap_that_is_open_or_shut(gap, tip, force, mesh):
    solution = solve(Problem(0.01, 0, 0, ("c", stop(gap)), f_w=-1), DPG(4), mesh=mesh)
    assert (solution.traces["w"][-1], solution.traces["q"][-1]) == pytest.approx((tip, force), abs=1e-9)


def test_a_support_that_only_pushes_lets_go():
    assert solve(Problem(0.01, 0, 0, ("c", stop(0)), f_w=1)).traces["w"][-1] == pytest.approx(1 / 8)


def test_a_gap_in_a_joint_shuts_on_a_path():
    def bearing(before, after):
        return [
            *unbroken(before, after, "u", "w", "theta", "n", "m"),
            ufl.min_value(after.w + 1e-4, before.q - after.q),
        ]

    path = load_path(
        Problem(0.01, 0, 0, ("p", lambda e: [e.w, e.n, e.m]), f_w=-0.01, joints={0.5: bearing}), until=2
    )
    assert path.w == pytest.approx(np.maximum(-0.05 / 384 * path.factor, -1e-4), rel=1e-5)


@pytest.mark.parametrize("stiffness", [30, 1e6])
def test_a_cubic_spring(stiffness):
    spring = ("c", lambda end: [end.n, end.m, end.q + stiffness * end.w**3])
    w = solve(Problem(0.01, 0, 0, spring, point_loads=[PointLoad(1, f_w=2)])).traces["w"][-1]
    assert 3 * w + stiffness * w**3 == pytest.approx(2, rel=1e-8)


def test_a_spring_that_softens_gives_way():
    spring = (lambda end: [end.u, end.w, end.m - ufl.sin(end.theta)], "f")
    assert solve(Problem(0.01, 0, 0, spring, f_w=1)).traces["theta"][0] == pytest.approx(np.pi / 6)
    with pytest.raises(StabilityError, match=r"0\.5\b"):
        solve(Problem(0.01, 0, 0, spring, f_w=4))


@pytest.mark.parametrize("name", ["cosh", "sinh", "atan", "erf", "asin", "acos", "tanh", "exp"])
def test_each_of_ufls_functions_in_a_support(name):
    numeric = {"erf": special.erf, "atan": np.arctan, "asin": np.arcsin, "acos": np.arccos}.get(
        name
    ) or getattr(np, name)

    def spring(end):
        x = ufl.SpatialCoordinate(ufl.domain.extract_unique_domain(end.w))[0]
        return [end.n, end.m, end.q + x * getattr(ufl, name)(end.w) + ufl.conditional(end.w > 0, end.w, 0)]

    w = solve(Problem(0.01, 0, 0, ("c", spring), point_loads=[PointLoad(1, f_w=2)])).traces["w"][-1]
    assert 4 * w + numeric(w) == pytest.approx(2, rel=1e-8)


def test_a_problem_can_be_pickled():
    problem = Problem(0.01, 0, 0, "pp", f_w=-1, joints={0.5: prop})
    assert solve(pickle.loads(pickle.dumps(problem))).evaluate("m", 0.5) == pytest.approx(-1 / 32)


@pytest.mark.parametrize(
    ("message", "call"),
    [
        ("differentiates right.w", lambda: Problem(0.1, 0, 0, ("c", lambda e: [e.n, e.q, e.m + e.w.dx(0)]))),
        ("a - b for a == b", lambda: Problem(0.1, 0, 0, "cc", joints={0.5: lambda b, a: [a.u == b.u] * 6})),
        ("a - b for a == b", lambda: Problem(0.1, 0, 0, ("c", lambda e: [e.n, e.m, e.w == 0]))),
        ("no comparisons", lambda: Problem(0.1, 0, 0, ("c", lambda e: [e.n, e.m, e.w >= 0]))),
        ("inside the arch", lambda: Problem(0.1, 0, 0, "cc", joints={1: hinge})),
        ("joints must be a dict", lambda: Problem(0.1, 0, 0, "cc", joints=[0.5])),
        (
            "at 0.5 must return exactly six",
            lambda: Problem(0.1, 0, 0, "cc", joints={0.5: lambda a, b: [a.m]}),
        ),
        (
            "takes none",
            lambda: solve(Problem(0.1, 0, 0, "cc", joints={0.5: hinge}), ReducedStrainFEM(), mesh=4),
        ),
        ("Exact.. needs linear", lambda: solve(Problem(0.1, 0, 0, ("c", stop(1))), Exact())),
    ],
)
def test_what_has_no_meaning_is_refused(message, call):
    with pytest.raises(InputError, match=message):
        call()


def snapping(u):
    return u - 3 * u**2 + 2.5 * u**3


def snapping_joint(before, after):
    return [*unbroken(before, after, "w", "theta", "n", "q", "m"), after.n - snapping(after.u - before.u)]


# Each puts its argument on the spring.
SNAPPING = {
    "across": lambda f: Problem(0.01, 0, 0, (lambda e: [e.u, e.theta, e.q - snapping(e.w)], "f"), f_w=f),
    "along": lambda f: Problem(0.01, 0, 0, ("f", lambda e: [e.w, e.theta, e.n + snapping(e.u)]), f_u=f),
    "stiff": lambda f: Problem(
        0.01, 0, 0, (lambda e: [e.w, e.theta, e.n - snapping(1e4 * e.u)], "f"), f_u=f, f_w=1
    ),
    "in a joint": lambda f: Problem(0.01, 0, 0, "cf", f_u=2 * f, joints={0.5: snapping_joint}),
}
PEAK = snapping((6 - np.sqrt(6)) / 15)


@pytest.mark.parametrize("spring", SNAPPING)
@pytest.mark.parametrize(("force", "order"), [(0.2, 1), (0.2, 2), (50, 1)])
def test_a_spring_snaps_while_nothing_rotates(spring, force, order):
    with pytest.raises(StabilityError, match=f"limit point at the factor {PEAK / force:.4g}"):
        solve(SNAPPING[spring](force), order=order)


@pytest.mark.parametrize(("spring", "field", "scale"), [("across", "w", 1), ("stiff", "u", 1e4)])
def test_a_path_follows_a_spring_through_its_snap(spring, field, scale):
    path = load_path(SNAPPING[spring](0.2), at=0, until=1)
    moved = scale * getattr(path, field)
    assert path.critical == {"factor": pytest.approx(PEAK / 0.2, rel=1e-8), "kind": "limit"}
    assert 0.2 * path.factor == pytest.approx(snapping(moved), abs=1e-6) and path.factor[-1] == 1
    assert (path.stable == (1 - 6 * moved + 7.5 * moved**2 > -1e-10)).all() and not path.stable.all()


@pytest.mark.parametrize(
    ("law", "force", "factor"),
    [
        (lambda u: ufl.sin(10 * u), 2, "0.5"),
        (lambda u: ufl.max_value(ufl.min_value(u, 0.02 - u), u - 0.004), 1, "0.01"),
    ],
)
def test_a_snap_is_seen_between_states_that_are_alike(law, force, factor):
    spring = (lambda end: [end.w, end.theta, end.n - law(end.u)], "f")
    with pytest.raises(StabilityError, match=rf"limit point at the factor {factor}\.$"):
        solve(Problem(0.01, 0, 0, spring, point_loads=[PointLoad(1, f_u=force)]))


def slider(stiffness, lever=0):
    def law(before, after):
        slip, moment = unbroken(before, after, "w", "m")
        held = unbroken(before, after, "u", "theta", "n", "q")
        return [*held, moment - lever * after.n * slip, after.q - stiffness * slip]

    return law


def spring_hinge(stiffness):
    return lambda b, a: [*unbroken(b, a, "u", "w", "n", "q", "m"), a.m - stiffness * (a.theta - b.theta)]


def crack(before, after):
    opening = ufl.min_value(-after.n + 10, after.u - before.u)
    return [*unbroken(before, after, "w", "theta", "n", "q", "m"), opening]


def pushed(joint):
    return Problem(0.01, 0, 0, "cf", point_loads=[PointLoad(1, f_u=-1, f_w=-0.1)], joints={0.5: joint})


STABILITY = [buckling, partial(solve, order=2), partial(load_path, until=1)]


@pytest.mark.parametrize("analysis", STABILITY)
def test_a_slider_is_warned_of(analysis):
    with pytest.warns(UserWarning, match="u or w may jump at x = 0.5"):
        analysis(pushed(slider(2)))


def test_a_joint_that_may_open_later_is_warned_of():
    assert "may jump" in load_path(pushed(crack), until=0.1).warnings[0]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("joint", [slider(2, lever=1), spring_hinge(4), partial(corner, axes=Rotation(1, 0))])
def test_the_moments_balance_where_there_is_no_warning(joint):
    traces = solve(pushed(joint), order=2).traces
    assert traces["m"][0] == pytest.approx(traces["w"][-1] - 0.1 * (1 + traces["u"][-1]), rel=1e-7)
    solve(pushed(slider(2)))


def tip_spring(stiffness):
    supports = "c", lambda end: [end.n, end.m, end.q + stiffness * end.w]
    return Problem(0.01, 0, 0, supports, point_loads=[PointLoad(1, f_u=-0.01)])


@pytest.mark.parametrize("analysis", [*STABILITY, vibration])
@pytest.mark.parametrize(
    "problem",
    [
        tip_spring(-3.1),
        tip_spring(-1e8),
        Problem(0.01, 0, 0, "pp", f_u=-1, joints={0.5: spring_hinge(-1)}),
        Problem(0.01, 0, 0, (lambda e: [e.w, e.theta, e.n + e.u], "f"), f_u=-1),
        Problem(0.1, 0, 0, "cc", f_u=-1, extra={"tangent_bedding": -1.01 * (np.pi / 0.1) ** 2}),
    ],
)
def test_a_spring_of_the_wrong_sign_is_refused(problem, analysis):
    with pytest.raises(StabilityError, match="unstable without any load"):
        analysis(problem)


@pytest.mark.filterwarnings("error")
def test_a_negative_spring_that_the_arch_outweighs_is_taken():
    root = np.sqrt(0.01 * buckling(tip_spring(-2.9))[0].eigenvalue)
    assert root**3 / (root - np.tan(root)) == pytest.approx(-2.9)
    bedded = Problem(0.1, 0, 0, "cc", extra={"tangent_bedding": -0.99 * (np.pi / 0.1) ** 2})
    assert vibration(bedded)[0].eigenvalue == pytest.approx(0.01 * (np.pi / 0.1) ** 2)
