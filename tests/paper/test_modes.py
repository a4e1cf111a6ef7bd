"""`buckling` and `vibration` of a `Problem`, against closed forms."""

import numpy as np
import pytest
from scipy.optimize import brentq

from arch_fenicsx import DPG, Exact, InputError, PointLoad, Problem, StabilityError, buckling, vibration

PUSH = [PointLoad(1, f_u=-1)]


def roller(end):
    return [end.w, end.n, end.m]


def eigenvalues(modes):
    return np.array([mode.eigenvalue for mode in modes])


@pytest.mark.parametrize(
    ("supports", "roots"),
    [
        (("p", roller), [1, 2, 3]),
        ("cf", [0.5, 1.5, 2.5]),
        ("cs", [2, 2.860593306, 4]),
        (("c", roller), [1.430296653]),
    ],
)
def test_eulers_columns(supports, roots):
    modes = buckling(Problem(0.01, 0, 0, supports, point_loads=PUSH), count=len(roots))
    assert eigenvalues(modes) == pytest.approx((np.pi * np.array(roots)) ** 2, rel=1e-8)
    assert all(mode.error_estimate <= 1e-8 for mode in modes)


def test_a_mode_is_a_solution_whose_largest_displacement_is_1():
    (mode,), x = buckling(Problem(0.01, 0, 0, ("p", roller), point_loads=PUSH)), np.linspace(0, 1, 9)
    assert mode.evaluate("w", x) == pytest.approx(np.sin(np.pi * x), abs=1e-8)
    assert mode.traces["theta"][0] == pytest.approx(np.pi)


def test_engessers_column_and_its_limit():
    sheared = Problem(0.1, 3, 0, ("p", roller), point_loads=PUSH)
    assert buckling(sheared)[0].eigenvalue == pytest.approx(1 / (np.pi**-2 + 0.03), rel=1e-8)
    with pytest.warns(UserWarning, match="reaches the shear stiffness"):
        assert buckling(Problem(0.1, 30, 0, ("p", roller), point_loads=PUSH, bedding=1e3)) == []


def test_a_pressure_that_follows_or_not():
    factors = [
        buckling(Problem(0, 0, np.pi, "pp", f_w=-(np.pi**3), follows=f))[0].eigenvalue for f in (True, False)
    ]
    assert factors == pytest.approx([3, 3.27125], rel=2e-6)


def test_tension_has_no_factor():
    with pytest.warns(UserWarning, match="compress no part"):
        assert buckling(Problem(0.01, 0, 0, "cf", f_u=1)) == []


def test_a_column_with_a_spring_hinge():
    def spring(before, after):
        unbroken = [
            after.u - before.u,
            after.w - before.w,
            after.n - before.n,
            after.q - before.q,
            after.m - before.m,
        ]
        return [*unbroken, after.m - 2 * (after.theta - before.theta)]

    k = brentq(lambda k: k * np.tan(k / 2) - 4, 0.1, 3)
    (mode,) = buckling(Problem(0.01, 0, 0, ("p", roller), point_loads=PUSH, joints={0.5: spring}))
    assert mode.eigenvalue == pytest.approx(k**2, rel=1e-8)


def test_a_beams_frequencies():
    waves = np.pi * np.arange(1, 5)
    beam = Problem(1e-3, 0, 0, "pp", f_w=np.sin, mass=2, rotary_inertia=lambda x: 0.01 + 0 * x)
    assert eigenvalues(vibration(beam, count=4)) == pytest.approx(waves**4 / (2 + 0.01 * waves**2), rel=1e-8)
    roots = [brentq(lambda k: np.cos(k) * np.cosh(k) + 1, low, low + 2) for low in (1, 4)]
    assert eigenvalues(vibration(Problem(1e-3, 0, 0, "cf"), count=2)) == pytest.approx(
        np.power(roots, 4), rel=1e-8
    )


def test_a_mass_with_a_step_that_is_not_announced():
    found, named = (
        vibration(Problem(0.01, 3, 1, "cp", mass=lambda x: np.where(x < 0.37, 1, 5), breakpoints=at))[
            0
        ].eigenvalue
        for at in ([], [0.37])
    )
    assert found == pytest.approx(named, rel=1e-8)


@pytest.mark.parametrize("degree", [0, 1, 2])
@pytest.mark.parametrize(("study", "exact"), [(buckling, np.pi**2), (vibration, np.pi**4)])
def test_the_rate_on_given_meshes(study, exact, degree):
    column = Problem(0.01, 0, 0, ("p", roller), point_loads=PUSH)
    coarse, fine = (study(column, DPG(degree), mesh=count)[0] for count in (8, 16))
    assert (len(fine.nodes), fine.degree, fine.error_estimate) == (17, degree, None)
    assert np.log2((coarse.eigenvalue - exact) / (fine.eigenvalue - exact)) == pytest.approx(
        2 * degree + 2, abs=0.15
    )


@pytest.mark.parametrize("study", [buckling, vibration])
def test_a_coarse_mesh_has_few_modes(study):
    with pytest.warns(UserWarning, match="modes are listed"):
        modes = study(Problem(0.01, 0, 0, "cf", point_loads=PUSH), mesh=2, count=30)
    assert 1 < len(modes) <= 8 and (np.diff(eigenvalues(modes)) >= 0).all()


def test_a_spring_of_the_wrong_sign():
    with pytest.raises(StabilityError, match="signs"):
        vibration(Problem(0.01, 0, 0, ("c", lambda end: [end.n, end.q - 5 * end.w, end.m])))


@pytest.mark.parametrize(
    ("message", "call"),
    [
        ("count", lambda: buckling(Problem(0.1, 0, 0, "cf"), count=0)),
        ("method must be DPG", lambda: vibration(Problem(0.1, 0, 0, "cf"), Exact())),
        ("problem must be", lambda: vibration("cf")),
        ("mesh is needed", lambda: vibration(Problem(0.1, 0, 0, "cf"), DPG(test_norm="standard"))),
        ("nothing vibrates", lambda: vibration(Problem(0.1, 0, 0, "cf", mass=0))),
        ("mass must be", lambda: Problem(0.1, 0, 0, "cf", mass=-1)),
        ("nonlinear", lambda: vibration(Problem(0.1, 0, 0, ("c", lambda e: [e.n, e.m, e.q + e.w**3])))),
    ],
)
def test_what_has_no_meaning_is_refused(message, call):
    with pytest.raises(InputError, match=message):
        call()
