"""The haunched example: alone, with many loads and cases, influence lines and an envelope."""

from timing import output, report, seconds  # isort: skip

import compileall
import sys
import tomllib
import warnings
from importlib.resources import files
from pathlib import Path

import numpy as np

import arch_fenicsx.forms
from arch_fenicsx import Model, analyse, envelope, influence

EXAMPLES = files("arch_fenicsx") / "examples"
BASE = tomllib.loads((EXAMPLES / "haunched.toml").read_text())
warnings.simplefilter("ignore", UserWarning)


def work(analysis=analyse, **changes):
    """A slightly different arch each time. Reading the model's keys is timed too."""
    return lambda i: analysis(Model(**BASE | {"arch": BASE["arch"] | {"rise": 7 + 1e-6 * i}} | changes))


def points(count, cases=False):
    places = np.linspace(0.5, 29.5, count).tolist()
    return [{"type": "point", "at": x, "fy": -10, "case": f"{x:.2f}" if cases else "all"} for x in places]


single, line, cases = seconds(
    work(), work(lambda model: influence(model, "M", 8)), work(load=points(20, cases=True))
)
report("Haunched example, warm", f"{single * 1e3:.1f} ms", "under 50 ms", single < 0.05)
# An installed package has its bytecode, as DOLFINx has. A checkout has none where Python may write none.
for package in (arch_fenicsx, arch_fenicsx.forms):
    compileall.compile_dir(Path(package.__file__).resolve().parent, quiet=2)
haunched, footbridge, importing = seconds(
    lambda _: output("arch-fenicsx", "solve", EXAMPLES / "haunched.toml"),
    lambda _: output("arch-fenicsx", "solve", EXAMPLES / "footbridge.toml"),
    lambda _: output(sys.executable, "-c", "import dolfinx"),
    repeats=9,
)
for name, whole in (("haunched", haunched), ("footbridge", footbridge)):
    report(f"arch-fenicsx solve, {name} example, whole command", f"{whole:.2f} s", "under 2 s", whole < 2)
report(
    "The footbridge's command against importing DOLFINx",
    f"{importing:.2f} s, {footbridge / importing:.1f} times",
    "at most 2",
    footbridge <= 2 * importing,
)
(quick,) = seconds(lambda _: output("arch-fenicsx", "--help"), repeats=5)
report("arch-fenicsx --help", f"{quick:.2f} s")
few, many = seconds(work(load=points(20)), work(load=points(200)))
report(
    "200 point loads against 20",
    f"{many * 1e3:.0f} ms, {many / few:.1f} times",
    "at most 15",
    many / few <= 15,
)
report("An influence line against a solve", f"{line / single:.1f} times", "at most 3", line / single <= 3)
report(
    "20 load cases, each its own point, against a solve",
    f"{cases / single:.1f} times",
    "at most 5",
    cases / single <= 5,
)
traffic = {"axles": [[0, 100], [1.5, 120], [5, 80], [6.3, 80], [7.6, 90]], "lane": 9}
(took,) = seconds(work(envelope, traffic=traffic, output={"at": np.linspace(0, 30, 101).tolist()}), repeats=3)
report("Envelope of five axles and a lane at 101 stations", f"{took:.2f} s", "under 2 s", took < 2)
