"""The 215° arch's limit load against OpenSees, a second-order envelope, and the first nonlinear compile."""

from timing import output, report, seconds  # isort: skip

import sys
import tempfile
import tomllib
import warnings
from importlib.resources import files

import numpy as np

from arch_fenicsx import Model, envelope, load_path

warnings.simplefilter("ignore", UserWarning)
# EI = 1 and EA = 1e4, as OpenSees needs a finite axial stiffness
DEEP = {
    "arch": {"radius": 1, "angle": 215},
    "section": {"area": 1e4, "inertia": 1},
    "material": {"E": 1},
    "supports": {"left": "pinned", "right": "clamped"},
    "load": [{"type": "point", "at": "crown", "fy": -1}],
}


def limit_load(tolerance=1e-8):
    model = Model(**DEEP, analysis={"theory": "euler-bernoulli", "tolerance": tolerance})
    return load_path(model, until="critical").critical["factor"]


def corotational_elements(count):
    """OpenSeesPy: the same arch as a polygon, by displacement control and a parabola through the top."""
    from openseespy import opensees

    crown = count // 2
    opensees.wipe()
    opensees.model("basic", "-ndm", 2, "-ndf", 3)
    for node, angle in enumerate(np.radians(np.linspace(-107.5, 107.5, count + 1)).tolist()):
        opensees.node(node, np.sin(angle), np.cos(angle))
    opensees.fix(0, 1, 1, 0)
    opensees.fix(count, 1, 1, 1)
    opensees.geomTransf("Corotational", 1)
    for node in range(count):
        opensees.element("elasticBeamColumn", node + 1, node, node + 1, 1e4, 1.0, 1.0, 1)
    opensees.timeSeries("Linear", 1)
    opensees.pattern("Plain", 1, 1)
    opensees.load(crown, 0.0, -1.0, 0.0)
    opensees.numberer("Plain")
    opensees.constraints("Plain")
    opensees.system("BandGeneral")
    opensees.test("NormDispIncr", 1e-6, 30)
    opensees.algorithm("Newton")
    # Long steps to just before the top, which must be shorter on a finer mesh, and then short ones
    approach, factors = max(22, count // 25), []
    for steps, length in (approach, 1.12 / approach), (80, 0.001):
        opensees.integrator("DisplacementControl", crown, 2, -length)
        opensees.analysis("Static", "-noWarnings")
        for _ in range(steps):
            if opensees.analyze(1):
                raise RuntimeError("OpenSees did not converge.")
            factors.append(opensees.getLoadFactor(1))
            if len(factors) > 2 and factors[-1] < factors[-2]:
                before, top, after = factors[-3:]
                return top + (after - before) ** 2 / (8 * (2 * top - before - after))
    raise RuntimeError("OpenSees did not reach the limit load.")


exact = limit_load(1e-11)
ours, theirs = seconds(lambda _: limit_load(), lambda _: corotational_elements(2048), repeats=5)
error, their_error = (abs(found / exact - 1) for found in (limit_load(), corotational_elements(2048)))
report("Limit load of the 215° arch", f"{ours:.2f} s, error {error:.0e}", "at most 1e-8", error <= 1e-8)
report(
    "The same by 2,048 corotational elements in OpenSees",
    f"{theirs:.2f} s, error {their_error:.0e}, {theirs / ours:.1f} times",
    "at least 5",
    theirs / ours >= 5,
)

bridge = tomllib.loads((files("arch_fenicsx") / "examples" / "road-bridge.toml").read_text())
imperfect = Model(**bridge, analysis={"order": 2, "imperfection": "50 mm"})
(took,) = seconds(lambda _: envelope(imperfect), repeats=1)
report("Road bridge: second-order envelope, 50 mm imperfection", f"{took:.1f} s", "under 20 s", took < 20)

FIRST_RUN = f"""
import time
from arch_fenicsx import Model, analyse
analyse(Model(**{DEEP}, analysis={{"theory": "euler-bernoulli"}}))
start = time.perf_counter()
analyse(Model(**{DEEP}, analysis={{"theory": "euler-bernoulli", "order": 2}}))
print(time.perf_counter() - start)
"""
with tempfile.TemporaryDirectory() as cache:
    took = float(output(sys.executable, "-c", FIRST_RUN, XDG_CACHE_HOME=cache))
report("First second-order solve, with its compile", f"{took:.1f} s", "under 15 s", took < 15)
