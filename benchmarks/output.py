"""What the files and the summary add to a whole command, and the memory at the limits of a model."""

from timing import BIN, output, report, seconds  # isort: skip

import os
import subprocess
import tempfile
from importlib.resources import files
from pathlib import Path

import numpy as np

EXAMPLES = files("arch_fenicsx") / "examples"
ARCH = """
arch = { shape = "parabolic", span = 30, rise = 7 }
section = { shape = "rectangle", width = 1, depth = 0.6 }
material = { E = 3e7, nu = 0.2 }
supports = { left = "clamped", right = "clamped" }
"""


def write_model(path, cases, stations, combinations=0):
    lines = [ARCH, f"output.at = {np.linspace(0, 30, stations).tolist()}"]
    lines += [f"combinations.c{i} = {{ p0 = 1.35, p1 = {i / 500} }}" for i in range(combinations)]
    for i, x in enumerate(np.linspace(1, 29, cases)):
        lines.append(f'[[load]]\ntype = "point"\nat = {x}\nfy = -10\ncase = "p{i}"')
    path.write_text("\n".join(lines))
    return path


def command(*arguments):
    return lambda _: output("arch-fenicsx", *arguments)


def peak_gigabytes(*arguments):
    process = subprocess.Popen([BIN / "arch-fenicsx", *arguments], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return usage.ru_maxrss / 1e6


with tempfile.TemporaryDirectory() as scratch:
    folder, bridge = Path(scratch), EXAMPLES / "road-bridge.toml"
    plain, saved = seconds(
        command("envelope", bridge), command("envelope", bridge, "--out", folder), repeats=5
    )
    measured = f"{saved:.1f} s, {saved / plain:.1f} times"
    report("Road bridge, envelope --out against envelope", measured, "at most 3.5", saved / plain <= 3.5)

    for stations in (5, 101):
        model = write_model(folder / "cases.toml", 40, stations)
        summary, as_json = seconds(command("solve", model), command("solve", model, "--json"), repeats=5)
        what = f"A summary of 40 cases at {stations} stations against its JSON"
        report(what, f"{summary / as_json:.2f} times", "at most 1.3", summary / as_json <= 1.3)

    model = write_model(folder / "large.toml", 2, 2000, combinations=1000)
    peak = peak_gigabytes("solve", model, "--json")
    report("JSON of 1,000 combinations at 2,000 stations", f"{peak:.2f} GB", "under 2 GB", peak < 2)
