"""The reduced-strain FEM at any degree."""

import numpy as np
import pytest
from helpers import clamped

from arch_fenicsx import Exact, InputError, PointLoad, ReducedStrainFEM, matrices, solve
from arch_fenicsx.sweeps.fingerprint import fingerprint


@pytest.mark.parametrize(("degree", "epsilon"), [(2, 1e-2), (3, 0)])
def test_the_displacements_gain_an_order_on_the_forces_however_thin_the_arch(degree, epsilon):
    problem = clamped(epsilon)
    exact = solve(problem, Exact())
    coarse, fine = (solve(problem, ReducedStrainFEM(degree), mesh=count).errors(exact) for count in (32, 64))
    orders = [np.log2(coarse[name] / fine[name]) for name in coarse]
    assert orders == pytest.approx([degree + 1] * 3 + [degree] * 3, abs=0.1)


def test_one_cubic_element_is_exact_for_a_cantilever_under_a_tip_load():
    beam = clamped(0.1, 2, 0, "cf", point_loads=[PointLoad(1, f_w=1)])
    solution = solve(beam, ReducedStrainFEM(degree=3), mesh=1)
    exact = {"w": lambda x: x**2 / 2 - x**3 / 6 + 0.02 * x, "m": lambda x: 1 - x, "q": 1}
    assert solution.degree == 3
    assert max(solution.errors(exact).values()) < 1e-12
    assert solution.function("w").ufl_element().degree == 3


@pytest.mark.parametrize("degree", [1, 3])
def test_the_stiffness_on_the_nodes_gives_the_solution(degree):
    problem = clamped(lambda x: 0.05 * (1 + x), 1, 2, "cf", point_loads=[PointLoad(1, f_w=1)], bedding=30)
    nodes = [0, 0.2, 0.7, 1]
    stiffness = matrices(problem, ReducedStrainFEM(degree), mesh=nodes).condensed
    assert stiffness == pytest.approx(stiffness.T, abs=1e-12 * np.abs(stiffness).max())
    # The free end's u, w and θ come first.
    found = np.linalg.solve(stiffness, np.eye(9)[1])
    expected = solve(problem, ReducedStrainFEM(degree), mesh=nodes).traces["w"][[3, 1, 2]]
    assert found[1::3] == pytest.approx(expected, rel=1e-9)


def test_a_saved_sweep_knows_the_linear_method_as_release_0_3_0_did():
    saved = "6427a744ed8d395fa18852395a50e676345242957b6f5cb2770edecd9e32f024"
    assert fingerprint({"method": [ReducedStrainFEM()]}) == saved
    assert fingerprint({"method": [ReducedStrainFEM(degree=2)]}) != saved


@pytest.mark.parametrize("degree", [0, 21, 1.5, None, True])
def test_a_wrong_degree_is_refused(degree):
    with pytest.raises(InputError, match="degree must be a whole number from 1 to 20"):
        ReducedStrainFEM(degree)
