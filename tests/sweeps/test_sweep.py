"""Sweeps, under the real mpirun."""

import os
import shutil
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import EXAMPLES, REFERENCE, command, python
from threadpoolctl import threadpool_info

from arch_fenicsx import InputError, sweep
from arch_fenicsx.sweeps.model_file import sweep_model
from arch_fenicsx.sweeps.ranks import THREAD_VARIABLES

SCRIPT = """
import json, os, time
from pathlib import Path
from mpi4py import MPI
from arch_fenicsx import sweep

def point(a, b):
    with open("calls", "a") as log:
        print(MPI.COMM_WORLD.rank, os.getpid(), file=log)
    time.sleep(float(os.environ.get("PAUSE", 0)))
    if os.environ.get("FAULT") and MPI.COMM_WORLD.rank == 1:
        import resource
        resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10))  # from here on, this rank's disk is full
    return {"ratio": a / b}

rows = sweep(point, {"a": range(20), "b": [0, 3, 7]}, "table.csv")
Path(f"rows{MPI.COMM_WORLD.rank}").write_text(json.dumps(rows))
"""
TABLE = "a,b,status,message,ratio\n" + "".join(
    f"{a},{b},ok,,{a / b}\n" if b else f"{a},0,failed,ZeroDivisionError: division by zero,\n"
    for a in range(20)
    for b in (0, 3, 7)
)


def calls():
    return [line.split() for line in Path("calls").read_text().splitlines()] if Path("calls").exists() else []


def started(ranks):
    """The script, running and a few points in."""
    job = subprocess.Popen(
        command("-c", SCRIPT, ranks=ranks), env=os.environ | {"PAUSE": "0.15"}, stderr=subprocess.DEVNULL
    )
    while len(calls()) < 3 * ranks:
        assert job.poll() is None
        time.sleep(0.01)
    return job


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_every_rank_works_and_gets_the_same_rows(ranks):
    run = python("-c", SCRIPT, ranks=ranks)
    assert run.returncode == 0 and run.stderr.count("20 of 60 points failed") == 1
    assert Path("table.csv").read_text() == TABLE
    assert len(calls()) == 60 and len({rank for rank, _ in calls()}) == ranks
    assert len({Path(f"rows{rank}").read_text() for rank in range(ranks)}) == 1
    assert run.stderr.count("60/60 points") == 1 and "\x1b" not in run.stderr


@pytest.mark.parametrize(("stop", "before", "after"), [(signal.SIGKILL, 2, 3), (signal.SIGINT, 3, 1)])
def test_a_stopped_sweep_resumes(stop, before, after):
    job = started(before)
    for pid in {int(pid) for _, pid in calls()} if stop == signal.SIGKILL else [job.pid]:
        with suppress(ProcessLookupError):  # mpirun ends the other ranks when the first dies
            os.kill(pid, stop)
    job.wait(30)
    assert not Path("table.csv").exists()
    parts = list(Path("table.csv.saved").glob("*.jsonl"))
    saved = sum(part.read_text().count("\n") for part in parts)
    assert 2 * before <= saved < 60
    with parts[0].open("a") as file:
        file.write('0badc0de [59, "", {"ratio": 1}]\n12345678 [58, "", {"rat')
    Path("calls").unlink()
    assert python("-c", SCRIPT, ranks=after).returncode == 0
    assert len(calls()) == 60 - saved and Path("table.csv").read_text() == TABLE


def test_two_sweeps_cannot_write_one_file():
    job = started(1)
    try:
        with pytest.raises(InputError, match="Another sweep"):
            sweep(lambda a: {}, {"a": [1]}, "table.csv", fresh=True)
    finally:
        job.terminate()
        job.wait(30)


def test_a_fault_on_one_rank_ends_the_job():
    run = python("-c", SCRIPT, ranks=3, FAULT="1", PAUSE="0.05")
    assert run.returncode != 0 and "Cannot save the sweep" in run.stderr and len(calls()) < 30


def scaled(factor):
    return lambda a: {"value": factor * a}


def test_other_work_is_neither_reused_nor_overwritten(capsys):
    assert sweep(scaled(2), {"a": [1, 2]}, "t.csv") == sweep(scaled(2), {"a": np.array([1, 2])}, "t.csv")
    assert "reusing 2 of 2" in capsys.readouterr().err
    for function, values, what in [
        (scaled(3), [1, 2], "function"),
        (lambda a: {"value": 2 + a}, [1, 2], "function"),
        (scaled(2), [1, 3], "grid"),
    ]:
        with pytest.raises(InputError, match=f"another {what}.*fresh=True"):
            sweep(function, {"a": values}, "t.csv")
    assert list(pd.read_csv("t.csv")["value"]) == [2, 4]
    assert [row["value"] for row in sweep(scaled(3), {"a": [1, 2]}, "t.csv", fresh=True)] == [3, 6]
    Path("own.csv").write_text("mine")
    with pytest.raises(InputError, match="exists"):
        sweep(scaled(2), {"a": [1]}, "own.csv")


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("'k': 2", "'k': 3", False),
        ("a * S", "a + S", False),
        ("\ndef f", "\n# a remark\ndef f", True),
    ],
)
def test_an_edit_is_noticed_in_helpers_and_constants(old, new, same):
    def run(source):
        scope = {}
        exec(source, scope)
        return sweep(scope["f"], {"a": [5]}, "t.csv")

    source = (
        "S = {'k': 2}\nlog = []\ndef g(a): return a * S['k']\ndef f(a):\n log.append(a)\n return {'v': g(a)}"
    )
    first = run(source)
    if same:
        assert run(source.replace(old, new)) == first
    else:
        with pytest.raises(InputError, match="another function"):
            run(source.replace(old, new))


@pytest.mark.parametrize(
    "source",
    [
        "base = {'k': 2}\ndef f(a):\n base['a'] = a\n return {'v': base['k']}",
        "import numpy\n@numpy.vectorize\ndef g(x): return 2\nf = lambda a: {'v': g(a)}",
        "from scipy.interpolate import CubicSpline as S\ng = S([0, 9], [0, 2])\nf = lambda a: {'v': g(a)}",
        "class C:\n @classmethod\n def g(cls): return 2\nf = lambda a: {'v': C.g()}",
        "import numpy\nr = numpy.random.default_rng(2)\nf = lambda a: {'v': r.random()}",
        "class C:\n _k = 2\nf = lambda a: {'v': C._k}",
        "from collections import deque\nq = deque([2])\nf = lambda a: {'v': q[0]}",
    ],
    ids=range(7),
)
def test_an_edit_is_noticed_inside_objects(source):
    first, same, edited = ({"__name__": "study"} for _ in range(3))
    for scope, text in ((first, source), (same, source), (edited, source.replace("2", "3"))):
        exec(text, scope)
    rows = sweep(first["f"], {"a": [5]}, "t.csv")
    assert sweep(first["f"], {"a": [5]}, "t.csv") == sweep(same["f"], {"a": [5]}, "t.csv") == rows
    with pytest.raises(InputError, match="another function"):
        sweep(edited["f"], {"a": [5]}, "t.csv")


def test_a_value_that_does_not_change_the_results_does_not_stop_a_resume(capsys):
    def timed(start):
        return lambda a: print(start) or {"value": a}

    assert sweep(timed(1.0), {"a": range(9)}, "t.csv") == sweep(timed(2.0), {"a": range(9)}, "t.csv")
    printed = capsys.readouterr()
    assert printed.out.count("2.0") == 3 and "warning" in printed.err


def test_a_rank_that_dies_before_the_sweep_ends_the_job():
    script = SCRIPT.replace("rows = ", "assert MPI.COMM_WORLD.rank == 0\nrows = ")
    assert python("-c", script, ranks=2).returncode != 0


def test_values_and_text_in_the_table():
    texts = ["=1+1", 'a,"b"', "-x", "é"]
    rows = sweep(lambda text: {"value": np.float32(-0.5), "list": np.arange(2)}, {"text": texts}, "t.csv")
    assert rows[0] == {"text": "=1+1", "status": "ok", "message": "", "value": -0.5, "list": [0, 1]}
    table = pd.read_csv("t.csv")
    assert list(table["text"]) == ["'=1+1", 'a,"b"', "'-x", "é"] and list(table["value"]) == [-0.5] * 4
    for result in (3, {"status": 1}, {"a": 2}, {"v": object()}):
        assert sweep(lambda a, result=result: result, {"a": [1]})[0]["status"] == "failed"


@pytest.mark.parametrize("grid", [{}, {"a": []}, {"a": "abc"}, {"a": 3}, {"b": [1]}, {"a": range(10**9)}])
def test_a_bad_grid_is_refused(grid):
    with pytest.raises(InputError, match="grid"):
        sweep(lambda a: {}, grid)


def test_one_blas_thread_unless_the_user_chose(monkeypatch):
    def threads(a):
        return {
            "loaded": max(pool["num_threads"] for pool in threadpool_info()),
            "later": os.environ["OMP_NUM_THREADS"],
        }

    for name in THREAD_VARIABLES:
        monkeypatch.delenv(name, raising=False)
    assert sweep(threads, {"a": [1]})[0] == {"a": 1, "status": "ok", "message": "", "loaded": 1, "later": "1"}
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    assert sweep(threads, {"a": [1]})[0]["later"] == "2"


def model_file(sweep_table):
    text = (EXAMPLES / "sweep.toml").read_text().split("[sweep]")[0]
    text = text.replace('type = "point"', 'case = "crane"\ntype = "point"').replace(
        'rise = "6 m"', 'rise = "6 m"\nhinges = ["crown"]'
    )
    Path("model.toml").write_text(f"{text}[sweep]\n{sweep_table}")
    return Path("model.toml")


def test_a_model_file_on_two_ranks():
    model_file(
        '"arch.rise" = { from = "0 m", to = "6000 mm", count = 3 }\n"load[2].fy" = ["-10 kN", "-0.02 MN"]'
    )
    run = python("-m", "arch_fenicsx", "sweep", "model.toml", "--out", "t.csv", ranks=2)
    assert run.returncode == 0 and "2 of 6 points failed" in run.stderr
    table = pd.read_csv("t.csv")
    assert list(table.columns[:6]) == ["arch.rise", "load[2].fy", "case", "status", "message", "left.fx"]
    assert (
        list(table["case"]) == ["default", "crane"] * 6
        and table["message"][:4].str.contains("mechanism").all()
    )
    crane = table[(table["case"] == "crane") & (table["status"] == "ok")]
    assert list(crane["left.fx"]) == pytest.approx([12500, 25000, 6250, 12500])
    assert list(crane["arch.rise"]) == [3, 3, 6, 6]

    Path("model.toml").write_text(Path("model.toml").read_text().replace("33 GPa", "30 GPa"))
    run = python("-m", "arch_fenicsx", "sweep", "model.toml", "--out", "t.csv", ranks=2)
    assert run.returncode == 2 and run.stderr.count("--fresh") == 1 and "Traceback" not in run.stderr


@pytest.mark.parametrize(
    ("entry", "column", "values"),
    [
        (
            'supports.right.kx = { from = "1 kN/mm", to = "100 kN/mm", count = 3, scale = "log" }',
            0,
            [1e6, 1e7, 1e8],
        ),
        ('"Supports.Left" = ["pinned", "clamped"]', 0, ["pinned", "clamped"]),
        ('"arch.hinges[1]" = ["7.5 m"]', 5, [None, 75e3 * 7.5 / (np.sqrt(21.75**2 - 7.5**2) - 15.75)]),
        ('"supports.left.rotation" = ["1 mrad", 180]', 0, [0.001, np.pi]),
        ('"supports.left.angle" = ["100 gon", 30]', 0, [90, 30]),
        ('"analysis.theory" = ["bending-only"]', 0, ["bending-only"]),
    ],
)
def test_any_key_can_be_swept(entry, column, values):
    rows = sweep_model(model_file(entry), Path("t.csv"), False)
    assert {row["status"] for row in rows} == {"ok"}
    if column:
        assert rows[1]["left.fx"] == pytest.approx(values[1])
    else:
        assert [next(iter(row.values())) for row in rows[::2]] == values


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ('"arch.rize" = ["1 m"]', "Did you mean 'rise'"),
        ('"arc.rise" = ["1 m"]', "Did you mean 'arch'"),
        ('"load[3].fy" = ["1 kN"]', r"load\[1\] to load\[2\]"),
        ('"arch.rise.x" = ["1 m"]', "no such key"),
        ('"arch.rise" = ["1 kN"]', "wrong dimension"),
        ('"arch.rise" = [1, 2]', "no unit"),
        ('"arch.rise" = { from = "1 m", to = "2 kN", count = 3 }', "dimension"),
        ('"arch.rise" = { from = "1 m", to = "2 m" }', "count"),
        ('"arch.rise" = { from = "0 m", to = "2 m", count = 3, scale = "log" }', "log"),
    ],
)
def test_a_bad_key_is_refused_before_any_work(entry, message):
    with pytest.raises(InputError, match=message):
        sweep_model(model_file(entry), Path("t.csv"), False)
    assert [path.name for path in Path().iterdir()] == ["model.toml"]


def test_an_unfinished_sweep_of_format_1_opens(capsys):
    shutil.copytree(REFERENCE / "sweep-format-1", ".", dirs_exist_ok=True)
    rows = sweep_model(Path("model.toml"), Path("table.csv"), False)
    assert "reusing 2 of 3" in capsys.readouterr().err
    assert [row.get("left.fx") for row in rows] == pytest.approx([None, 25e3, 12.5e3])
