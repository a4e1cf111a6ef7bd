"""A tied arch as one UFL support of both ends: a pin, a roller, and a bar of stiffness k between them.

Under a unit force at the crown, an inextensible circular arch with the half angle α and the radius R = 1/λ
has the tie force

    T = R³ (sin²α − α sin 2α + 2 cos α − 2 cos²α) / 2 / (R³ (α − 1.5 sin 2α + 2α cos²α) + 1/k).
"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from arch_fenicsx import PointLoad, Problem, solve


def tied(stiffness, lam):
    cos, sin = np.cos(lam / 2), np.sin(lam / 2)

    def supports(left, right):
        # The right end's tangent points down by λ/2.
        spread, drop = cos * right.u + sin * right.w, sin * right.u - cos * right.w
        thrust = cos * right.n + sin * right.q
        return [
            left.u,
            left.w,
            left.m,
            drop,
            right.m,
            thrust + stiffness * (spread - (cos * left.u - sin * left.w)),
        ]

    return supports


def closed_form(stiffness, lam):
    half, cos, sin = lam / 2, np.cos(lam / 2), np.sin(lam / 2)
    spreading = (sin**2 - half * np.sin(lam) + 2 * cos - 2 * cos**2) / 2
    return spreading / (half - 1.5 * np.sin(lam) + 2 * half * cos**2 + lam**3 / stiffness)


figure = Figure(layout="constrained")
axes, stiffnesses, fine = figure.subplots(), np.logspace(0, 5, 6), np.logspace(0, 5, 200)
print(f"{'angle':>6} {'k':>8} {'DPG':>16} {'closed form':>16} {'difference':>11}")
for degrees in (60, 120, 180):
    lam, forces = np.radians(degrees), []
    for k in stiffnesses:
        traces = solve(Problem(0, 0, lam, tied(k, lam), point_loads=[PointLoad(x=0.5, f_w=-1)])).traces
        forces.append(-np.cos(lam / 2) * traces["n"][-1] - np.sin(lam / 2) * traces["q"][-1])
        difference = abs(forces[-1] / closed_form(k, lam) - 1)
        print(f"{degrees:6} {k:8.3g} {forces[-1]:16.12f} {closed_form(k, lam):16.12f} {difference:11.1e}")
        assert difference < 1e-8
    (line,) = axes.semilogx(fine, closed_form(fine, lam), linewidth=1)
    axes.semilogx(stiffnesses, forces, "o", color=line.get_color(), label=f"λ = {degrees}°")
axes.set(
    xlabel="the tie's stiffness k", ylabel="tie force", title="A tied arch: DPG (dots) and the closed form"
)
axes.legend()
Path("results").mkdir(exist_ok=True)
figure.savefig("results/tied-arch.png")
