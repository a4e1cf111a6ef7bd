"""Linear systems, against closed forms and against the paper's arch."""

import pickle
import warnings
from dataclasses import replace

import numpy as np
import pytest
import ufl
from helpers import FIELDS, MPIRUN, ROOT, python
from systems import (
    convection_layer,
    free,
    held,
    largest_error,
    reaction_layer,
    string_with,
    turning_point,
)

from arch_fenicsx import (
    DPG,
    InputError,
    MechanismError,
    Problem,
    System,
    inf_sup,
    matrices,
    plot,
    solve,
    sweep,
)
from arch_fenicsx.dpg.compiling import kernels
from arch_fenicsx.dpg.memory import VARIABLE

pytestmark = pytest.mark.filterwarnings("error")


def assert_meets(solution, exact, tolerance=1e-8):
    assert largest_error(solution, exact) <= tolerance
    assert solution.error_estimate <= tolerance
    assert len(solution.nodes) - 1 <= 200


def arch(y, c):
    return [
        -y.m.dx(0) - y.q,
        c.eps**2 * y.n - y.u.dx(0) - c.lam * y.w,
        -y.q.dx(0) + c.lam * y.n - ufl.sin(c.x),
        y.m - y.theta.dx(0),
        -y.n.dx(0) - c.lam * y.q - c.f_u,
        c.mu * c.eps**2 * y.q - y.w.dx(0) + c.lam * y.u + y.theta,
    ]


@pytest.mark.parametrize("norm", ["standard", "graph"])
def test_the_papers_arch_as_a_system_is_the_problem(norm):
    ends = (lambda end: [end.u, end.w, end.theta], lambda end: [end.u, end.w, end.m])
    values = {"eps": 0.01, "mu": 3, "lam": 2, "f_u": np.cos}
    system = System(arch, "m u q theta w n", ends, values=values)
    problem = Problem(0.01, 3, 2, "cp", f_u=np.cos, f_w=np.sin)
    found, expected = (solve(each, DPG(test_norm=norm), mesh=8) for each in (system, problem))
    size = max(np.abs(traces).max() for traces in expected.traces.values())
    for name in FIELDS:
        assert found.traces[name] == pytest.approx(expected.traces[name], abs=1e-10 * size)
    assert found.element_indicators == pytest.approx(expected.element_indicators, abs=1e-10 * size)
    assert found.indicator == pytest.approx(expected.indicator, abs=1e-10 * size)


@pytest.mark.parametrize("eps", [1e-1, 1e-3, 1e-5, 1e-7])
@pytest.mark.parametrize("posed", [convection_layer, reaction_layer, turning_point])
def test_a_layer_is_resolved_on_few_elements(posed, eps):
    system, exact = posed(eps)
    assert_meets(solve(system), exact)


def pasternak(y, c):
    return [
        y.w.dx(0) - y.theta,
        c.EI * y.theta.dx(0) - y.m,
        y.m.dx(0) + y.q - c.G * y.theta,
        y.q.dx(0) - c.k * y.w + c.f,
    ]


def pasternak_beam(metre, newton):
    """A pinned beam under a uniform load, in units in which these are 1 m and 1 N, and its deflection."""
    span, bending = 12 * metre, 2e7 * newton * metre**2
    shear, bedding, load = 5e6 * newton, 1e8 * newton / metre**2, 1e5 * newton / metre
    values = {"EI": bending, "G": shear, "k": bedding, "f": load}
    system = System(
        pasternak, "w theta m q", 2 * [lambda end: [end.w, end.m]], values=values, interval=(0, span)
    )
    squares = np.roots([bending, -shear, bedding]).astype(complex)

    def summed(x, weights):
        shapes = np.cosh(np.sqrt(squares) * (x[:, None] - span / 2)) / np.cosh(np.sqrt(squares) * span / 2)
        return load / bedding * (shapes @ (weights * squares[::-1] / (squares - squares[::-1]))).real

    return system, {"w": lambda x: load / bedding + summed(x, 1), "m": lambda x: summed(x, bending * squares)}


def test_a_beam_on_a_foundation_has_one_mesh_in_any_units():
    meshes = []
    for metre, newton in ((1, 1), (1000, 1), (1e-3, 1e-9), (1e6, 1e12)):
        system, exact = pasternak_beam(metre, newton)
        solution = solve(system)
        assert_meets(solution, exact)
        meshes.append((solution.degree, *solution.nodes / metre))
    assert meshes[1:] == 3 * [pytest.approx(meshes[0])]


def manufactured(seed):
    """A random system of four fields in random units and order, and its solution. It is nearly dissipative,
    so it is regular."""
    random = np.random.default_rng(seed)
    names, start, length = ["a", "b", "c", "d"], random.uniform(-5, 5), 10 ** random.uniform(-2, 3)
    units = 10 ** random.uniform(-6, 6, 4)
    waves, phases = random.uniform(1, 9, 4), random.uniform(0, 6, 4)
    steady, varying = random.uniform(-3, 3, (2, 4, 4))
    steady = steady + steady.T
    signs = np.array([-1, -1, 1, 1])
    steady = signs[:, None] * (steady - 2 * np.triu(steady, 1) + np.diag(8 - steady.diagonal()))
    factors, order = random.choice([-1, 1], 4) * 10 ** random.uniform(-3, 3, 4), random.permutation(4)

    def equations(y, c):
        t, rows = (c.x - start) / length, []
        gaps = [
            getattr(y, name) / units[i] - ufl.sin(waves[i] * t + phases[i]) for i, name in enumerate(names)
        ]
        for i in order:
            coupling = sum((steady[i, j] + varying[i, j] * t / 2) * gaps[j] for j in range(4))
            rows.append(factors[i] * (2 + ufl.cos(3 * t)) * (length * gaps[i].dx(0) - coupling))
        return rows

    def field(i):
        return lambda x: units[i] * np.sin(waves[i] * (x - start) / length + phases[i])

    exact = {name: field(i) for i, name in enumerate(names)}

    def given(these, x):
        return lambda end: [getattr(end, name) - exact[name](x) for name in these]

    supports = (given("ab", start), given("cd", start + length))
    return System(equations, random.permutation(names), supports, interval=(start, start + length)), exact


@pytest.mark.parametrize("seed", range(6))
def test_a_manufactured_solution_of_a_shuffled_random_system(seed):
    system, exact = manufactured(seed)
    assert_meets(solve(system), exact)


@pytest.mark.parametrize("q", [1e-20, 1e-60])
def test_a_tiny_term_changes_nothing(q):
    assert_meets(solve(string_with(q=q, f=8)), {"u": lambda x: 4 * x * (1 - x), "s": lambda x: 4 - 8 * x})


def test_far_from_zero_the_rounding_of_x_is_in_the_estimate():
    system, exact = convection_layer(1e-7)
    with pytest.warns(UserWarning, match="rounding of x"):
        solution = solve(replace(system, interval=(1000, 1001)))
    assert largest_error(solution, {"u": lambda x: exact["u"](x - 1000)}) <= solution.error_estimate < 1e-5


def test_far_from_zero_a_jump_leaves_no_element_without_length():
    solution = solve(string_with((held, free), (1000, 1001), f=lambda x: np.where(x < 1000.3, 1, 0)))
    assert_meets(solution, {"s": lambda x: np.maximum(1000.3 - x, 0)})
    assert np.diff(solution.nodes).min() > 0


def test_a_joint_in_the_users_x_carries_a_point_load():
    joints = {3.0: lambda before, after: [after.u - before.u, after.s - before.s + 4]}
    solution = solve(string_with(interval=(2, 6), joints=joints))
    exact = {"u": lambda x: np.minimum(3 * (x - 2), 6 - x), "s": lambda x: np.where(x < 3, 3, -1)}
    assert_meets(solution, exact)


@pytest.mark.parametrize(
    "both",
    [
        lambda left, right: [left.u, left.s - 1],
        lambda left, right: [right.u - np.sin(2), right.s - np.cos(2)],
        lambda left, right: [left.u + right.u - np.sin(2), left.s - 3 * right.s - 1 + 3 * np.cos(2)],
    ],
    ids=["left", "right", "coupled"],
)
def test_one_function_of_both_ends_takes_any_split(both):
    assert_meets(solve(string_with(both, (0, 2), lam=1)), {"u": np.sin, "s": np.cos})


def test_a_narrow_peak_in_an_expression_of_x_is_found():
    def peaked(y, c):
        return [y.u.dx(0) - y.s, y.s.dx(0) + ufl.exp(-(((c.x - 31.7) / 0.2) ** 2))]

    solution = solve(System(peaked, "u s", (held, free), interval=(0, 100)))
    assert solution.traces["u"][-1] == pytest.approx(31.7 * 0.2 * np.sqrt(np.pi), rel=1e-8)


def test_a_value_is_called_only_on_its_interval_and_in_either_spelling():
    for load in (lambda x: np.sqrt(x - 3) ** 2, lambda x: np.sqrt(x[0] - 3) ** 2):
        solution = solve(string_with((held, free), (4, 5), f=load))
        assert solution.traces["s"][0] == pytest.approx(1.5)


def test_a_number_and_x_may_stand_inside_a_derivative():
    def inside(y, c):
        return [(c.a * c.x * y.u).dx(0) - y.s, y.s.dx(0)]

    system = System(inside, "u s", (held, lambda end: [end.s - 6]), values={"a": 3}, interval=(1, 2))
    assert_meets(solve(system), {"u": lambda x: 2 - 2 / x})


def test_equations_may_be_written_with_vectors():
    def rotation(y, c):
        return ufl.as_vector(y).dx(0) - ufl.as_matrix([[0, 1], [-1, 0]]) * ufl.as_vector(y)

    assert_meets(solve(System(rotation, "u s", lambda left, right: [left.u, left.s - 1])), {"u": np.sin})


def test_a_new_value_or_number_compiles_nothing(monkeypatch):
    solve(string_with(f=1))
    monkeypatch.setattr(kernels, "compile_forms", None)
    solution = solve(string_with(p=lambda x: 2 + 0 * x, f=8))
    assert solution.evaluate("u", 0.5) == pytest.approx(0.5)
    numbers = System(lambda y, c: [4 * y.u.dx(0) - y.s, y.s.dx(0) + 8], "u s", (held, held))
    assert solve(numbers).evaluate("u", 0.5) == pytest.approx(0.25)


def test_a_given_mesh_converges_at_the_rate_of_its_degree():
    system = string_with((held, lambda end: [end.u - np.sin(3)]), (0, 3), lam=1)
    meshes = [8, np.linspace(0, 3, 17)]
    coarse, fine = (solve(system, DPG(degree=1), mesh=mesh).errors({"u": np.sin})["u"] for mesh in meshes)
    assert coarse / fine == pytest.approx(4, rel=0.03)


def test_norms_are_in_the_users_own_x():
    """The constant test functions have no derivative, so their Gram matrix is a plain integral."""
    system = string_with(interval=(2, 5), p=4, q=7, f=1)

    def weighted(v, c, tau):
        size = ufl.CellDiameter(ufl.domain.extract_unique_domain(v.u))
        return [ufl.sqrt(c.x * c.p) * v.u, size * v.s, *v.dx(0)]

    grams = {
        norm: matrices(system, DPG(enrichment=2, test_norm=norm, tau=0.5), mesh=1).gram[0]
        for norm in ("standard", "graph", weighted)
    }
    assert grams["standard"].diagonal()[:4] == pytest.approx([3, 3, 3 + 12 / 3, 3 + 12 / 3])
    assert grams["graph"].diagonal()[:2] == pytest.approx([3 * (1 / 16 + 0.5), 3 * (49 + 0.5)])
    assert grams[weighted].diagonal()[[0, 1, 3]] == pytest.approx([4 * 10.5, 27, 27 + 12 / 3])


def test_the_derived_adjoint_makes_the_graph_norm():
    system = string_with(interval=(2, 5), p=lambda x: x, q=7, f=np.sin)

    def by_hand(v, c, tau):
        return [*system.adjoint(v, c), *(ufl.sqrt(tau) * v)]

    methods = [DPG(enrichment=2, test_norm=norm) for norm in ("graph", by_hand)]
    graph, own = (solve(system, method, mesh=4) for method in methods)
    assert own.element_indicators == pytest.approx(graph.element_indicators, rel=1e-6)
    graph, own = (inf_sup(system, method, mesh=4) for method in methods)
    assert own.constant == pytest.approx(graph.constant, rel=1e-6)


@pytest.mark.parametrize("order", ["w theta m q", "q w m theta", "m q theta w", "theta q w m"])
@pytest.mark.parametrize("load", [0, 1])
def test_a_singular_system_is_a_mechanism_in_any_order(order, load):
    def beam(left, right, k):
        values = {"EI": 3e9, "G": 0, "k": k, "f": load}
        return System(pasternak, order, (left, right), values=values, interval=(0, 2000))

    def pin(end):
        return [end.w, end.m]

    resonance = -3e9 * (2 * np.pi / 2000) ** 4
    for singular in (beam(pin, lambda end: [end.m, end.q], 0), beam(pin, pin, resonance)):
        for mesh in (None, 4):
            with pytest.raises(MechanismError, match="The system is singular"):
                solve(singular, mesh=mesh)


def test_a_system_without_load_stays_at_rest_and_one_near_resonance_is_solved():
    assert not solve(string_with()).traces["u"].any()
    k = np.pi * (1 + 1e-4)
    exact = {"u": lambda x: (np.cos(k * (x - 0.5)) / np.cos(k / 2) - 1) / k**2}
    assert_meets(solve(string_with(lam=k**2, f=1)), exact)


def test_dolfinx_meshes_and_functions_go_in_and_come_out():
    from dolfinx import fem, mesh
    from mpi4py import MPI

    cells = mesh.create_interval(MPI.COMM_SELF, 6, [2.0, 5.0])
    load = fem.Function(fem.functionspace(cells, ("Lagrange", 1)))
    load.interpolate(lambda x: x[0])
    stiffness = fem.Constant(cells, 1.0)
    system = string_with((held, free), (2, 5), f=load, p=stiffness)
    for stiffness.value in (1.0, 4.0):
        solution = solve(system, DPG(degree=10), mesh=cells)
        assert solution.mesh is cells
        assert solution.traces["u"][-1] == pytest.approx(18 / stiffness.value)
    assert solution.function("s").x.array.max() == pytest.approx(10.5)


def test_a_system_and_its_solution_pickle():
    system, exact = convection_layer(0.01)
    copied = pickle.loads(pickle.dumps(system))
    assert copied == system
    assert_meets(pickle.loads(pickle.dumps(solve(copied))), exact)


def test_a_changed_variable_keeps_its_value_and_warns():
    load = 8
    system = System(lambda y, c: [y.u.dx(0) - y.s, y.s.dx(0) + load], "u s", (held, held))
    load = 16
    with pytest.warns(UserWarning, match="equations uses a variable that has changed"):
        assert solve(system).evaluate("u", 0.5) == pytest.approx(1)


def test_plot_draws_each_field_in_the_users_x():
    solution = solve(string_with(interval=(2, 6), f=1))
    assert [axes.get_ylabel() for axes in plot(solution).axes] == ["u", "s"]
    (axes,) = plot(solution, "s").axes
    x, s = axes.lines[1].get_data()
    assert (x[0], x[-1]) == (2, 6)
    assert s == pytest.approx(4 - x)
    with pytest.raises(InputError, match="no field 'w'"):
        plot(solution, "w")


def test_a_sweep_resumes_only_for_the_same_system(monkeypatch):
    def study(system):
        return lambda x: {"u": solve(system).evaluate("u", x)}

    rows = sweep(study(string_with(f=8)), {"x": [0.25, 0.5]}, "table.csv")
    assert [row["u"] for row in rows] == pytest.approx([0.75, 1])
    again, other = study(string_with(f=8)), study(string_with(f=9))
    monkeypatch.setattr("arch_fenicsx.paper.arguments.pose_system", None)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        assert sweep(again, {"x": [0.25, 0.5]}, "table.csv") == rows
    with pytest.raises(InputError, match="fresh=True"):
        sweep(other, {"x": [0.25, 0.5]}, "table.csv")


SWEEP = """
import sys
sys.path.insert(0, {tests!r})
from systems import string_with
from arch_fenicsx import solve, sweep

rows = sweep(lambda f: {{"u": solve(string_with(f=f)).evaluate("u", 0.5)}}, {{"f": [8, 16, 24]}})
assert [round(row["u"], 9) for row in rows] == [1, 2, 3], rows
"""


@pytest.mark.skipif(not MPIRUN, reason="needs mpirun")
def test_ranks_share_a_sweep_of_systems():
    run = python("-c", SWEEP.format(tests=str(ROOT / "tests")), ranks=2)
    assert run.returncode == 0, run.stderr


def test_the_limit_on_memory_holds_for_a_system(monkeypatch):
    monkeypatch.setenv(VARIABLE, "0.16")
    with pytest.raises(InputError, match=r"within 0\.16 GB"):
        solve(string_with(f=1), mesh=100_000)
