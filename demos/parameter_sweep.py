"""A map of the error over λ and ε for each test norm: the clamped arch on 16 linear elements.

Run it alone, or share its points among ranks with `mpirun -n 2 python demos/parameter_sweep.py`.
"""

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from mpi4py import MPI

from arch_fenicsx import DPG, Exact, Problem, solve, sweep

NORMS = ["standard", "graph", "balanced"]
EPSILONS, ANGLES = np.logspace(-6, -1, 11), np.geomspace(1e-6, 6, 19)


def worst_error(norm, epsilon, lam):
    problem = Problem(epsilon, mu=3, lam=lam, supports="cc", f_u=np.cos, f_w=np.sin)
    errors = solve(problem, DPG(degree=1, test_norm=norm), mesh=16).errors(solve(problem, Exact()))
    return {"error": max(errors.values())}


# Without fresh=True a second run would reuse the saved rows, also after a form has been edited.
rows = sweep(
    worst_error, {"norm": NORMS, "epsilon": EPSILONS, "lam": ANGLES}, "results/error-map.csv", fresh=True
)

if MPI.COMM_WORLD.rank == 0:
    maps = np.reshape([row.get("error", np.nan) for row in rows], (len(NORMS), len(EPSILONS), len(ANGLES)))
    figure, colours = Figure(figsize=(12, 4), layout="constrained"), LogNorm(np.nanmin(maps), np.nanmax(maps))
    for axes, norm, errors in zip(figure.subplots(1, 3, sharey=True), NORMS, maps, strict=True):
        image = axes.pcolormesh(np.log10(ANGLES), np.log10(EPSILONS), errors, norm=colours)
        axes.set(title=f"{norm} norm", xlabel="log₁₀ λ", ylabel="log₁₀ ε")
        deep = np.nanmax(errors[:, ANGLES >= 0.2])
        print(
            f"{norm:9} norm: errors from {np.nanmin(errors):.1e} to {np.nanmax(errors):.1e}; "
            f"to {deep:.1e} for lambda >= 0.2"
        )
    figure.colorbar(image, ax=figure.axes, label="relative L2 error of the worst field")
    figure.savefig("results/error-map.png")
