"""First runs, several ranks, and a missing FEniCSx."""

import os
import signal
import subprocess
import time
from pathlib import Path

import pytest
from helpers import EXAMPLES, command, python

SOLVE = """
from mpi4py import MPI
from arch_fenicsx import DPG, Problem, solve
for _ in range(MPI.COMM_WORLD.rank + 1):  # ranks solve unequally often, so a collective call would hang
    value = solve(Problem(0.1, 0, 0, "cf", f_w=1), DPG(0), mesh=4).traces["m"][0]
print(f"{value:.6f} ", end="", flush=True)
"""


def test_ranks_start_together_on_a_cache_left_by_a_killed_compile(tmp_path):
    cache = {"XDG_CACHE_HOME": str(tmp_path)}
    first = subprocess.Popen(command("-c", SOLVE), env=os.environ | cache, start_new_session=True)
    while not list(tmp_path.rglob("*.c")):
        assert first.poll() is None
        time.sleep(0.005)
    os.killpg(first.pid, signal.SIGKILL)
    first.wait()
    assert not list(tmp_path.rglob("ready"))
    run = python("-c", SOLVE, ranks=3, **cache)
    assert [float(word) for word in run.stdout.split()] == pytest.approx([0.5] * 3), run.stderr
    assert run.stderr.count("compiling the DPG forms") == 1


# Each of these is slow to import, or brings many modules that a plain solve has no use for.
NOT_FOR_A_SOLVE = {
    *("dolfinx", "petsc4py", "matplotlib", "PIL", "jinja2", "meshio", "rich.console"),
    *("scipy.linalg", "scipy.sparse", "scipy.optimize", "scipy.interpolate", "scipy.special"),
    "arch_fenicsx.paper.problem",
    "arch_fenicsx.analysis.envelope_analysis",
    "arch_fenicsx.analysis.masonry.assessment",
    "arch_fenicsx.analysis.verdict",
    "arch_fenicsx.output.diagrams",
    "arch_fenicsx.sweeps",
}


@pytest.mark.parametrize("name", ["footbridge", "haunched", "tied-roof"])
def test_solving_a_model_imports_only_what_it_needs(name):
    run = python("-X", "importtime", "-m", "arch_fenicsx", "solve", EXAMPLES / f"{name}.toml")
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert run.returncode == 0 and "ffcx" in imported
    assert not imported & NOT_FOR_A_SOLVE


WITHOUT_DOLFINX = """
import pkgutil, sys
sys.modules.update(dolfinx=None, petsc4py=None)
import arch_fenicsx as af
for module in pkgutil.walk_packages(af.__path__, "arch_fenicsx."):
    __import__(module.name)
problem = af.Problem(0.1, 0, 0, "cf", f_w=8)
solution = af.solve(problem, mesh=4)
print(solution.traces["w"][-1])
af.matrices(problem, mesh=2)
af.vibration(problem)
for needs_it in (lambda: solution.function("w"), lambda: af.solve(problem, af.ReducedStrainFEM(), mesh=4)):
    try:
        needs_it()
    except af.ArchError as error:
        print(error)
"""


def test_only_the_fem_and_functions_need_dolfinx():
    run = python("-c", WITHOUT_DOLFINX)
    assert run.stdout.count('pip install ".[binary]"') == 2, run.stderr
    assert float(run.stdout.split()[0]) == pytest.approx(1)


OWN_PETSC = """
import sys
import arch_fenicsx
assert not any(finder.__module__.startswith("arch_fenicsx") for finder in sys.meta_path)
import dolfinx, petsc4py, ufl
line = dolfinx.mesh.create_unit_interval(petsc4py.PETSc.COMM_SELF.tompi4py(), 4)
space = dolfinx.fem.functionspace(line, ("P", 1))
form = dolfinx.fem.form(ufl.TrialFunction(space) * ufl.TestFunction(space) * ufl.dx)
print(dolfinx.cpp.fem.petsc.create_matrix(form._cpp_object, None).getSize())
"""


def test_dolfinx_and_petsc_import_as_they_do_without_this_package():
    run = python("-c", OWN_PETSC)
    assert run.stdout == "(5, 5)\n", run.stderr


@pytest.fixture
def without_fenicsx():
    Path("sitecustomize.py").write_text(
        "import sys\nsys.modules.update(dict.fromkeys(['dolfinx', 'ufl', 'basix', 'petsc4py', 'mpi4py']))"
    )
    return {"PYTHONPATH": os.pathsep.join([str(Path.cwd()), os.environ.get("PYTHONPATH", "")])}


def test_a_missing_fenicsx_says_how_to_install_it(without_fenicsx):
    assert (
        'pip install ".[binary]"' in python("-c", "from arch_fenicsx import solve", **without_fenicsx).stderr
    )
    run = python("-m", "arch_fenicsx", "solve", EXAMPLES / "haunched.toml", **without_fenicsx)
    assert run.returncode == 1 and "[binary]" in run.stderr and "Traceback" not in run.stderr


def test_help_and_examples_need_no_fenicsx(without_fenicsx):
    assert "influence" in python("-m", "arch_fenicsx", "--help", **without_fenicsx).stdout
    assert "[supports]" in python("-m", "arch_fenicsx", "example", **without_fenicsx).stdout
