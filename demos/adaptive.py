"""Adaptive beside uniform refinement, for a load with a jump and a narrow peak, both unannounced."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from arch_fenicsx import DPG, Exact, Problem, solve

FIELDS = ("u", "w", "theta", "n", "q", "m")


def load(x):
    return np.where(x < 0.3, -1.0, 0.0) - 8 * np.exp(-(((x - 0.7) / 0.005) ** 2))


problem = Problem(epsilon=1e-3, mu=3, lam=3, supports="cc", f_w=load)
exact, x = solve(problem, Exact()), np.linspace(0, 1, 20001)


def measure(label, solution):
    """The count of unknowns, and the worst field's largest error over its largest value."""
    elements = len(solution.nodes) - 1
    pairs = [(solution.evaluate(name, x), exact.evaluate(name, x)) for name in FIELDS]
    error = max(np.abs(found - true).max() / np.abs(true).max() for found, true in pairs)
    print(f"{label:16} {elements:9} {solution.degree:7} {error:11.1e}")
    return 6 * elements * (solution.degree + 2), error


figure = Figure(figsize=(11, 4.2), layout="constrained")
errors, mesh = figure.subplots(1, 2)
print(f"{'':16} {'elements':>9} {'degree':>7} {'true error':>11}")
chosen = {tolerance: solve(problem, tolerance=tolerance) for tolerance in (1e-3, 1e-6, 1e-8, 1e-10)}
points = [measure(f"tolerance {tolerance:g}", solution) for tolerance, solution in chosen.items()]
errors.loglog(*np.transpose(points), "o-", label="adaptive, 1e-3 to 1e-10")
for degree in (1, 4):
    points = [measure("uniform", solve(problem, DPG(degree), mesh=count)) for count in 4 ** np.arange(2, 7)]
    errors.loglog(*np.transpose(points), "s--", label=f"uniform, degree {degree}")
errors.set(xlabel="unknowns", ylabel="largest relative error of any field")
errors.legend(loc="lower left", fontsize=8)

nodes = chosen[1e-8].nodes
mesh.stairs(np.diff(nodes), nodes, baseline=None)
mesh.set(
    yscale="log", xlabel="x", ylabel="element length", title="The mesh for a tolerance of 1e-8, and the load"
)
mesh.twinx().plot(x, load(x), color="0.6", linewidth=1)
figure.axes[-1].set_ylabel("$f_w$", color="0.4")
Path("results").mkdir(exist_ok=True)
figure.savefig("results/adaptive.png")
