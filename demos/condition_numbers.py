"""The condition number of the condensed matrix against the count of elements N, for the three test norms.

The matrix is scaled to a unit diagonal first, which takes out the different sizes of the six traces.
The solver never forms it: its QR factorisation meets only the root of this number.
"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from arch_fenicsx import DPG, Problem, matrices

COUNTS = 2 ** np.arange(1, 8)
NORMS = {"standard": "o-", "graph": "s-", "balanced": "^--"}
ARCHES = {"A deep arch: ε = 0.01, λ = 3": (0.01, 3), "A shallow arch: ε = 0.01, λ = 0.1": (0.01, 0.1)}


def condition_number(problem, norm, count):
    matrix = matrices(problem, DPG(degree=1, test_norm=norm), mesh=count).condensed
    scale = np.sqrt(matrix.diagonal())
    eigenvalues = np.linalg.eigvalsh(matrix / np.outer(scale, scale))
    return eigenvalues[-1] / eigenvalues[0]


figure = Figure(figsize=(10, 4.2), layout="constrained")
for axes, (title, (epsilon, lam)) in zip(figure.subplots(1, 2, sharey=True), ARCHES.items(), strict=True):
    print(f"{title}\n{'N':>9}", *(f"{count:8}" for count in COUNTS), "  growth")
    for norm, style in NORMS.items():
        numbers = [condition_number(Problem(epsilon, 3, lam, "cc"), norm, count) for count in COUNTS]
        print(
            f"{norm:>9}",
            *(f"{number:8.1e}" for number in numbers),
            f"  N^{np.log2(numbers[-1] / numbers[-2]):.2f}",
        )
        axes.loglog(COUNTS, numbers, style, label=norm)
    axes.set(xlabel="elements N", title=title)
    axes.grid(alpha=0.3)
figure.axes[0].set_ylabel("condition number")
figure.axes[0].legend(title="test norm")
Path("results").mkdir(exist_ok=True)
figure.savefig("results/condition-numbers.png")
