"""What a user has told PETSc must not reach this package's objects."""

from contextlib import closing, contextmanager

import numpy as np
import pytest
import ufl
from helpers import clamped, python

from arch_fenicsx import ReducedStrainFEM, solve
from arch_fenicsx.solver.linear import LinearSolver, assemble_matrix, private
from arch_fenicsx.solver.meshes import interval_mesh

# isort: split
from dolfinx import fem
from petsc4py import PETSc

from arch_fenicsx.solver.jit import compile_forms

MUMPS = [
    {"mat_mumps_icntl_24": 1, "mat_mumps_cntl_3": 0.1},
    {"mat_mumps_cntl_4": 0.1},
    {"mat_mumps_icntl_7": 2, "mat_mumps_icntl_8": 0, "mat_mumps_cntl_1": 0},
]


@contextmanager
def petsc_options(settings):
    options = PETSc.Options()
    for name, value in settings.items():
        options[name] = value
    try:
        yield
    finally:
        for name in settings:
            del options[name]


def deflection():
    return solve(clamped(1e-4, 0), ReducedStrainFEM(), mesh=32).evaluate("w", [0.3, 0.6]).tolist()


@pytest.mark.parametrize("settings", MUMPS)
def test_mumps_settings_do_not_change_the_fem(settings):
    plain = deflection()
    with petsc_options(settings):
        assert deflection() == plain


def test_the_environment_changes_neither_the_answer_nor_the_output():
    script = (
        "import numpy as np, arch_fenicsx as a\n"
        "problem = a.Problem(1e-4, 0, 3, 'cc', f_u=np.cos, f_w=np.sin)\n"
        "print(a.solve(problem, a.ReducedStrainFEM(), mesh=32).evaluate('w', [0.3, 0.6]).tolist())"
    )
    run = python("-c", script, PETSC_OPTIONS="-mat_mumps_cntl_4 0.1 -mat_mumps_icntl_4 2 -ksp_view")
    assert run.stdout == f"{deflection()}\n", run.stderr


@pytest.mark.parametrize("kind", ["dense", "sbaij"])
def test_the_type_of_a_matrix_is_not_the_users(kind):
    mesh, _ = interval_mesh(np.array([0.0, 1.0]))
    space = fem.functionspace(mesh, ("P", 1))
    (mass,) = compile_forms([ufl.TrialFunction(space) * ufl.TestFunction(space) * ufl.dx], "a mass matrix")
    form = fem.create_form(mass, [space, space], mesh, {}, {}, {})
    with petsc_options({"mat_type": kind}), closing(LinearSolver(assemble_matrix(form))) as solver:
        assert solver.solve(np.array([[1.0, 0.0]]))[0] == pytest.approx([4, -2])


def test_an_eigensolver_and_its_parts_are_private():
    from slepc4py import SLEPc

    solver = private(SLEPc.EPS())
    for part in (solver, solver.getBV(), solver.getDS(), solver.getST(), solver.getST().getKSP()):
        assert part.getOptionsPrefix().startswith("arch_fenicsx")
    solver.destroy()
