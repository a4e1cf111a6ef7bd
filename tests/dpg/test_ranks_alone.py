"""Any rank may work alone, and PETSc stays the user's. A fault here shows as a job that hangs."""

import os
import re
import signal
import subprocess
from pathlib import Path

import pytest
from helpers import command, python

PARTS = """
import sys
from pathlib import Path
import numpy as np
from mpi4py import MPI
world = MPI.COMM_WORLD

def tip(load, **options):
    import arch_fenicsx as af
    return af.solve(af.Problem(0.1, 0, 0, "cf", f_w=load), **options)

def solve_alone():
    '''A cantilever's deflection, Euler's load and a picture.'''
    if world.rank == 0:
        import arch_fenicsx as af
        from columns import column
        assert abs(tip(8).traces["w"][-1] - 1) < 1e-8
        results = af.analyse(af.Model(**column(buckling=1)))
        assert abs(results["default"].buckling[0]["factor"] / np.pi**2 - 1) < 1e-4
        af.plot(results["default"], "M").savefig("moment.png")

def fem_tip(load):
    from arch_fenicsx import ReducedStrainFEM
    return tip(load, method=ReducedStrainFEM(), mesh=100)

def fem_alone():
    if world.rank == 0:
        assert abs(fem_tip(8).traces["w"][-1] - 1) < 1e-3

def vector_alone():
    if world.rank == 0:
        deflection = tip(8).function("w")
        assert abs(deflection.x.petsc_vec.max()[1] - 1) < 1e-8

def broadcast():
    assert world.bcast(42 if world.rank == 0 else None) == 42

def sweep(solve=tip):
    '''One point for two ranks.'''
    import arch_fenicsx as af
    (row,) = af.sweep(lambda load: {"w": solve(load).traces["w"][-1]}, {"load": [16]})
    assert abs(row["w"] - 2) < 1e-3

def fem_sweep():
    sweep(fem_tip)

def own():
    '''The user's projection of x, shared among the ranks.'''
    import ufl
    from dolfinx import fem, mesh
    from dolfinx.fem.petsc import LinearProblem
    from petsc4py import PETSc
    line = mesh.create_unit_interval(world, 20)
    space, x = fem.functionspace(line, ("P", 1)), ufl.SpatialCoordinate(line)[0]
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    options = {"ksp_type": "cg", "pc_type": "jacobi", "ksp_rtol": 1e-13}
    problem = LinearProblem(u * v * ufl.dx, x * v * ufl.dx, petsc_options_prefix="a_", petsc_options=options)
    assert np.allclose(problem.solve().x.array, space.tabulate_dof_coordinates()[:, 0])
    assert problem.A.comm.size == 2

def petsc_spans_the_ranks():
    from petsc4py import PETSc
    assert PETSc.COMM_WORLD.size == 2

def import_solve():
    from arch_fenicsx import solve

def import_dolfinx():
    import dolfinx

def import_all():
    import arch_fenicsx, dolfinx, petsc4py
    assert petsc4py.PETSc.Sys.isInitialized()

def start_with_options():
    import petsc4py
    petsc4py.init(["script", "-answer", "42"])
    from petsc4py import PETSc
    assert PETSc.Options().getInt("answer") == 42
"""


@pytest.mark.parametrize(
    ("steps", "warned"),
    [
        ("solve_alone import_dolfinx petsc_spans_the_ranks own fem_alone own", False),
        ("solve_alone broadcast sweep start_with_options own petsc_spans_the_ranks", False),
        ("import_solve vector_alone fem_alone broadcast", True),
        ("import_all vector_alone own sweep fem_sweep own petsc_spans_the_ranks", False),
        ("fem_sweep import_dolfinx own", False),
    ],
)
def test_on_two_ranks(steps, warned):
    calls = "".join(f"{step}()\n" for step in steps.split())
    Path("script.py").write_text(f"{PARTS}\n{calls}Path(f'done-{{world.rank}}').touch()")
    path = os.pathsep.join([str(Path(__file__).parents[1]), os.environ.get("PYTHONPATH", "")])
    environment = os.environ | {"PYTHONPATH": path}
    arguments = command("script.py", ranks=2)
    with subprocess.Popen(arguments, env=environment, stderr=subprocess.PIPE, text=True) as job:
        try:
            _, errors = job.communicate(timeout=120)
        finally:
            job.send_signal(signal.SIGTERM)  # on which mpirun ends its ranks
    assert job.returncode == 0, errors
    advice = re.findall(r"script\.py:\d+: UserWarning: Rank 0 .* Put `import dolfinx` at the top", errors)
    assert len(advice) == errors.count("starts PETSc") == int(warned)
    assert len(list(Path().glob("done-*"))) == 2


def test_the_options_of_the_users_solvers_do_not_reach_the_fem():
    script = f"{PARTS}\nprint(fem_tip(8).traces['w'][-1])"
    options = "-ksp_type cg -ksp_view -pc_type none -pc_factor_mat_solver_type petsc -options_left 0"
    run = python("-c", script, PETSC_OPTIONS=options)
    assert float(run.stdout) == pytest.approx(1, abs=1e-3)
