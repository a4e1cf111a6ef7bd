"""The paper's Figure 1: the stability constants against the central angle λ.

    C_n = λ² + (1/λ + λ)²      C_q = (λ + |sin λ|) / (λ − |sin λ|)      C_q⁽⁰⁾ = (2λ − sin 2λ) / (2λ + sin 2λ)

The second panel shows the constant C_stab that they give for a thin arch.
"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from arch_fenicsx import Problem, curvature_constants, stability_constant

angles = np.linspace(0.1, 6.28, 600)
figure = Figure(figsize=(11, 4.2), layout="constrained")
parts, whole = figure.subplots(1, 2)
parts.plot(angles, [curvature_constants(lam) for lam in angles], label=["$C_n$", "$C_q$", "$C_q^{(0)}$"])
parts.set(ylim=(0, 80), title="The curvature's constants")
for supports in ("cc", "cd", "sd", "cf"):
    constants = [stability_constant(Problem(1e-3, 1, lam, supports)) for lam in angles]
    whole.semilogy(angles, constants, label=supports)
whole.set(title=r"$C_\mathrm{stab}$ by supports, ε = 0.001, μ = 1")
for axes in (parts, whole):
    axes.set_xlabel("λ")
    axes.grid(alpha=0.3)
    axes.legend()
Path("results").mkdir(exist_ok=True)
figure.savefig("results/stability-constants.png")

print(f"{'lambda':>6} {'C_n':>10} {'C_q':>10} {'C_q0':>10} {'C_stab cc':>10}")
for lam in (0.1, 0.5, 1, 2, 3, 6):
    values = (*curvature_constants(lam), stability_constant(Problem(1e-3, 1, lam, "cc")))
    print(f"{lam:6g}", *(f"{value:10.4g}" for value in values))
