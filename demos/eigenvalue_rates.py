"""How fast the eigenvalues converge: Euler's pinned column, π², and a pinned beam's first ω², π⁴.

Fields of degree p converge at the rate p + 1, and the eigenvalues at twice that.
"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from arch_fenicsx import DPG, PointLoad, Problem, buckling, vibration


def roller(end):
    return [end.w, end.n, end.m]


column = Problem(epsilon=0.01, mu=0, lam=0, supports=("p", roller), point_loads=[PointLoad(x=1, f_u=-1)])
COUNTS = np.array([2, 4, 8, 16, 32])

figure = Figure(figsize=(10, 4.2), layout="constrained")
for axes, study, exact in zip(
    figure.subplots(1, 2, sharey=True), (buckling, vibration), (np.pi**2, np.pi**4), strict=True
):
    print(f"{study.__name__}: relative error\n{'N':>5}", *(f"{count:8}" for count in COUNTS), "  rate")
    for degree in (0, 1, 2):
        errors = np.array([abs(study(column, DPG(degree), mesh=n)[0].eigenvalue / exact - 1) for n in COUNTS])
        rate = np.log2(errors[-3] / errors[-2])
        print(f"p = {degree}", *(f"{error:8.1e}" for error in errors), f"  {rate:.2f}")
        axes.loglog(COUNTS, errors, "o-", label=f"p = {degree}, rate {rate:.2f}")
    axes.set(title=study.__name__, xlabel="elements N", ylabel="relative error of the first eigenvalue")
    axes.minorticks_off()
    axes.set_xticks(COUNTS, COUNTS)
    axes.grid(alpha=0.3)
    axes.legend()
Path("results").mkdir(exist_ok=True)
figure.savefig("results/eigenvalue-rates.png")
