"""The paper's Section 4.2: a clamped arch with λ = 3 and μ = 0 under f_u = cos x and f_w = sin x.

The relative L2 errors of linear DPG are followed for ε = 0.1 and 0.001, in the standard and the scaled
graph norm. The last picture tests the remark that less enrichment helps the standard norm.
"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from arch_fenicsx import DPG, Exact, Problem, solve

FIELDS = ("u", "w", "theta", "n", "q", "m")
COUNTS = 2 ** np.arange(1, 9)
Path("results").mkdir(exist_ok=True)


def compare(epsilon, methods, file):
    problem = Problem(epsilon=epsilon, mu=0, lam=3, supports="cc", f_u=np.cos, f_w=np.sin)
    exact = solve(problem, Exact())
    figure = Figure(figsize=(10, 4.5), layout="constrained")
    figure.suptitle(f"Clamped arch, ε = {epsilon:g}")
    for axes, (title, method) in zip(figure.subplots(1, 2, sharey=True), methods.items(), strict=True):
        errors = np.array([list(solve(problem, method, mesh=n).errors(exact).values()) for n in COUNTS])
        rates = np.log2(errors[-2] / errors[-1])
        axes.loglog(
            COUNTS, errors, "o-", label=[f"{n}, rate {r:.2f}" for n, r in zip(FIELDS, rates, strict=True)]
        )
        axes.loglog(COUNTS, 0.3 / COUNTS**2, "k:", label="$N^{-2}$")
        axes.set(title=title, xlabel="elements N", ylabel="relative L2 error")
        axes.legend(fontsize=8)
        print(f"\nepsilon = {epsilon:g}, {title}\n{'N':>4}", *(f"{name:>9}" for name in FIELDS))
        for count, row in zip(COUNTS, errors, strict=True):
            print(f"{count:4}", *(f"{error:9.2e}" for error in row))
        print("rate", *(f"{rate:9.2f}" for rate in rates))
    figure.savefig(f"results/{file}.png")


norms = {"standard norm": DPG(1, test_norm="standard"), "graph norm": DPG(1, test_norm="graph")}
compare(1e-1, norms, "clamped-thick")
compare(1e-3, norms, "clamped-thin")
compare(1e-3, {f"standard norm, enrichment {k}": DPG(1, k, "standard") for k in (2, 1)}, "clamped-enrichment")
