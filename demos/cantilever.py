"""The paper's Section 4.1: a cantilever arch, clamped at x = 1, with a unit force at its tip x = 0.

With ε = 1e-4, μ = 1 and λ = 6, linear DPG in the standard norm is set beside the reduced-strain FEM on
8 elements. Then the built-in indicator ‖T(u − u_h)‖_V is followed as the mesh is refined.
"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from arch_fenicsx import DPG, Exact, PointLoad, Problem, ReducedStrainFEM, solve

FIELDS = ("u", "w", "theta", "n", "q", "m")
STANDARD = DPG(degree=1, test_norm="standard")
Path("results").mkdir(exist_ok=True)


def cantilever(mu):
    return Problem(epsilon=1e-4, mu=mu, lam=6, supports="fc", point_loads=[PointLoad(x=0, f_w=1)])


exact, x = solve(cantilever(1), Exact()), np.linspace(0, 1, 300)
figure = Figure(figsize=(10, 12), layout="constrained")
grid = figure.subplots(6, 2, sharex=True, sharey="row")
print(f"Relative L2 errors on 8 elements\n{'':18}", *(f"{name:>8}" for name in FIELDS))
for column, (title, method) in zip(
    grid.T, [("DPG", STANDARD), ("reduced-strain FEM", ReducedStrainFEM())], strict=True
):
    solution = solve(cantilever(1), method, mesh=8)
    ends = np.array([solution.nodes[:-1], solution.nodes[1:] - 1e-12])
    for axes, name in zip(column, FIELDS, strict=True):
        axes.plot(x, exact.evaluate(name, x), color="0.7", linewidth=3, label="exact")
        axes.plot(ends, solution.evaluate(name, ends), color="C0")[0].set_label("field")
        if name in solution.traces:
            axes.plot(
                solution.nodes, solution.traces[name], "o", color="C3", markersize=4, label="nodal value"
            )
        axes.set_ylabel(name.replace("theta", "θ"))
    column[0].set_title(title)
    column[-1].set_xlabel("x")
    print(f"{title:18}", *(f"{error:8.3f}" for error in solution.errors(exact).values()))
grid[0, 0].legend()
figure.savefig("results/cantilever-fields.png")

counts = 2 ** np.arange(2, 9)
indicators = np.array([[solve(cantilever(mu), STANDARD, mesh=n).indicator for mu in (1, 0)] for n in counts])
figure = Figure(layout="constrained")
axes = figure.subplots()
axes.loglog(counts, indicators[:, 0], "o-", label="μ = 1")
axes.loglog(counts, indicators[:, 1], "x--", label="μ = 0")
axes.loglog(counts, 0.5 / counts**2, "k:", label="$N^{-2}$")
axes.set(xlabel="elements N", ylabel="$\\|T(u - u_h)\\|_V$", title="The cantilever's error indicator")
axes.legend()
figure.savefig("results/cantilever-indicator.png")

print(f"\nThe indicator\n{'N':>4} {'mu = 1':>12} {'mu = 0':>12} {'rate':>6}")
rates = ["", *(f"{rate:.2f}" for rate in -np.diff(np.log2(indicators[:, 0])))]
for count, (shear, rigid), rate in zip(counts, indicators, rates, strict=True):
    print(f"{count:4} {shear:12.5e} {rigid:12.5e} {rate:>6}")
