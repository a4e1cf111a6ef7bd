"""Sweeps where a cluster lacks locks or shared memory, and on a machine that fails."""

import errno
import fcntl
import json
import shutil
import zlib
from contextlib import ExitStack
from pathlib import Path

import pytest
from helpers import REFERENCE, python

from arch_fenicsx import ArchError, InputError, sweep
from arch_fenicsx.sweeps.journal import FinishedPoint, Journal
from arch_fenicsx.sweeps.model_file import sweep_model

# Rank 1 meets a broken installation in the second sweep.
ON_SEVERAL_NODES = """
import time
from mpi4py import MPI
from arch_fenicsx import sweep
from arch_fenicsx.errors import InstallError
from arch_fenicsx.sweeps import tickets

tickets._shared_window = lambda *_: None
calls = []

def point(a):
    calls.append(a)
    time.sleep(0.005)
    if a > 100 and MPI.COMM_WORLD.rank == 1:
        raise InstallError("no compiler")
    return {"twice": 2 * a}

assert [row["twice"] for row in sweep(point, {"a": range(30)})] == list(range(0, 60, 2))
assert sorted(MPI.COMM_WORLD.allreduce(calls)) == list(range(30)) and len(calls) > 1
try:
    sweep(point, {"a": range(101, 1000)}, "table.csv")
except InstallError:
    print("stopped" if len(calls) < 500 else "went on")
"""


@pytest.mark.parametrize("level", ["multiple", "single"])
def test_points_and_faults_are_shared_without_a_window(level):
    run = python("-c", ON_SEVERAL_NODES, ranks=3, MPI4PY_RC_THREAD_LEVEL=level)
    assert run.stdout.count("stopped") == 3, run.stderr
    assert not any("compiler" in part.read_text() for part in Path().rglob("*.jsonl"))


@pytest.fixture
def without_flock(monkeypatch):
    def flock(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr(fcntl, "flock", flock)


def test_a_sweep_resumes_without_flock(without_flock, capsys):
    first, second = (sweep(lambda a: {"b": a}, {"a": [1, 2]}, "t.csv") for _ in range(2))
    assert first == second and "reusing 2 of 2" in capsys.readouterr().err


def test_two_sweeps_on_one_file_never_mix_their_rows(without_flock):
    first, second, resumed = (Journal(Path("t.csv"), {"grid": grid}, "--fresh") for grid in "abb")
    with ExitStack() as stack:
        stack.enter_context(first.claim(fresh=False, once_misread=False))
        stack.enter_context(second.claim(fresh=True, once_misread=False))
        stack.enter_context(first.writer())(0, FinishedPoint("", {"by": "first"}))
        stack.enter_context(second.writer())(1, FinishedPoint("", {"by": "second"}))
        second.confirm()
        with pytest.raises(InputError, match="taken over"):
            first.confirm()
    with resumed.claim(fresh=False, once_misread=False) as saved:
        assert saved == {1: FinishedPoint("", {"by": "second"})}


@pytest.mark.parametrize("code", [errno.EIO, errno.ESTALE, errno.EMFILE, errno.ENOSPC])
def test_a_failing_machine_is_no_failed_point(code):
    def point(a):
        raise RuntimeError("cannot read") from OSError(code, "failing")

    with pytest.raises(ArchError, match="stopped on rank 0"):
        sweep(point, {"a": [1]})


def test_a_points_own_fault_is_a_failed_point():
    def point(a):
        try:
            raise ImportError("an optional library")
        except ImportError:
            return {"text": Path(f"no file {a}").read_text()}

    assert sweep(point, {"a": [1]})[0]["status"] == "failed"


def test_a_fault_of_the_cache_that_the_first_release_saved_is_tried_again():
    shutil.copytree(REFERENCE / "sweep-format-1", ".", dirs_exist_ok=True)
    text = json.dumps([2, "TimeoutError: JIT compilation timed out", None])
    Path("table.csv.saved/other.jsonl").write_text(f"{zlib.crc32(text.encode()):08x} {text}\n")
    assert sweep_model(Path("model.toml"), Path("table.csv"), False)[2]["left.fx"] == pytest.approx(12.5e3)
