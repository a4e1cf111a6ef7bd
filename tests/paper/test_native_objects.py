"""DOLFINx's meshes and functions, the matrices, and the demo that does the method without the solver."""

import runpy

import numpy as np
import pytest
import ufl
from dolfinx import fem, mesh
from helpers import FIELDS, ROOT, clamped, worst_error
from mpi4py import MPI

from arch_fenicsx import DPG, Exact, InputError, PointLoad, ReducedStrainFEM, matrices, solve, vibration


def graded(count=7):
    domain = mesh.create_unit_interval(MPI.COMM_SELF, count)
    # This also reverses the cells.
    domain.geometry.x[:, 0] = (1 - domain.geometry.x[:, 0]) ** 2
    return domain


def integral(expression):
    return fem.assemble_scalar(fem.form(expression * ufl.dx))


def test_the_plain_demo_gives_what_solve_does():
    demo = runpy.run_path(str(ROOT / "demos" / "plain_dolfinx.py"))
    solution = solve(clamped(0.1, 1, 3), DPG(1, test_norm="graph"), mesh=demo["domain"])
    for part, function in enumerate((solution.function, solution.trace_function)):
        for number, name in enumerate(FIELDS):
            ours = function(name)
            theirs = fem.Function(ours.function_space)
            theirs.interpolate(demo["solution"].sub(part).sub(number).collapse())
            assert ours.x.array == pytest.approx(theirs.x.array, abs=1e-10 * np.abs(ours.x.array).max())
    assert demo["indicator"] == pytest.approx(solution.indicator, rel=1e-8)


def test_solutions_on_a_given_mesh_combine_in_a_form():
    domain, problem = graded(), clamped()
    found, exact = solve(problem, DPG(1), mesh=domain), solve(problem, Exact(), mesh=domain)
    assert found.mesh is exact.mesh is domain and vibration(problem, mesh=domain)[0].mesh is domain
    m, true = found.function("m"), exact.function("m")
    assert np.sqrt(integral((m - true) ** 2) / integral(true**2)) == pytest.approx(
        found.errors(exact)["m"], rel=1e-6
    )


@pytest.mark.parametrize(("method", "count"), [(DPG(), None), (Exact(), None), (ReducedStrainFEM(), 5)])
def test_all_functions_share_one_mesh(method, count):
    solution = solve(clamped(), method, mesh=count)
    w, trace = solution.function("w"), solution.trace_function("w")
    assert w.function_space.mesh is trace.function_space.mesh is solution.mesh
    x = trace.function_space.tabulate_dof_coordinates()[:, 0]
    assert trace.x.array == pytest.approx(solution.evaluate("w", x), abs=1e-11) and len(set(x)) == len(x)


def test_a_trace_jumps_under_a_point_load():
    solution = solve(clamped(lam=0, supports="cf", point_loads=[PointLoad(0.3, f_w=2)]), mesh=graded())
    assert integral(solution.trace_function("q")) == pytest.approx(0.6)


def test_a_load_may_be_ufl_or_a_dolfinx_function():
    domain = graded()
    x, function = ufl.SpatialCoordinate(domain)[0], fem.Function(fem.functionspace(domain, ("P", 2)))
    function.interpolate(lambda x: x[0] ** 2)
    found = solve(clamped(f_u=function, f_w=fem.Constant(domain, 2.0) * ufl.sinh(x) * function))
    assert (
        worst_error(found, solve(clamped(f_u=np.square, f_w=lambda x: 2 * np.sinh(x) * x**2), Exact())) < 1e-8
    )


@pytest.mark.parametrize(
    ("domain", "message"),
    [
        (mesh.create_interval(MPI.COMM_SELF, 4, [0, 2]), "runs from 0 to 2"),
        (mesh.create_unit_square(MPI.COMM_SELF, 2, 2), "along x"),
    ],
)
def test_another_mesh_is_refused(domain, message):
    with pytest.raises(InputError, match=message):
        solve(clamped(), mesh=domain)


def test_the_matrices_assemble_to_the_solution():
    problem, nodes = clamped(0.1, f_w=np.sin, point_loads=[PointLoad(0.3, f_u=1)]), [0, 0.3, 0.5, 1]
    found, size = matrices(problem, DPG(1, 2, "standard"), mesh=nodes), 4 * 6 + 3 * 12
    normal, right = np.zeros((size, size)), np.zeros(size)
    for gram, b, load, dofs in zip(found.gram, found.bilinear, found.load, found.dofmap, strict=True):
        optimal = np.linalg.solve(gram, b)
        normal[np.ix_(dofs, dofs)] += optimal.T @ b
        right[dofs] += optimal.T @ load
    free, unknown = np.setdiff1d(range(size), [0, 1, 2, 18, 19, 20]), np.zeros(size)
    unknown[free] = np.linalg.solve(normal[np.ix_(free, free)], right[free])
    solution = solve(problem, DPG(1, 2, "standard"), mesh=nodes)
    assert unknown[5:24:6] == pytest.approx(solution.traces["m"], rel=1e-7)
    fields = unknown[found.dofmap][:, :12]
    squares = sum(integral(solution.function(name) ** 2) for name in FIELDS)
    assert np.einsum("ei,eij,ej", fields, found.trial_gram[:, :12, :12], fields) == pytest.approx(
        squares, rel=1e-7
    )
