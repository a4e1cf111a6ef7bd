"""The clamped example at ε = 0.01 and μ = 3: against the peers, by size, and from an empty cache."""

import timing  # noqa: F401  # isort: skip

import importlib
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import peers
from matplotlib.figure import Figure
from timing import output, report, seconds

from arch_fenicsx import DPG, Exact, Problem, ReducedStrainFEM, solve

GRAPH = DPG(degree=1, test_norm="graph")
X = np.linspace(0, 1, 2001)


def problem(epsilon, mu, lam):
    return Problem(epsilon, mu, lam, "cc", f_u=np.cos, f_w=np.sin)


def adaptive(epsilon, mu, lam, tolerance):
    solution = solve(problem(epsilon, mu, lam), tolerance=tolerance)
    return lambda x: (x, {name: solution.evaluate(name, x) for name in peers.FIELDS})


def on_mesh(epsilon, mu, lam, count, grading=1.0):
    solution = solve(problem(epsilon, mu, lam), GRAPH, mesh=np.linspace(0, 1, count + 1) ** grading)
    return lambda _: (solution.nodes, {"m": solution.traces["m"]})


def reduced_strain(epsilon, mu, lam, count):
    solution = solve(problem(epsilon, mu, lam), ReducedStrainFEM(), mesh=count)
    middles = (solution.nodes[1:] + solution.nodes[:-1]) / 2
    return lambda _: (middles, {"m": solution.evaluate("m", middles)})


def error(tool, *size, only=peers.FIELDS):
    """The largest error of the fields that the tool gives, each over its largest value."""
    x, fields = tool(0.01, 3, 3, *size)(X)
    exact = solve(problem(0.01, 3, 3), Exact())
    return max(
        np.abs(fields[name] - exact.evaluate(name, x)).max() / np.abs(exact.evaluate(name, X)).max()
        for name in fields
        if name in only
    )


def work(tool, *size):
    """A slightly different problem each time, so that nothing can be remembered."""
    return lambda i: tool(0.01 * (1 + 1e-6 * i), 3, 3 + 1e-6 * i, *size)


def installed(tool):
    module = {
        peers.collocation: "scipy",
        peers.straight_elements: "openseespy.opensees",
        peers.ngsolve_dpg: "ngsolve",
    }
    try:
        return tool not in module or bool(importlib.import_module(module[tool]))
    except (ImportError, RuntimeError) as reason:
        print(f"{module[tool]} is left out: {reason}")
        return False


def race(title, ours, peer, target, repeats):
    if installed(peer[0]):
        own, other = seconds(work(*ours), work(*peer), repeats=repeats)
        print(f"{title}\n  here {own * 1e3:8.2f} ms, error {error(*ours):.0e}")
        line = f"  peer {other * 1e3:8.2f} ms, error {error(*peer):.0e}"
        aim = f"target {target}" if target else ""
        report(line, f"{other / own:.1f} times as fast", aim, other / own >= target)


def against_peers():
    if installed(peers.collocation):
        # The peer gets the loosest tolerance, in steps of a quarter decade, that is truly enough.
        enough = next(t for t in 10 ** -np.arange(5, 11, 0.25) if error(peers.collocation, t) <= 1e-8)
        race(
            f"All fields to 1e-8: solve_bvp (tol = {enough:.1e})",
            (adaptive, 1e-8),
            (peers.collocation, enough),
            8,
            100,
        )
    race(
        "All fields to 1e-8: OpenSeesPy, 16,384 elements",
        (adaptive, 1e-8),
        (peers.straight_elements, 16384),
        50,
        15,
    )
    race("Graph norm, 5,000 equal elements: NGSolve", (on_mesh, 5000), (peers.ngsolve_dpg, 5000), 10, 5)
    race(
        "Graph norm, 5,000 graded elements: NGSolve",
        (on_mesh, 5000, 1.5),
        (peers.ngsolve_dpg, 5000, 1.5),
        0,
        5,
    )


def error_against_time():
    counts = [8, 32, 128, 512, 2048, 8192]
    series = {
        "DPG, to a tolerance": (adaptive, [1e-1, 1e-3, 1e-5, 1e-8, 1e-10]),
        "DPG, graph norm, p = 1 (traces)": (on_mesh, [2, 4, *counts[:3]]),
        "reduced-strain FEM": (reduced_strain, counts),
        "SciPy solve_bvp": (peers.collocation, [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-10]),
        "OpenSeesPy": (peers.straight_elements, [*counts, 16384]),
        "NGSolve, graph norm, p = 1 (traces)": (peers.ngsolve_dpg, [2, 4, *counts]),
    }
    figure = Figure(figsize=(8, 5), layout="constrained")
    axes = figure.subplots()
    print("Error of m against time")
    for label, (tool, sizes) in series.items():
        if installed(tool):
            points = [
                (1e3 * seconds(work(tool, size), repeats=5)[0], error(tool, size, only=["m"]))
                for size in sizes
            ]
            axes.loglog(*zip(*points, strict=True), "o-", label=label)
            print(f"  {label}: " + ", ".join(f"{e:.0e} in {t:.2f} ms" for t, e in points))
    axes.set(
        xlabel="time [ms]", ylabel="largest relative error of m", title="Clamped arch, ε = 0.01, μ = 3, λ = 3"
    )
    axes.grid(alpha=0.3)
    figure.legend(loc="outside lower center", ncols=3, fontsize=9)
    Path("results").mkdir(exist_ok=True)
    figure.savefig("results/error-against-time.png")


def one_size(count, grading):
    """In a process of its own, so that the peak is this solve's."""
    on_mesh(0.01, 3, 3, 10)
    start = time.perf_counter()
    on_mesh(0.01, 3, 3, count, grading)
    took, peak = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(took, peak, error(on_mesh, count, grading))


def by_size():
    for grading, name in ((1, "equal"), (1.5, "graded")):
        for count in (1000, 10_000, 100_000):
            took, peak, off = map(float, output(sys.executable, __file__, str(count), str(grading)).split())
            measured = f"{1e6 * took / count:.0f} µs each, {peak:.0f} MB, error {off:.0e}"
            report(f"{count:,} {name} elements", measured, "peak under 1,500 MB", peak < 1500)


def first_solve():
    script = "from arch_fenicsx import *; solve(Problem(0.01, 3, 3, 'cc', f_w=1))"
    with tempfile.TemporaryDirectory() as cache:
        start = time.perf_counter()
        output(sys.executable, "-c", script, XDG_CACHE_HOME=cache)
        took = time.perf_counter() - start
    report("First solve on an empty cache, whole process", f"{took:.1f} s", "under 10 s", took < 10)


if __name__ == "__main__" and len(sys.argv) == 3:
    one_size(int(sys.argv[1]), float(sys.argv[2]))
elif __name__ == "__main__":
    by_size()  # first, since a child's peak memory starts from its parent's
    first_solve()
    against_peers()
    error_against_time()
