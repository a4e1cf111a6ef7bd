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


@pytest.mark.parametrize("name", ["haunched", "tied-roof"])
def test_solving_a_model_does_not_wait_for_scipy(name):
    run = python("-X", "importtime", "-m", "arch_fenicsx", "solve", EXAMPLES / f"{name}.toml")
    assert run.returncode == 0 and "scipy.linalg" not in run.stderr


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
