"""A new support in UFL: a pin with a rotational spring k, at the root of a quarter-circle cantilever.

Under a unit radial force at the tip, the root moment is 1/λ, and by Castigliano's theorem the tip moves by

    w(1) = (1/λ² + ε² + με²) / 2 + 1 / (k λ²),      λ = π/2.
"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from arch_fenicsx import PointLoad, Problem, solve

EPSILON, MU, LAM = 0.02, 3, np.pi / 2


def spring(stiffness):
    return lambda end: [end.u, end.w, end.m - stiffness * end.theta]


def closed_form(stiffness):
    return (1 / LAM**2 + EPSILON**2 + MU * EPSILON**2) / 2 + 1 / (stiffness * LAM**2)


stiffnesses, tips = np.logspace(-1, 3, 9), []
print(f"{'k':>8} {'DPG':>16} {'closed form':>16} {'difference':>11}")
for k in stiffnesses:
    problem = Problem(EPSILON, MU, LAM, supports=(spring(k), "f"), point_loads=[PointLoad(x=1, f_w=1)])
    tips.append(solve(problem).traces["w"][-1])
    difference = abs(tips[-1] / closed_form(k) - 1)
    print(f"{k:8.3g} {tips[-1]:16.12f} {closed_form(k):16.12f} {difference:11.1e}")
    assert difference < 1e-8

figure = Figure(layout="constrained")
axes, fine = figure.subplots(), np.logspace(-1, 3, 200)
axes.loglog(fine, closed_form(fine), color="0.6", label="closed form")
axes.loglog(stiffnesses, tips, "o", label="DPG")
axes.set(
    xlabel="spring stiffness k", ylabel="tip displacement w(1)", title="A cantilever on a rotational spring"
)
axes.legend()
Path("results").mkdir(exist_ok=True)
figure.savefig("results/new-support.png")
