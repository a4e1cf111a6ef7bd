"""The measured 1 / inf-sup beside the paper's C_stab, against the central angle λ, for the three test norms.

The paper bounds the first by a fixed multiple of the second, in the standard norm. For `cd` the printed
C_stab stays 1 as λ → 0 while 1 / inf-sup grows, so it is no bound. The corrected one follows that growth.
For a shallow arch with `cc`, so coarse a mesh is more stable than the equations themselves.
"""

import warnings
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from arch_fenicsx import DPG, Problem, inf_sup, stability_constant

EPSILON = 1e-4
ELEMENTS = 8
ANGLES = (0.02, 0.1, 0.4, 1, 2, 3, 6)
NORMS = {"standard": "o-", "graph": "s-", "balanced": "^-"}


def draw_bounds(axes, supports):
    angles = np.geomspace(ANGLES[0], ANGLES[-1], 300)
    problems = [Problem(EPSILON, 1, lam, supports) for lam in angles]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The paper's C_stab")
        printed = [stability_constant(problem) for problem in problems]
    corrected = [stability_constant(problem, corrected=True) for problem in problems]
    axes.loglog(angles, printed, "k", label=r"$C_\mathrm{stab}$ as printed")
    axes.loglog(angles, corrected, "k--", label=r"$C_\mathrm{stab}$ corrected")


figure = Figure(figsize=(11, 4.4), layout="constrained")
print(f"1 / inf-sup on {ELEMENTS} linear elements\n{'lambda':>12}", *(f"{lam:9g}" for lam in ANGLES))
for axes, supports in zip(figure.subplots(1, 3, sharey=True), ("cc", "cd", "cf"), strict=True):
    draw_bounds(axes, supports)
    problems = [Problem(EPSILON, 1, lam, supports) for lam in ANGLES]
    for norm, style in NORMS.items():
        method = DPG(degree=1, test_norm=norm)
        measured = [1 / inf_sup(problem, method, mesh=ELEMENTS).constant for problem in problems]
        print(f"{supports} {norm:>9}", *(f"{value:9.4g}" for value in measured))
        axes.loglog(ANGLES, measured, style, fillstyle="none", label=f"1 / inf-sup, {norm} norm")
    axes.set(xlabel="λ", title=f"Supports {supports}")
    axes.grid(alpha=0.3)
figure.suptitle(f"ε = {EPSILON:g}, μ = 1, {ELEMENTS} linear elements")
figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=5)
Path("results").mkdir(exist_ok=True)
figure.savefig("results/inf-sup.png")
