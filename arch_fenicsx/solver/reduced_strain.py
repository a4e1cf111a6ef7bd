"""Assemble the reduced-strain form with DOLFINx, border it with the supports, and solve it with PETSc."""

from contextlib import closing
from functools import cache

import numpy as np
import ufl
from dolfinx import fem
from dolfinx.fem.petsc import assemble_matrix
from petsc4py import PETSc

from ..errors import InputError
from ..forms import reduced_strain
from ..piecewise import Array, Piecewise, spread
from ..scaled.system import System
from .element_forms import Symbols
from .jit import compile_forms
from .linear import LinearSolver
from .meshes import interval_mesh


@cache
def _forms() -> tuple[Symbols, list[fem.forms.CompiledForm]]:
    symbols = Symbols(6)
    space = symbols.space(reduced_strain.trial_element())
    trial, test, ds = ufl.TrialFunction(space), ufl.TestFunction(space), ufl.Measure("ds", symbols.domain)
    forms = [
        reduced_strain.bilinear_form(trial, test, symbols.arch, symbols.dx, ds),
        reduced_strain.linear_form(test, symbols.load, symbols.dx),
    ]
    return symbols, compile_forms(forms, "the reduced-strain forms")


def solve_reduced_strain(system: System, nodes: Array) -> tuple[Piecewise, Array]:
    """The six fields, and (u, w, θ) at the nodes, for constant coefficients and one load case."""
    assert not callable(system.coefficients)
    symbols, (bilinear, linear) = _forms()
    mesh, elements = interval_mesh(nodes)
    space = fem.functionspace(mesh, reduced_strain.trial_element())
    values = fem.functionspace(mesh, symbols.loads.ufl_element())
    data = {symbol: fem.Function(values) for symbol in (symbols.coefficients, symbols.loads)}
    data[symbols.coefficients].x.array.reshape(-1, 4)[:] = system.coefficients
    load = system.load(spread(nodes, symbols.points))[elements, 0]
    data[symbols.loads].x.array.reshape(-1, 4)[values.dofmap.list] = load
    constants = {symbols.delta: fem.Constant(mesh, system.delta)}
    mesh.topology.create_connectivity(0, 1)
    a = fem.create_form(bilinear, [space, space], mesh, {}, data, constants)
    right = fem.assemble_vector(fem.create_form(linear, [space], mesh, {}, data, constants)).array

    cells = np.argsort(elements)
    linear_dofs, stress_dofs, force_dofs = (space.sub(i).dofmap.list[cells] for i in range(3))
    moving, forces = (np.vstack([dofs[:, :3], dofs[-1:, 3:]]) for dofs in (linear_dofs, force_dofs))
    right[moving] -= system.jumps(nodes)[:, 0, 3:]
    matrix = assemble_matrix(a)
    # The form leaves the rows of the end forces empty. At the ends they take the supports' conditions.
    for end, node in enumerate((0, -1)):
        rows, columns = forces[node], np.concatenate([moving[node], forces[node]])
        size = np.abs(system.supports[end]).max(axis=1)
        matrix.setValues(rows, columns, system.supports[end] / size[:, None], PETSc.InsertMode.ADD)
        right[rows] = -system.offsets[end, 0] / size
    idle = forces[1:-1].reshape(-1, 1)
    matrix.setValuesRCV(idle, idle, np.ones(idle.shape), PETSc.InsertMode.ADD)
    matrix.assemble()

    with closing(LinearSolver(matrix)) as solver:
        # A singular system may still meet the true load, but it cannot meet a random one.
        probe = np.random.default_rng(0).uniform(1, 2, len(right))
        if not _solve(solver, probe)[1] < 1e-4:
            raise InputError(
                f"mesh does not determine a solution: on {len(nodes) - 1} element(s) the reduced-strain "
                "system is singular to round-off. It needs a few elements, none of them tiny."
            )
        unknown, _ = _solve(solver, right)

    nodal = unknown[moving].T
    series = np.zeros((6, len(elements), 2))
    series[:3, :, 0], series[:3, :, 1] = (nodal[:, 1:] + nodal[:, :-1]) / 2, np.diff(nodal) / 2
    series[3:5, :, 0] = unknown[stress_dofs].T
    series[5, :, 0] = np.diff(nodal[2]) / np.diff(nodes) / system.coefficients[3]
    return Piecewise(nodes, series), nodal


def _solve(solver: LinearSolver, right: Array) -> tuple[Array, float]:
    """The solution after iterative refinement, and the relative size of the last step."""
    unknown = np.zeros_like(right)
    with np.errstate(all="ignore"):
        for _ in range(4):
            step = solver.solve(solver.residual(right, unknown)[None])[0]
            unknown += step
        return unknown, float(np.abs(step).max() / np.abs(unknown).max())
