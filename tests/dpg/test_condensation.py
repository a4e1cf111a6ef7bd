"""The condensed solve against the whole saddle-point system, assembled by DOLFINx."""

import numpy as np
import pytest
import ufl
from dolfinx import fem, mesh
from dolfinx.fem.petsc import assemble_matrix
from helpers import FIELDS, clamped, worst_error
from mpi4py import MPI

from arch_fenicsx import DPG, Exact, solve
from arch_fenicsx.dpg import condensation
from arch_fenicsx.dpg.loops import dense
from arch_fenicsx.forms import Coefficients, graph_norm, ultraweak
from arch_fenicsx.forms.arch import Load


def dense_matrix(form):
    matrix = assemble_matrix(fem.form(form))
    matrix.assemble()
    return matrix.convert("dense").getDenseArray().copy()


def test_condensation_equals_the_saddle_point_system():
    domain = mesh.create_unit_interval(MPI.COMM_SELF, 5)
    domain.geometry.x[:, 0] **= 1.5
    nodes, x = np.sort(domain.geometry.x[:, 0]), ufl.SpatialCoordinate(domain)[0]
    tests = fem.functionspace(domain, ultraweak.broken_element(3))
    trials = fem.functionspace(domain, ultraweak.trial_element(1))
    v, dv, arch = ufl.TestFunction(tests), ufl.TrialFunction(tests), Coefficients(0.05, 2.0, 2.5, 1.0, 1.0)
    gram, b = (
        dense_matrix(form)
        for form in (
            ufl.inner(graph_norm(dv, arch, 0.01), graph_norm(v, arch, 0.01)) * ufl.dx,
            ultraweak.bilinear_form(ufl.TrialFunction(trials), v, arch, ufl.dx),
        )
    )
    load = fem.assemble_vector(fem.form(ultraweak.linear_form(v, Load(1 + x**2, 2 - x, 0, 0), ufl.dx))).array
    cells = np.argsort(domain.geometry.x[domain.geometry.dofmaps[0][:, 0], 0])
    ends = trials.sub(1).dofmap.list[cells]
    traces = np.vstack([ends[:, :6], ends[-1, 6:]])
    free = np.setdiff1d(np.arange(b.shape[1]), [*traces[0, [0, 1, 2]], *traces[-1, [0, 1, 5]]])
    saddle = np.block([[gram, b[:, free]], [b[:, free].T, np.zeros((len(free), len(free)))]])
    residual, unknown = np.split(np.linalg.solve(saddle, np.append(load, np.zeros(len(free)))), [len(load)])
    whole = fem.Function(trials)
    whole.x.array[free] = unknown

    problem = clamped(0.05, 2, 2.5, "cp", f_u=lambda x: 1 + x**2, f_w=lambda x: 2 - x)
    solution = solve(problem, DPG(1, 2, "graph", 0.01), mesh=nodes)
    inside = nodes[:-1] + 0.3 * np.diff(nodes)
    fields = whole.sub(0).collapse().eval(np.column_stack([inside, 0 * inside, 0 * inside]), cells)
    for i, name in enumerate(FIELDS):
        assert solution.traces[name] == pytest.approx(whole.x.array[traces[:, i]], abs=1e-11)
        assert solution.evaluate(name, inside) == pytest.approx(fields[:, i], abs=1e-11)
    parts = (residual * (gram @ residual)).reshape(-1, 6)[tests.dofmap.list[cells]].sum(axis=(1, 2))
    assert solution.element_indicators == pytest.approx(np.sqrt(parts), rel=1e-8)


@pytest.mark.parametrize(
    "nodes",
    [100_000, np.sort(np.append(np.linspace(0, 1, 2001), [1e-10, 0.5 + 1e-10]))],
    ids=["many", "tiny"],
)
def test_round_off_does_not_grow_with_the_mesh(nodes):
    problem = clamped(1e-3, 0)
    solution, exact = solve(problem, mesh=nodes), solve(problem, Exact(), mesh=nodes)
    for name in FIELDS:
        assert (
            np.abs(solution.traces[name] - exact.traces[name]).max()
            < 1e-12 * np.abs(exact.traces[name]).max()
        )


def test_equal_elements_are_factored_once(monkeypatch):
    counts, factor = [], dense.factor
    monkeypatch.setattr(dense, "factor", lambda gram, *rest: counts.append(len(gram)) or factor(gram, *rest))
    solve(clamped(), mesh=4096)
    assert counts == [1]


def test_factors_that_are_not_kept_give_the_same_solution(monkeypatch):
    nodes = np.linspace(0, 1, 301) ** 2
    kept = solve(clamped(), mesh=nodes)
    monkeypatch.setattr(condensation, "KEPT", 100 * dense.factor_size(36, 12))
    assert worst_error(solve(clamped(), mesh=nodes), kept) == 0


@pytest.mark.parametrize("method", [DPG(0), DPG(3), Exact()])
def test_fields_as_dolfinx_functions(method):
    solution = solve(clamped(), method, mesh=[0, 0.1, 0.35, 0.5, 1])
    function = solution.function("m")
    domain = function.function_space.mesh
    x = domain.geometry.x[domain.geometry.dofmaps[0]].swapaxes(1, 2) @ [0.7, 0.3]
    assert function.eval(x, np.arange(len(x)))[:, 0] == pytest.approx(
        solution.evaluate("m", x[:, 0]), abs=1e-13
    )


def test_kept_and_recomputed_factors_serve_any_number_of_cases(monkeypatch):
    problem = clamped(f_w=np.exp, breakpoints=np.linspace(0, 1, 400) ** 2)
    kept = solve(problem, DPG(4))
    monkeypatch.setattr(condensation, "KEPT", 500 * dense.factor_size(54, 30))
    found = solve(problem, DPG(4))
    assert worst_error(found, kept) == 0 and found.error_estimate == kept.error_estimate
