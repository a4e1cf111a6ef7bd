"""`matrices`, `inf_sup` and a solution's errors and functions, for a `System`."""

import pickle

import numpy as np
import pytest
import ufl
from dolfinx import mesh as meshing
from helpers import FIELDS, clamped
from mpi4py import MPI
from numpy.polynomial import Legendre
from scipy import linalg

from arch_fenicsx import DPG, InputError, Problem, System, inf_sup, matrices, solve

STANDARD = DPG(degree=1, test_norm="standard")
NODES = np.array([2, 2.5, 4, 5])


def arch(y, c):
    return [
        c.eps**2 * y.n - y.u.dx(0) - c.lam * y.w,
        c.eps**2 * y.q - y.w.dx(0) + c.lam * y.u + y.theta,
        y.m - y.theta.dx(0),
        -y.n.dx(0) - c.lam * y.q,
        -y.q.dx(0) + c.lam * y.n,
        -y.m.dx(0) - y.q,
    ]


def string(y, c):
    """−u″ + k u = f, with s = a u′."""
    return [c.a * y.u.dx(0) - y.s, -y.s.dx(0) / c.a + c.k * y.u - c.f]


def held(end):
    return [end.u]


def stretched(a=1, k=2, f=1, **more):
    return System(string, "u s", (held, held), values={"a": a, "k": k, "f": f}, interval=(2, 5), **more)


def by_hand(nodes, matrix, tau):
    """The quotients of y′ = Ay with u held at both ends, for p = 1 and tests of degree 5, from nothing else.

    The norm is the graph norm, or the standard one if `tau` is None.
    """
    count = len(nodes) - 1
    points, weights = np.polynomial.legendre.leggauss(8)
    normal = np.zeros((6 * count + 2, 6 * count + 2))
    mass = np.zeros_like(normal)
    for cell, h in enumerate(np.diff(nodes)):
        basis = [Legendre.basis(degree) for degree in range(6)]
        root = np.sqrt(weights * h / 2)[:, None]
        v = np.kron(root * np.transpose([each(points) for each in basis]), np.eye(2))
        slope = np.kron(root * np.transpose([each.deriv()(points) for each in basis]) * 2 / h, np.eye(2))
        adjoint = -slope - np.kron(np.eye(8), matrix.T) @ v
        gram = v.T @ v + slope.T @ slope if tau is None else adjoint.T @ adjoint + tau * v.T @ v
        flux = np.kron([[-each(-1), each(1)] for each in basis], np.eye(2))
        b = np.hstack([adjoint.T @ v[:, :4], flux])
        dofs = np.r_[2 * count + 2 + 4 * cell + np.arange(4), 2 * cell + np.arange(4)]
        line = h / 6 * np.array([[2, 1], [1, 2]]) + np.array([[1, -1], [-1, 1]]) / h
        normal[np.ix_(dofs, dofs)] += b.T @ np.linalg.solve(gram, b)
        mass[np.ix_(dofs, dofs)] += linalg.block_diag(v[:, :4].T @ v[:, :4], np.kron(line, np.eye(2)))
    free = np.setdiff1d(range(len(mass)), [0, 2 * count])
    return np.sqrt(linalg.eigvalsh(normal[np.ix_(free, free)], mass[np.ix_(free, free)]))


def own_norm(v, c, tau):
    return ufl.as_vector([v.u, v.s, v.u.dx(0), v.s.dx(0)])


@pytest.mark.parametrize("norm", ["standard", "graph"])
def test_the_papers_arch_as_a_system_has_the_same_constants(norm):
    supports = (lambda end: [end.u, end.w, end.theta], lambda end: [end.u, end.q, end.m])
    system = System(arch, "m u q theta w n", supports, values={"eps": 1e-4, "lam": 0.1})
    method = DPG(degree=1, test_norm=norm)
    found = inf_sup(system, method, mesh=6)
    expected = inf_sup(Problem(1e-4, 1, 0.1, "cd"), method, mesh=6)
    assert found.constant == pytest.approx(expected.constant, rel=1e-8)
    assert found.continuity == pytest.approx(expected.continuity, rel=1e-8)
    apart = found.mode.errors(expected.mode)
    assert max(apart[name] for name in FIELDS) < 1e-4


@pytest.mark.parametrize(("norm", "tau"), [("standard", None), ("graph", 0.01), (own_norm, None)])
def test_the_constants_are_in_the_users_own_x_and_fields(norm, tau):
    found = inf_sup(stretched(a=10), DPG(1, 4, norm, tau), mesh=NODES)
    expected = by_hand(NODES, np.array([[0, 0.1], [20, 0]]), tau)
    assert [found.constant, found.continuity] == pytest.approx(expected[[0, -1]], rel=1e-7)
    assert found.mode.nodes == pytest.approx(NODES)


def test_the_matrices_assemble_to_the_solution_and_its_norm():
    def kink(before, after):
        return [after.u - before.u, after.s - before.s - 3 * before.u]

    system = stretched(a=10, f=np.sin, joints={4: kink})
    found = matrices(system, STANDARD, mesh=NODES)
    assert found.nodes == pytest.approx(NODES)
    blocks = found.bilinear @ found.basis[found.dofmap]
    optimal = np.linalg.solve(found.gram, blocks)
    free = np.linalg.solve(
        np.einsum("eti,etj->ij", optimal, blocks), np.einsum("eti,et->i", optimal, found.load)
    )
    unknowns = (found.basis @ free)[found.dofmap]

    solution = solve(system, STANDARD, mesh=NODES)
    assert unknowns[:, 5] == pytest.approx(solution.traces["s"][:-1], rel=1e-8)
    square = np.einsum("ei,eij,ej", unknowns[:, :4], found.paper_gram[:, :4, :4], unknowns[:, :4])
    norms = list(solution.errors({"u": 0, "s": 0}).values())
    assert square == pytest.approx(np.dot(norms, norms), rel=1e-8)


def test_nonlinear_equations_count_by_their_linear_part():
    def cubic(y, c):
        return [y.u.dx(0) - y.s, -y.s.dx(0) + 2 * ufl.sin(y.u) - 1]

    system = System(cubic, "u s", (held, held), interval=(2, 5))
    expected = inf_sup(stretched(), STANDARD, mesh=3).constant
    assert inf_sup(system, STANDARD, mesh=3).constant == pytest.approx(expected, rel=1e-9)
    with pytest.raises(InputError, match="matrices needs linear equations"):
        matrices(system, STANDARD, mesh=3)


def test_a_graph_norm_whose_tau_is_nearly_lost_is_said():
    with pytest.warns(UserWarning, match="continuity constant a relative error"):
        inf_sup(stretched(a=1e-7, k=0), DPG(1, 4, "graph", 1e-12), mesh=3)


def test_errors_and_functions_are_on_the_users_interval():
    domain = meshing.create_interval(MPI.COMM_SELF, 3, [2.0, 5.0])
    solution = solve(stretched(k=0, f=2), STANDARD, mesh=domain)
    x = ufl.SpatialCoordinate(domain)[0]
    # On elements of length 1 the best lines miss the parabola by 1 / 180 each, and its own square is 8.1.
    for exact in (lambda x: (x - 2) * (5 - x), (x - 2) * (5 - x)):
        assert solution.best_errors({"u": exact})["u"] == pytest.approx(np.sqrt(3 / 180 / 8.1), rel=1e-10)
    assert solution.mesh is domain
    assert solution.errors({"u": solution.function("u")})["u"] < 1e-13
    assert pickle.loads(pickle.dumps(solution)).evaluate("s", 5) == solution.evaluate("s", 5)
    with pytest.raises(InputError, match="from 2 to 5"):
        solution.evaluate("u", 0.5)
    with pytest.raises(InputError, match=r"u, s on \(2, 5\)"):
        solution.errors(solve(clamped(), mesh=2))


def test_a_jump_of_a_field_in_tiny_units_is_kept():
    def gap(before, after):
        return [after.u - before.u - 1, after.s - before.s]

    solution = solve(stretched(a=1e18, joints={4: gap}), DPG(degree=1), mesh=3)
    traces = solution.trace_function("u")
    assert traces.ufl_element().discontinuous
    at_joint = np.isclose(traces.function_space.tabulate_dof_coordinates()[:, 0], 4)
    assert np.ptp(traces.x.array[at_joint]) == pytest.approx(1)
