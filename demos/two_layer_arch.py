"""A theory that the paper lacks: a semicircular cantilever of two thin layers that slip on each other.

Their axes are d apart, and connectors of stiffness k resist the slip. The layers carry the forces ±p, so the
moment is EI θ′ + d p. A radial force of 1 at the tip gives m = R sin φ, where φ = π − x / R. Then

    slip = −(d / EI) (cos φ + cosh(αRφ) / cosh(αRπ)) / (α² + 1 / R²),      α² = k (1 / EA_pair + d² / EI).
"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from arch_fenicsx import System, solve

# In kN and m. EI is the sum of the layers' own, and EA_pair that of the two layers in series.
R, d, EA, EA_pair, EI = 3.0, 0.1, 4e5, 1e5, 333.0


def two_layers(y, c):
    bending = (y.m - d * y.p) / EI
    motions = [y.u.dx(0) + y.w / R - y.n / EA, y.w.dx(0) - y.u / R - y.theta, y.theta.dx(0) - bending]
    forces = [y.n.dx(0) + y.q / R, y.q.dx(0) - y.n / R, y.m.dx(0) + y.q]
    return [*motions, *forces, y.slip.dx(0) + d * bending - y.p / EA_pair, y.p.dx(0) - c.k * y.slip]


def closed_form(k, x):
    alpha, phi = np.sqrt(k * (1 / EA_pair + d**2 / EI)), np.pi - x / R
    layer = np.cosh(alpha * R * phi) / np.cosh(alpha * R * np.pi)
    return -d / EI * (np.cos(phi) + layer) / (alpha**2 + 1 / R**2)


supports = (lambda end: [end.u, end.w, end.theta, end.slip], lambda end: [end.n, end.q - 1, end.m, end.p])
figure, x = Figure(layout="constrained"), np.linspace(0, np.pi * R, 400)
axes = figure.subplots()
for k in (1e4, 1e5, 1e7):
    arch = System(two_layers, "u w theta slip n q m p", supports, values={"k": k}, interval=(0, np.pi * R))
    solution = solve(arch)
    error = solution.errors({"slip": lambda x, k=k: closed_form(k, x)})["slip"]
    print(f"k = {k:.0e} kN/m²: {len(solution.nodes) - 1} elements, and the slip's error is {error:.0e}")
    assert error < 1e-8
    axes.plot(x, k * closed_form(k, x), color="0.6", label="closed form" if k == 1e4 else None)
    axes.plot(solution.nodes, k * solution.traces["slip"], ".", label=f"DPG's traces, k = {k:.0e} kN/m²")
axes.set(xlabel="arc length x (m)", ylabel="shear flow k · slip (kN/m)", title="A two-layer arch with slip")
axes.legend()
Path("results").mkdir(exist_ok=True)
figure.savefig("results/two-layer-arch.png")
