"""Bad arguments to the scaled problem, and the shapes of what it returns."""

import dataclasses
import math

import numpy as np
import pytest
from helpers import clamped

from arch_fenicsx import DPG, Exact, InputError, PointLoad, ReducedStrainFEM, solve


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("epsilon", lambda: clamped(epsilon=-1e-3)),
        ("epsilon", lambda: clamped(epsilon=np.nan)),
        ("epsilon", lambda: clamped(epsilon="0.1")),
        ("epsilon", lambda: solve(clamped(0, 0, 0))),
        ("mu", lambda: clamped(mu=-1)),
        ("lam", lambda: clamped(lam=np.inf)),
        ("lam", lambda: clamped(lam=90)),
        ("supports", lambda: clamped(supports="cx")),
        ("supports", lambda: clamped(supports="ccc")),
        (
            "supports.*nonlinear",
            lambda: clamped(supports=("c", lambda end: [end.u, end.w, end.m * end.theta])),
        ),
        ("supports.*nonlinear", lambda: clamped(supports=("c", lambda end: [end.u, end.w, abs(end.m)]))),
        ("supports.*nonlinear", lambda: clamped(supports=("c", lambda end: [end.u, end.w, end.m**3]))),
        (
            "supports.*nonlinear",
            lambda: clamped(supports=("c", lambda end: [end.u, end.w, math.sin(2 * end.m)])),
        ),
        ("f_w", lambda: solve(clamped(f_w=lambda x: np.ma.sqrt(x - 0.5)))),
        ("test_norm", lambda: solve(clamped(), DPG(test_norm=lambda v, arch, tau: 1j * v), mesh=2)),
        ("test_norm", lambda: solve(clamped(), DPG(test_norm=lambda v, arch, tau: np.inf * v), mesh=2)),
        ("supports.*three", lambda: clamped(supports=("c", lambda end: [end.u, end.w]))),
        ("supports.*independent", lambda: clamped(supports=("c", lambda end: [end.u, end.w, end.u - end.w]))),
        ("supports.*NaN", lambda: clamped(supports=("c", lambda end: [end.u, end.w, np.nan * end.m]))),
        ("supports", lambda: clamped(supports=("c", lambda end: [end.u, end.v, end.m]))),
        ("f_w", lambda: clamped(f_w=np.nan)),
        ("f_w", lambda: solve(clamped(f_w=lambda x: np.log(x - 0.5)))),
        ("f_u", lambda: solve(clamped(f_u=lambda x: x[:3]), mesh=4)),
        ("f_u", lambda: solve(clamped(f_u=lambda x: 1j * x), Exact())),
        ("f_u", lambda: solve(clamped(f_u=math.cos), ReducedStrainFEM(), mesh=4)),
        ("x", lambda: PointLoad(1.5, f_w=1)),
        ("point_loads", lambda: clamped(point_loads=[(0.5, 1)])),
        ("breakpoints", lambda: clamped(breakpoints=[2])),
        ("mesh", lambda: solve(clamped(), mesh=0)),
        ("mesh", lambda: solve(clamped(), mesh=2.5)),
        ("mesh", lambda: solve(clamped(), mesh=10**9)),
        ("mesh", lambda: solve(clamped(), mesh=[0, 0.6, 0.4, 1])),
        ("mesh", lambda: solve(clamped(), mesh=[0, 0.5, 0.5, 1])),
        ("mesh", lambda: solve(clamped(), mesh=[0, np.nan, 1])),
        ("mesh", lambda: solve(clamped(), mesh=[0, 0.5])),
        ("mesh", lambda: solve(clamped(), ReducedStrainFEM())),
        ("mesh", lambda: solve(clamped(mu=0), ReducedStrainFEM(), mesh=1)),
        ("mesh", lambda: solve(clamped(0, 0, f_w=0), ReducedStrainFEM(), mesh=2)),
        ("mesh", lambda: solve(clamped(0, 0), DPG(1, 1, "standard"), mesh=1)),
        ("degree", lambda: DPG(-1)),
        ("degree", lambda: DPG(1000)),
        ("enrichment", lambda: DPG(1, 0)),
        ("test_norm.*'graph'", lambda: DPG(test_norm="grahp")),
        ("tau", lambda: DPG(tau=0)),
        ("tolerance", lambda: solve(clamped(), tolerance=0)),
        ("method", lambda: solve(clamped(), DPG)),
        ("name", lambda: solve(clamped()).evaluate("M", 0.5)),
        ("x", lambda: solve(clamped()).evaluate("m", 1.1)),
    ],
)
def test_bad_input_is_named(name, call):
    with pytest.raises(InputError, match=name):
        call()


def test_a_problem_is_immutable():
    loads = [PointLoad(0.5, f_w=1)]
    problem = clamped(point_loads=loads)
    loads.clear()
    assert len(problem.point_loads) == 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        problem.lam = 1


def test_a_load_gets_a_node_and_the_value_on_its_right():
    loads = [PointLoad(0.3, f_w=1), PointLoad(0.55, f_w=2), PointLoad(1, f_w=4)]
    solution = solve(clamped(lam=0, supports="cf", point_loads=loads), mesh=10)
    assert len(solution.nodes) == 12 and {0.3, 0.55} <= set(solution.nodes)
    assert solution.evaluate("q", [[0, 0.3], [0.55, 1]]) == pytest.approx(np.array([[7, 6], [4, 4]]))
    assert solution.traces["q"][[0, 3, 6, 11]] == pytest.approx([7, 6, 4, 4])
    assert solution.evaluate("q", 0.5).shape == () and solution.evaluate("q", []).shape == (0,)
