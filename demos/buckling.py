"""The buckling pressure of a pinned circular arch, from a shallow arch to nearly a ring.

For an axis that cannot stretch, a half angle α and a pressure that stays normal to the axis,

    p R³ / EI = π² / α² − 1      (Timoshenko and Gere)

It falls to 0 as the supports meet, where the ring can turn about them. A pressure that keeps its direction
buckles the arch at another load.
"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from arch_fenicsx import Problem, buckling


def closed_form(angle):
    return (360 / angle) ** 2 - 1


def first_mode(angle, follows=True):
    """The radius is 1 / λ, so this pressure makes the factor p R³ / EI."""
    lam = np.radians(angle)
    return buckling(Problem(epsilon=0, mu=0, lam=lam, supports="pp", f_w=-(lam**3), follows=follows))[0]


angles = [20, 40, 60, 90, 120, 150, 180, 210, 240, 270, 300, 330, 350]
modes = {angle: first_mode(angle) for angle in angles}
following = [mode.eigenvalue for mode in modes.values()]
fixed = [first_mode(angle, follows=False).eigenvalue for angle in angles]

print(f"{'angle':>5} {'p R^3 / EI':>14} {'closed form':>14} {'error':>8} {'fixed direction':>16}")
for angle, found, other in zip(angles, following, fixed, strict=True):
    exact = closed_form(angle)
    print(f"{angle:5} {found:14.8f} {exact:14.8f} {abs(found / exact - 1):8.0e} {other:16.8f}")

figure = Figure(figsize=(10, 5.5), layout="constrained")
panels = figure.subplot_mosaic([["curve", shown] for shown in (90, 210, 330)], width_ratios=[5, 2])
curve, fine = panels.pop("curve"), np.linspace(17, 352, 400)
curve.semilogy(fine, closed_form(fine), color="0.4", label="π² / α² − 1")
curve.semilogy(angles, following, "o", label="DPG, a pressure that follows the axis")
curve.semilogy(angles, fixed, "x", label="DPG, a pressure that keeps its direction")
curve.set(xlabel="Central angle 2α [degrees]", ylabel="p R³ / EI", xticks=range(0, 361, 60))
curve.set_title("Buckling pressure of a pinned circular arch")
curve.grid(alpha=0.3)
curve.legend()
for angle, axes in panels.items():
    x, lam = np.linspace(0, 1, 200), np.radians(angle)
    tangent = np.exp(1j * lam * (0.5 - x))
    axis = 1j * tangent / lam
    moved = axis + 0.04 * (modes[angle].evaluate("u", x) + 1j * modes[angle].evaluate("w", x)) * tangent
    axes.plot(axis.real, axis.imag, color="0.7")
    axes.plot(moved.real, moved.imag, marker="^", markevery=[0, -1])
    axes.set_title(f"First mode at {angle}°", fontsize="medium")
    axes.set_aspect("equal")
    axes.set_axis_off()
Path("results").mkdir(exist_ok=True)
figure.savefig("results/buckling.png")
