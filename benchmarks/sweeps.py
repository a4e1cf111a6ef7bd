"""Sweeps that save their work: two ranks against one, the cost of a point, and leaks."""

from timing import output, report  # isort: skip

import gc
import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from models import example
from mpi4py import MPI

from arch_fenicsx import DPG, Model, Problem, ReducedStrainFEM, analyse, solve, sweep

KINDS = {"cheap": (DPG(), None), "dear": (DPG(), 3000), "fem": (ReducedStrainFEM(), 8)}


def point(lam, kind):
    if kind == "second-order":
        model = Model(
            **example("slender-roof") | {"analysis": {"order": 2, "imperfection": f"{20 * lam} mm"}}
        )
        return {"M": max(result.extremes["M"]["max"]["value"] for result in analyse(model).values())}
    method, mesh = KINDS[kind]
    solution = solve(Problem(0.01, 3, lam, "cc", f_u=np.cos, f_w=np.sin), method, mesh=mesh)
    return {"m": float(solution.evaluate("m", 0.5))}


def one_run(count, kinds, out):
    """Prints the sweep's time without start-up, the memory in use, and the meshes alive."""
    for kind in kinds:
        point(1, kind)
    MPI.COMM_WORLD.Barrier()
    start = time.perf_counter()
    rows = sweep(point, {"lam": np.linspace(1, 3, count // len(kinds)), "kind": kinds}, out)
    took = time.perf_counter() - start
    assert all(row["status"] == "ok" for row in rows)
    del rows
    alive = sum(str(type(item).__module__).startswith("dolfinx.mesh") for item in gc.get_objects())
    memory = int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20
    if MPI.COMM_WORLD.rank == 0:
        print(took, memory, alive)


def run(ranks, count, kinds):
    with tempfile.TemporaryDirectory() as folder:
        words = output(
            "mpirun", "-n", str(ranks), sys.executable, __file__, str(count), kinds, f"{folder}/t.csv"
        )
    return [float(word) for word in words.split()]


if len(sys.argv) == 4:
    one_run(int(sys.argv[1]), sys.argv[2].split(","), sys.argv[3])
else:
    for title, count, kinds in (
        ("equal points", 2000, "cheap"),
        ("cheap and dear in turn", 300, "cheap,dear"),
        ("second-order models", 24, "second-order"),
    ):
        gain = statistics.median(run(1, count, kinds)[0] / run(2, count, kinds)[0] for _ in range(3))
        report(f"Two ranks against one, {title}", f"{gain:.2f} times as fast", "at least 1.8", gain >= 1.8)
    counts = (1000, 10_000)
    runs = np.median([[run(1, count, "cheap,fem") for count in counts] for _ in range(3)], axis=0)
    for count, (took, memory, alive) in zip(counts, runs, strict=True):
        measured = f"{1e3 * took / count:.2f} ms each, {memory:.0f} MB, {alive:.0f} alive"
        report(f"{count:,} points, DPG and FEM in turn", measured)
