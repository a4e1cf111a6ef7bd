"""`solve` with `order=2`, and `load_path`, for a `Problem`."""

import numpy as np
import pytest

from arch_fenicsx import DPG, Exact, InputError, PointLoad, Problem, StabilityError, load_path, solve

ELASTICA = Problem(0, 0, 0, "cf", point_loads=[PointLoad(1, f_w=-2)])
# Mattiasson's values for the tip
TIP = -0.1606417208, -0.4934574804
ANGLE = np.radians(215)
DEEP = Problem(0, 0, ANGLE, "pc", point_loads=[PointLoad(0.5, f_w=-(ANGLE**2))])


def column(load=1):
    return Problem(0, 0, 0, "cf", point_loads=[PointLoad(1, f_u=-load)])


def tip(solution):
    return solution.traces["u"][-1], solution.traces["w"][-1]


def test_the_elastica():
    solution = solve(ELASTICA, order=2)
    assert tip(solution) == pytest.approx(TIP, abs=1e-9) and solution.error_estimate < 1e-8


def test_a_cantilever_rolls_into_a_circle():
    solution = solve(Problem(0.01, 3, 0, "cf", point_loads=[PointLoad(1, moment=2 * np.pi)]), order=2)
    assert tip(solution) == pytest.approx((-1, 0), abs=1e-8)


@pytest.mark.parametrize("degree", [0, 1, 2])
def test_the_elastica_converges_on_given_meshes(degree):
    fine = solve(ELASTICA, order=2)
    errors = [solve(ELASTICA, DPG(degree), mesh=count, order=2).errors(fine)["w"] for count in (8, 16)]
    assert np.log2(errors[0] / errors[1]) == pytest.approx(degree + 1, abs=0.1)


def test_a_load_past_buckling_is_refused():
    with pytest.raises(StabilityError, match=r"bifurcation at the factor 0\.8225"):
        solve(column(3), order=2)


def test_the_paths_of_a_column_and_of_a_deep_arch():
    assert load_path(column(), until="critical").critical == {
        "factor": pytest.approx(np.pi**2 / 4, rel=1e-8),
        "kind": "bifurcation",
    }
    path = load_path(DEEP, until="critical")
    assert path.critical == {"factor": pytest.approx(8.973090, abs=1e-6), "kind": "limit"}
    assert path.solution(-1).evaluate("w", 0.5) == pytest.approx(path.w[-1]) and path.stable.all()


def test_a_path_ends_where_it_is_told_to():
    path = load_path(ELASTICA, at=1, until=1)
    assert (path.factor[-1], path.u[-1], path.w[-1]) == pytest.approx((1, *TIP), abs=1e-7)
    assert path.critical is None and path.factor[0] == path.w[0] == 0


@pytest.mark.parametrize(("degree", "counts"), [(1, (16, 64)), (2, (8, 32))])
@pytest.mark.parametrize(
    ("problem", "exact"), [(DEEP, 8.97309), (column(), np.pi**2 / 4)], ids=["limit", "bifurcation"]
)
def test_the_critical_factor_converges_on_given_meshes(problem, exact, degree, counts):
    paths = [load_path(problem, DPG(degree), mesh=count, until="critical") for count in counts]
    coarse, fine = (abs(path.critical["factor"] / exact - 1) for path in paths)
    assert fine < max(coarse / 20, 1e-6) and coarse < 0.02
    assert len(paths[0].solution(1).nodes) == counts[0] + 1


@pytest.mark.parametrize(
    ("message", "call"),
    [
        ("order must be", lambda: solve(ELASTICA, order=3)),
        ("method must be DPG", lambda: solve(ELASTICA, Exact(), order=2)),
        ("no loads", lambda: load_path(Problem(0, 0, 0, "cf"))),
        ("no load cases", lambda: load_path(ELASTICA, "dead")),
        ("at must be", lambda: load_path(ELASTICA, at="crown")),
    ],
)
def test_what_has_no_meaning_is_refused(message, call):
    with pytest.raises(InputError, match=message):
        call()
