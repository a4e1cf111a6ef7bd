"""Any rank may work alone, and PETSc stays the user's. A fault here shows as a job that hangs."""

import json
import os
import signal
import subprocess
from pathlib import Path

import pytest
from helpers import EXAMPLES, command, python

PARTS = """
import sys
from pathlib import Path
import numpy as np
from mpi4py import MPI
world = MPI.COMM_WORLD

def tip(load, **options):
    import arch_fenicsx as af
    return af.solve(af.Problem(0.1, 0, 0, "cf", f_w=load), **options)

def alone():
    '''A cantilever's deflection, and Euler's load.'''
    if world.rank == 0:
        import arch_fenicsx as af
        assert abs(tip(8).function("w").x.array.max() - 1) < 1e-8
        assert abs(tip(8, method=af.ReducedStrainFEM(), mesh=100).traces["w"][-1] - 1) < 1e-3
        af.matrices(af.Problem(0.1, 1, 1, "cc"), af.ReducedStrainFEM(), mesh=4)
        from columns import column
        results = af.analyse(af.Model(**column(buckling=1)))
        assert abs(results["default"].buckling[0]["factor"] / np.pi**2 - 1) < 1e-4
        af.plot(results["default"], "M").savefig("moment.png")
    world.Barrier()

def sweep():
    '''One point for two ranks.'''
    import arch_fenicsx as af
    (row,) = af.sweep(lambda load: {"w": tip(load).traces["w"][-1]}, {"load": [16]})
    assert abs(row["w"] - 2) < 1e-8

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
    assert PETSc.COMM_WORLD.size == problem.A.comm.size == 2

def at_the_top():
    import arch_fenicsx

def own_mesh():
    '''The user's DOLFINx without PETSc.'''
    from dolfinx import mesh
    assert mesh.create_unit_interval(world, 20).topology.index_map(1).size_global == 20

def unstarted():
    import petsc4py.lib
    assert not petsc4py.lib.ImportPETSc().Sys.isInitialized() and "slepc4py" not in sys.modules

def start_with_options():
    import petsc4py
    petsc4py.init(["script", "-answer", "42"])
    from petsc4py import PETSc
    assert PETSc.Options().getInt("answer") == 42
"""


@pytest.mark.parametrize(
    "steps",
    [
        "alone sweep alone own alone",
        "sweep alone unstarted",
        "at_the_top alone own_mesh own",
        "own alone sweep alone own",
        "sweep start_with_options own",
    ],
)
def test_on_two_ranks(steps):
    calls = "".join(f"{step}()\n" for step in steps.split())
    Path("script.py").write_text(f"{PARTS}\n{calls}Path(f'done-{{world.rank}}').touch()")
    path = os.pathsep.join([str(Path(__file__).parents[1]), os.environ.get("PYTHONPATH", "")])
    with subprocess.Popen(command("script.py", ranks=2), env=os.environ | {"PYTHONPATH": path}) as job:
        try:
            assert job.wait(timeout=120) == 0
        finally:
            job.send_signal(signal.SIGTERM)  # on which mpirun ends its ranks
    assert len(list(Path().glob("done-*"))) == 2


def test_the_options_of_petsc_reach_neither_the_numbers_nor_the_json():
    arguments = "-m", "arch_fenicsx", "solve", EXAMPLES / "tied-roof.toml", "--json"
    run = python(*arguments, PETSC_OPTIONS="-log_view -options_left -help -eps_type power -eps_tol 0.1")
    assert json.loads(run.stdout) == json.loads(python(*arguments).stdout)


@pytest.mark.parametrize("name", ["load_path", "Solution"])
def test_no_name_starts_petsc_when_it_is_the_first_to_load(name):
    run = python("-c", f"import sys; from arch_fenicsx import {name}; print('petsc4py.PETSc' in sys.modules)")
    assert run.stdout == "False\n", run.stderr
