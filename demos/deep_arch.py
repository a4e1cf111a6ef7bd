"""DaDeppo and Schmidt's arch: a circle of 215°, pinned on the left and clamped on the right.

A force P at its crown pushes it far to the side, until it snaps through. The limit load quoted from them is
P = 8.97 EI / R². The axis neither stretches nor shears.
"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from arch_fenicsx import PointLoad, Problem, load_path

PUBLISHED, LAM = 8.97, np.radians(215)

# The radius is 1 / λ, so this force makes the factor P R² / EI.
arch = Problem(epsilon=0, mu=0, lam=LAM, supports="pc", point_loads=[PointLoad(x=0.5, f_w=-(LAM**2))])
path = load_path(arch, at=0.5)
limit = path.critical["factor"]
print(f"The {path.critical['kind']} point is at P = {limit:.7f} EI / R^2. Published: {PUBLISHED}.")

figure = Figure(figsize=(11, 5), layout="constrained")
curve, shapes = figure.subplots(1, 2)
for moved, name, colour in (-LAM * path.w, "down", "C0"), (-LAM * path.u, "to the left", "0.5"):
    curve.plot(moved, path.factor, "--", color=colour, linewidth=1)
    curve.plot(moved, np.where(path.stable, path.factor, np.nan), color=colour, linewidth=2, label=name)
curve.axhline(PUBLISHED, color="k", linestyle=":", label=f"DaDeppo and Schmidt: {PUBLISHED}")
curve.set(xlabel="the crown's displacement / R", ylabel="P R² / EI", title="Dashed where it is unstable")
curve.legend()

x = np.linspace(0, 1, 201)
tangent = np.exp(1j * LAM * (0.5 - x))
top = path.factor.tolist().index(limit)
bottom = int(path.factor.argmin())
for index, colour in (0, "0.7"), (top // 2, "C2"), (top, "C3"), (bottom, "C4"):
    state = path.solution(index)
    shape = 1j * tangent + LAM * (state.evaluate("u", x) + 1j * state.evaluate("w", x)) * tangent
    shapes.plot(
        shape.real,
        shape.imag,
        "-o",
        markevery=[100],
        color=colour,
        label=f"P R² / EI = {path.factor[index]:.2f}",
    )
    curve.plot(-LAM * path.w[index], path.factor[index], "o", color=colour)
shapes.set(aspect="equal", xlabel="x / R", ylabel="y / R", title="The arch, to scale")
shapes.legend(loc="upper left", bbox_to_anchor=(1, 1))

Path("results").mkdir(exist_ok=True)
figure.savefig("results/deep-arch.png")
