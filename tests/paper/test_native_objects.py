"""DOLFINx's meshes and functions, the matrices, and the demo that does the method without the solver."""

import pickle
import runpy

import dolfinx
import numpy as np
import pytest
import ufl
from dolfinx import fem, io, mesh
from helpers import FIELDS, ROOT, clamped, worst_error
from mpi4py import MPI

from arch_fenicsx import (
    DPG,
    Exact,
    InputError,
    PointLoad,
    Problem,
    ReducedStrainFEM,
    load_path,
    matrices,
    solve,
    vibration,
)
from arch_fenicsx.forms.joints import jump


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


@pytest.mark.parametrize("method", [DPG(), Exact()])
def test_all_traces_go_into_one_file(method):
    solution = solve(clamped(lam=0, supports="cf", point_loads=[PointLoad(0.3, f_w=2)]), method)
    traces = [solution.trace_function(name) for name in FIELDS]
    assert len({trace.ufl_element() for trace in traces}) == 1
    if dolfinx.has_adios2:
        with io.VTXWriter(MPI.COMM_SELF, "traces.bp", traces) as file:
            file.write(0.0)


def test_modes_share_a_mesh_and_have_their_own_names():
    modes = vibration(clamped(lam=0, mu=0, supports="pp", epsilon=1e-3), count=3)
    first, second, _ = shapes = [mode.function("w") for mode in modes]
    assert [shape.name for shape in shapes] == ["w_mode_1", "w_mode_2", "w_mode_3"]
    assert (integral(first * first), integral(first * second)) == pytest.approx((0.5, 0), abs=1e-7)
    assert pickle.loads(pickle.dumps(modes))[1].function("w").name == "w_mode_2"
    if dolfinx.has_adios2:
        with io.VTXWriter(MPI.COMM_SELF, "modes.bp", shapes) as file:
            file.write(0.0)


def test_the_states_of_a_path_share_a_given_mesh():
    path = load_path(Problem(0.01, 0, 0, "cf", f_w=1), mesh=4, until=1)
    assert path.solution(1).mesh is path.solution(-1).mesh
    assert pickle.loads(pickle.dumps(path)).solution(-1).mesh is not path.solution(-1).mesh


def test_a_mesh_in_single_precision():
    domain = mesh.create_unit_interval(MPI.COMM_SELF, 7, dtype=np.float32)
    load = fem.Function(fem.functionspace(domain, ("P", 1)), dtype=np.float32)
    load.x.array[:] = 1
    solution = solve(Problem(0.01, 0, 0, "cf", f_w=load), DPG(4), mesh=domain)
    for w in solution.function("w"), solution.trace_function("w"):
        x = w.function_space.tabulate_dof_coordinates()[:, 0]
        assert w.function_space.mesh is domain
        assert w.x.array == pytest.approx(x**2 * (6 - 4 * x + x**2) / 24, abs=1e-6)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("method", "count"), [(DPG(), None), (Exact(), None), (ReducedStrainFEM(), 200)])
def test_a_support_follows_its_constant(method, count):
    k = fem.Constant(graded(), 10.0)
    problem = Problem(0.01, 0, 0, (lambda e: [e.u, e.w, e.m - k * e.theta], "f"), f_w=1)
    for k.value in (10, 5, 10):
        assert solve(problem, method, mesh=count).traces["w"][-1] == pytest.approx(
            1 / 8 + 0.5 / k.value, 1e-4
        )


@pytest.mark.filterwarnings("error")
def test_a_joint_follows_its_constant():
    domain = graded()
    k = fem.Constant(domain, [1.0, 4.0])

    def law(before, after):
        step = jump(before, after)
        return [step.u, step.w, step.n, step.q, step.m, after.m - k[1] * step.theta]

    def anew(end):
        return [end.u, end.w, fem.Constant(domain, 2.0) * end.theta]

    problem = Problem(0.01, 0, 0, (anew, "f"), f_w=1, joints={0.5: law})
    k.value[1] = 2
    assert solve(problem).traces["w"][-1] == pytest.approx(1 / 8 + 1 / 16 / 2)


def test_problems_made_in_a_loop_keep_their_variable_and_say_so():
    springs = [(lambda e: [e.u, e.w, e.m - k * e.theta], "f")]
    problems = []
    for k in (10, 5):  # noqa: B007
        problems.append(Problem(0.01, 0, 0, springs[0], f_w=1))
    with pytest.warns(UserWarning, match="left support function uses a variable that has changed") as caught:
        assert solve(problems[0]).traces["w"][-1] == pytest.approx(0.175)
        assert vibration(problems[0])[0].eigenvalue > 1.1 * vibration(problems[1])[0].eigenvalue
    assert [each.filename for each in caught] == [__file__] * 2
