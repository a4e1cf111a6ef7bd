"""Ties, other axes and ground: the examples, and how the time grows with points and with ties."""

from timing import report, seconds  # isort: skip


import numpy as np
from models import example, tied

from arch_fenicsx import Model, analyse


def work(tables):
    """Reading the model's keys is timed too, and so is the automatic check for buckling."""
    return lambda _: analyse(Model(**tables))


def plain(arch, **more):
    return {
        "arch": arch,
        "section": {"shape": "rectangle", "width": 1, "depth": 0.7},
        "material": {"E": 3.3e7, "nu": 0.2, "unit_weight": 25},
        "supports": {"left": "pinned", "right": "pinned"},
        "load": [{"type": "self-weight"}, {"type": "point", "at": 9, "fy": -100}],
    } | more


def surveyed(shape, count):
    x = np.linspace(0, 30, count)
    return plain({"shape": shape, "points": np.column_stack([x, 7 * np.sin(np.pi * x / 30)]).tolist()})


names = ("tied-roof", "tudor-frame", "culvert")
haunched, *times = seconds(*(work(example(name)) for name in ("haunched", *names)))
for name, took in zip(names, times, strict=True):
    measured = f"{took * 1e3:.0f} ms, {took / haunched:.1f} times"
    report(f"The example {name} against the haunched arch", measured, "at most 10", took <= 10 * haunched)
for title, few, many, limit in (
    ("A spline of 1,000 points against 100", surveyed("spline", 100), surveyed("spline", 1000), 15),
    ("A polygon of 1,000 points against 100", surveyed("polygon", 100), surveyed("polygon", 1000), 15),
    ("50 ties against 5", tied(5), tied(50), 30),
):
    small, large = seconds(work(few), work(many), repeats=5)
    report(
        title, f"{large * 1e3:.0f} ms, {large / small:.1f} times", f"at most {limit}", large <= limit * small
    )
