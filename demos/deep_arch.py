"""DaDeppo and Schmidt's arch: a circle of 215°, pinned on the left and clamped on the right.

A force P at its crown pushes it far to the side, until it snaps through. The limit load quoted from them is
P = 8.97 EI / R². The axis neither stretches nor shears.
"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from arch_fenicsx import Model, load_path

PUBLISHED = 8.97

model = Model(
    arch={"radius": 1, "angle": 215},
    section={"area": 1e4, "inertia": 1},
    material={"E": 1},
    supports={"left": "pinned", "right": "clamped"},
    load=[{"type": "point", "at": "crown", "fy": -1}],
    analysis={"theory": "bending-only"},
)
path = load_path(model)
limit = path.critical["factor"]
print(f"The {path.critical['kind']} point is at P = {limit:.7f} EI / R^2. Published: {PUBLISHED}.")

figure = Figure(figsize=(11, 5), layout="constrained")
curve, shapes = figure.subplots(1, 2)
for moved, name, colour in (-path.uy, "down", "C0"), (-path.ux, "to the left", "0.5"):
    curve.plot(moved, path.factor, "--", color=colour, linewidth=1)
    curve.plot(moved, np.where(path.stable, path.factor, np.nan), color=colour, linewidth=2, label=name)
curve.axhline(PUBLISHED, color="k", linestyle=":", label=f"DaDeppo and Schmidt: {PUBLISHED}")
curve.set(xlabel="the crown's displacement / R", ylabel="P R² / EI", title="Dashed where it is unstable")
curve.legend()

top = path.factor.tolist().index(limit)
bottom = int(path.factor.argmin())
for index, colour in (0, "0.7"), (top // 2, "C2"), (top, "C3"), (bottom, "C4"):
    shape = path.shape(index)
    label = f"P R² / EI = {path.factor[index]:.2f}"
    shapes.plot(shape["x"] + shape["ux"], shape["y"] + shape["uy"], color=colour, label=label)
    shapes.plot(path.at["x"] + path.ux[index], path.at["y"] + path.uy[index], "o", color=colour)
    curve.plot(-path.uy[index], path.factor[index], "o", color=colour)
shapes.set(aspect="equal", xlabel="x / R", ylabel="y / R", title="The arch, to scale")
shapes.legend(loc="upper left", bbox_to_anchor=(1, 1))

Path("results").mkdir(exist_ok=True)
figure.savefig("results/deep-arch.png")
